"""Parses a DATA step's statements into actions."""

import math
import operator
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import repeat

from clp_cli.sas.builtins.values import Fault, Value, fit
from clp_cli.sas.datastep import flow
from clp_cli.sas.datastep.declarations import DECLARATIONS
from clp_cli.sas.datastep.flow import Action
from clp_cli.sas.expressions.calls import call_statement
from clp_cli.sas.expressions.operators import Expression, Numeric, calculate, constant
from clp_cli.sas.expressions.parser import Expressions
from clp_cli.sas.expressions.vector import Target
from clp_cli.sas.syntax.tokens import CLOSING, END, NAME, Token, nearest

#: Any other word before a plus sign is the variable of a sum statement.
_TAKING_A_PLUS = ("IF", "INPUT", "PUT", "PUTLOG")
#: Starts a loop: yields before each pass, having set the index.
Passes = Callable[[], Iterator[None]]


def _nothing() -> None:
    pass


class Statements:
    """Assignments and control. The statements that read and write are given to it."""

    def __init__(self, parser: Expressions, others: dict[str, Callable[[], Action | None]]) -> None:
        self._parser = parser
        self._cursor = parser.cursor
        self._vector = parser.vector
        #: The loops and SELECT groups around the statement that is being parsed.
        self._around: list[str] = []
        self._start = parser.cursor.token
        self._readers: dict[str, Callable[[], Action | None]] = {
            **{word: partial(read, parser) for word, read in DECLARATIONS.items()},
            **others,
            "CALL": lambda: call_statement(parser),
            "CONTINUE": lambda: self._jump(flow.Continue, "DO"),
            "DELETE": lambda: self._jump(flow.Delete),
            "DO": self._do,
            "IF": self._if,
            "LEAVE": lambda: self._jump(flow.Leave, "DO", "SELECT"),
            "RETURN": lambda: self._jump(flow.Return),
            "SELECT": self._select,
            "STOP": lambda: self._jump(flow.Stop),
        }

    def block(self, opener: Token | None = None) -> Action:
        """The statements up to the END of `opener`, or else all that are left."""
        cursor, actions = self._cursor, []
        while not (opener and cursor.at("END") and cursor.peek().key == ";"):
            if cursor.token.kind == END:
                if opener:
                    raise cursor.error(f"This {opener.key} has no END.", opener)
                break
            actions.append(self._statement())
        cursor.seek(cursor.peek().end)
        actions = [action for action in actions if action is not _nothing]

        def run() -> None:
            for action in actions:
                action()

        return run

    def _statement(self) -> Action:
        cursor = self._cursor
        token = self._start = cursor.token
        if cursor.accept(";"):
            return _nothing
        try:
            action = self._bare_statement(token)
        except Fault as fault:
            raise cursor.source.semantic_error(token.start, str(fault)) from None
        if action is None:
            return _nothing

        def run() -> None:
            try:
                action()
            except Fault as fault:
                raise cursor.source.semantic_error(token.start, str(fault)) from None

        return run

    def _bare_statement(self, token: Token) -> Action | None:
        cursor = self._cursor
        if cursor.accept("*"):
            cursor.skip_statement()
            return None
        if token.kind != NAME:
            raise cursor.expected("a statement")
        following = cursor.peek().key
        if following == "=" or (token.key in self._vector.arrays and following in CLOSING):
            return self._assignment()
        if token.key in self._readers and (following != "+" or token.key in _TAKING_A_PLUS):
            cursor.advance()
            return self._readers[token.key]()
        if following in ("+", "[", "{"):
            return self._assignment()
        if token.key == "SUBSTR" and following == "(":
            return self._replace_part()
        if token.key in ("ELSE", "END", "OTHERWISE", "THEN", "WHEN"):
            raise cursor.error(f"This {token.key} belongs to no statement before it.")
        if following == ":":
            raise cursor.error("Statement labels, GOTO and LINK are not supported.")
        hint = nearest(token.key, self._readers)
        raise cursor.error(f"{token.key} is not supported as a DATA step statement.{hint}")

    # Assignment

    def _assignment(self) -> Action:
        parser, values = self._parser, self._vector.values
        target = parser.target()
        if self._cursor.expect("=", "+") == "=":
            action = self._assigner(target, parser.expression())
            self._cursor.expect(";")
            return action
        sample = self._vector.settle(target.sample, 0)
        if sample.length:
            raise Fault(f"{sample.name} is text, so nothing can be added to it.")
        array = self._vector.arrays.get(self._start.key)
        for slot in array.slots if array else [sample]:
            slot.retained = slot.assigned = True
        if not array and values[sample.index] is None:
            values[sample.index] = 0.0
        total, amount = parser.value_of(target).evaluate, parser.number()
        self._cursor.expect(";")
        failed = parser.failure(self._start)

        def add() -> Value:
            old, new = total(), amount()
            return new if old is None else calculate("+", old, new or 0.0, failed)

        return self._assigner(target, Expression(add))

    def _assigner(self, target: Target, value: Expression) -> Action:
        values, store, find = self._vector.values, self._vector.store, target.slot
        sample = self._vector.settle(target.sample, value.length)
        sample.assigned = True
        if sample.length:
            text = self._parser.text(value, min(sample.length, 32)).evaluate
            return lambda: store(find(), text())
        number = self._parser.number(value)

        def assign() -> None:
            values[find().index] = number()

        return assign

    def _replace_part(self) -> Action:
        """`substr(name, position, length) = text;`"""
        parser, cursor = self._parser, self._cursor
        cursor.seek(cursor.peek().end)
        target = parser.target()
        old = parser.value_of(target)
        cursor.expect(",")
        position = parser.number()
        length = parser.number() if cursor.accept(",") else None
        cursor.expect(")")
        cursor.expect("=")
        new = parser.text().evaluate
        cursor.expect(";")
        if not old.length:
            raise Fault(f"{target.sample.name} is not text.")

        def replaced() -> str:
            text, start = old.evaluate(), int(position() or 0) - 1
            count = int(length() or 0) if length else len(text) - start
            if start < 0 or count < 1 or start + count > len(text):
                raise Fault(f"SUBSTR reaches outside {target.sample.name}.")
            return str(text[:start] + fit(new(), count) + text[start + count :])

        return self._assigner(target, Expression(replaced, old.length))

    # Choices

    def _jump(self, signal: type[Exception], *inside: str) -> Action:
        if inside and not set(inside) & set(self._around):
            raise Fault("This statement belongs inside a DO loop.")
        self._cursor.expect(";")
        return flow.raising(signal)

    def _if(self) -> Action:
        cursor, holds = self._cursor, self._parser.number()
        if cursor.expect("THEN", ";") == ";":
            then, otherwise = _nothing, flow.raising(flow.Delete)
        else:
            then = self._statement()
            # A macro call with a semicolon of its own leaves an empty statement before ELSE.
            while cursor.at(";") and cursor.peek().key in (";", "ELSE"):
                cursor.advance()
            has_else = cursor.peek().key != "=" and cursor.accept("ELSE")
            otherwise = self._statement() if has_else else _nothing
        return lambda: then() if holds() else otherwise()

    def _select(self) -> Action:
        parser, cursor = self._parser, self._cursor
        chosen = None if cursor.at(";") else parser.expression()
        current: list[Value] = [None]
        cursor.expect(";")
        cases: list[tuple[list[Numeric], Action]] = []
        self._around.append("SELECT")
        while (word := cursor.expect("WHEN", "OTHERWISE", "END", ";")) != "END":
            tests = [constant(1.0).evaluate] if word == "OTHERWISE" else []
            while word == "WHEN" and cursor.expect(*((",", ")") if tests else ("(",))) != ")":
                test = parser.expression()
                if chosen:
                    held = Expression(lambda: current[0], chosen.length)
                    test = parser.compare(operator.eq, held, test)
                tests.append(parser.number(test))
            if tests:
                cases.append((tests, self._statement()))
        self._around.pop()
        cursor.expect(";")

        def run() -> None:
            current[0] = chosen.evaluate() if chosen else None
            for tests, action in cases:
                if any(test() for test in tests):
                    with suppress(flow.Leave):
                        action()
                    return
            raise Fault("No WHEN holds, and there is no OTHERWISE.")

        return run

    # Loops

    def _do(self) -> Action:
        parser, cursor, opener = self._parser, self._cursor, self._start
        if cursor.accept(";"):
            return self.block(opener)
        if cursor.at("WHILE", "UNTIL") and cursor.peek().key == "(":
            ranges = [self._conditional(lambda: repeat(None))]
        elif cursor.at("OVER") and cursor.peek().kind == NAME:
            ranges = [self._over()]
        else:
            index = parser.target()
            cursor.expect("=")
            ranges = cursor.listed(lambda: self._conditional(self._range(index)))
        cursor.expect(";")
        self._around.append("DO")
        body, poll = self.block(opener), parser.session.poll
        self._around.pop()

        def run() -> None:
            for make_passes in ranges:
                for _ in make_passes():
                    poll()
                    try:
                        body()
                    except flow.Continue:
                        pass
                    except flow.Leave:
                        return

        return run

    def _over(self) -> Passes:
        self._cursor.advance()
        array = self._vector.arrays.get(self._cursor.advance().key)
        if array is None:
            raise Fault("DO OVER needs the name of an array.")
        index = self._parser.implicit_index = self._vector.automatic("_I_")

        def passes() -> Iterator[None]:
            for subscript in array.bounds[0]:
                self._vector.values[index.index] = float(subscript)
                yield

        return passes

    def _range(self, index: Target) -> Passes:
        """`first`, or `first TO last BY step` with either part left out."""
        parser, cursor, values = self._parser, self._cursor, self._vector.values
        start = self._assigner(index, parser.expression())
        parts: dict[str, Numeric] = {}
        while word := cursor.accept(*{"TO", "BY"}.difference(parts)):
            parts[word] = parser.number()
        if parts and index.sample.length:
            raise Fault(f"{index.sample.name} is text, so it cannot count.")

        def single() -> Iterator[None]:
            start()
            yield

        def counted() -> Iterator[None]:
            step = parts["BY"]() if "BY" in parts else 1.0
            last = parts["TO"]() if "TO" in parts else math.copysign(math.inf, step or 1)
            start()
            at = index.slot().index
            while isinstance(now := values[at], float) and step and last is not None:
                if now > last if step > 0 else now < last:
                    return
                yield
                # The body may have moved the index.
                values[at] = now + step if isinstance(now := values[at], float) else None
            raise Fault("This loop's index, TO value or BY value is missing, or its BY value is 0.")

        return counted if parts else single

    def _conditional(self, plain: Passes) -> Passes:
        word = self._cursor.accept("WHILE", "UNTIL")
        if not word:
            return plain
        self._cursor.expect("(")
        holds = self._parser.number()
        self._cursor.expect(")")

        def passes() -> Iterator[None]:
            for _ in plain():
                if word == "WHILE" and not holds():
                    return
                yield
                if word == "UNTIL" and holds():
                    return

        return passes
