"""Program text to macro syntax. Comments end here; all other plain SAS text passes through."""

import re
from collections.abc import Iterator

from clp_cli.inputs.statements.runs import run_end
from clp_cli.sas.macro import syntax
from clp_cli.sas.macro.scanner import (
    CLOSERS,
    COMMANDS,
    LABEL_END,
    NAME,
    NOT_LINE_END,
    STATEMENTS,
    Nodes,
    Scanner,
)
from clp_cli.sas.macro.syntax import Block, Node
from clp_cli.sas.syntax.origins import DataLines

_STAR_COMMENT = re.compile(r"(?:\*|comment\s(?!\s*=))[^;]*;", re.I)
_PAIRED_QUOTES = re.compile(r"""(?:[^'"]|'[^']*'|"[^"]*")*""")
_STRUCTURE = re.compile(r"%(?:do|end|mend|if|then|else)\b", re.I)
_DATA_LINES = re.compile(r"(?:datalines|cards|lines)(4?)\s*;", re.I)
_IN_DELIMITER = re.compile(r"""mindelimiter\s*=\s*['"](.)['"]""", re.I)
_MACRO_OPTIONS = re.compile(r"""/(?:[^;'"]|'[^']*'|"[^"]*")*""")


class Parser(Scanner):
    def program(self) -> Iterator[Node]:
        """Yields as it goes, so that the steps before a mistake still run."""
        nodes = Nodes(self._place)
        while self._at < len(self._text):
            is_certain = self._between_statements and not self._after_call
            if is_certain and (end := run_end(self._text, self._at)) > self._at:
                self._poll()
                nodes.text(self._text[self._at : end], self._at)
                self._at = end
            elif closer := self._statement(nodes):
                raise self._stray(closer)
            yield from nodes.take()

    def value(self) -> Block:
        """Text that is scanned again, because a reference or a function produced it."""
        nodes = Nodes(self._place)
        paired = bool(_PAIRED_QUOTES.fullmatch(self._text))
        if stop := self._scan(nodes, "", quotes=paired):
            raise self._stray(stop)
        return nodes.take()

    # Runs of text

    def _statement(self, nodes: Nodes) -> str:
        """Reads up to a semicolon or through a macro statement. Returns a closing keyword."""
        if self._between_statements and self._comment_or_data(nodes):
            return ""
        stop = self._scan(nodes, ";", code=True)
        if stop == ";":
            nodes.text(";", self._at - 1)
            nodes.flush()
            self._between_statements, self._after_call = True, False
        elif stop:
            self._gap(nodes, nodes.trim())
            if stop in CLOSERS:
                return stop
            nodes.add(self._macro_statement(stop))
            self._gap(nodes, self._blanks())
        return ""

    def _block(self, closer: str, opener: int) -> Block:
        nodes = Nodes(self._place)
        self._gap(nodes, self._blanks())
        while not (found := self._statement(nodes)) and self._at < len(self._text):
            pass
        if found != closer:
            if found and found != "MEND":
                raise self._stray(found)
            what = "%DO" if closer == "END" else "%MACRO"
            raise self._error(opener, f"This {what} has no %{closer}.")
        self._keyword()
        ending = re.compile(rf"\s*(?:{NAME}\s*)?;" if closer == "MEND" else r"\s*;")
        self._skip()
        if match := ending.match(self._text, self._at):
            self._at = match.end()
        elif self._at < len(self._text):
            raise self._error(self._at, f"Expected ';' after %{closer}.")
        return nodes.take()

    def _comment_or_data(self, nodes: Nodes) -> bool:
        start = self._at
        self._skip()
        comment = _STAR_COMMENT.match(self._text, self._at)
        if comment and self._is_surely_comment(comment[0]):
            self._at = comment.end()
            nodes.text(NOT_LINE_END.sub(" ", self._text[start : self._at]), start)
            return True
        if opening := _DATA_LINES.match(self._text, self._at):
            nodes.add(self._data_lines(opening))
            return True
        self._at = start
        return False

    def _is_surely_comment(self, text: str) -> bool:
        """If in doubt the text is passed on, and what the macros make of it decides."""
        if self._in_macro and _STRUCTURE.search(text):
            return False  # `* x&i %end;`
        return not self._after_call or text[0] != "*" or bool(re.search("['\"%]", text))

    def _data_lines(self, opening: re.Match[str]) -> DataLines:
        text = self._text
        first = text.find("\n", opening.end()) + 1 or len(text)
        if not re.fullmatch(
            r"(?:[\s;]|/\*(?:(?!\*/).)*\*/|\*[^;]*;)*", text[opening.end() : first]
        ):
            raise self._error(opening.end(), "The data must start on the line after DATALINES.")
        mark = text.find("\n;;;;" if opening[1] else ";", first - 1 if opening[1] else first)
        self._at = len(text) if mark < 0 else max(first, text.rfind("\n", 0, mark + 1) + 1)
        # Like SAS, read the line that holds the semicolon as code.
        lines = text[first : self._at].removesuffix("\n").split("\n") if self._at > first else []
        return DataLines(lines, self._place(first))

    # Macro statements

    def _macro_statement(self, keyword: str) -> Node:
        start = self._at
        self._keyword()
        if keyword in COMMANDS:
            return syntax.Command(keyword, self._until(start, ";")[0], self._place(start))
        if keyword == "IF":
            return self._if(start)
        if keyword == "DO":
            return self._do(start)
        if keyword == "MACRO":
            return self._definition(start)
        self._take(LABEL_END)
        return syntax.Label(keyword, self._place(start))

    def _until(self, start: int, *ends: str) -> tuple[Block, str]:
        """Trimmed text up to one of some characters or keywords, and which it was."""
        nodes = Nodes(self._place)
        self._skip()
        stop = self._scan(nodes, ";" + "".join(end for end in ends if len(end) == 1))
        if stop not in ends:
            wanted = " or ".join(f"'{end}'" if len(end) == 1 else f"%{end}" for end in ends)
            raise self._error(start, f"This statement lacks its {wanted}.")
        if len(stop) > 1:
            self._keyword()
        nodes.trim()
        return nodes.take(), stop

    def _if(self, start: int) -> syntax.If:
        condition, _ = self._until(start, "THEN")
        between = self._between_statements
        then = self._action(start)
        after = self._at
        self._skip()
        if self._peek() != "ELSE":
            self._at = after
            return syntax.If(condition, then, (), self._place(start))
        self._keyword()
        self._between_statements = between
        return syntax.If(condition, then, self._action(start), self._place(start))

    def _action(self, start: int) -> Block:
        self._skip()
        if (keyword := self._peek()) in STATEMENTS:
            return (self._macro_statement(keyword),)
        action = self._until(start, ";")[0]
        self._between_statements &= not any(isinstance(it, syntax.Text) for it in action)
        return action

    def _do(self, start: int) -> Node:
        place = self._place(start)
        self._skip()
        if self._accept(";"):
            return syntax.Group(self._block("END", start), place)
        if (keyword := self._peek()) in ("WHILE", "UNTIL"):
            self._keyword()
            condition, _ = self._until(start, ";")
            return syntax.Repeat(keyword == "UNTIL", condition, self._block("END", start), place)
        name, _ = self._until(start, "=")
        first, _ = self._until(start, "TO")
        last, stop = self._until(start, "BY", ";")
        step = self._until(start, ";")[0] if stop == "BY" else ()
        return syntax.Count(name, first, last, step, self._block("END", start), place)

    def _definition(self, start: int) -> syntax.Macro:
        name = self._name("the macro's name")
        if name in STATEMENTS or name in CLOSERS:
            raise self._error(start, f"%{name} is a keyword, so no macro can have that name.")
        parameters = self._parameters(start) if self._accept("(") else None
        options = self._take(_MACRO_OPTIONS)
        if not self._accept(";"):
            raise self._error(self._at, "Expected ';' to end the %MACRO statement.")
        outside = self._in_macro, self._between_statements
        self._in_macro = self._between_statements = self._after_call = True
        body = self._block("MEND", start)
        self._in_macro, self._between_statements = outside
        delimiter = _IN_DELIMITER.search(options)
        return syntax.Macro(
            name,
            parameters,
            frozenset(re.findall(NAME, options.upper())),
            delimiter[1] if delimiter else "",
            body,
            self._place(start),
        )

    def _parameters(self, start: int) -> dict[str, Block | None]:
        parameters: dict[str, Block | None] = {}
        self._skip()
        stop = ")" if self._accept(")") else ","
        while stop == ",":
            name = self._name("a parameter's name")
            if self._accept("="):
                parameters[name], stop = self._until(start, ",", ")")
            else:
                parameters[name], stop = None, self._text[self._at : self._at + 1]
                if not (self._accept(",") or self._accept(")")):
                    raise self._error(self._at, "Expected '=', ',' or ')' after a parameter.")
        self._skip()
        return parameters
