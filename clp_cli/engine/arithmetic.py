"""Arithmetic that gives the same result compiled and interpreted.

Compiled, `//` and `%` round toward zero, so the engine uses them on non-negative values only.
"""

from __future__ import annotations

from typing import Final, final

#: The most that a row's terms and right-hand side may add up to, in absolute value. The solver
#: checks it with unlimited integers, so sums and differences of two activities never overflow.
MAGNITUDE_LIMIT: Final = 1 << 61
#: Stands for the missing side of a row.
INFINITY: Final = 1 << 62
_MODULUS: Final = (1 << 31) - 1


def floor_div(dividend: int, divisor: int) -> int:
    """For a positive divisor."""
    if dividend >= 0:
        return dividend // divisor
    return -((divisor - 1 - dividend) // divisor)


def ceil_div(dividend: int, divisor: int) -> int:
    return -floor_div(-dividend, divisor)


def gcd(first: int, second: int) -> int:
    """For non-negative arguments."""
    while second != 0:
        first, second = second, first % second
    return first


def modulo(value: int, modulus: int) -> int:
    """From 0 to one less than a positive modulus."""
    return value - modulus * floor_div(value, modulus)


def modular_inverse(value: int, modulus: int) -> int:
    """For a value that is prime to a positive modulus, by Euclid's extended algorithm."""
    rest = modulo(value, modulus)
    last_rest = modulus
    factor: int = 1
    last_factor: int = 0
    while rest > 1:
        quotient = last_rest // rest
        last_rest, rest = rest, last_rest - quotient * rest
        last_factor, factor = factor, last_factor - quotient * factor
    return modulo(factor, modulus)


def floor_of(value: float) -> int:
    whole: int = int(value)
    return whole - 1 if whole > value else whole


def nearest(value: float) -> int:
    return floor_of(value + 0.5)


def square_root(value: float) -> float:
    root: float = value**0.5
    return root


def truth(view: int) -> int:
    """The lower bound at which a view of a 0/1 variable is true: x >= 1, or -x >= 0."""
    return 1 - (view & 1)


@final
class Random:
    """Park and Miller's generator, which needs no overflow and so is the same everywhere."""

    _state: int

    def __init__(self, seed: int) -> None:
        self._state = 1 + (abs(seed) % 1000003 * 7919 + 12345) % (_MODULUS - 1)

    def below(self, limit: int) -> int:
        self._state = self._state * 48271 % _MODULUS
        return self._state % limit

    def fraction(self) -> float:
        return self.below(_MODULUS) / float(_MODULUS)
