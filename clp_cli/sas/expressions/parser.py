"""Parses DATA step and WHERE expressions into closures over the program data vector."""

import operator
from collections.abc import Callable

from clp_cli.base.text import quoted
from clp_cli.sas.builtins.formats import best
from clp_cli.sas.builtins.values import Number, is_missing, read_number, sort_key
from clp_cli.sas.expressions import operators
from clp_cli.sas.expressions.operators import (
    NOT,
    RELATIONS,
    Expression,
    Numeric,
    calculate,
    constant,
    impossible,
)
from clp_cli.sas.expressions.vector import Array, Slot, Target, Vector
from clp_cli.sas.syntax.namelists import read_item
from clp_cli.sas.syntax.tokens import CLOSING, NAME, NUMBER, STRING, Cursor, Token

_WHERE_ONLY = ("BETWEEN", "CONTAINS", "?", "IS", "LIKE")
#: The width in which a number becomes text when nothing says how.
_CONVERTED_WIDTH = 12
#: Reads a function call, whose arguments are expressions in their turn.
CallReader = Callable[["Expressions"], Expression]


class Expressions:
    def __init__(
        self, cursor: Cursor, vector: Vector, read_call: CallReader, *, where: bool = False
    ) -> None:
        self.cursor = cursor
        self.vector = vector
        self.session = vector.session
        self._read_call = read_call
        self._where = where
        #: Inside DO OVER, the index that stands in for a subscript.
        self.implicit_index: Slot | None = None
        #: Each FIRST. or LAST. variable that no BY statement has named yet, and its first use.
        self.early_edges: dict[str, Token] = {}

    def expression(self) -> Expression:
        left = self._conjunction()
        while self.cursor.accept("OR", "|", "!"):
            left = operators.either(self.truth(left), self.truth(self._conjunction()))
        return left

    def number(self, given: Expression | None = None) -> Numeric:
        """Parses an expression, or takes the one given, and converts text as SAS does."""
        token = self.cursor.token
        evaluate, length = given or self.expression()
        if not length:
            return evaluate

        def convert() -> Number:
            text = evaluate()
            try:
                return read_number(text)
            except ValueError:
                self.warn(token, f"{quoted(text.strip())} is no number, so it becomes missing.")
                return None

        return convert

    def truth(self, given: Expression | None = None) -> Numeric:
        """As `number`, but in WHERE any text that is not blank is true."""
        evaluate, length = given = given or self.expression()
        if length and self._where:
            return lambda: float(not is_missing(evaluate()))
        return self.number(given)

    def text(self, given: Expression | None = None, width: int = _CONVERTED_WIDTH) -> Expression:
        given = given or self.expression()
        evaluate = given.evaluate
        if given.length:
            return given
        return Expression(lambda: best(evaluate(), width).rjust(width), width)

    def warn(self, token: Token, message: str) -> None:
        self.session.warn_once(f"{self.cursor.place(token)}: {message}")

    def failure(self, token: Token) -> Callable[[str], None]:
        """What warns that the operation at a token has no result."""
        return lambda operation: self.warn(token, impossible(operation))

    # Operators, from the loosest to the tightest

    def _conjunction(self) -> Expression:
        left = self._comparison()
        while self.cursor.accept("AND", "&"):
            left = operators.both(self.truth(left), self.truth(self._comparison()))
        return left

    def _comparison(self) -> Expression:
        cursor = self.cursor
        if self._where and cursor.accept(*NOT):
            return operators.negation(self.truth(self._comparison()))
        left, result = self._concatenation(), None
        while True:
            negated = cursor.accept(*NOT)
            if cursor.at(*RELATIONS) or (self._where and cursor.at("<>")):
                relation = RELATIONS.get(cursor.advance().key, operator.ne)
                prefix, right = bool(cursor.accept(":")), self._concatenation()
                test, left = self.compare(relation, left, right, prefix), right
            elif word := cursor.accept("IN", "NOTIN"):
                test, negated = self._membership(left), negated or word.removesuffix("IN")
            elif self._where and cursor.at(*_WHERE_ONLY):
                test = self._where_test(left)
            elif negated:
                raise cursor.expected("a comparison")
            else:
                return result or left
            test = operators.negation(test.evaluate) if negated else test
            # `a < b < c` means `a < b and b < c`.
            result = operators.both(result.evaluate, test.evaluate) if result else test

    def compare(
        self,
        relation: operators.Relation,
        left: Expression,
        right: Expression,
        prefix: bool = False,
    ) -> Expression:
        if left.length and right.length:
            return operators.compare_texts(relation, left.evaluate, right.evaluate, prefix)
        return operators.compare_numbers(relation, self.number(left), self.number(right))

    def _membership(self, left: Expression) -> Expression:
        cursor, values = self.cursor, self.vector.values
        prefix = bool(cursor.accept(":"))
        if array := self.vector.arrays.get(cursor.token.key):
            cursor.advance()
            wanted = self.text(left).evaluate if array.is_text else self.number(left)
            return Expression(
                lambda: float(
                    sort_key(wanted()) in (sort_key(values[it.index]) for it in array.slots)
                )
            )
        cursor.expect("(")
        tests, spans = [], []
        for _ in cursor.members():
            value = cursor.literal()
            if isinstance(value, float) and cursor.accept(":"):
                spans.append((value, cursor.signed_number()))
            else:
                tests.append(self.compare(operator.eq, left, constant(value), prefix).evaluate)
        if spans:
            number = self.number(left)
            tests.append(lambda: _in_spans(number(), spans))
        return Expression(lambda: float(any(test() for test in tests)))

    def _where_test(self, left: Expression) -> Expression:
        cursor = self.cursor
        word = cursor.advance().key
        if word == "IS":
            wanted = not cursor.accept("NOT")
            cursor.expect("MISSING", "NULL")
            return Expression(lambda: float(is_missing(left.evaluate()) == wanted))
        first = self._concatenation()
        if word == "BETWEEN":
            cursor.expect("AND")
            last = self._concatenation()
            return operators.either(self._rise(first, left, last), self._rise(last, left, first))
        text, part = self.text(left).evaluate, self.text(first).evaluate
        if word == "LIKE":
            escape = self.text(self.primary()) if cursor.accept("ESCAPE") else constant(None)
            return Expression(lambda: float(operators.is_like(text(), part(), escape.evaluate())))
        return Expression(lambda: float(part() in text()))

    def _rise(self, low: Expression, middle: Expression, high: Expression) -> Numeric:
        above, below = (self.compare(operator.le, *it) for it in ((low, middle), (middle, high)))
        return operators.both(above.evaluate, below.evaluate).evaluate

    def _concatenation(self) -> Expression:
        left = self._chain(self._term, "+", "-", "--")
        while self.cursor.accept("||", "!!"):
            right = self._chain(self._term, "+", "-", "--")
            left = operators.concatenation(self.text(left), self.text(right))
        return left

    def _term(self) -> Expression:
        return self._chain(self._factor, "*", "/")

    def _chain(self, operand: Callable[[], Expression], *signs: str) -> Expression:
        left = operand()
        while self.cursor.at(*signs):
            left = self._arithmetic(self.cursor.advance(), left, operand())
        return left

    def _arithmetic(self, sign: Token, left: Expression, right: Expression) -> Expression:
        key, failed = sign.key, self.failure(sign)
        first, second = self.number(left), self.number(right)
        return Expression(lambda: calculate(key, first(), second(), failed))

    def _factor(self) -> Expression:
        """Prefixes, powers, and the MIN and MAX operators all group from the right."""
        cursor = self.cursor
        if cursor.accept(*NOT):
            return operators.negation(self.number(self._factor()))
        if cursor.at("-", "+", "--"):
            return self._arithmetic(cursor.advance(), constant(0.0), self._factor())
        left = self.primary()
        if cursor.at("**"):
            return self._arithmetic(cursor.advance(), left, self._factor())
        if not self._where and (sign := cursor.accept("<>", "><", "MIN", "MAX")):
            pick = max if sign in ("<>", "MAX") else min
            first, second = self.number(left), self.number(self._factor())
            return Expression(lambda: pick(first(), second(), key=sort_key))
        return left

    # Operands

    def primary(self) -> Expression:
        cursor, token = self.cursor, self.cursor.token
        if cursor.accept("("):
            inner = self.expression()
            cursor.expect(")")
            return inner
        if token.kind in (NUMBER, STRING) or token.key == ".":
            return constant(cursor.literal())
        if token.kind != NAME:
            raise cursor.expected("a value")
        if cursor.peek().key == "(" and token.key not in self.vector.arrays:
            return self._read_call(self)
        target = self.target()
        target.sample.used = True
        return self.value_of(target)

    def value_of(self, target: Target) -> Expression:
        values, find = self.vector.values, target.slot
        length = self.vector.settle(target.sample, 0).length or 0
        return Expression(lambda: values[find().index], length)

    def target(self) -> Target:
        cursor = self.cursor
        token = cursor.name("a variable")
        name = token.text
        if array := self.vector.arrays.get(token.key):
            return self._element(array, token)
        if token.key in ("FIRST", "LAST") and cursor.accept("."):
            name = f"{token.key}.{cursor.name('a BY variable').key}"
            if name not in self.vector.named and not self._where:
                self.early_edges[name] = token
                self.vector.automatic(name, 1.0)
        elif cursor.at("[", "{"):
            raise cursor.error(f"No ARRAY statement before this one defines {name}.", token)
        with cursor.blaming(token):
            return Target.fixed(self.vector.slot(name))

    def _element(self, array: Array, token: Token) -> Target:
        cursor, values = self.cursor, self.vector.values
        if cursor.at(*CLOSING) or not (index := self.implicit_index):
            closing = CLOSING[cursor.expect(*CLOSING)]
            subscripts = cursor.listed(self.number)
            cursor.expect(closing)
        else:
            subscripts = [Expression(lambda: values[index.index]).evaluate]
        if len(subscripts) != len(array.bounds):
            raise cursor.error(f"{array.name} takes {len(array.bounds)} subscripts.", token)
        if not array.slots:
            raise cursor.error(f"{array.name} has no elements.", token)
        return Target(lambda: array.element([it() for it in subscripts]), array.slots[0])

    def targets(self, *, prefixes: bool = False) -> list[Target]:
        """One member of a list: a variable, a range, an element, or a whole array as `name{*}`."""
        cursor, vector = self.cursor, self.vector
        # In `of x:` the name is a prefix, even if an array has it too.
        is_prefix = prefixes and cursor.peek().key == ":"
        array = None if is_prefix else vector.arrays.get(cursor.token.key)
        if array and cursor.peek(2).key == "*":
            cursor.advance()
            cursor.skip_group()
            return list(map(Target.fixed, array.slots))
        if array or (cursor.at("FIRST", "LAST") and cursor.peek().key == "."):
            return [self.target()]
        item = read_item(cursor, prefixes=prefixes)
        with cursor.blaming(item.token):
            return list(map(Target.fixed, vector.listed(item)))

    def listed_targets(self) -> list[Target]:
        """The list after OF."""
        targets = []
        while self.cursor.token.kind == NAME:
            targets += self.targets(prefixes=True)
        return targets


def _in_spans(number: Number, spans: list[tuple[float, float]]) -> bool:
    if number is None or number % 1:
        return False
    return any(low <= number <= high for low, high in spans)
