"""How a function is described to the DATA step and to %SYSFUNC."""

import math
from collections.abc import Callable
from typing import NamedTuple

from clp_cli.sas.builtins.values import Number, Value

#: As `Function.length`: the result is as long as the first argument.
LIKE_FIRST = -1
#: The length that SAS gives a variable for most other text results.
USUAL_LENGTH = 200


class Function(NamedTuple):
    #: A letter per parameter: n for a number, c for text, a for any. Those after a "|" may be left
    #: out, and a closing "*" repeats the last.
    parameters: str
    compute: Callable[..., Value]
    #: The length of a new variable that takes the result; 0 if the result is a number.
    length: int = 0

    def takes(self, count: int) -> bool:
        required, _, optional = self.parameters.rstrip("*").partition("|")
        repeats = self.parameters.endswith("*")
        return len(required) <= count and (repeats or count <= len(required + optional))

    def parameter(self, position: int) -> str:
        letters = self.parameters.replace("|", "").rstrip("*")
        return letters[min(position, len(letters) - 1)]


def checked(compute: Callable[..., float], *arguments: object) -> Number:
    """An impossible result is a missing value."""
    try:
        result = float(compute(*arguments))
    except (ValueError, ArithmeticError, IndexError):
        return None
    return result if math.isfinite(result) else None


def strict(compute: Callable[..., float], parameters: str = "n") -> Function:
    """A function that is missing if any argument is."""
    return Function(parameters, lambda *given: None if None in given else checked(compute, *given))


def on_integers(compute: Callable[..., float], parameters: str = "nn") -> Function:
    return strict(lambda *numbers: compute(*map(_whole, numbers)), parameters)


def _whole(number: float) -> int:
    if number % 1:
        raise ValueError(number)
    return int(number)
