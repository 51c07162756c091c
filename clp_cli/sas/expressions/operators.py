"""Compiled expressions, and how SAS's operators treat missing values and blanks."""

import glob
import math
import operator
from collections.abc import Callable
from fnmatch import fnmatchcase
from functools import lru_cache
from typing import Any, NamedTuple

from clp_cli.base.text import quoted
from clp_cli.sas.builtins.values import Fault, Number, Value
from clp_cli.sas.limits import MAX_TEXT_LENGTH

Numeric = Callable[[], Number]
Textual = Callable[[], str]
Relation = Callable[[Any, Any], bool]

NOT = ("NOT", "^", "~", "¬")
RELATIONS: dict[str, Relation] = {
    **dict.fromkeys(("=", "EQ"), operator.eq),
    **dict.fromkeys(("^=", "~=", "¬=", "NE"), operator.ne),
    **dict.fromkeys(("<", "LT"), operator.lt),
    **dict.fromkeys(("<=", "=<", "LE"), operator.le),
    **dict.fromkeys((">", "GT"), operator.gt),
    **dict.fromkeys((">=", "=>", "GE"), operator.ge),
}
ARITHMETIC: dict[str, Callable[[float, float], float]] = {
    "+": operator.add,
    "-": operator.sub,
    "--": operator.add,
    "*": operator.mul,
    "/": operator.truediv,
    "**": math.pow,
}
_WILDCARDS = str.maketrans({"%": "*", "_": "?", "*": "[*]", "?": "[?]", "[": "[[]"})


class Expression(NamedTuple):
    evaluate: Callable[[], Any]
    #: The length that a new variable takes from it; 0 for a number.
    length: int = 0


def constant(value: Value) -> Expression:
    return Expression(lambda: value, max(1, len(value)) if isinstance(value, str) else 0)


def calculate(sign: str, first: Number, second: Number, failed: Callable[[str], None]) -> Number:
    """`failed` is told the sign of an operation that has no finite result."""
    if first is None or second is None:
        return None
    try:
        result = ARITHMETIC[sign](first, second)
        if math.isfinite(result):
            return result
    except (ArithmeticError, ValueError):
        pass
    failed(sign)
    return None


def impossible(operation: str) -> str:
    return f"An operation with {operation} is impossible, so its result is missing."


def concatenation(left: Expression, right: Expression) -> Expression:
    first, second = left.evaluate, right.evaluate
    length = min(left.length + right.length, MAX_TEXT_LENGTH)
    return Expression(lambda: (first() + second())[:MAX_TEXT_LENGTH], length)


def compare_numbers(relation: Relation, left: Numeric, right: Numeric) -> Expression:
    def evaluate() -> float:
        first, second = left(), right()
        lowest = -math.inf
        holds = relation(lowest if first is None else first, lowest if second is None else second)
        return 1.0 if holds else 0.0

    return Expression(evaluate)


def compare_texts(relation: Relation, left: Textual, right: Textual, prefix: bool) -> Expression:
    """The shorter text is padded; or, after a colon, the longer one is cut."""

    def evaluate() -> float:
        first, second = left(), right()
        length = (min if prefix else max)(len(first), len(second))
        return float(relation(first[:length].ljust(length), second[:length].ljust(length)))

    return Expression(evaluate)


def both(left: Numeric, right: Numeric) -> Expression:
    return Expression(lambda: 1.0 if left() and right() else 0.0)


def either(left: Numeric, right: Numeric) -> Expression:
    return Expression(lambda: 1.0 if left() or right() else 0.0)


def negation(operand: Numeric) -> Expression:
    return Expression(lambda: 0.0 if operand() else 1.0)


def is_like(text: str, pattern: str, escape: str | None = None) -> bool:
    return fnmatchcase(text.rstrip(" "), _wildcards(pattern.rstrip(" "), escape))


@lru_cache(maxsize=256)
def _wildcards(pattern: str, escape: str | None) -> str:
    if escape is None:
        return pattern.translate(_WILDCARDS)
    if len(escape := escape.rstrip(" ")) != 1:
        raise Fault("ESCAPE takes one character.")
    pieces = []
    letters = iter(pattern)
    for letter in letters:
        if letter != escape:
            pieces.append(letter.translate(_WILDCARDS))
        elif (escaped := next(letters, "")) in ("%", "_", escape):
            pieces.append(glob.escape(escaped))
        else:
            raise Fault(f"In {quoted(pattern)}, {escape} must come before %, _ or {escape}.")
    return "".join(pieces)
