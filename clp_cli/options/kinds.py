"""The kinds of value that options take: how each is spelt, and what range it has."""

import os
import re
from collections.abc import Callable, Iterable
from datetime import datetime
from math import inf
from typing import Any, Generic, Literal, NamedTuple, TypeVar

from clp_cli.base.numerals import NO_BOUND, Infinite, format_number, parse_number
from clp_cli.base.spelling import corrected
from clp_cli.base.text import listed, quoted
from clp_cli.model import Number
from clp_cli.solver.interface import VARIABLE_SELECTIONS
from clp_cli.tables.spelling import readings

Value = TypeVar("Value", covariant=True)
#: A side of None is unbounded.
Domain = tuple[Number | None, Number | None]
#: The syntax of a value in a program or in Python. "texts" is text that may be given many times.
Form = Literal["switch", "text", "texts", "number", "integer", "choice", "rules", "domain", "date"]

_DELIMITER_NAMES = {
    "comma": ",", "semicolon": ";", "pipe": "|",
    "tab": "\t", "\\t": "\t", "space": " ", "blank": " ",
}  # fmt: skip
_DECIMAL_NAMES = {"point": ".", "dot": ".", ".": ".", "comma": ",", ",": ","}
#: A viewer would not open SVG under one of these names.
_OTHER_PICTURES = "avif bmp emf eps gif heic ico jpeg jpg pdf png ps svgz tif tiff webp wmf"
#: The parts of a name that give it its meaning: `--max-makespan` is no slip for `--min-makespan`.
_SENSES = r"^(?:no|end|finish|due)|max|min|[lu]b$|week(?!d)|month|year|second"
#: Over thirty years, so a longer time limit means the same.
_LONGEST_SECONDS = 10**9


class Kind(NamedTuple, Generic[Value]):
    #: What the help calls the value.
    metavar: str
    #: From text, or from a number in the two numeric forms. Raises ValueError with the reason.
    convert: Callable[[Any], Value]
    #: The type of the keyword of `solve`, as it is written in an annotation.
    annotation: str = "str"
    form: Form = "text"
    choices: tuple[str, ...] = ()
    #: A greater value is lowered to this one, with a WARNING.
    most: int | None = None


def misspelt(word: str, known: Iterable[str]) -> str | None:
    """The known word that this is a slip for. A look-alike of another meaning is not offered."""

    def senses(text: str) -> set[str]:
        return set(re.findall(_SENSES, re.sub(r"[-_]", "", text.lower())))

    said = senses(word)
    return corrected(
        word, (it for it in known if said <= senses(it) and "no" not in senses(it) - said)
    )


def choice(*choices: str, metavar: str = "") -> Kind[str]:
    """The value is in lower case."""

    def convert(text: str) -> str:
        if text.strip().lower() in choices:
            return text.strip().lower()
        meant = misspelt(text, choices)
        hint = f"did you mean {meant}?" if meant else f"the choices are {listed(choices, 12)}"
        raise ValueError(f"{quoted(text)} is unknown; {hint}")

    return Kind(metavar or "|".join(choices), convert, "str", "choice", choices)


def integer(least: int, most: int = 9 * 10**18) -> Kind[int]:
    """By default the most is just within the engine's 64 bits."""
    wanted = f"a whole number of at least {least}"
    convert = _such_that(lambda it: isinstance(it, int) and it >= least, wanted)
    return Kind("N", lambda given: int(convert(given)), "int", "integer", most=most)


def _such_that(holds: Callable[[Number], bool], wanted: str) -> Callable[[str | Number], Number]:
    def convert(given: str | Number) -> Number:
        if not holds(value := _number(given)):
            raise ValueError(f"expected {wanted}, found {format_number(value)}")
        return value

    return convert


def _number(given: str | Number) -> Number:
    value = parse_number(given.strip()) if isinstance(given, str) else given
    if value is None:
        raise ValueError(f"{quoted(str(given))} is not a number")
    return value


def _bound(given: str | Number) -> Number:
    """A number, where an infinity is as good as no bound."""
    if isinstance(given, str) and (value := readings(given).point) in (inf, -inf):
        return Infinite.with_sign(1 if value == inf else -1)
    return _number(given)


def domain_between(lower: Number | None, upper: Number | None) -> Domain:
    """A side that is not given, as None, takes its default."""
    lower, upper = lower or 0, NO_BOUND if upper is None else upper
    return None if lower <= -NO_BOUND else lower, None if upper >= NO_BOUND else upper


