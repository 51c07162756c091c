"""Function calls in expressions, and the CALL statement."""

import re
from collections import deque
from collections.abc import Callable
from functools import partial
from typing import Any

from clp_cli.sas.builtins.formats import as_text, parse_format, suited
from clp_cli.sas.builtins.function import LIKE_FIRST, USUAL_LENGTH
from clp_cli.sas.builtins.informats import parse_informat
from clp_cli.sas.builtins.values import Fault, Value, sort_key
from clp_cli.sas.data.symbols import variable_name
from clp_cli.sas.expressions.catalog import find_function
from clp_cli.sas.expressions.operators import Expression, calculate, constant, impossible
from clp_cli.sas.expressions.parser import Expressions
from clp_cli.sas.expressions.vector import Slot
from clp_cli.sas.limits import MAX_TEXT_LENGTH
from clp_cli.sas.session import NO_SHELL
from clp_cli.sas.syntax.tokens import NAME, Token

_LAGGED = re.compile(r"(LAG|DIF)([1-9][0-9]{0,3})?")
_NAME_LENGTH = 32


def function_call(parser: Expressions) -> Expression:
    token = parser.cursor.advance()
    parser.cursor.expect("(")
    special = _lagged if _LAGGED.fullmatch(token.key) else _SPECIAL.get(token.key)
    with parser.cursor.blaming(token):
        if special is None:
            return _ordinary(parser, token)
        result = special(parser, token)
    parser.cursor.expect(")")
    return result


def _arguments(parser: Expressions) -> list[Expression | None]:
    """Reads through the closing parenthesis. None is an argument that was left empty."""
    cursor = parser.cursor
    arguments: list[Expression | None] = []
    if cursor.accept(")"):
        return arguments
    while True:
        if cursor.at("OF") and cursor.peek().kind == NAME:
            cursor.advance()
            arguments += map(parser.value_of, parser.listed_targets())
        else:
            arguments.append(None if cursor.at(",", ")") else parser.expression())
        if cursor.expect(",", ")") == ")":
            return arguments


def _ordinary(parser: Expressions, token: Token) -> Expression:
    given = _arguments(parser)
    function = find_function(token.key, len(given), parser.session)
    arguments = []
    for position, argument in enumerate(given):
        kind = function.parameter(position)
        argument = argument or constant("" if kind == "c" else None)
        if kind != "a":
            argument = parser.text(argument) if kind == "c" else Expression(parser.number(argument))
        arguments.append(argument)
    compute, parts = function.compute, [argument.evaluate for argument in arguments]
    if function.length:
        length = function.length
        length = parser.text(arguments[0]).length if length == LIKE_FIRST else length
        return Expression(lambda: str(compute(*[it() for it in parts]))[:MAX_TEXT_LENGTH], length)

    def evaluate() -> Value:
        result = compute(*[part() for part in parts])
        return None if result is None else float(result)

    return Expression(evaluate)


# Functions whose arguments are not values


def _extent(parser: Expressions, token: Token) -> Expression:
    cursor = parser.cursor
    array = parser.vector.arrays.get(cursor.name("an array's name").key)
    if array is None:
        raise Fault(f"{token.key} needs the name of an array.")
    function = token.key.rstrip("123")
    dimension = constant(float(token.key[len(function) :] or 1)).evaluate
    if cursor.accept(","):
        dimension = parser.number()

    def evaluate() -> float:
        if not 1 <= (number := int(dimension() or 0)) <= len(array.bounds):
            raise Fault(f"{array.name} has no dimension {number}.")
        bounds = array.bounds[number - 1]
        return float({"DIM": len(bounds), "LBOUND": bounds.start}.get(function, bounds.stop - 1))

    return Expression(evaluate)


def _put(parser: Expressions, token: Token) -> Expression:
    value = parser.expression()
    parser.cursor.expect(",")
    written = parser.cursor.needed_format()
    style = parse_format(suited(written, bool(value.length)), parser.session.formats)
    width = style.width or value.length or 1
    if not parser.cursor.accept("-"):
        return Expression(lambda: style.write(value.evaluate()), width)
    align = {"L": str.ljust, "C": str.center, "R": str.rjust}[parser.cursor.expect("L", "C", "R")]
    return Expression(lambda: align(style.write(value.evaluate()).strip(" "), width), width)


def _input(parser: Expressions, token: Token) -> Expression:
    text = parser.text()
    parser.cursor.expect(",")
    quiet = parser.cursor.accept("?", "??")
    informat = parse_informat(parser.cursor.needed_format())
    length = (informat.width or text.length) if informat.for_text else 0
    warn = None if quiet else partial(parser.warn, token)
    return Expression(lambda: informat.convert(text.evaluate(), length, warn), length)


