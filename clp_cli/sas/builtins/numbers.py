"""The functions on numbers."""

import math
import operator
from collections.abc import Callable
from decimal import Decimal

from clp_cli.sas.builtins.function import Function, checked, on_integers, strict
from clp_cli.sas.builtins.statistics import STATISTICS
from clp_cli.sas.builtins.strings import choose, if_else, which
from clp_cli.sas.builtins.values import Number, fuzz, is_missing

#: Past this a factorial or a binomial coefficient is no double, and slow to find that out.
_LARGEST_CHOICE = 1100


def _summary(compute: Callable[[list[float]], float]) -> Function:
    """A statistic of the arguments that are not missing."""

    def summarise(*numbers: Number) -> Number:
        present = [number for number in numbers if number is not None]
        return checked(compute, present) if present else None

    return Function("n*", summarise)


def _ranked(descending: bool) -> Function:
    def pick(rank: Number, *numbers: Number) -> Number:
        present = sorted((it for it in numbers if it is not None), reverse=descending)
        return present[int(rank) - 1] if rank and 1 <= rank <= len(present) else None

    return Function("nn*", pick)


def _bounded(count: int) -> int:
    if count > _LARGEST_CHOICE:
        raise OverflowError
    return count


def _mod(dividend: float, divisor: float) -> float:
    rest = math.fmod(dividend, divisor)
    return 0.0 if min(abs(rest), abs(divisor) - abs(rest)) < 1e-12 * min(1, abs(divisor)) else rest


def _round(number: float, unit: float = 1) -> float:
    """Halves go away from zero, judged as decimals so that 1.005 rounds up."""
    if unit <= 0:
        raise ValueError(unit)
    units = math.floor(abs(number) / unit + 0.5 + 1e-11)
    return math.copysign(float(units * Decimal(repr(unit))), number) + 0.0


FUNCTIONS = {
    **{
        name.upper(): strict(getattr(math, name))
        for name in ("atan", "cos", "exp", "log", "log10", "log2", "sin", "sqrt", "tan")
    },
    **{
        name: _summary(STATISTICS[name])
        for name in ("MAX", "MEAN", "MEDIAN", "MIN", "RANGE", "STD", "SUM", "VAR")
    },
    "ABS": strict(abs),
    "BAND": on_integers(operator.and_),
    "BOR": on_integers(operator.or_),
    "BXOR": on_integers(operator.xor),
    "CEIL": strict(lambda x: math.ceil(fuzz(x))),
    "CHOOSEN": Function("nn*", choose),
    "CMISS": Function("a*", lambda *values: sum(map(is_missing, values))),
    "COALESCE": _summary(lambda numbers: numbers[0]),
    "COMB": on_integers(lambda n, k: math.comb(n, _bounded(min(k, n - k)))),
    "DIVIDE": strict(operator.truediv, "nn"),
    "FACT": on_integers(lambda n: math.factorial(_bounded(n)), "n"),
    "FLOOR": strict(lambda x: math.floor(fuzz(x))),
    "GCD": on_integers(math.gcd, "nn*"),
    "IFN": Function("nnn|n", if_else),
    "INT": strict(lambda x: math.trunc(fuzz(x))),
    "LARGEST": _ranked(descending=True),
    "LCM": on_integers(math.lcm, "nn*"),
    "MISSING": Function("a", is_missing),
    "MOD": strict(_mod, "nn"),
    "N": Function("n*", lambda *numbers: len(numbers) - numbers.count(None)),
    "NMISS": Function("n*", lambda *numbers: numbers.count(None)),
    "ROUND": strict(_round, "n|n"),
    "SIGN": strict(lambda x: (x > 0) - (x < 0)),
    "SMALLEST": _ranked(descending=False),
    "WHICHN": Function("nn*", which),
}
