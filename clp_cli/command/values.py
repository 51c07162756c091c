"""Turns the text of an option into its value. Each function raises ValueError with the reason."""

import os
from collections.abc import Callable
from math import inf

from clp_cli.base.numerals import NO_BOUND, Infinite, parse_number
from clp_cli.base.text import listed, quoted
from clp_cli.model import Number
from clp_cli.options import misspelt
from clp_cli.solver.interface import VARIABLE_SELECTIONS
from clp_cli.tables.spelling import readings

_DELIMITER_NAMES = {
    "comma": ",",
    "semicolon": ";",
    "tab": "\t",
    "\\t": "\t",
    "pipe": "|",
    "space": " ",
    "blank": " ",
}
_DECIMAL_NAMES = {"point": ".", "dot": ".", ".": ".", "comma": ",", ",": ","}
#: A viewer would not open SVG under one of these names.
_OTHER_PICTURES = "avif bmp emf eps gif heic ico jpeg jpg pdf png ps svgz tif tiff webp wmf"
#: Over thirty years.
_LONGEST_TIME = 10**9


def path(text: str) -> str:
    if not text:
        raise ValueError("the file name is empty")
    return text


def model_file(text: str) -> str:
    if not text.lower().endswith((".mps", ".lp")):
        raise ValueError("the file's name must end in .mps or .lp")
    return text


def chart_file(text: str) -> str:
    extension = os.path.splitext(text)[1].lower()
    if extension[1:] in _OTHER_PICTURES.split():
        raise ValueError(f"the chart is SVG, not {extension}, so end the file's name in .svg")
    return path(text)


def number(text: str) -> Number:
    value = parse_number(text.strip())
    if value is None:
        raise ValueError(f"{quoted(text)} is not a number")
    return value


def at_least_zero(text: str) -> Number:
    if (value := number(text)) < 0:
        raise ValueError(f"{text} is negative")
    return value


def positive(text: str) -> Number:
    if (value := number(text)) <= 0:
        raise ValueError(f"{text} is not above 0")
    return value


def seconds(text: str) -> float:
    return float(min(positive(text), _LONGEST_TIME))


def integer(least: int, most: int = 2**63 - 1) -> Callable[[str], int]:
    def convert(text: str) -> int:
        value = number(text)
        if not isinstance(value, int):
            raise ValueError(f"{text} is not a whole number")
        if not least <= value <= most:
            raise ValueError(
                f"it must be at least {least}" if value < least else f"it must be at most {most}"
            )
        return value

    return convert


def bound(text: str) -> Number:
    """A number, where an infinity is as good as no bound."""
    value = readings(text).point
    if value in (inf, -inf):
        return Infinite.with_sign(1 if value == inf else -1)
    return number(text)


def domain(text: str) -> tuple[Number | None, Number | None]:
    inner = text.strip()
    if inner.startswith("[") and inner.endswith("]"):
        inner = inner[1:-1]
    sides = [side.strip() for side in inner.split(",")]
    if len(sides) != 2:
        raise ValueError(f"{quoted(text)} is not two bounds, such as 0,9 or [-5,inf]")
    lower = 0 if sides[0] in ("", ".") else bound(sides[0])
    upper = NO_BOUND if sides[1] in ("", ".") else bound(sides[1])
    if lower > upper:
        raise ValueError(f"the lower bound {sides[0] or 0} is above the upper bound {sides[1]}")
    return (None if lower <= -NO_BOUND else lower, None if upper >= NO_BOUND else upper)


def keyword(*choices: str) -> Callable[[str], str]:
    def convert(text: str) -> str:
        if text.strip().lower() in choices:
            return text.strip().lower()
        meant = misspelt(text, choices)
        hint = f"did you mean {meant}?" if meant else f"the choices are {listed(choices, 12)}"
        raise ValueError(f"{quoted(text)} is unknown; {hint}")

    return convert


def switch(text: str) -> bool:
    return keyword("0", "1")(text) == "1"


def strategies(text: str) -> tuple[str, ...]:
    """An empty tuple stands for all of them."""
    words = text.strip("()").replace(",", " ").split()
    return () if text.lower() == "all" else tuple(map(keyword(*VARIABLE_SELECTIONS), words))


def date(text: str) -> object:
    from clp_cli.base.dates import certain_date

    try:
        return certain_date(text)
    except ValueError as error:
        raise ValueError(f"{quoted(text)} {error}") from None


def encoding(text: str) -> str:
    from clp_cli.tables.read.decoding import codec_name

    return codec_name(text)


def delimiter(text: str) -> str:
    mark = _DELIMITER_NAMES.get(text.lower(), text)
    if len(mark) != 1 or mark.isalnum() or mark in '"\r\n\0.-+_':
        raise ValueError("give a punctuation mark, or comma, semicolon, tab, pipe or space")
    return mark


def decimal(text: str) -> str:
    if text.lower() not in _DECIMAL_NAMES:
        raise ValueError("give point or comma")
    return _DECIMAL_NAMES[text.lower()]


def assignment(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals or not name.strip().isidentifier():
        raise ValueError(f"{quoted(text)} is not of the form NAME=VALUE")
    return name.strip(), value
