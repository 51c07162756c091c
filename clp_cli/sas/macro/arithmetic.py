"""The expressions of %EVAL, %IF and %SYSEVALF: arithmetic on text that looks like numbers."""

import math
import re
from functools import lru_cache

from clp_cli.base.text import quoted
from clp_cli.sas.builtins.dates import read_date
from clp_cli.sas.builtins.values import Fault, read_number
from clp_cli.sas.expressions.operators import ARITHMETIC, NOT, RELATIONS
from clp_cli.sas.syntax.quoting import unmask

#: None is a missing number, which only %SYSEVALF has.
Operand = int | float | str | None

_SIGNS = r"\*\*|[<>^~¬]=|[-+*/()<>=&|^~¬]"
_WORDS = "and|or|not|eq|ne|le|lt|ge|gt"
_KEPT_WHOLE = r"""'[^']*'|"[^"]*"|(?<![\w.])[\d.]+e[-+]\d+"""
_TOKEN = re.compile(rf"{_KEPT_WHOLE}|({_SIGNS}|\b(?:{_WORDS})\b)", re.I)
_TOKEN_WITH_IN = re.compile(rf"{_KEPT_WHOLE}|({_SIGNS}|#|\b(?:{_WORDS}|in)\b)", re.I)
_INTEGER = re.compile(r"[-+]?[0-9]{1,19}")
#: Most expressions in a generating loop are this simple, and each is seen only once.
_SUM_OR_PRODUCT = re.compile(r"\s*([0-9]{1,9})\s*([-+*])\s*([0-9]{1,9})\s*")
_LARGEST = 2**63 - 1

_SPELLINGS = {"&": "AND", "|": "OR", "#": "IN"} | dict.fromkeys(NOT, "NOT")
_PRECEDENCE = {"OR": 1, "AND": 2, "IN": 3, "+": 4, "-": 4, "*": 5, "/": 5, "**": 7}
_PRECEDENCE |= dict.fromkeys(RELATIONS, 3)
_UNARY = 6


@lru_cache(maxsize=4096)
def integer_value(text: str, in_delimiter: str | None = None) -> int:
    """%EVAL. With a delimiter, IN is an operator."""
    if text.isascii() and text.isdigit() and len(text) < 19:
        return int(text)
    if simple := _SUM_OR_PRODUCT.fullmatch(text):
        return int(ARITHMETIC[simple[2]](int(simple[1]), int(simple[3])))
    return int(_Expression(text, False, in_delimiter).value() or 0)


def real_value(text: str) -> float | None:
    """%SYSEVALF."""
    return _Expression(text, True, None).value()


class _Expression:
    def __init__(self, text: str, real: bool, in_delimiter: str | None) -> None:
        self._text = text
        self._real = real
        self._in_delimiter = in_delimiter
        # Operands, which may be empty, stand before, between and after the operators.
        self._operands: list[str] = []
        self._operators: list[str] = []
        start = 0
        for token in (_TOKEN if in_delimiter is None else _TOKEN_WITH_IN).finditer(text):
            if sign := token[1]:
                self._operands.append(text[start : token.start()].strip())
                self._operators.append(_SPELLINGS.get(sign) or sign.upper())
                start = token.end()
        self._operands.append(text[start:].strip())
        self._operators.append("")
        self._at = 0

    def value(self) -> float | None:
        result = self._binary(1)
        if self._operators[self._at]:
            raise self._fault("an operator or a parenthesis is out of place")
        return self._number(result)

    def _binary(self, lowest: int) -> Operand:
        left = self._unary()
        while (precedence := _PRECEDENCE.get(sign := self._operators[self._at], 0)) >= lowest:
            self._at += 1
            right = self._binary(_UNARY if sign == "**" else precedence + 1)
            left = self._apply(sign, left, right)
        return left

    def _unary(self) -> Operand:
        written, sign = self._operands[self._at], self._operators[self._at]
        if written or sign not in ("(", "+", "-", "NOT"):
            return self._operand(unmask(written))
        self._at += 1
        if sign == "(":
            inner = self._binary(1)
            if self._operators[self._at] != ")" or self._operands[self._at + 1]:
                raise self._fault("an operator or a parenthesis is missing")
            self._at += 1
            return inner
        number = self._number(self._binary(_UNARY))
        if sign == "NOT":
            return int(not number)
        return -number if number and sign == "-" else number

    def _operand(self, text: str) -> Operand:
        if not self._real:
            return int(text) if _INTEGER.fullmatch(text.strip()) else text
        try:
            if text[:1] in ("'", '"') and text[-2:].upper() == f"{text[0]}D":
                return read_date(text[1:-2])
            return read_number(text) if text.strip() else text
        except ValueError:
            return text

    def _apply(self, sign: str, left: Operand, right: Operand) -> Operand:
        if sign in RELATIONS:
            return int(RELATIONS[sign](*_comparable(left, right)))
        if sign == "IN":
            members = (member.strip() for member in str(right).split(self._in_delimiter))
            return int(any(left == self._operand(member) for member in members if member))
        first, second = self._number(left), self._number(right)
        if sign in ("AND", "OR"):
            return int(bool((first and second) if sign == "AND" else (first or second)))
        if first is None or second is None:
            return None
        try:
            result = self._arithmetic(sign, first, second)
        except ZeroDivisionError:
            raise self._fault("it divides by zero") from None
        except (OverflowError, ValueError):
            result = math.inf
        if not math.isfinite(result) or (not self._real and abs(result) > _LARGEST):
            raise self._fault("the result is out of range")
        return result

    def _arithmetic(self, sign: str, first: float, second: float) -> float:
        if self._real or sign not in ("/", "**"):
            return ARITHMETIC[sign](first, second)
        if sign == "/":
            return abs(first) // abs(second) * (1 if (first < 0) == (second < 0) else -1)
        if abs(first) > 1 and second > 64:
            raise OverflowError
        return int(first**second)

    def _number(self, operand: Operand) -> float | None:
        if not isinstance(operand, str):
            return operand
        if not operand.strip():
            raise self._fault("a number is missing")
        if not self._real and re.fullmatch(r"\d*\.\d+|\d+\.", operand):
            raise self._fault(f"{operand} is not an integer; %SYSEVALF takes decimals")
        raise self._fault(f"{quoted(operand)} is text where a number is needed")

    def _fault(self, why: str) -> Fault:
        return Fault(f"Cannot evaluate {quoted(unmask(self._text).strip(), 80)}: {why}.")


def _comparable(left: Operand, right: Operand) -> tuple[float, float] | tuple[str, str]:
    """Two numbers compare as numbers, and anything else as text."""
    if isinstance(left, str) or isinstance(right, str):
        first, second = ("." if side is None else str(side).rstrip() for side in (left, right))
        return first, second
    return -math.inf if left is None else left, -math.inf if right is None else right
