"""Reads one statement token by token, with the phrases that many statements share."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator

from clp_cli.base.deadline import Poll, never_stop, polling
from clp_cli.base.errors import SemanticError, StatementError
from clp_cli.base.limits import MAX_NAME_RANGE
from clp_cli.base.numerals import NumberTooLarge, parse_number, rounded_fraction
from clp_cli.base.spelling import corrected
from clp_cli.base.text import quoted
from clp_cli.inputs.statements.keywords import KEYWORDS
from clp_cli.inputs.statements.lexer import END, NAME, NUMBER, Token, tokens
from clp_cli.inputs.statements.source import Statement
from clp_cli.model import Number, Origin

MAX_NAME_LENGTH = 256

_NUMBERED = re.compile(r"(.*?)([0-9]{1,18})", re.DOTALL)


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence's tail that offers the known name of which `name` is a slip, or else ""."""
    close = corrected(name, known)
    return f"; did you mean {close}?" if close else ""


def shown(token: Token) -> str:
    """The token as a message quotes it."""
    return "the end of the statement" if token.kind == END else quoted(token.text)


class Cursor:
    """`token` is the next token to be read. Keywords are given in upper case."""

    def __init__(
        self,
        statement: Statement,
        poll: Poll = never_stop,
        rounded: Callable[[Token, Number], None] = lambda *_: None,
    ) -> None:
        """`rounded` is called for each long decimal that is read as a simple fraction."""
        self._rounded = rounded
        self.statement = statement
        self.source = statement.source
        self.poll = poll
        self.resume_at(statement.body)

    def resume_at(self, offset: int) -> None:
        """Goes on from a place in the statement's text."""
        self._tokens = tokens(self.source.text, offset, self.statement.end, self.poll)
        self.token = next(self._tokens)
        #: The token after `token`.
        self.following = next(self._tokens)

    @property
    def at_end(self) -> bool:
        return self.token.kind == END

    def advance(self) -> Token:
        token = self.token
        self.token, self.following = self.following, next(self._tokens)
        return token

    def at(self, key: str) -> bool:
        return self.token.key == key

    def accept(self, key: str) -> bool:
        if self.token.key != key:
            return False
        self.advance()
        return True

    def expect(self, key: str) -> Token:
        if self.token.key != key:
            raise self.unexpected(f"'{key}'")
        return self.advance()

    def expect_end(self, wanted: str = "';'") -> None:
        if not self.at_end:
            raise self.unexpected(wanted)

    def groups(self) -> Iterator[Token]:
        """Yields the first token of each of the statement's parts, of which there is at least one.

        The caller reads the part. Commas between parts are optional.
        """
        yield self.token
        self.accept(",")
        while not self.at_end:
            yield self.token
            self.accept(",")

    def members(self, closing: str = ")") -> Iterator[Token]:
        """Like `groups`, for a list that may be empty. Reads its closing bracket too."""
        while not self.accept(closing):
            if self.at_end:
                raise self.unexpected(f"'{closing}'")
            yield self.token
            self.accept(",")

    def keyword(self, choices: Collection[str], what: str) -> str:
        """Reads one of `choices`. `what` names them in a message, as in "a GCC option"."""
        token = self.token
        if token.key in choices:
            return self.advance().key
        if token.kind != NAME or token.key in KEYWORDS:
            raise self.unexpected(what)
        hint = suggestion(token.text, choices)
        if not hint and len(choices) == 2:
            hint = f"; did you mean {' or '.join(sorted(choices))}?"
        hint = hint or f"; choose from {', '.join(sorted(choices))}"
        raise self.syntax_error(f"{shown(token)} is not {what}{hint}")

    def name(self, what: str = "a name") -> Token:
        if self.token.kind != NAME or not self.token.text:
            raise self.unexpected(what)
        if len(self.token.text) > MAX_NAME_LENGTH:
            raise self.syntax_error(f"a name may have at most {MAX_NAME_LENGTH} characters")
        return self.advance()

    def names(self) -> list[Token]:
        """A name, a numbered range, or any number of them in parentheses."""
        if not self.accept("("):
            return self.name_range()
        found: list[Token] = []
        for token in self.members():
            found += self.name_range()
            self.limit_length(len(found), token)
        return found

    def name_range(self) -> list[Token]:
        """A name, or the names of a range such as x08-x12. Each gets the range's offset."""
        first = self.name()
        if not (self.at("-") and self.following.kind == NAME):
            return [first]
        self.advance()
        last = self.name()
        low, high = _NUMBERED.fullmatch(first.text), _NUMBERED.fullmatch(last.text)
        if not (low and high and low[1].upper() == high[1].upper()):
            message = "the two ends of a range must differ only in a final number, as in x1-x9"
            raise self.syntax_error(message, first)
        start, stop, width = int(low[2]), int(high[2]), min(len(low[2]), len(high[2]))
        if (f"{start:0{width}}", f"{stop:0{width}}") != (low[2], high[2]):
            message = "the two ends of a range must be padded alike, as in x01-x09"
            raise self.syntax_error(message, first)
        self.limit_length(abs(stop - start) + 1, first)
        step = 1 if start <= stop else -1
        found, stem = [], low[1]
        for number in polling(range(start, stop + step, step), self.poll):
            text = stem + str(number).zfill(width)
            found.append(Token(NAME, text, text.upper(), first.offset))
        return found

    def limit_length(self, length: int, token: Token) -> None:
        if length > MAX_NAME_RANGE:
            message = f"a list or range may have at most {MAX_NAME_RANGE:,} members"
            raise self.semantic_error(message, token)

    def sign(self) -> int:
        """Reads any number of signs: a macro that adds a negative value writes `+ -3`."""
        sign = 1
        while self.token.key in ("+", "-"):
            if self.advance().key == "-":
                sign = -sign
        return sign

    def number(self, what: str = "a number") -> Number:
        if self.token.kind == NUMBER and self.token.text.isdigit() and len(self.token.text) < 19:
            return int(self.advance().text)
        sign = self.sign()
        if self.token.kind != NUMBER:
            raise self.unexpected(what)
        try:
            value = parse_number(self.token.text) or 0
        except NumberTooLarge as error:
            raise self.semantic_error(str(error)) from None
        token = self.advance()
        if not isinstance(value, int) and (fraction := rounded_fraction(value)) is not None:
            self._rounded(token, fraction)
            value = fraction
        return sign * value

    def integer(self, what: str = "an integer", least: int | None = None) -> int:
        token = self.token
        value = self.number(what)
        if not isinstance(value, int):
            raise self.syntax_error(f"expected {what}, found a fraction", token)
        if least is not None and value < least:
            raise self.semantic_error(f"expected {what} of at least {least}", token)
        return value

    def origin(self, token: Token | None = None, name: str = "") -> Origin:
        return Origin(self.source.locate((token or self.token).offset).place, name)

    def unexpected(self, wanted: str) -> StatementError:
        message = f"expected {wanted}, found {shown(self.token)}"
        if self.token.key in KEYWORDS or self.token.key in ("RUN", "QUIT"):
            message += "; is a semicolon missing before it?"
        elif self.token.key in ("&", "%"):
            message += "; macros work only in a .sas program, and must be defined before use"
        return self.syntax_error(message)

    def syntax_error(self, message: str, token: Token | None = None) -> StatementError:
        return self.source.syntax_error((token or self.token).offset, message)

    def semantic_error(self, message: str, token: Token | None = None) -> SemanticError:
        return self.source.semantic_error((token or self.token).offset, message)
