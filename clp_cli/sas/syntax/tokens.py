"""The tokens of the steps that this package runs, and a cursor for parsing them."""

import re
from collections.abc import Callable, Collection, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import NamedTuple, TypeVar

from clp_cli.base.errors import ClpError, DataError, FileError
from clp_cli.base.spelling import corrected_keyword
from clp_cli.base.text import quoted
from clp_cli.inputs.statements.source import Source
from clp_cli.sas.builtins.dates import DAY, read_date, read_time
from clp_cli.sas.builtins.formats import FORMAT
from clp_cli.sas.builtins.values import Fault, Refusal, Unsupported, Value, read_number

NAME, NUMBER, STRING, END = "name", "number", "string", "end"
CLOSING = {"(": ")", "[": "]", "{": "}"}
Member = TypeVar("Member")

_TOKEN = re.compile(
    r"""\s*+(?:
        (?P<name>[^\W\d]\w*)
      | (?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
      | (?P<string>(?:(?:'[^']*')+|(?:"[^"]*")+)(?:(?i:dt|[dtxn])\b)?)
      | (?P<sign>\*\*|\|\||!!|<>|><|[<>^~¬]=|=[<>]|@@|\?\?|--|.)
      | (?P<end>\Z)
    )""",
    re.X | re.S,
)


class Token(NamedTuple):
    kind: str
    #: A name as it is spelt, or a string's value.
    text: str
    #: A name in upper case, or a sign; else empty.
    key: str
    start: int
    end: int
    number: float | None = None


class Cursor:
    def __init__(self, source: Source, poll: Callable[[], None], start: int = 0) -> None:
        self.source = source
        self._poll = poll
        self._count = 0
        self.token = self._read(start)

    def advance(self) -> Token:
        token, self.token = self.token, self._read(self.token.end)
        return token

    def seek(self, offset: int) -> None:
        self.token = self._read(offset)

    def peek(self, ahead: int = 1) -> Token:
        token = self.token
        for _ in range(ahead):
            token = self._read(token.end)
        return token

    def at(self, *keys: str) -> bool:
        return self.token.key in keys

    def accept(self, *keys: str) -> str:
        return self.advance().key if self.token.key in keys else ""

    def expect(self, *keys: str) -> str:
        if self.token.key not in keys:
            raise self.expected(" or ".join(key if key.isalpha() else f"'{key}'" for key in keys))
        return self.advance().key

    def until(self, closing: str) -> Iterator[Token]:
        """Yields the current token until it is `closing`, which it then passes."""
        while not self.accept(closing):
            if self.token.kind == END or self.at(";"):
                raise self.expected(f"'{closing}'")
            yield self.token

    def members(self) -> Iterator[Token]:
        """As `until`, for a list in parentheses whose commas may be left out."""
        for token in self.until(")"):
            yield token
            self.accept(",")

    def listed(self, read: Callable[[], Member]) -> list[Member]:
        """Reads one or more of something, with commas between."""
        members = [read()]
        while self.accept(","):
            members.append(read())
        return members

    def take(self, kind: str, what: str) -> Token:
        if self.token.kind != kind:
            raise self.expected(what)
        return self.advance()

    def name(self, what: str = "a name") -> Token:
        return self.take(NAME, what)

    def string(self) -> str:
        return self.take(STRING, "text in quotes").text

    def word(self) -> str:
        """An option's value, which may or may not be in quotes."""
        return self.take(STRING if self.token.kind == STRING else NAME, "a value").text

    def signed_number(self) -> float:
        sign = -1 if self.accept("-", "+") == "-" else 1
        return sign * (self.take(NUMBER, "a number").number or 0.0)

    def literal(self) -> Value:
        if self.token.kind == STRING:
            return self.string() or " "
        if not self.at("."):
            return self.signed_number()
        dot = self.advance()
        if self.token.start == dot.end and re.fullmatch("[A-Z_]", self.token.key):
            raise self.error("Special missing values are not supported.", dot)
        return None

    def integer(self, least: int = 0, most: int = 2**63) -> int:
        token = self.token
        number = self.signed_number()
        if number % 1 or not least <= number <= most:
            upper = f" to {most:,}" if most < 2**63 else ""
            raise self.error(f"Expected a whole number from {least:,}{upper}.", token)
        return int(number)

    def row_limit(self) -> int | None:
        return None if self.accept("MAX") else self.integer()

    def keyword(self, known: Collection[str], what: str) -> str:
        """Reads one of some words. Any other is taken for a feature that we lack."""
        token = self.name(what)
        if token.key not in known:
            hint = nearest(token.key, known)
            raise self.error(f"{token.key} is not supported as {what}.{hint}", token)
        return token.key

    def format(self) -> str:
        """Reads a format such as `$char8.`, if one is here."""
        if not (match := self.at_format()):
            return ""
        self.seek(match.end())
        return "".join(match[0].upper().split())

    def needed_format(self) -> str:
        if not (written := self.format()):
            raise self.expected("a format with its full stop, such as BEST. or $8.")
        return written

    def at_format(self) -> re.Match[str] | None:
        match = FORMAT.match(self.source.text, self.token.start)
        return match if match and (match[1] or match[2]) else None

    def skip_group(self) -> None:
        """Passes a bracket and all up to its partner."""
        closing = CLOSING[self.expect(*CLOSING)]
        for token in self.until(closing):
            if token.key in CLOSING:
                self.skip_group()
            else:
                self.advance()

    def skip_statement(self) -> None:
        for _ in self.until(";"):
            self.advance()

    def expected(self, what: str) -> ClpError:
        written = self.source.text[self.token.start : self.token.end]
        return self.error(f"Expected {what}, found {quoted(written) if written else 'the end'}.")

    def error(self, message: str, token: Token | None = None) -> ClpError:
        return self.source.syntax_error((token or self.token).start, message)

    def place(self, token: Token) -> str:
        return self.source.locate(token.start).place

    def blaming(self, token: Token) -> AbstractContextManager[None]:
        return blaming(self.source, token.start)

    def _read(self, offset: int) -> Token:
        self._count += 1
        if self._count % 1024 == 0:
            self._poll()
        match = _TOKEN.match(self.source.text, offset)
        assert match and match.lastgroup, "the pattern matches any text"
        kind, start, end = match.lastgroup, match.start(match.lastgroup), match.end()
        text = match[kind]
        try:
            if kind == STRING:
                return _literal(text, start, end)
            if kind == NUMBER:
                return Token(kind, text, "", start, end, read_number(text))
        except ValueError:
            raise self.source.syntax_error(start, "This constant is not valid.") from None
        return Token(kind, text, text.upper(), start, end)


