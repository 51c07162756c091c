"""The statements that shape the variables and do nothing when the step runs."""

import math
from collections.abc import Callable

from clp_cli.sas.builtins.formats import check_width, format_parts, suited
from clp_cli.sas.builtins.informats import parse_informat
from clp_cli.sas.builtins.values import Fault, Value
from clp_cli.sas.expressions.parser import Expressions
from clp_cli.sas.expressions.vector import DEFAULT_LENGTH, Array, Slot
from clp_cli.sas.limits import MAX_TEXT_LENGTH, MAX_VARIABLES
from clp_cli.sas.syntax.namelists import needed_items, read_labels
from clp_cli.sas.syntax.tokens import CLOSING, NAME, NUMBER


def _slots(parser: Expressions) -> list[Slot]:
    return [slot for item in needed_items(parser.cursor) for slot in parser.vector.listed(item)]


def _read_length(parser: Expressions, slots: list[Slot]) -> None:
    cursor = parser.cursor
    token, is_text = cursor.token, bool(cursor.accept("$"))
    written = cursor.integer(1, MAX_TEXT_LENGTH)
    length = written if is_text else 0
    for slot in slots:
        if parser.vector.declare(slot.name, length).length != length:
            parser.warn(token, f"{slot.name} keeps the length {slot.length} that it already has.")


def _read_format(parser: Expressions, slots: list[Slot], attribute: str) -> None:
    """With no format, takes the variables' formats away."""
    written = parser.cursor.format()
    if not written and not parser.cursor.at(";"):
        raise parser.cursor.expected("a format with its full stop")
    for slot in slots:
        if written:
            name, width, _ = format_parts(written)
            own = parser.session.formats.get(name)
            width = width or (own.width if own and not isinstance(own, str) else DEFAULT_LENGTH)
            parser.vector.settle(slot, width if name.startswith("$") else 0)
            if attribute == "format":
                check_width(suited(written, bool(slot.length)))
            elif parse_informat(written).for_text and not slot.length:
                raise Fault(
                    f"{slot.name} is already a number. Put this statement before its first use."
                )
        setattr(slot, attribute, written)


def _lists_with(read: Callable[[Expressions, list[Slot]], None]) -> Callable[[Expressions], None]:
    def statement(parser: Expressions) -> None:
        for _ in parser.cursor.until(";"):
            read(parser, _slots(parser))

    return statement


def _read_attributes(parser: Expressions, slots: list[Slot]) -> None:
    cursor = parser.cursor
    while cursor.peek().key == "=":
        attribute = cursor.keyword(("FORMAT", "INFORMAT", "LABEL", "LENGTH"), "an attribute")
        cursor.advance()
        if attribute == "LENGTH":
            _read_length(parser, slots)
        elif attribute == "LABEL":
            label = cursor.string()
            for slot in slots:
                slot.label = label
        else:
            _read_format(parser, slots, attribute.lower())


def _label(parser: Expressions) -> None:
    for name, label in read_labels(parser.cursor):
        parser.vector.slot(name).label = label


def _initial_values(parser: Expressions) -> list[Value]:
    """`(1 2, 3*0 2*(4 5) 6:9)`, from after the opening parenthesis."""
    cursor = parser.cursor
    values: list[Value] = []
    for token in cursor.members():
        times = 1
        if token.kind == NUMBER and cursor.peek().key == "*":
            times = cursor.integer()
            cursor.advance()
        group = _initial_values(parser) if cursor.accept("(") else [cursor.literal()]
        if group and isinstance(first := group[0], float) and cursor.accept(":"):
            last = cursor.integer(int(first), int(first) + MAX_VARIABLES)
            group = list(map(float, range(int(first), last + 1)))
        if len(values) + times * len(group) > MAX_VARIABLES:
            raise Fault(f"This list is past the limit of {MAX_VARIABLES:,} values.")
        values += group * times
    return values


