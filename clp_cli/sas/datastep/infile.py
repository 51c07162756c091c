"""Lines of raw data, and the pointer that INPUT moves along them."""

import re
from collections.abc import Sequence
from pathlib import Path

from clp_cli.base.text import printable, quoted
from clp_cli.sas.builtins.values import Fault
from clp_cli.sas.data.files import TextFile
from clp_cli.sas.datastep.flow import Stop
from clp_cli.sas.expressions.parser import Expressions
from clp_cli.sas.expressions.vector import Slot
from clp_cli.sas.limits import MAX_TEXT_LENGTH
from clp_cli.sas.syntax.file_options import read_file_option
from clp_cli.sas.syntax.origins import DataLines
from clp_cli.tables.spelling import unguarded

DATA_LINES = ("DATALINES", "DATALINES4", "CARDS", "CARDS4", "LINES")
#: SAS pads DATALINES with blanks to a multiple of this width.
_CARD = 80
_OVERFLOW = ("FLOWOVER", "MISSOVER", "STOPOVER", "TRUNCOVER")
_SWITCHES = ("DSD", "EXPANDTABS", "PAD", *_OVERFLOW)
_VALUED = ("DELIMITER", "DLM", "END", "FIRSTOBS", "OBS")
_OF_FILES = ("ENCODING", "LRECL", "TERMSTR")


