"""Formats write values as text; informats read them back."""

import re
from collections.abc import Callable, Mapping
from datetime import date, timedelta
from decimal import ROUND_HALF_UP, Context, Decimal
from typing import NamedTuple

from clp_cli.sas.builtins.values import Fault, Number, Unsupported, Value, fit, read_number
from clp_cli.sas.limits import MAX_TEXT_LENGTH

#: `$char10.`, `8.2`, `best.`: dollar sign and name, width, decimals.
FORMAT = re.compile(r"(\$?(?:[A-Za-z_](?:\w*[A-Za-z_])?)?)(\d{0,6})\.(\d{0,2})(?![\w.])", re.A)
EPOCH = date(1960, 1, 1)
_DAY = 86_400
_MONTHS = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip
_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_MONTH_NUMBERS = {month[:3].upper(): number for number, month in enumerate(_MONTHS, 1)}
_ROUNDING = Context(prec=500, rounding=ROUND_HALF_UP)


class Format(NamedTuple):
    for_text: bool
    #: 0 for a text format that is as wide as its value.
    width: int
    write: Callable[[Value], str]


class Informat(NamedTuple):
    for_text: bool
    #: 0 if none was written.
    width: int
    #: Raises ValueError for text that it cannot read.
    read: Callable[[str], Value]


class Labels(NamedTuple):
    """A format from PROC FORMAT."""

    width: int
    label: Callable[[Value], str | None]


def best(number: Number, width: int = 12) -> str:
    """BESTw. without its padding: as many digits as fit."""
    if number is None:
        return "."
    if number % 1 == 0 and len(whole := str(int(number))) <= width:
        return whole
    fixed = ""
    if (room := width - len(str(int(abs(number)))) - (number < 0)) >= 0:
        fixed = _rounded(float(f"{number:.15g}"), max(0, room - 1))
        fixed = fixed.rstrip("0").rstrip(".") if "." in fixed else fixed
    for digits in range(min(width, 15), -1, -1):
        mantissa, exponent = f"{number:.{digits}E}".split("E")
        mantissa = mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa
        if len(scientific := f"{mantissa}E{int(exponent)}") <= width:
            break
    else:
        scientific = ""
    if 0 < len(fixed) <= width:
        as_close = not scientific or abs(float(fixed) - number) <= abs(float(scientific) - number)
        if as_close or (abs(number) >= 1e-5 and float(fixed)):
            return fixed
    return scientific or "*" * width


def as_text(value: Value) -> str:
    """What the CAT functions make of a value."""
    return value if isinstance(value, str) else best(value, 32 if value and value % 1 == 0 else 12)


