"""The statistics of PROC MEANS and PROC SQL."""

import math
import operator
from collections.abc import Callable, Iterable, Sequence
from functools import partial, reduce

from clp_cli.sas.builtins.function import checked
from clp_cli.sas.builtins.values import Number


def percentile(percent: int, numbers: Sequence[float]) -> float:
    """SAS's default definition: a value of the data, or the mean of two at an exact boundary."""
    ordered = sorted(numbers)
    below, rest = divmod(len(ordered) * percent, 100)
    return ordered[below] if rest else (ordered[below - 1] + ordered[below]) / 2


def total(numbers: Iterable[float]) -> float:
    """From left to right, as the sum statement adds. Python's `sum` does not from 3.12 on."""
    return reduce(operator.add, numbers, 0)


def mean(numbers: Sequence[float]) -> float:
    return total(numbers) / len(numbers)


def _corrected_squares(numbers: Sequence[float]) -> float:
    middle = mean(numbers)
    return total((number - middle) ** 2 for number in numbers)


def variance(numbers: Sequence[float]) -> float:
    return _corrected_squares(numbers) / (len(numbers) - 1)


def deviation(numbers: Sequence[float]) -> float:
    return math.sqrt(variance(numbers))


#: Each takes the values that are not missing, of which there is at least one.
STATISTICS: dict[str, Callable[[Sequence[float]], float]] = {
    "CSS": _corrected_squares,
    "CV": lambda numbers: 100 * deviation(numbers) / mean(numbers),
    "MAX": max,
    "MEAN": mean,
    "MEDIAN": partial(percentile, 50),
    "MIN": min,
    "Q1": partial(percentile, 25),
    "Q3": partial(percentile, 75),
    "QRANGE": lambda numbers: percentile(75, numbers) - percentile(25, numbers),
    "RANGE": lambda numbers: max(numbers) - min(numbers),
    "STD": deviation,
    "STDERR": lambda numbers: math.sqrt(variance(numbers) / len(numbers)),
    "SUM": total,
    "USS": lambda numbers: total(number * number for number in numbers),
    "VAR": variance,
    **{f"P{it}": partial(percentile, it) for it in (1, 5, *range(10, 100, 10), 25, 75, 95, 99)},
}


def statistic(name: str, numbers: Sequence[float]) -> Number:
    """Missing if there are too few numbers."""
    return checked(STATISTICS[name], numbers) if numbers else None
