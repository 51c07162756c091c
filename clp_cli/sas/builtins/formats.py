"""Formats, which write values as text."""

import re
from collections.abc import Callable, Iterable, Mapping
from decimal import ROUND_HALF_UP, Context, Decimal
from typing import NamedTuple

from clp_cli.sas.builtins import dates
from clp_cli.sas.builtins.settings import SETTINGS
from clp_cli.sas.builtins.values import Fault, Number, Unsupported, Value, fit
from clp_cli.sas.limits import MAX_TEXT_LENGTH

#: `$char10.`, `8.2`, `best.`, `$ 12.`: dollar sign and name, width, decimals.
FORMAT = re.compile(
    r"((?:\$\s*)?(?:[A-Za-z_](?:\w*[A-Za-z_])?)?)(\d{0,6})\.(\d{0,2})(?![\w.])", re.A
)
_ROUNDING = Context(prec=500, rounding=ROUND_HALF_UP)


class Format(NamedTuple):
    for_text: bool
    #: 0 for a text format that is as wide as its value.
    width: int
    write: Callable[[Value], str]


class Labels(NamedTuple):
    """A format from PROC FORMAT."""

    width: int
    label: Callable[[Value], str | None]


class Widths(NamedTuple):
    """Those that SAS allows for a format or an informat."""

    usual: int
    least: int = 1
    most: int = 32

    def settle(self, written: str, width: int) -> int:
        if width and not self.least <= width <= self.most:
            raise Fault(f"The width of {written.strip()} must be from {self.least} to {self.most}.")
        return width or self.usual


def best(number: Number, width: int = 12) -> str:
    """BESTw. without its padding: as many digits as fit."""
    if number is None:
        return SETTINGS.get().missing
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
    if scientific and not digits and int(exponent) > 1:
        # With no room for a point and a digit, a second digit may still fit: 27E3.
        two, power = f"{number:.1E}".split("E")
        finer = f"{two.replace('.', '')}E{int(power) - 1}"
        scientific = finer if len(finer) <= width and two[-1] != "0" else scientific
    if 0 < len(fixed) <= width:
        as_close = not scientific or abs(float(fixed) - number) <= abs(float(scientific) - number)
        if as_close or (abs(number) >= 1e-5 and float(fixed)):
            return fixed
    return scientific or "*" * width


def as_text(value: Value) -> str:
    """What the CAT functions make of a value."""
    return value if isinstance(value, str) else best(value, 32 if value and value % 1 == 0 else 12)


def _rounded(number: float, decimals: int, grouping: str = "") -> str:
    exact = _ROUNDING.quantize(Decimal(repr(number)), Decimal(1).scaleb(-decimals))
    return f"{exact or abs(exact):{grouping}f}"


def _fitting(texts: Iterable[str], width: int) -> str:
    return next((text for text in texts if len(text) <= width), "")


def _fixed(number: float, width: int, decimals: int) -> str:
    """A narrow width loses the zero before the point, then decimals, and then turns to BEST."""
    for places in range(decimals, -1, -1):
        text = _rounded(number, places)
        if found := _fitting((text, re.sub(r"^(-?)0\.", r"\1.", text)), width):
            return found
    return best(number, width)


def _amount(sign: str) -> dates.Writer:
    """A narrow width loses the commas, and then the currency's sign."""

    def write(number: float, width: int, decimals: int) -> str:
        texts = (_rounded(number, decimals, grouping) for grouping in (",", ""))
        signed = (re.sub("^-?", rf"\g<0>{sign}", text) for text in texts)
        return _fitting(signed, width) or _fixed(number, width, decimals)

    return write


def _percent(number: float, width: int, decimals: int) -> str:
    """Three places are kept for the sign and for the parentheses of a negative number."""
    digits = _fixed(float(f"{abs(number) * 100:.15g}"), width - 3, decimals)
    if "*" in digits:
        raise Unsupported(f"The format PERCENT{width}. is too narrow for {best(number)}.")
    return f"({digits:>{width - 3}}%)" if number < 0 else f"{digits}% "


def _with_zeros(number: float, width: int, decimals: int) -> str:
    return _fixed(number, width, decimals).zfill(width)