def to_date(days: float) -> date:
    return EPOCH + timedelta(days=days // 1)


def _rounded(number: float, decimals: int, grouping: str = "") -> str:
    exact = _ROUNDING.quantize(Decimal(repr(number)), Decimal(1).scaleb(-decimals))
    return f"{exact or abs(exact):{grouping}f}"


def _date(days: float, width: int, decimals: int) -> str:
    day = to_date(days)
    year = f"{day.year}" if width >= 9 else f"{day.year % 100:02}" if width >= 7 else ""
    parts = f"{day.day:02}", _MONTHS[day.month - 1][:3].upper(), year
    return ("-" if width >= 11 else "").join(parts)


def _numeric_date(order: str, mark: str) -> Callable[[float, int, int], str]:
    def write(days: float, width: int, decimals: int) -> str:
        fields = order.replace("y", "Y") if width >= 10 else order
        return to_date(days).strftime((mark if width >= 8 else "").join(f"%{f}" for f in fields))

    return write


def _word_date(days: float, width: int, decimals: int) -> str:
    day = to_date(days)
    return f"{_MONTHS[day.month - 1][: None if width >= 18 else 3]} {day.day}, {day.year}"


def _time(seconds: float, width: int, decimals: int) -> str:
    minutes, second = divmod(abs(round(seconds)), 60)
    clock = f"{'-' * (seconds < 0)}{minutes // 60}:{minutes % 60:02}"
    return f"{clock}:{second:02}" if width >= len(clock) + 3 else clock


def _date_time(seconds: float, width: int, decimals: int) -> str:
    day = _date(seconds // _DAY, 9 if width >= 19 else 7, 0)
    return f"{day}:{_time(seconds % _DAY // 1, 8, 0):0>8}"[:width]


def _percent(number: float, width: int, decimals: int) -> str:
    digits = _rounded(float(f"{abs(number) * 100:.15g}"), decimals)
    return f"({digits}%)" if number < 0 else f"{digits}% "


#: Each numeric format's default width, and its text for (number, width, decimals).
_NUMERIC: dict[str, tuple[int, Callable[[float, int, int], str]]] = {
    "": (12, lambda x, w, d: _rounded(x, d)),
    "F": (12, lambda x, w, d: _rounded(x, d)),
    "BEST": (12, lambda x, w, d: best(x, w)),
    "BINARY": (8, lambda x, w, d: f"{int(x) % 2**64:0{w}b}"[-w:]),
    "COMMA": (6, lambda x, w, d: _rounded(x, d, ",")),
    "DATE": (7, _date),
    "DATETIME": (16, _date_time),
    "DDMMYY": (8, _numeric_date("dmy", "/")),
    "DOLLAR": (6, lambda x, w, d: f"{'-' * (x < 0)}${_rounded(abs(x), d, ',')}"),
    "DOWNAME": (9, lambda x, w, d: _WEEKDAYS[to_date(x).weekday()][:w]),
    "HHMM": (5, lambda x, w, d: _time(round(x / 60) * 60, 0, 0)),
    "MMDDYY": (8, _numeric_date("mdy", "/")),
    "MONNAME": (9, lambda x, w, d: _MONTHS[to_date(x).month - 1][:w]),
    "PERCENT": (6, _percent),
    "TIME": (8, _time),
    "WORDDATE": (18, _word_date),
    "YYMMDD": (8, _numeric_date("ymd", "-")),
    "Z": (1, lambda x, w, d: _rounded(x, d).zfill(w)),
}
_TEXT: dict[str, Callable[[str], str]] = {"$": str, "$F": str, "$CHAR": str, "$UPCASE": str.upper}


def format_parts(written: str) -> tuple[str, int, int]:
    """Name, width and decimals, with 0 for a number that is left out."""
    written = written.strip()
    parts = FORMAT.fullmatch(written if "." in written else f"{written}.")
    if parts is None or int(parts[2] or 0) > MAX_TEXT_LENGTH:
        raise Fault(f"{written} is not a format such as 8.2, BEST. or $10.")
    return parts[1].upper(), int(parts[2] or 0), int(parts[3] or 0)


def suited(written: str, for_text: bool) -> str:
    """Like SAS, takes `8.` for `$8.` or the other way round, as the value needs."""
    return "$" * for_text + written.removeprefix("$")


def parse_format(written: str, defined: Mapping[str, Labels | str]) -> Format:
    """`defined` holds the program's own formats, or what became of the step that had them."""
    name, width, decimals = format_parts(written)
    for_text, own = name.startswith("$"), defined.get(name)
    if isinstance(own, str):
        raise Unsupported(f"The format {name} would have been made by {own}.")
    if own is None and name not in _NUMERIC and name not in _TEXT:
        raise Unsupported(f"The format {name} is not supported, and no PROC FORMAT defines it.")
    width = width or (own.width if own else 0 if for_text else _NUMERIC[name][0])

    def write(value: Value) -> str:
        if isinstance(value, str) != for_text:
            raise Fault(f"The format {written} is for {'text' if for_text else 'numbers'}.")
        if own and (label := own.label(value)) is not None:
            return fit(label, width)
        if isinstance(value, str):
            return fit(_TEXT.get(name, str)(value), width or len(value))
        try:
            text = (
                "."
                if value is None
                else _NUMERIC["BEST" if own else name][1](value, width, decimals)
            )
        except ArithmeticError:
            text = "*" * width
        return (text if len(text) <= width else best(value, width)).rjust(width)

    return Format(for_text, width, write)


def read_date(text: str, order: str = "dby") -> float:
    """Days since 1960. `order` has d, y, and m for a month's number or b for its name."""
    text = text.strip()
    year = r"\d{4}|\d\d" if not text.isdigit() else r"\d{4}" if len(text) > 6 else r"\d\d"
    patterns = {"d": r"\d\d?", "m": r"\d\d?", "b": "[A-Za-z]{3}", "y": year}
    fields = re.fullmatch("[-/. ]?".join(f"(?P<{f}>{patterns[f]})" for f in order), text)
    if fields is None:
        raise ValueError(text)
    month = _MONTH_NUMBERS.get(fields["b"].upper(), 0) if "b" in order else int(fields["m"])
    number = int(fields["y"])
    if len(fields["y"]) == 2:
        number += 1900 if number >= 26 else 2000  # YEARCUTOFF=1926, as in SAS 9.4
    return float((date(number, month, int(fields["d"])) - EPOCH).days)


def read_time(text: str) -> float:
    fields = re.fullmatch(r"(\d{1,9}):(\d\d?)(?::(\d\d?(?:\.\d*)?))?", text.strip())
    if fields is None:
        raise ValueError(text)
    return 3600 * float(fields[1]) + 60 * float(fields[2]) + float(fields[3] or 0)


def _read_amount(text: str) -> Number:
    text = re.sub(r"[ ,$%)]", "", text)
    return read_number(f"-{text[1:]}" if text.startswith("(") else text)


def _read_text(text: str) -> str:
    return "" if text.strip(" ") == "." else text.lstrip(" ")


_READERS: dict[str, tuple[int, Callable[[str], Value]]] = {
    **dict.fromkeys(("", "F", "BEST"), (12, read_number)),
    **dict.fromkeys(("COMMA", "DOLLAR"), (0, _read_amount)),
    "$": (0, _read_text),
    "$CHAR": (0, str),
    "$UPCASE": (0, lambda text: _read_text(text).upper()),
    "DATE": (7, read_date),
    "DDMMYY": (6, lambda text: read_date(text, "dmy")),
    "MMDDYY": (6, lambda text: read_date(text, "mdy")),
    "TIME": (8, read_time),
    "YYMMDD": (6, lambda text: read_date(text, "ymd")),
}


def parse_informat(written: str) -> Informat:
    name, width, decimals = format_parts(written)
    if name not in _READERS:
        raise Fault(f"The informat {name} is not supported.")
    default_width, reader = _READERS[name]
    for_text = name.startswith("$")

    def read(text: str) -> Value:
        if not for_text and text.strip() in ("", "."):
            return None
        value = reader(text)
        if decimals and isinstance(value, float) and "." not in text:
            return value / 10.0**decimals
        return value

    return Informat(for_text, width or default_width, read)
