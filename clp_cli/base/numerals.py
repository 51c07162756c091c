"""Exact numbers to and from text and doubles."""

from fractions import Fraction
from math import inf

from clp_cli.base.limits import MAX_DIGITS

Number = int | Fraction

#: A variable's bound that lies this far out, or further, is no bound.
NO_BOUND = 10**20
#: Up to here a double holds every integer.
LARGEST_EXACT_DOUBLE = 2**53

_FRACTION_DECIMALS = 8
_LARGEST_DENOMINATOR = 1_000


class Infinite(int):
    """A bound written as an infinity. It compares as `NO_BOUND`, but is no number of the user's."""

    @classmethod
    def with_sign(cls, sign: int) -> "Infinite":
        return cls(sign * NO_BOUND)


class NumberTooLarge(ValueError):
    def __init__(self) -> None:
        super().__init__(f"a number may have up to {MAX_DIGITS:,} digits, its exponent included")


def parse_number(text: str) -> Number | None:
    """The exact value of a plain decimal such as `-1.5e3`, or None for any other text."""
    if len(text) < 19 and text.isascii() and text.removeprefix("-").isdigit():
        return int(text)
    mantissa, has_exponent, exponent = text.lower().partition("e")
    whole, _, decimals = mantissa.partition(".")
    if not (text.isascii() and (_unsigned(whole) + decimals).isdigit()):
        return None
    if has_exponent and not _unsigned(exponent).isdigit():
        return None
    if len(text) > MAX_DIGITS or abs(int(exponent or 0)) + len(whole) > MAX_DIGITS:
        raise NumberTooLarge
    digits, shift = int(whole + decimals), int(exponent or 0) - len(decimals)
    scale: int = 10 ** abs(shift)
    return digits * scale if shift >= 0 else simplest(Fraction(digits, scale))


def _unsigned(text: str) -> str:
    return text[1:] if text.startswith(("+", "-")) else text


def simplest(value: Number) -> Number:
    """The same value, as an `int` if it is whole."""
    return value.numerator if value.denominator == 1 else value


def from_double(value: float) -> Number | float | None:
    """The shortest decimal that a double stands for. NaN gives None; an infinity stays a float."""
    if value.is_integer() and abs(value) <= LARGEST_EXACT_DOUBLE:
        return int(value)
    return value if abs(value) == inf else parse_number(repr(float(value)))


def rounded_fraction(value: Number) -> Number | None:
    """The simple fraction that a long decimal is only the rounding of, if there is one.

    The decimal may be off by half a unit in its last place; or, if it spells a double, by the few
    units in the double's last place that arithmetic such as 0.1 + 0.2 leaves behind.
    """
    numerator, denominator = value.numerator, value.denominator
    if denominator == 1:
        return None
    top, bottom = _last_convergent(numerator, denominator)
    error, scale = abs(top * denominator - numerator * bottom), bottom * denominator
    if not error or not top or error * 10**_FRACTION_DECIMALS > scale:
        return None
    places = decimal_places(value)
    if places is None or places < _FRACTION_DECIMALS:
        return None
    exact, nearest, half_unit = Fraction(value), Fraction(top, bottom), Fraction(1, 2 * 10**places)
    if abs(nearest - exact) <= half_unit:
        return simplest(nearest)
    is_double = (
        abs(exact) < LARGEST_EXACT_DOUBLE and abs(Fraction(float(exact)) - exact) <= half_unit
    )
    return simplest(nearest) if is_double and abs(nearest - exact) <= abs(exact) / 2**51 else None


def _last_convergent(numerator: int, denominator: int) -> tuple[int, int]:
    """By Legendre's theorem, a simple fraction as near as a long decimal is a convergent."""
    top, bottom, earlier_top, earlier_bottom = 1, 0, 0, 1
    while denominator:
        whole, rest = divmod(numerator, denominator)
        if whole * bottom + earlier_bottom > _LARGEST_DENOMINATOR:
            break
        top, earlier_top = whole * top + earlier_top, top
        bottom, earlier_bottom = whole * bottom + earlier_bottom, bottom
        numerator, denominator = denominator, rest
    return top, bottom


def decimal_places(value: Number) -> int | None:
    """How many decimals spell the value exactly; None if they never end."""
    rest = value.denominator
    twos = (rest & -rest).bit_length() - 1
    rest >>= twos
    fives = 0
    while rest % 5 == 0:
        rest //= 5
        fives += 1
    return max(twos, fives) if rest == 1 else None


def format_number(value: Number | float) -> str:
    """Exact where a decimal can be; otherwise 17 significant digits, enough for any double."""
    if isinstance(value, float):
        exact = from_double(value)
        return str(value) if exact is None or isinstance(exact, float) else format_number(exact)
    if value.denominator == 1:
        return str(value.numerator)
    places = decimal_places(value)
    if places is None:
        magnitude = len(str(abs(value.numerator) * 10**MAX_DIGITS // value.denominator))
        places = max(1, 17 + MAX_DIGITS - magnitude)
    digits = str(round(abs(value) * 10**places)).rjust(places + 1, "0")
    return f"{'-' if value < 0 else ''}{digits[:-places]}.{digits[-places:]}"