def _literal(written: str, start: int, end: int) -> Token:
    """A string, or by its suffix a date, a time, hexadecimal text or a name."""
    body, _, suffix = written[1:].rpartition(written[0])
    text, suffix = body.replace(written[0] * 2, written[0]).replace("\n", ""), suffix.upper()
    if suffix == "N" and text.strip():
        return Token(NAME, text.strip(), text.strip().upper(), start, end)
    if suffix in ("", "X"):
        text = bytes.fromhex(text.replace(",", "")).decode("latin-1") if suffix else text
        return Token(STRING, text, "", start, end)
    if suffix == "DT":
        day, _, time = text.partition(":")
        return Token(NUMBER, text, "", start, end, read_date(day) * DAY + read_time(time))
    return Token(NUMBER, text, "", start, end, (read_date if suffix == "D" else read_time)(text))


def nearest(word: str, known: Collection[str]) -> str:
    """A sentence to add to a message about a word that we lack, or else nothing."""
    return f" The nearest is {guess}." if (guess := corrected_keyword(word, known)) else ""


def placed(fault: Fault, source: Source, offset: int) -> ClpError:
    error = source.semantic_error(offset, str(fault))
    return Refusal(str(error)) if isinstance(fault, Unsupported) else error


@contextmanager
def blaming(source: Source, offset: int) -> Iterator[None]:
    """Gives a place in the program to the errors that have none."""
    try:
        yield
    except Fault as fault:
        raise placed(fault, source, offset) from None
    except (DataError, FileError) as error:
        if isinstance(error.__cause__, ClpError):
            raise  # An inner block has placed it.
        raise type(error)(source.locate(offset).describe(str(error))) from error