def _domain(text: str) -> Domain:
    sides = [side.strip() for side in text.split(",")]
    if bracketed := re.fullmatch(r"\[(.+)\]", text.strip(), re.DOTALL):
        sides = [side.strip() for side in bracketed[1].split(",")]
        sides = sides * 2 if len(sides) == 1 else sides
    if len(sides) != 2:
        raise ValueError(f"{quoted(text)} is not two bounds, such as 0,9 or [-5,inf]")
    lower, upper = (None if side in ("", ".") else _bound(side) for side in sides)
    if (lower or 0) > (NO_BOUND if upper is None else upper):
        raise ValueError(f"the lower bound {sides[0] or 0} is above the upper bound {sides[1]}")
    return domain_between(lower, upper)


def _rules(text: str) -> tuple[str, ...]:
    """An empty tuple stands for all of them."""
    words = text.strip("()").replace(",", " ").split()
    return () if text.lower() == "all" else tuple(map(RULE.convert, words))


def _path(text: str) -> str:
    if not text:
        raise ValueError("the file name is empty")
    return text


def _model_file(text: str) -> str:
    if not text.lower().endswith((".mps", ".lp")):
        raise ValueError("the file's name must end in .mps or .lp")
    return text


def _chart_file(text: str) -> str:
    extension = os.path.splitext(text)[1].lower()
    if extension[1:] in _OTHER_PICTURES.split():
        raise ValueError(f"the chart is SVG, not {extension}, so end the file's name in .svg")
    return _path(text)


def _date(text: str) -> datetime:
    from clp_cli.base.dates import certain_date

    try:
        return certain_date(text)
    except ValueError as error:
        raise ValueError(f"{quoted(text)} {error}") from None


def _encoding(text: str) -> str:
    from clp_cli.tables.read.decoding import codec_name

    return codec_name(text)


def _delimiter(text: str) -> str:
    mark = _DELIMITER_NAMES.get(text.lower(), text)
    if len(mark) != 1 or mark.isalnum() or mark in '"\r\n\0.-+_':
        raise ValueError("give a punctuation mark, or comma, semicolon, tab, pipe or space")
    return mark


def _decimal(text: str) -> str:
    if text.lower() not in _DECIMAL_NAMES:
        raise ValueError("give point or comma")
    return _DECIMAL_NAMES[text.lower()]


def _assignment(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals or not name.strip().isidentifier():
        raise ValueError(f"{quoted(text)} is not of the form NAME=VALUE")
    return name.strip(), value


_positive = _such_that(lambda it: it > 0, "a number above 0")
_not_negative = _such_that(lambda it: it >= 0, "a number that is not negative")
_bit = _such_that(lambda it: it in (0, 1), "0 or 1")

SWITCH = Kind("", bool, "bool", "switch")
BIT = Kind("0|1", lambda it: _bit(it) == 1, "int", "number", ("0", "1"))
SECONDS = Kind("SECONDS", lambda it: float(min(_positive(it), _LONGEST_SECONDS)), "float", "number")
POSITIVE = Kind("NUMBER", _positive, "Real", "number")
NOT_NEGATIVE = Kind("NUMBER", _not_negative, "Real", "number")
BOUND = Kind("NUMBER", _bound, "Real", "number")
DOMAIN = Kind("LB,UB", _domain, "tuple[Real | None, Real | None] | str", "domain")
DATE = Kind("DATE", _date, "date | str", "date")
RULE = choice(*VARIABLE_SELECTIONS, metavar="RULE")
RULES = Kind("RULES", _rules, "bool | Text", "rules", VARIABLE_SELECTIONS)
TEXT = Kind("TEXT", str)
TEXTS: Kind[Any] = Kind("TEXT", str, "Text", "texts")
ASSIGNMENTS: Kind[Any] = Kind("NAME=VALUE", _assignment, "Text", "texts")
SOURCE = Kind("FILE", _path, "DataSource")
FILE = Kind("FILE", _path, "Path")
#: In Python, True asks for the table without a file.
OPTIONAL_FILE = Kind("FILE", _path, "bool | Path")
MODEL_FILE = Kind("FILE", _model_file, "Path")
CHART_FILE = Kind("FILE", _chart_file, "Path")
ENCODING = Kind("NAME", _encoding)
DELIMITER = Kind("MARK", _delimiter)
DECIMAL = Kind("point|comma", _decimal, choices=("point", "comma"))
SHEET = Kind("NAME", str, "str | int")
