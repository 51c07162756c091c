"""Cuts text into statements, and a statement into tokens. Each takes one pass."""

import re
from collections.abc import Iterator
from itertools import repeat

from clp_cli.base.deadline import Poll
from clp_cli.inputs.statements.runs import run_end
from clp_cli.inputs.statements.source import Source

NAME, NUMBER, STRING, SYMBOL, END = "name", "number", "string", "symbol", "end"

# No group is possessive, since Python before 3.11.5 matches those wrongly.
# Byte order marks and the DOS end-of-file mark survive in programs pasted together on Windows.
_BLANKS = r"(?:[\s\ufeff\u200b\x1a]++|/\*.*?\*/)*"
_QUOTED = r"""(?:'[^']*+')+|(?:"[^"]*+")+"""

_BETWEEN_STATEMENTS = re.compile(_BLANKS, re.DOTALL)
_STATEMENT_TEXT = re.compile(rf"""(?:[^;'"/]++|/\*.*?\*/|/(?!\*)|{_QUOTED})*""", re.DOTALL)
_TOKEN = re.compile(
    rf"""{_BLANKS}(?:
        (?P<name>[^\W\d]\w*)
      | (?P<number>(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?)
      | (?P<literal>(?:{_QUOTED})[nN]\b)
      | (?P<string>{_QUOTED})
      | (?P<symbol><>|[<>=^~!¬]=|=[<>]|.)
      | (?P<end>\Z)
    )""",
    re.DOTALL | re.VERBOSE,
)

#: Other spellings of a symbol, among them what word processors turn it into.
_SPELLINGS = {
    **dict.fromkeys(("^=", "~=", "!=", "¬=", "≠"), "<>"),
    **dict.fromkeys(("=<", "≤"), "<="),
    **dict.fromkeys(("=>", "≥"), ">="),
    **dict.fromkeys(("\N{MINUS SIGN}", "\N{EN DASH}"), "-"),
    "==": "=",
}

_TOKENS_PER_POLL = 1024


class Token:
    """A plain class, which is made in half the time of a named tuple."""

    __slots__ = ("key", "kind", "offset", "text")

    def __init__(self, kind: str, text: str, key: str, offset: int) -> None:
        self.kind = kind
        #: As written, but for the quotes of a string or of a name literal such as 'unit cost'n.
        self.text = text
        #: What the parser compares: a name in upper case, a symbol's usual spelling, or "".
        self.key = key
        self.offset = offset


def statement_spans(
    source: Source, poll: Poll, *, runs: bool = False
) -> Iterator[tuple[int, int, bool]]:
    """The start and end of each statement that is no comment. The last needs no semicolon.

    With `runs`, a run of plain LINCON statements is one span, and the third item says so.
    """
    text, start = source.text, 0
    while (start := _end_of(_BETWEEN_STATEMENTS, text, start)) < len(text):
        poll()
        if text.startswith(("*", "%*"), start):
            end = text.find(";", start)
            end = len(text) if end < 0 else end
        elif runs and (end := run_end(text, start) - 1) > start:
            yield start, end, True
        else:
            end = _end_of(_STATEMENT_TEXT, text, start)
            if end < len(text) and text[end] != ";":
                what = "comment" if text[end] == "/" else "quotation"
                raise source.syntax_error(end, f"this {what} is never closed")
            if end > start:
                yield start, end, False
        start = min(end + 1, len(text))


def _end_of(pattern: re.Pattern[str], text: str, start: int) -> int:
    match = pattern.match(text, start)
    return match.end() if match else start


def tokens(text: str, start: int, end: int, poll: Poll) -> Iterator[Token]:
    """The tokens of `text[start:end]`, then an END token for ever."""
    after_last = start
    for count, match in enumerate(_TOKEN.finditer(text, start, end), 1):
        kind = match.lastgroup or END
        if kind == END:
            break
        written = match[kind]
        offset, after_last = match.span(kind)
        if kind == NAME:
            yield Token(NAME, written, written.upper(), offset)
        elif kind == SYMBOL:
            yield Token(SYMBOL, written, _SPELLINGS.get(written, written), offset)
        elif kind == NUMBER:
            yield Token(NUMBER, written, "", offset)
        elif kind == STRING:
            yield Token(STRING, _unquoted(written), "", offset)
        else:
            yield Token(NAME, _unquoted(written[:-1]).strip(), "", offset)
        if count % _TOKENS_PER_POLL == 0:
            poll()
    yield from repeat(Token(END, "", "", after_last))


def _unquoted(written: str) -> str:
    quote = written[0]
    return written[1:-1].replace(quote * 2, quote)
