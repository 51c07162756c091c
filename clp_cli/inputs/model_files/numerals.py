"""What the numerals of a model file mean."""

from clp_cli.base.numerals import (
    NO_BOUND,
    Infinite,
    Number,
    NumberTooLarge,
    parse_number,
    rounded_fraction,
)
from clp_cli.base.text import listed, quoted
from clp_cli.tables.table import ReadOptions

#: The formats' own infinity. As a bound or a side, anything from `NO_BOUND` on is one too.
_INFINITY = 10**30
#: A shorter numeral has too few decimals to be a rounded fraction, or nothing near one.
_SHORTEST_ROUNDING = 9
COMMA_IN_NUMBER = "has a comma. Write decimals with a point, and thousands with no separator"


class Numerals:
    """Its methods raise ValueError, with a sentence about the numeral."""

    def __init__(self) -> None:
        self._roundings: list[str] = []

    def coefficient(self, text: str) -> Number:
        value = self._value(text)
        if type(value) is Infinite or abs(value.numerator) >= _INFINITY * value.denominator:
            raise ValueError(f"{quoted(text)} is infinite, which only a bound or a side may be")
        return value

    def limit(self, text: str) -> Number:
        """A bound, a side or a range, which may be `Infinite`."""
        value = self._value(text)
        if abs(value.numerator) >= NO_BOUND * value.denominator:
            return Infinite.with_sign(1 if value > 0 else -1)
        return value

    def remark(self, name: str, options: ReadOptions) -> None:
        if self._roundings:
            options.note(
                f"{name}: a long decimal that only rounds a simple fraction is read as that "
                f"fraction: {listed(list(dict.fromkeys(self._roundings)), 4)}."
            )

    def _value(self, text: str) -> Number:
        try:
            value = parse_number(text)
            if value is None:
                # Fortran writes an exponent with a D.
                value = parse_number(text.lower().replace("d", "e"))
        except NumberTooLarge as error:
            raise ValueError(f"{quoted(text)} is too large: {error}") from None
        if value is None:
            word = text[1:] if text.startswith(("+", "-")) else text
            if word.lower() not in ("inf", "infinity"):
                has_comma = "," in word and word.replace(",", "").replace(".", "").isdigit()
                why = COMMA_IN_NUMBER if has_comma else "is not a number"
                raise ValueError(f"{quoted(text)} {why}")
            return Infinite.with_sign(-1 if text[0] == "-" else 1)
        if type(value) is int or len(text) < _SHORTEST_ROUNDING:
            return value
        if (simple := rounded_fraction(value)) is None:
            return value
        self._roundings.append(f"{text} is {simple}")
        return simple
