"""Informats, which read values from text."""

import re
from collections.abc import Callable
from typing import NamedTuple

from clp_cli.base.text import quoted
from clp_cli.sas.builtins.dates import (
    DAY,
    read_any_date_time,
    read_any_time,
    read_date,
    read_date_time,
    read_time,
)
from clp_cli.sas.builtins.formats import Widths, format_parts
from clp_cli.sas.builtins.values import Number, Unsupported, Value, fit, read_number
from clp_cli.sas.limits import MAX_TEXT_LENGTH


class Informat(NamedTuple):
    for_text: bool
    #: 0 if none was written.
    width: int
    #: Raises ValueError for text that it cannot read.
    read: Callable[[str], Value]
    #: The places of the point that a number without one is taken to have.
    decimals: int

    def convert(self, text: str, length: int, warn: Callable[[str], None] | None) -> Value:
        """The INPUT function. `length` is that of a text result."""
        field = text[: self.width or None]
        try:
            value = self.read(field)
        except ValueError:
            if warn:
                warn(f"INPUT cannot read {quoted(field.strip())}, so it is missing.")
            return None
        return fit(value, length) if isinstance(value, str) else value


def _read_amount(text: str) -> Number:
    text = re.sub(r"[ ,$%)]", "", text)
    return read_number(f"-{text[1:]}" if text.startswith("(") else text)


def _read_text(text: str) -> str:
    return "" if text.strip(" ") == "." else text.lstrip(" ")


_ANY_LENGTH = Widths(0, 1, MAX_TEXT_LENGTH)
READERS: dict[str, tuple[Widths, Callable[[str], Value]]] = {
    **dict.fromkeys(("", "F", "BEST"), (Widths(12, 1, MAX_TEXT_LENGTH), read_number)),
    **dict.fromkeys(("COMMA", "DOLLAR"), (_ANY_LENGTH, _read_amount)),
    "$": (_ANY_LENGTH, _read_text),
    "$CHAR": (_ANY_LENGTH, str),
    "$UPCASE": (_ANY_LENGTH, lambda text: _read_text(text).upper()),
    "ANYDTDTE": (Widths(9, 5, 60), lambda text: read_any_date_time(text) // DAY),
    "ANYDTDTM": (Widths(19, 1, 60), read_any_date_time),
    "ANYDTTME": (Widths(8, 1, 60), read_any_time),
    "DATE": (Widths(7, 7), read_date),
    "DATETIME": (Widths(18, 13, 40), read_date_time),
    "DDMMYY": (Widths(6, 6), lambda text: read_date(text, "dmy")),
    "E8601DA": (Widths(10, 10, 10), lambda text: read_date(text, "ymd")),
    "E8601DT": (Widths(19, 16, 26), lambda text: read_date_time(text, "ymd")),
    "MMDDYY": (Widths(6, 6), lambda text: read_date(text, "mdy")),
    "MONYY": (Widths(5, 5), lambda text: read_date(text, "by")),
    "TIME": (Widths(8, 5), read_time),
    "YYMMDD": (Widths(6, 6), lambda text: read_date(text, "ymd")),
}


def parse_informat(written: str) -> Informat:
    name, width, decimals = format_parts(written)
    if name not in READERS:
        raise Unsupported(f"The informat {name} is not supported.")
    widths, reader = READERS[name]
    for_text = name.startswith("$")
    decimals = decimals if reader in (read_number, _read_amount) else 0

    def read(text: str) -> Value:
        if not for_text and text.strip() in ("", "."):
            return None
        value = reader(text)
        if decimals and isinstance(value, float) and "." not in text:
            return value / 10.0**decimals
        return value

    return Informat(for_text, widths.settle(written, width), read, decimals)