class Infile:
    def __init__(self, parser: Expressions, data_lines: DataLines | None) -> None:
        self._parser = parser
        self._name, self._first_line = "", 1
        self._lines: Sequence[str] | None = None
        if data_lines:
            self._lines = data_lines.lines
            self._name, self._first_line, *_ = data_lines.place.locate()
        self._file: TextFile | None = None
        self._options: set[str] = set()
        self._delimiters = ""
        self._end: Slot | None = None
        #: The index of the next line, and of the first one that is not to be read.
        self._next = 0
        self._stop: int | None = None
        self._ended_by_mark = False
        self.line = ""
        self.column = 0
        #: "@" or "@@" while the line is kept for the next INPUT.
        self.held = ""
        #: Whether the running INPUT has read a value yet, and whether it ends in @ or @@.
        self.unfinished = False
        self.flows_by_design = False

    def read_options(self, file: TextFile | None) -> None:
        """The rest of an INFILE statement. No file means the step's data lines."""
        cursor, stored = self._parser.cursor, self._file or file or TextFile(Path())
        for _ in cursor.until(";"):
            option = cursor.keyword((*_SWITCHES, *_VALUED, *_OF_FILES), "an INFILE option")
            if option in _OVERFLOW:
                self._options.difference_update(_OVERFLOW)
            self._options.add(option)
            if option in _VALUED:
                cursor.expect("=")
            if option in ("DLM", "DELIMITER"):
                earlier, self._delimiters = self._delimiters, cursor.string() or " "
                if earlier not in ("", self._delimiters):
                    raise Fault("One source cannot have two sets of delimiters in one step.")
            elif option == "FIRSTOBS":
                self._next = cursor.integer(1) - 1
            elif option == "OBS":
                self._stop = cursor.row_limit()
            elif option == "END":
                self._end = self._parser.vector.automatic(cursor.name().text)
            elif option in _OF_FILES:
                stored = read_file_option(cursor, option, stored)
        self._file = file and stored

    def prepare(self) -> None:
        if self._file:
            self._lines = self._parser.session.files.read_lines(self._file)
            self._name, self._first_line = printable(str(self._file.path)), 1
        if self._lines is None:
            raise Fault("INPUT needs DATALINES or an INFILE statement.")
        self._lines = self._lines[: self._stop]
        # Editors turn tabs into blanks before SAS sees them, so programs count on that.
        marks = re.escape(self._delimiters or ("," if "DSD" in self._options else " \t"))
        self._skip = re.compile(f"[{marks}]*" if "DSD" not in self._options else "")
        self._plain = re.compile(f"([^{marks}]*)[{marks}]?")
        self._spaced = re.compile(f"(.*?)(?:[{marks}][{marks} ]|$)")
        self._mark = re.compile(f"[{marks}]")
        self._quoted = re.compile(rf""" *(?:"((?:[^"]|"")*)"|'((?:[^']|'')*)') *?(?:[{marks}]|$)""")

    @property
    def place(self) -> str:
        return f"{self._name}, line {self._first_line + self._next - 1}"

    def next_line(self) -> None:
        lines, vector = self._lines or (), self._parser.vector
        if self._next >= len(lines):
            raise Stop
        self._parser.session.poll()
        line = lines[self._next]
        line = line.expandtabs() if "EXPANDTABS" in self._options else line
        self.line = line.ljust(-(-max(1, len(line)) // _CARD) * _CARD) if not self._file else line
        self.column = 0
        self._next += 1
        vector.reads += 1
        if self._end:
            vector.values[self._end.index] = float(self._next >= len(lines))
        if whole := vector.named.get("_INFILE_"):
            vector.values[whole.index] = line[:MAX_TEXT_LENGTH]

    def listed_field(self, spaced: bool) -> str:
        """The next value of list input. With `spaced`, a lone delimiter does not end it."""
        dsd = "DSD" in self._options
        spaced = spaced and not (dsd and self._delimiters != " ")
        while True:
            self.column = _end(self._skip, self.line, self.column)
            after_mark = dsd and self.column == len(self.line) > 0 and self._ended_by_mark
            if self.column < len(self.line) or after_mark:
                break
            if not self._flow_over():
                return ""
        enclosed = self._quoted.match(self.line, self.column) if dsd else None
        field = enclosed or (self._spaced if spaced else self._plain).match(self.line, self.column)
        assert field, "the unquoted patterns match any text"
        self.column = field.end()
        self._ended_by_mark = field[0][-1:] in (self._delimiters or ",") and field[0] != ""
        if enclosed:
            mark = '"' if enclosed[1] is not None else "'"
            text = (enclosed[1] or enclosed[2] or "").replace(mark * 2, mark)
        else:
            text = field[1].strip(" ")
            if spaced and self._delimiters and " " not in self._delimiters:
                self._check_spaced(text, ends_line=field.end(1) == len(self.line))
        # Our own CSV files have an apostrophe before what a spreadsheet would run.
        is_guarded = self._file and text[:1] == "'" and (enclosed or text[-1] != "'")
        return unguarded(text) if is_guarded else text

    def _check_spaced(self, text: str, ends_line: bool) -> None:
        if "  " in text or (ends_line and self._mark.search(text)):
            raise Fault(
                f"{self.place}: It is not clear where & ends the value {quoted(text)}. "
                "With DLM=, write : in its place."
            )

    def fixed_field(self, width: int) -> str:
        """The next value of column or formatted input."""
        lenient = not self._options.isdisjoint(("TRUNCOVER", "PAD"))
        if not lenient and self.column + width > len(self.line) and not self._flow_over():
            self.column += width
            return ""
        self.column += width
        return self.line[self.column - width : self.column]

    def _flow_over(self) -> bool:
        """Moves on from a line that has run out, unless an option says to stay."""
        if "STOPOVER" in self._options:
            raise Fault(f"{self.place} has too few values.")
        if not self._options.isdisjoint(("MISSOVER", "TRUNCOVER")):
            return False
        if self.unfinished and self._next >= len(self._lines or ()):
            self._parser.session.warn_once(
                f"{self.place}: The data end in the middle of a row, which is left out."
            )
        elif self.unfinished and not self.flows_by_design:
            self._parser.session.note_once(
                f"{self._parser.vector.place}: INPUT ran out of values on a line and went on to "
                "the next. MISSOVER on an INFILE statement makes such values missing instead."
            )
        self.next_line()
        return True


def _end(pattern: re.Pattern[str], text: str, start: int) -> int:
    match = pattern.match(text, start)
    return max(start, match.end()) if match else start
