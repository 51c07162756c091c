"""Cuts the macro processor's text into statements, as it arrives."""

import re
from typing import NamedTuple, Protocol

from clp_cli.inputs.statements.runs import run_end
from clp_cli.sas.builtins.values import Fault
from clp_cli.sas.limits import MAX_STEP_LENGTH, MAX_STEP_PIECES
from clp_cli.sas.syntax.origins import Call, Code, DataLines, Piece, Place
from clp_cli.sas.syntax.quoting import unmask

_MARK = re.compile(r"""[;'"]""")
#: A first word that is assigned to, added to or subscripted is a variable, and no keyword.
_KEYWORD = re.compile(r"\s*+(%?\w++)(?!\s*+[=+\[{(])")
_STEP_START = re.compile(r"(?:data|proc)\s++(?![=+\[{(])", re.I)
_LONGEST_START = len("proc")


class Statement(NamedTuple):
    """A run of plain LINCON statements passes as one."""

    #: In upper case; empty if the statement starts with no keyword.
    keyword: str
    text: str
    pieces: list[Piece]

    @property
    def code(self) -> Code:
        return Code(self.pieces)

    @property
    def start(self) -> int:
        return len(self.text) - len(self.text.lstrip())

    @property
    def place(self) -> str:
        return self.code.locate(self.start).place


class Listener(Protocol):
    def statement(self, statement: Statement) -> None: ...

    def end_step(self, data_lines: DataLines | None = None) -> None: ...


def _is_run(text: str) -> bool:
    at = 0
    while (end := run_end(text, at)) > at:
        at = end
    return 0 < at == len(text)


class Splitter:
    def __init__(self, listener: Listener) -> None:
        self._listener = listener
        self._pieces: list[Piece] = []
        #: The statement's first characters, until they show whether it starts a step.
        self._head: str | None = ""
        self._is_comment = False
        self._quote = ""
        self._length = self._count = 0

    def write(self, text: str, place: Place, call: Call | None) -> None:
        text = unmask(text)
        if call is None and self._head == "" and _is_run(text):
            # The program's own text is no runaway, so it does not count towards the limits.
            self._pieces.append((text, place, call))
            self._finish_statement()
            return
        self._length += len(text)
        if text.isspace() and self._pieces and self._head is None and not self._quote:
            # Blanks between the parts of a statement need no origin of their own.
            last, place, call = self._pieces[-1]
            self._pieces[-1] = (last if last[-1].isspace() else last + text), place, call
            return
        self._count += 1
        if self._length > MAX_STEP_LENGTH or self._count > MAX_STEP_PIECES:
            raise Fault(
                f"One step's text is past the limit of {MAX_STEP_LENGTH:,} characters or "
                f"{MAX_STEP_PIECES:,} pieces. Check that the loops around this line end."
            )
        if self._head is not None:
            self._look_at_head(text)
        start = 0
        for mark in _MARK.finditer(text):
            if mark[0] != ";":
                if not self._is_comment and self._quote in ("", mark[0]):
                    self._quote = "" if self._quote else mark[0]
            elif not self._quote:
                self._pieces.append((text[start : mark.end()], place, call))
                start = mark.end()
                self._finish_statement()
                self._look_at_head(text[start : start + 80])
        if start < len(text):
            self._pieces.append((text[start:], place, call))

    def data_lines(self, lines: DataLines) -> None:
        self.restart_count()
        self._listener.end_step(lines)

    def close(self) -> None:
        """A last statement without its semicolon may have been cut short, so it does not run."""
        rest = "".join(piece[0] for piece in self._pieces).rstrip()
        if not self._is_comment and rest.strip().upper() not in ("", "RUN", "QUIT"):
            what = "a closing quote mark" if self._quote else "a semicolon"
            message = f"The program ends here, without {what}."
            raise Code(self._pieces).syntax_error(len(rest) - 1, message)
        self._listener.end_step()

    def restart_count(self) -> None:
        self._length = self._count = 0

    def _look_at_head(self, text: str) -> None:
        """DATA and PROC end the step before them at once, as in SAS."""
        head = self._head + text if self._head else text.lstrip()
        self._is_comment = head.startswith("*")
        self._head = head if len(head) <= _LONGEST_START and not self._is_comment else None
        if _STEP_START.match(head):
            self._listener.end_step()

    def _finish_statement(self) -> None:
        pieces, self._pieces, self._head = self._pieces, [], ""
        text = "".join([piece[0] for piece in pieces])
        if not self._is_comment and text[:-1].strip():
            word = _KEYWORD.match(text)
            self._listener.statement(Statement(word[1].upper() if word else "", text, pieces))
        self._is_comment = False
