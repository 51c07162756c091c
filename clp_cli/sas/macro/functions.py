"""The macro functions, and the autocall macros that programs use as if they were functions."""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from clp_cli.base.errors import DataError, FileError
from clp_cli.base.text import quoted
from clp_cli.sas.builtins import formats, strings
from clp_cli.sas.builtins.values import Fault, Value, fuzz, read_number
from clp_cli.sas.data.symbols import variable_name
from clp_cli.sas.macro import syntax
from clp_cli.sas.macro.arithmetic import real_value
from clp_cli.sas.macro.expander import Expander
from clp_cli.sas.syntax.quoting import mask, split_arguments, unmask

_ROUNDINGS: dict[str, Callable[[float], int]] = {
    "CEIL": math.ceil,
    "FLOOR": math.floor,
    "INT": math.trunc,
    "INTEGER": math.trunc,
}


class _Function(NamedTuple):
    #: Takes the processor, then the arguments as masked text.
    compute: Callable[..., object]
    fewest: int = 1
    most: int = 1
    #: What becomes of the result: "scan" it again, "mask" it or "keep" it as it is.
    result: str = "scan"


def call(processor: Expander, name: str, node: syntax.Invocation) -> str:
    function = FUNCTIONS[name]
    if node.arguments is None:
        raise Fault(f"%{name} needs its arguments in parentheses.")
    text = processor.value(node.arguments)
    if function.most == 1:
        arguments = [text if function.result == "keep" else text.strip()]
    else:
        arguments = split_arguments(text)
    if len(arguments) > function.most:
        raise Fault(f"%{name} has too many arguments. %BQUOTE hides the commas in a value.")
    if len(arguments) < function.fewest:
        raise Fault(f"%{name} needs at least {function.fewest} arguments.")
    result = str(function.compute(processor, *arguments))
    if function.result == "scan":
        return processor.rescan(unmask(result), node.place)
    return mask(unmask(result), triggers=True) if function.result == "mask" else result


def _on_text(compute: Callable[..., object], fewest: int = 1, most: int = 1) -> _Function:
    return _Function(lambda _, *texts: compute(*map(unmask, texts)), fewest, most)


def _scan(processor: Expander, text: str, count: str, *rest: str) -> str:
    delimiters, modifiers = (*map(unmask, rest), "", "")[:2]
    return strings.scan(unmask(text), processor.integer(count), delimiters or None, modifiers)


def _substr(processor: Expander, text: str, position: str, length: str = "") -> str:
    start = processor.integer(position) - 1
    count = processor.integer(length) if length else len(text) - start
    if start < 0 or start >= len(text) or count < 0 or start + count > len(text):
        processor.session.warn_once(f"%SUBSTR reaches outside {quoted(unmask(text))}.")
    return text[start : start + count] if start >= 0 and count >= 0 else ""


def _sysevalf(processor: Expander, text: str, conversion: str = "") -> str:
    number = real_value(text)
    if conversion.upper() == "BOOLEAN":
        return "1" if number else "0"
    if conversion and conversion.upper() not in _ROUNDINGS:
        raise Fault("The second argument of %SYSEVALF is BOOLEAN, CEIL, FLOOR or INTEGER.")
    if conversion and number is not None:
        number = _ROUNDINGS[conversion.upper()](fuzz(number))
    return "." if number is None else formats.best(number, 16)


def _sysfunc(processor: Expander, text: str, format_name: str = "") -> str:
    from clp_cli.sas.expressions.catalog import find_function

    parts = re.fullmatch(r"(\w+)\s*\((.*)\)", text, re.S)
    if parts is None:
        raise Fault("%SYSFUNC needs a function call, as in %SYSFUNC(MAX(1, 2)).")
    written = split_arguments(parts[2]) if parts[2].strip() else []
    function = find_function(parts[1], len(written), processor.session)
    arguments = [
        _argument(text, function.parameter(position)) for position, text in enumerate(written)
    ]
    try:
        result = function.compute(*arguments)
    except (DataError, FileError) as error:
        raise Fault(str(error)) from None
    if format_name:
        return formats.parse_format(unmask(format_name), processor.session.formats).write(result)
    return "." if result is None else formats.as_text(result)


def _argument(text: str, kind: str) -> Value:
    """Text has no quote marks here, so the function's signature says what is a number."""
    if kind == "n":
        return real_value(unmask(text)) if text else None
    if kind == "a" and text:
        with suppress(ValueError):
            return read_number(unmask(text))
    return unmask(text)


def _superq(processor: Expander, name: str) -> str:
    value = processor.symbols.get(variable_name(unmask(name)))
    if value is None:
        processor.session.warn_once(f"There is no macro variable {name.upper()}.")
    return value or ""


def _scope(processor: Expander, name: str) -> str:
    symbols = processor.symbols
    name = variable_name(unmask(name))
    symbols.get(name)  # Raises if a skipped step would have made it.
    table = symbols.holder(name)
    return "none" if table is None else "global" if table is symbols.globals else "local"


def _data_type(text: str) -> str:
    try:
        return "CHAR" if read_number(text) is None else "NUMERIC"
    except ValueError:
        return "CHAR"


_WITH_QUOTING_TWIN = {
    "CMPRES": _on_text(lambda text: " ".join(text.split())),
    "LEFT": _on_text(str.lstrip),
    "LOWCASE": _on_text(str.lower),
    "SCAN": _Function(_scan, 2, 4),
    "SUBSTR": _Function(_substr, 2, 3),
    "SYSFUNC": _Function(_sysfunc, 1, 2),
    "TRIM": _on_text(str.rstrip),
    "UPCASE": _on_text(str.upper),
}
FUNCTIONS = {
    **_WITH_QUOTING_TWIN,
    **{f"Q{name}": plain._replace(result="mask") for name, plain in _WITH_QUOTING_TWIN.items()},
    # The parser has masked the text that is written in these two.
    **dict.fromkeys(("STR", "NRSTR"), _Function(lambda _, text: text, result="keep")),
    **dict.fromkeys(("QUOTE", "BQUOTE"), _Function(lambda _, text: mask(text), result="keep")),
    **dict.fromkeys(
        ("NRQUOTE", "NRBQUOTE"), _Function(lambda _, text: mask(text, triggers=True), result="keep")
    ),
    "DATATYP": _on_text(_data_type),
    "EVAL": _Function(lambda processor, text: processor.integer(text)),
    "INDEX": _on_text(lambda text, part: text.find(part) + 1 if part else 0, 2, 2),
    "LENGTH": _on_text(len),
    "SUPERQ": _Function(_superq, result="mask"),
    "SYMEXIST": _Function(lambda processor, name: int(_scope(processor, name) != "none")),
    "SYMGLOBL": _Function(lambda processor, name: int(name.upper() in processor.symbols.globals)),
    "SYMLOCAL": _Function(lambda processor, name: int(_scope(processor, name) == "local")),
    "SYSEVALF": _Function(_sysevalf, 1, 2),
    "SYSGET": _Function(lambda processor, name: processor.session.environment.sysget(name)),
    "SYSMACEXIST": _Function(lambda processor, name: int(name.upper() in processor.macros)),
    "UNQUOTE": _on_text(str),
    "VERIFY": _on_text(strings.verify, 2, 2),
}
