"""The functions on numbers and dates."""

import math
import operator
from collections.abc import Callable
from datetime import date, datetime
from decimal import Decimal

from clp_cli.sas.builtins.dates import EPOCH, from_parts, to_date
from clp_cli.sas.builtins.function import Function
from clp_cli.sas.builtins.statistics import STATISTICS
from clp_cli.sas.builtins.strings import choose, if_else, which
from clp_cli.sas.builtins.values import Number, Unsupported, fuzz, is_missing

#: Past this a factorial or a binomial coefficient is no double, and slow to find that out.
_LARGEST_CHOICE = 1100


def _checked(compute: Callable[..., float], *arguments: object) -> Number:
    """An impossible result is a missing value."""
    try:
        result = float(compute(*arguments))
    except (ValueError, ArithmeticError, IndexError):
        return None
    return result if math.isfinite(result) else None


def _strict(compute: Callable[..., float], parameters: str = "n") -> Function:
    """A function that is missing if any argument is."""
    return Function(parameters, lambda *given: None if None in given else _checked(compute, *given))


def _summary(compute: Callable[[list[float]], float]) -> Function:
    """A statistic of the arguments that are not missing."""

    def summarise(*numbers: Number) -> Number:
        present = [number for number in numbers if number is not None]
        return _checked(compute, present) if present else None

    return Function("n*", summarise)


def _ranked(descending: bool) -> Function:
    def pick(rank: Number, *numbers: Number) -> Number:
        present = sorted((it for it in numbers if it is not None), reverse=descending)
        return present[int(rank) - 1] if rank and 1 <= rank <= len(present) else None

    return Function("nn*", pick)


def _on_integers(compute: Callable[..., float], parameters: str = "nn") -> Function:
    return _strict(lambda *numbers: compute(*map(_whole, numbers)), parameters)


def _whole(number: float) -> int:
    if number % 1:
        raise ValueError(number)
    return int(number)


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


def _interval(name: str) -> tuple[Callable[[float], int], Callable[[int], float]]:
    """The number of the interval that holds a date, and the first date of a numbered one."""
    name = name.strip().upper().removesuffix("S")
    if months := {"MONTH": 1, "QTR": 3, "YEAR": 12}.get(name):
        return (
            lambda day: (to_date(day).year * 12 + to_date(day).month - 1) // months,
            lambda at: (date(at * months // 12, at * months % 12 + 1, 1) - EPOCH).days,
        )
    # Day 0 is a Friday. A week starts on Sunday, and a weekend belongs to the Friday before it.
    if name == "WEEKDAY":
        return (
            lambda day: int((day + 4) // 7 * 5 + min((day + 4) % 7, 4)),
            lambda at: at // 5 * 7 + at % 5 - 4,
        )
    if name == "WEEK":
        return lambda day: int((day + 5) // 7), lambda at: at * 7 - 5
    if name == "DAY":
        return math.floor, float
    raise Unsupported("The supported intervals are DAY, WEEKDAY, WEEK, MONTH, QTR and YEAR.")


def _intervals_between(name: str, start: float, end: float) -> int:
    number = _interval(name)[0]
    return number(end) - number(start)


def _interval_start(name: str, day: float, count: float) -> float:
    number, start = _interval(name)
    return start(number(day) + int(count))


def _now() -> float:
    return (datetime.now() - datetime(1960, 1, 1)).total_seconds()


FUNCTIONS = {
    **{
        name.upper(): _strict(getattr(math, name))
        for name in ("atan", "cos", "exp", "log", "log10", "log2", "sin", "sqrt", "tan")
    },
    **{
        name: _summary(STATISTICS[name])
        for name in ("MAX", "MEAN", "MEDIAN", "MIN", "RANGE", "STD", "SUM", "VAR")
    },
    "ABS": _strict(abs),
    "BAND": _on_integers(operator.and_),
    "BOR": _on_integers(operator.or_),
    "BXOR": _on_integers(operator.xor),
    "CEIL": _strict(lambda x: math.ceil(fuzz(x))),
    "CHOOSEN": Function("nn*", choose),
    "CMISS": Function("a*", lambda *values: sum(map(is_missing, values))),
    "COALESCE": _summary(lambda numbers: numbers[0]),
    "COMB": _on_integers(lambda n, k: math.comb(n, _bounded(min(k, n - k)))),
    "DATE": Function("", lambda: _now() // 86_400),
    "DATEPART": _strict(lambda seconds: seconds // 86_400),
    "DATETIME": Function("", _now),
    "DAY": _strict(lambda days: to_date(days).day),
    "DIVIDE": _strict(operator.truediv, "nn"),
    "FACT": _on_integers(lambda n: math.factorial(_bounded(n)), "n"),
    "FLOOR": _strict(lambda x: math.floor(fuzz(x))),
    "GCD": _on_integers(math.gcd, "nn*"),
    "IFN": Function("nnn|n", if_else),
    "INT": _strict(lambda x: math.trunc(fuzz(x))),
    "INTCK": _strict(_intervals_between, "cnn"),
    "INTNX": _strict(_interval_start, "cnn"),
    "LARGEST": _ranked(descending=True),
    "LCM": _on_integers(math.lcm, "nn*"),
    "MDY": _on_integers(lambda month, day, year: from_parts(year, month, day), "nnn"),
    "MISSING": Function("a", is_missing),
    "MOD": _strict(_mod, "nn"),
    "MONTH": _strict(lambda days: to_date(days).month),
    "N": Function("n*", lambda *numbers: len(numbers) - numbers.count(None)),
    "NMISS": Function("n*", lambda *numbers: numbers.count(None)),
    "ROUND": _strict(_round, "n|n"),
    "SIGN": _strict(lambda x: (x > 0) - (x < 0)),
    "SMALLEST": _ranked(descending=False),
    "TIME": Function("", lambda: _now() % 86_400),
    "TODAY": Function("", lambda: _now() // 86_400),
    "WEEKDAY": _strict(lambda days: to_date(days).isoweekday() % 7 + 1),
    "WHICHN": Function("nn*", which),
    "YEAR": _strict(lambda days: to_date(days).year),
}
