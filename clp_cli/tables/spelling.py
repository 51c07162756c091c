"""How people and their programs spell numbers and missing values in a cell."""

import re
from fractions import Fraction
from math import inf
from typing import NamedTuple

from clp_cli.base.limits import MAX_DIGITS
from clp_cli.base.numerals import parse_number, simplest
from clp_cli.model import Number

#: What a cell means: a number, an infinity, None if it is missing, or its own text.
Meaning = Number | float | str | None

_MISSING = frozenset(
    ["", ".", "NA", "N/A", "NAN", "<NA>", "NULL", "NONE", "\\N"]
    + [f".{letter}" for letter in "ABCDEFGHIJKLMNOPQRSTUVWXYZ_"]
)
_INFINITE = frozenset(["INF", "INFINITY", "\u221e"])
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u202a\u202c\u2060"))
_TYPOGRAPHY = str.maketrans(
    {
        **dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014\ufe63\uff0d", "-"),
        **dict.fromkeys("\u00a0\u2007\u2009\u202f", " "),
        **{chr(0xFF10 + digit): str(digit) for digit in range(10)},
        "\u2019": "'",
        "\uff0b": "+",
        "\uff0e": ".",
    }
)
_CURRENCY = "$\u20ac\u00a3\u00a5\u20b9"


class Readings(NamedTuple):
    """A cell's meaning under either decimal mark: the very same object if they agree."""

    point: Meaning
    comma: Meaning


def trimmed(text: str) -> str:
    """Without outer spaces or invisible marks."""
    if not text.isascii():
        from unicodedata import normalize

        text = normalize("NFC", text.translate(_INVISIBLE))
    return text.strip()


def needs_guard(text: str) -> bool:
    """Whether a CSV cell needs an apostrophe before it, lest a spreadsheet run it as a formula."""
    return text.lstrip("' ").startswith(("=", "+", "-", "@"))


def unguarded(cell: str) -> str:
    """Takes that apostrophe off. Every reader of delimited text passes its cells through this."""
    text = cell.lstrip(" ")
    return text[1:] if text.startswith("'") and needs_guard(text) else cell


def readings(cell: str) -> Readings:
    """Raises `NumberTooLarge` for a number past the limit."""
    plain = parse_number(cell)
    if plain is not None and "." not in cell:
        return Readings(plain, plain)
    if plain is not None and cell[-4:-3] != ".":
        return Readings(plain, cell)
    text = trimmed(cell)
    if text.upper() in _MISSING:
        return Readings(None, None)
    regular = text.translate(_TYPOGRAPHY)
    if regular != "-" and regular.strip(_CURRENCY + " ") == "-":
        # Excel's accounting format shows zero as `$ -`.
        return Readings(0, 0)
    digits, factor = _undecorated(regular)
    if digits.upper() in _INFINITE:
        return Readings._make([factor * inf] * 2)
    point, comma = _unsigned(digits, ".", ","), _unsigned(digits, ",", ".")
    meanings = [text if value is None else simplest(factor * value) for value in (point, comma)]
    return Readings(meanings[0], meanings[point != comma])


def _undecorated(text: str) -> tuple[str, Number]:
    """Takes off a sign, a currency and a percent sign, and returns the factor they stand for."""
    if text.startswith('="') and text.endswith('"'):
        text = text[2:-1]
    text = text.removeprefix("'").strip(_CURRENCY + " ")
    factor: Number = 1
    if text.startswith("(") and text.endswith(")"):
        text, factor = text[1:-1], -1
    elif text.startswith(("-", "+")):
        text, factor = text[1:], -1 if text[0] == "-" else 1
    elif text.endswith("-"):
        text, factor = text[:-1], -1
    if text.endswith("%"):
        text, factor = text[:-1], Fraction(factor, 100)
    return text.strip(_CURRENCY + " "), factor


def _unsigned(text: str, mark: str, other_mark: str) -> Number | None:
    whole, found, rest = text.partition(mark)
    if not (whole or rest)[:1].isdigit() or other_mark in rest:
        return None
    separator = next((sign for sign in (other_mark, " ", "'") if sign in whole), None)
    if separator:
        # Groups of three, or the Indian 12,34,567.
        grouped = r"[1-9]\d{0,2}(_\d{3})+|[1-9]\d?(_\d\d)+_\d{3}"
        if len(whole) > 2 * MAX_DIGITS or "_" in whole:
            return None
        if not re.fullmatch(grouped, whole.replace(separator, "_")):
            return None
        whole = whole.replace(separator, "")
    return parse_number(f"{whole}.{rest}" if found else whole)
