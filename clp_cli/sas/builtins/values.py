"""SAS's two kinds of value: a double, which may be missing, and text."""

import math
import re

from clp_cli.base.errors import SemanticError

#: None is the missing number.
Number = float | None
Value = float | str | None

_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d+)?", re.A)
_MISSING = re.compile(r"(?:\.[A-Za-z_]?)?")


class Fault(Exception):
    """A mistake found where its place is not known. The statement that is running adds that."""


class Unsupported(Fault):
    """SAS may well do what is asked, but we do not."""


class Refusal(SemanticError):
    """An `Unsupported` that has been given its place."""


def read_number(text: str) -> Number:
    """The standard numeric informat. Raises ValueError for text that is no number."""
    text = text.strip()
    if _NUMBER.fullmatch(text):
        number = float(text.replace("d", "e").replace("D", "e"))
        if math.isfinite(number):
            return number
    elif _MISSING.fullmatch(text):
        return None
    raise ValueError(text)


def is_missing(value: Value) -> bool:
    return value is None or (isinstance(value, str) and not value.strip(" "))


def fit(text: str, length: int) -> str:
    """Text as a variable of some length holds it: cut short, or padded with blanks."""
    return text[:length].ljust(length)


def sort_key(value: Value) -> float | str:
    """Missing sorts below every number, and trailing blanks do not count."""
    if value is None:
        return -math.inf
    return value.rstrip(" ") if isinstance(value, str) else value


def fuzz(number: float) -> float:
    """The nearest integer if it is within 1e-12, as SAS's rounding functions assume."""
    nearest = round(number)
    return float(nearest) if abs(number - nearest) < 1e-12 else number
