"""Reads the plain text, references and calls that lie between macro statements."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable
from itertools import groupby

from clp_cli.base.errors import StatementError
from clp_cli.inputs.statements.source import Source
from clp_cli.sas.macro import syntax
from clp_cli.sas.macro.syntax import Block, Node
from clp_cli.sas.syntax.origins import Place
from clp_cli.sas.syntax.quoting import mask

NAME = r"[A-Za-z_][A-Za-z0-9_]*"
COMMANDS = frozenset({
    "ABORT", "COPY", "DISPLAY", "GLOBAL", "GOTO", "INC", "INCLUDE", "INPUT", "LET", "LOCAL",
    "PUT", "RETURN", "SYMDEL", "SYSCALL", "SYSEXEC", "SYSMACDELETE", "WINDOW",
})  # fmt: skip
CLOSERS = frozenset({"BY", "ELSE", "END", "MEND", "THEN", "TO", "UNTIL", "WHILE"})
STATEMENTS = COMMANDS | {"DO", "IF", "MACRO"}
#: Their arguments may hold a quote mark that has no partner.
_BLIND_TO_QUOTES = frozenset({"BQUOTE", "NRBQUOTE"})

_MARK = re.compile(r"""[&%'";]|/\*""")
_MARK_IN_LIST = re.compile(r"""[&%'";(),=]|/\*""")
_KEYWORD = re.compile(rf"%({NAME})")
_REFERENCE = re.compile(rf"&({NAME})\.?")
_INDIRECT = re.compile(r"&&+[A-Za-z_][A-Za-z0-9_&.]*")
_NAME_TAIL = re.compile(r"[A-Za-z0-9_&.]*")
_MACRO_COMMENT = re.compile(r"%\*[^;]*;")
_FILLER = re.compile(r"(?:\s+|/\*.*?\*/|%\*[^;]*;)*", re.S)
_STEP_START = re.compile(r"\s*(?:data|proc)\s", re.I)
_OPEN = re.compile(r"\s*\(")
LABEL_END = re.compile(r"[ \t]*:")
NOT_LINE_END = re.compile(r"[^\n]")


class Nodes:
    """Gathers neighbouring text and references into one `Text`."""

    def __init__(self, place: Callable[[int], Place]) -> None:
        self.done: list[Node] = []
        self.parts: list[str | syntax.Reference] = []
        self._place = place
        self._start = 0

    def text(self, part: str | syntax.Reference, offset: int) -> None:
        if not part:
            return
        if not self.parts:
            self._start = offset
        self.parts.append(part)

    def flush(self) -> None:
        if not self.parts:
            return
        joined: list[str | syntax.Reference] = []
        for kind, run in groupby(self.parts, type):
            parts = list(run)
            joined += ["".join(map(str, parts))] if kind is str else parts
        self.done.append(syntax.Text(tuple(joined), self._place(self._start)))
        self.parts = []

    def add(self, node: Node) -> None:
        self.flush()
        self.done.append(node)

    def trim(self) -> str:
        """Takes the blanks off the end of the text so far, and returns them."""
        blanks = ""
        while self.parts and isinstance(last := self.parts[-1], str) and last[-1].isspace():
            kept = last.rstrip()
            self.parts[-1:] = [kept] if kept else []
            blanks = blanks or last[len(kept) :]
        return blanks

    def take(self) -> Block:
        self.flush()
        block, self.done = tuple(self.done), []
        return block


class Scanner(ABC):
    """`origin` stands for every place in text that was itself generated."""

    def __init__(
        self, source: Source, poll: Callable[[], None], origin: Place | None = None
    ) -> None:
        self._source = source
        self._text = source.text
        self._poll = poll
        self._origin = origin
        self._at = 0
        #: Whether a SAS statement would start here, going by the text alone.
        self._between_statements = origin is None
        #: Whether text from elsewhere may have come since, and left a statement open.
        self._after_call = False
        self._in_macro = False

    @abstractmethod
    def _macro_statement(self, keyword: str) -> Node:
        """Reads the statement that starts here. The arguments of a call may hold some."""

    def _scan(
        self,
        nodes: Nodes,
        stops: str,
        *,
        code: bool = False,
        quotes: bool = True,
        masked: bool = False,
    ) -> str:
        """Reads text, references and calls, and says what ended them.

        That is one of the characters `stops`, which is consumed; a macro keyword, which is not;
        or "" for the end of the text.
        """
        text, depth, quote = self._text, 0, -1

        def plain(part: str, offset: int) -> None:
            nodes.text(mask(part) if masked else part, offset)
            if code and part.strip():
                self._between_statements = False

        marks = _MARK_IN_LIST if stops.strip(";") else _MARK
        while mark := marks.search(text, self._at):
            self._poll()
            sign, start = mark[0], mark.start()
            plain(text[self._at : start], self._at)
            self._at = mark.end()
            if sign == "&":
                self._reference(nodes, start, code)
            elif sign == "%":
                if keyword := self._percent(nodes, start, quote >= 0, masked):
                    return keyword
                if code and self._between_statements:
                    return ""
            elif sign == '"' and quotes:
                quote = start if quote < 0 else -1
                plain(sign, start)
            elif quote >= 0:
                plain(sign, start)
            elif sign == "'" and quotes:
                self._at = self._past("'", start, "This quote mark is never closed.")
                plain(text[start : self._at], start)
            elif sign == "/*":
                self._at = self._past("*/", start, "This comment is never closed.")
                blanked = NOT_LINE_END.sub(" ", text[start : self._at])
                nodes.text(blanked if code else "" if masked else " ", start)
                if code and self._between_statements:
                    return ""
            elif sign in stops and (depth == 0 or sign == ";"):
                return sign
            else:
                depth += (sign == "(") - (sign == ")")
                plain(sign, start)
        if quote >= 0:
            raise self._error(quote, "This quote mark is never closed.")
        plain(text[self._at :], self._at)
        self._at = len(text)
        return ""

    def _reference(self, nodes: Nodes, start: int, code: bool) -> None:
        if code:
            self._between_statements = False
            # DATA and PROC end the step before them, which may set this very variable.
            if len(nodes.parts) < 4 and _STEP_START.match("".join(map(str, nodes.parts))):
                nodes.flush()
        if simple := _REFERENCE.match(self._text, start):
            nodes.text(syntax.Reference(simple[1].upper(), simple[0], self._place(start)), start)
            self._at = simple.end()
        elif indirect := _INDIRECT.match(self._text, start):
            parts: list[str | syntax.Invocation] = [indirect[0]]
            self._at = indirect.end()
            while (call := _KEYWORD.match(self._text, self._at)) and call[1].upper() == "EVAL":
                parts += self._invocation(call[1], self._at, False), self._take(_NAME_TAIL)
            nodes.add(syntax.Indirect(tuple(parts), self._place(start)))
        else:
            nodes.text("&", start)

    def _percent(self, nodes: Nodes, start: int, in_quotes: bool, masked: bool) -> str:
        """Reads what follows a percent sign, unless it is a keyword: that it returns."""
        text = self._text
        following = text[start + 1 : start + 2]
        if masked and following and following in "'\"()%":
            nodes.text(mask(following, triggers=True), start)
            self._at += 1
        elif not in_quotes and (comment := _MACRO_COMMENT.match(text, start)):
            self._at = comment.end()
            nodes.flush()
        elif word := _KEYWORD.match(text, start):
            name = word[1].upper()
            is_keyword = name in STATEMENTS or name in CLOSERS
            if is_keyword and in_quotes:
                nodes.text("%", start)
            elif is_keyword or (self._in_macro and not in_quotes and self._is_label(word)):
                self._at = start
                return name
            else:
                nodes.add(self._invocation(word[1], start, in_quotes))
        elif following == "&" and not in_quotes and _REFERENCE.match(text, start + 1):
            nodes.add(self._invocation("", start, False))
        else:
            nodes.text("%", start)
        return ""

    def _is_label(self, word: re.Match[str]) -> bool:
        """`%done:` is a label if a %GOTO could lead to it, and else a call before a colon."""
        if not LABEL_END.match(self._text, word.end()):
            return False
        return bool(re.search(rf"%goto\s+(?:{word[1]}\b|[&%])", self._text, re.I)) or (
            not re.search(rf"%macro\s+{word[1]}\b", self._text, re.I)
        )

    # Calls

    def _invocation(self, name: str, start: int, in_quotes: bool) -> syntax.Invocation:
        place, self._after_call = self._place(start), True
        self._at = start + 1 + len(name)
        tail = Nodes(self._place)
        while _REFERENCE.match(self._text, self._at) or _INDIRECT.match(self._text, self._at):
            self._reference(tail, self._at, False)
            tail.text(self._take(re.compile(r"\w*")), self._at)
        opening = _OPEN.match(self._text, self._at)
        if opening is None:
            return syntax.Invocation(name, tail.take(), None, "", in_quotes, place)
        self._at = opening.end()
        arguments = self._arguments(name.upper(), opening.end() - 1)
        written = self._text[opening.end() : self._at - 1]
        return syntax.Invocation(name, tail.take(), arguments, written, in_quotes, place)

    def _arguments(self, function: str, opening: int) -> Block:
        nodes = Nodes(self._place)
        if function == "NRSTR":
            nodes.text(self._literal(opening), opening)
            return nodes.take()
        quotes, masked = function not in _BLIND_TO_QUOTES, function == "STR"
        while (stop := self._scan(nodes, ")", quotes=quotes, masked=masked)) != ")":
            if not stop or stop in CLOSERS:
                raise self._error(opening, "This parenthesis is never closed.")
            between = self._between_statements
            self._between_statements = False
            nodes.add(self._macro_statement(stop))
            self._between_statements = between
        return nodes.take()

    def _literal(self, opening: int) -> str:
        depth = 0
        for mark in re.compile(r"""%[%'"()]|[()]""").finditer(self._text, self._at):
            depth += (mark[0] == "(") - (mark[0] == ")")
            if depth < 0:
                written, self._at = self._text[self._at : mark.start()], mark.end()
                return mask(re.sub(r"""%([%'"()])""", r"\1", written), triggers=True)
        raise self._error(opening, "This parenthesis is never closed.")

    # Small steps

    def _take(self, pattern: re.Pattern[str]) -> str:
        match = pattern.match(self._text, self._at)
        self._at = match.end() if match else self._at
        return match[0] if match else ""

    def _skip(self) -> None:
        self._take(_FILLER)

    def _blanks(self) -> str:
        """Passes blanks and comments, and returns blanks that will do for them."""
        passed = self._take(_FILLER)
        return " " if passed.strip() else passed

    def _gap(self, nodes: Nodes, blanks: str) -> None:
        if blanks:
            nodes.add(syntax.Gap(blanks, self._place(self._at)))

    def _accept(self, sign: str) -> bool:
        found = self._text.startswith(sign, self._at)
        self._at += found
        return found

    def _name(self, what: str) -> str:
        self._skip()
        if not (name := self._take(re.compile(NAME))):
            raise self._error(self._at, f"Expected {what}.")
        self._skip()
        return name.upper()

    def _peek(self) -> str:
        word = _KEYWORD.match(self._text, self._at)
        return word[1].upper() if word else ""

    def _keyword(self) -> None:
        self._take(_KEYWORD)

    def _past(self, closing: str, start: int, complaint: str) -> int:
        end = self._text.find(closing, self._at)
        if end < 0:
            raise self._error(start, complaint)
        return end + len(closing)

    def _place(self, offset: int) -> Place:
        return self._origin or Place(self._source, offset)

    def _stray(self, keyword: str) -> StatementError:
        return self._error(self._at, f"%{keyword} is out of place here.")

    def _error(self, offset: int, message: str) -> StatementError:
        return StatementError(self._place(offset).locate().describe(message))