def _lagged(parser: Expressions, token: Token) -> Expression:
    """Each call in the text has a queue of its own, which moves only when that call runs."""
    value = parser.expression()
    if token.key.startswith("DIF"):
        value = Expression(parser.number(value))
    queue: deque[Any] = deque([" " * value.length or None] * int(token.key[3:] or 1))

    def lag() -> Any:
        queue.append(value.evaluate())
        return queue.popleft()

    def difference() -> Value:
        old, new = lag(), queue[-1]
        return calculate("-", new, old, lambda _: parser.warn(token, impossible(token.key)))

    return Expression(difference if token.key.startswith("DIF") else lag, value.length)


def _about_variable(parser: Expressions, token: Token) -> Expression:
    find = parser.target().slot
    if token.key == "VNAME":
        return Expression(lambda: find().name, _NAME_LENGTH)
    if token.key == "VLABEL":
        return Expression(lambda: find().label or find().name, 256)

    def formatted() -> str:
        slot = find()
        style = parse_format(slot.shown_with, parser.session.formats)
        return style.write(parser.vector.values[slot.index])

    return Expression(formatted, USUAL_LENGTH)


_SPECIAL: dict[str, Callable[[Expressions, Token], Expression]] = {
    **{name + digit: _extent for name in ("DIM", "HBOUND", "LBOUND") for digit in ("", *"123")},
    "INPUT": _input,
    "PUT": _put,
    **dict.fromkeys(("VLABEL", "VNAME", "VVALUE"), _about_variable),
}


# CALL routines


def call_statement(parser: Expressions) -> Callable[[], None]:
    cursor = parser.cursor
    if cursor.at("SYSTEM"):
        raise cursor.error(f"CALL SYSTEM is refused: {NO_SHELL}.")
    routine = cursor.keyword(_ROUTINES, "a CALL routine")
    cursor.expect("(")
    action = _ROUTINES[routine](parser, routine)
    cursor.expect(")")
    cursor.expect(";")
    return action


def _symput(parser: Expressions, routine: str) -> Callable[[], None]:
    name = parser.text().evaluate
    parser.cursor.expect(",")
    value, scope = parser.expression(), constant("F")
    if routine == "SYMPUT":
        value = parser.text(value)
    elif parser.cursor.accept(","):
        scope = parser.text()

    def run() -> None:
        text = as_text(value.evaluate())
        table = scope.evaluate().strip()[:1].upper() or "F"
        if table not in "FGL":
            raise Fault("The third argument of CALL SYMPUTX is 'G', 'L' or 'F'.")
        text = text if routine == "SYMPUT" else text.strip(" ")
        parser.session.symbols.symput(variable_name(name()), text, table)

    return run


def _variables(parser: Expressions) -> list[Callable[[], Slot]]:
    finders: list[Callable[[], Slot]] = []
    while not finders or parser.cursor.accept(","):
        parser.cursor.accept("OF")
        if parser.cursor.token.kind != NAME:
            raise parser.cursor.expected("a variable")
        targets = parser.listed_targets()
        for target in targets:
            target.sample.assigned = True
        finders += [target.slot for target in targets]
        if not targets:
            break
    return finders


def _missing(parser: Expressions, routine: str) -> Callable[[], None]:
    finders = _variables(parser)

    def run() -> None:
        for slot in [find() for find in finders]:
            parser.vector.values[slot.index] = slot.missing

    return run


def _sort(parser: Expressions, routine: str) -> Callable[[], None]:
    finders, vector = _variables(parser), parser.vector

    def run() -> None:
        slots = [find() for find in finders]
        if any(bool(slot.length) != (routine == "SORTC") for slot in slots):
            raise Fault("CALL SORTN sorts numbers, and CALL SORTC sorts text.")
        ordered = sorted((vector.values[slot.index] for slot in slots), key=sort_key)
        for slot, value in zip(slots, ordered, strict=True):
            vector.store(slot, value)

    return run


def _stream_init(parser: Expressions, routine: str) -> Callable[[], None]:
    """Only the first call of a step counts."""
    seeds = [parser.number()]
    return lambda: parser.session.environment.seed(seeds.pop()()) if seeds else None


_ROUTINES: dict[str, Callable[[Expressions, str], Callable[[], None]]] = {
    "MISSING": _missing,
    "SORTC": _sort,
    "SORTN": _sort,
    "STREAMINIT": _stream_init,
    "SYMPUT": _symput,
    "SYMPUTX": _symput,
}