def _initialise(parser: Expressions, slots: list[Slot], values: list[Value]) -> None:
    for slot in slots:
        slot.retained = True
    for slot, value in zip(slots, values, strict=False):
        parser.vector.settle(slot, len(value) if isinstance(value, str) else 0)
        if value is not None and isinstance(value, str) != bool(slot.length):
            raise Fault(f"{slot.name} is used both as text and as a number.")
        slot.assigned = True
        parser.vector.store(slot, slot.missing if value is None else value)


def _retain(parser: Expressions) -> None:
    cursor = parser.cursor
    if cursor.at(";"):
        parser.vector.retains_all = True
    for _ in cursor.until(";"):
        slots = _slots(parser)
        if cursor.accept("("):
            values = _initial_values(parser)
        else:
            values = [] if cursor.at(";") else [cursor.literal()] * len(slots)
        _initialise(parser, slots, values)


def _bounds(parser: Expressions) -> list[range]:
    """Empty if the list of variables is to say."""
    cursor = parser.cursor
    if not cursor.at(*CLOSING):
        return []
    closing = CLOSING[cursor.advance().key]
    bounds: list[range] = []
    while not cursor.accept("*") and (not bounds or cursor.accept(",")):
        low, high = 1, cursor.integer(-MAX_VARIABLES * 1000)
        if cursor.accept(":"):
            low, high = high, cursor.integer(high)
        if high < low:
            raise Fault("An array's dimension must be at least 1.")
        if high - low >= MAX_VARIABLES:
            raise Fault(f"This array is past the limit of {MAX_VARIABLES:,} elements.")
        bounds.append(range(low, high + 1))
    cursor.expect(closing)
    return bounds


def _array(parser: Expressions) -> None:
    cursor, vector = parser.cursor, parser.vector
    name = cursor.name("the array's name")
    if name.key in vector.named or name.key in vector.arrays:
        raise cursor.error(f"{name.text} is already a variable or an array.", name)
    bounds = _bounds(parser)
    size = math.prod(map(len, bounds))
    is_text = bool(cursor.accept("$"))
    length = cursor.integer(1, MAX_TEXT_LENGTH) if cursor.token.kind == NUMBER else DEFAULT_LENGTH
    if bounds and cursor.accept("_TEMPORARY_"):
        slots = [vector.add(f"{name.text}[{number}]") for number in range(1, size + 1)]
        for slot in slots:
            slot.hidden = slot.retained = True
    elif cursor.token.kind == NAME or not bounds:
        slots = _slots(parser)
    else:
        slots = [vector.slot(f"{name.text}{number}") for number in range(1, size + 1)]
    if bounds and len(slots) != size:
        raise Fault(f"{name.text} has {size:,} elements, but {len(slots):,} variables are listed.")
    is_text = is_text or any(slot.length for slot in slots)
    for slot in slots:
        if bool(vector.settle(slot, length if is_text else 0).length) != is_text:
            raise Fault(f"The variables of {name.text} must be all numbers or all text.")
        slot.assigned = True
    vector.arrays[name.key] = Array(name.text, bounds or [range(1, len(slots) + 1)], slots, is_text)
    if cursor.accept("("):
        values = _initial_values(parser)
        if len(values) != len(slots):
            parser.warn(name, f"{name.text} has {len(slots)} elements but {len(values)} values.")
        _initialise(parser, slots, values)
    cursor.expect(";")


DECLARATIONS: dict[str, Callable[[Expressions], None]] = {
    "ARRAY": _array,
    "ATTRIB": _lists_with(_read_attributes),
    "FORMAT": _lists_with(lambda parser, slots: _read_format(parser, slots, "format")),
    "INFORMAT": _lists_with(lambda parser, slots: _read_format(parser, slots, "informat")),
    "LABEL": _label,
    "LENGTH": _lists_with(_read_length),
    "RETAIN": _retain,
}