NUMERIC: dict[str, tuple[Widths, dates.Writer]] = {
    "": (Widths(12), _fixed),
    "F": (Widths(12), _fixed),
    "BEST": (Widths(12), lambda x, w, d: best(x, w)),
    "BINARY": (Widths(8, 1, 64), lambda x, w, d: f"{int(x) % 2**64:0{w}b}"[-w:]),
    "COMMA": (Widths(6), _amount("")),
    "DATE": (Widths(7, 5, 11), dates.write_date),
    "DATETIME": (Widths(16, 7, 40), dates.write_date_time),
    "DDMMYY": (Widths(8, 2, 10), dates.numeric_date("dmy", "/")),
    "DOLLAR": (Widths(6, 2), _amount("$")),
    "DOWNAME": (Widths(9), dates.write_weekday),
    "DTDATE": (Widths(7, 5, 9), lambda x, w, d: dates.write_date(x // dates.DAY, w)),
    "E8601DA": (Widths(10, 10, 10), dates.numeric_date("ymd", "-")),
    "E8601DT": (Widths(19, 16, 26), dates.write_iso_date_time),
    "HHMM": (Widths(5, 2, 20), dates.write_hours_and_minutes),
    "MMDDYY": (Widths(8, 2, 10), dates.numeric_date("mdy", "/")),
    "MONNAME": (Widths(9), dates.write_month),
    "MONYY": (Widths(5, 5, 7), dates.write_month_and_year),
    "PERCENT": (Widths(6, 4), _percent),
    "TIME": (Widths(8, 2, 20), dates.write_time),
    "TOD": (Widths(8, 2, 20), dates.write_time_of_day),
    "WEEKDATE": (Widths(29, 3, 37), dates.write_week_date),
    "WORDDATE": (Widths(18, 3), dates.write_word_date),
    "YEAR": (Widths(4, 2), dates.write_year),
    "YYMMDD": (Widths(8, 2, 10), dates.numeric_date("ymd", "-")),
    "YYMMDDN": (Widths(8, 2, 8), dates.numeric_date("ymd", "")),
    "Z": (Widths(1), _with_zeros),
}
_TEXT: dict[str, Callable[[str], str]] = {"$": str, "$F": str, "$CHAR": str, "$UPCASE": str.upper}


def format_parts(written: str) -> tuple[str, int, int]:
    """Name, width and decimals, with 0 for a number that is left out."""
    written = written.strip()
    parts = FORMAT.fullmatch(written if "." in written else f"{written}.")
    if parts is None or int(parts[2] or 0) > MAX_TEXT_LENGTH:
        raise Fault(f"{written} is not a format such as 8.2, BEST. or $10.")
    return "".join(parts[1].upper().split()), int(parts[2] or 0), int(parts[3] or 0)


def suited(written: str, for_text: bool) -> str:
    """Like SAS, takes `8.` for `$8.` or the other way round, as the value needs."""
    return ("$" if for_text else "") + written.removeprefix("$")


def check_width(written: str) -> None:
    """A format that we lack is no error until it is used, but a width that SAS lacks is."""
    name, width, _ = format_parts(written)
    if name in NUMERIC:
        NUMERIC[name][0].settle(written, width)


def parse_format(written: str, defined: Mapping[str, Labels | str]) -> Format:
    """`defined` holds the program's own formats, or what became of the step that had them."""
    name, width, decimals = format_parts(written)
    for_text, own = name.startswith("$"), defined.get(name)
    if isinstance(own, str):
        raise Unsupported(f"The format {name} would have been made by {own}.")
    if own is None and name not in NUMERIC and name not in _TEXT:
        raise Unsupported(f"The format {name} is not supported, and no PROC FORMAT defines it.")
    widths, write_number = NUMERIC["BEST" if own or for_text else name]
    if own:
        width = width or own.width
    elif not for_text:
        width = widths.settle(written, width)

    def write(value: Value) -> str:
        if isinstance(value, str) != for_text:
            raise Fault(f"The format {written} is for {'text' if for_text else 'numbers'}.")
        if own and (label := own.label(value)) is not None:
            return fit(label, width)
        if isinstance(value, str):
            return fit(_TEXT.get(name, str)(value), width or len(value))
        try:
            return (best(None) if value is None else write_number(value, width, decimals)).rjust(
                width
            )
        except ArithmeticError:
            return "*" * width

    return Format(for_text, width, write)
