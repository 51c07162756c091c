"""The PUT and FILE statements."""

from collections.abc import Callable
from functools import cache
from pathlib import Path

from clp_cli.sas.builtins.formats import Format, best, parse_format, suited
from clp_cli.sas.builtins.values import Fault
from clp_cli.sas.data.files import TextFile
from clp_cli.sas.datastep.flow import Action
from clp_cli.sas.datastep.layout import (
    EVERYTHING,
    NEW_PAGE,
    Field,
    Move,
    Style,
    read_file_name,
    read_layout,
)
from clp_cli.sas.expressions.parser import Expressions
from clp_cli.sas.expressions.vector import Target
from clp_cli.sas.limits import MAX_FILE_LENGTH, MAX_VALUE_LENGTH
from clp_cli.sas.session import Session
from clp_cli.sas.syntax.file_options import read_file_option

_SWITCHES = ("DSD", "NOTITLE", "NOTITLES")
_VALUED = ("DELIMITER", "DLM", "PAGESIZE", "PS")
_OF_FILES = ("LINESIZE", "LRECL", "LS", "MOD")


class Outfile:
    """The log, or a file that is written whole when the step has succeeded."""

    def __init__(self, session: Session, stored: TextFile | None = None) -> None:
        self._session = session
        self.stored = stored
        self._lines: list[str] = []
        self._length = 0
        self._line = ""
        self.column = 0
        self.delimiter = ""
        self.dsd = False

    def write(self, text: str) -> None:
        end = self.column + len(text)
        if end > MAX_VALUE_LENGTH:
            raise Fault(f"This line is past the limit of {MAX_VALUE_LENGTH:,} characters.")
        self._line = self._line[: self.column].ljust(self.column) + text + self._line[end:]
        self.column = end

    def end_line(self) -> None:
        line, self._line, self.column = self._line.rstrip(" "), "", 0
        if self.stored is None:
            self._session.log.line(line)
            return
        self._lines.append(line)
        self._length += len(line) + 1
        if self._length > MAX_FILE_LENGTH:
            raise Fault(f"The file is past the limit of {MAX_FILE_LENGTH:,} characters.")

    def end_open_line(self) -> None:
        if self._line:
            self.end_line()

    def close(self) -> None:
        self.end_open_line()
        if self.stored:
            self._session.files.write_lines(self.stored, self._lines)
            self._session.libraries.file_replaced(self.stored.path)


class Outfiles:
    """A step's files, and which of them PUT now writes to."""

    def __init__(self, parser: Expressions) -> None:
        self._parser = parser
        self._log = self._current = Outfile(parser.session)
        self._files: dict[Path | None, Outfile] = {None: self._log}

    def start_pass(self) -> None:
        self._current = self._log

    def close(self) -> None:
        for file in self._files.values():
            file.close()

    def file_statement(self) -> Action:
        cursor, session = self._parser.cursor, self._parser.session
        stored = read_file_name(self._parser, "LOG", "PRINT")
        file = self._files.setdefault(stored.path if stored else None, Outfile(session, stored))
        for _ in cursor.until(";"):
            option = cursor.keyword((*_SWITCHES, *_VALUED, *_OF_FILES), "a FILE option")
            file.dsd |= option == "DSD"
            if option in _OF_FILES:
                changed = read_file_option(cursor, option, file.stored or TextFile(Path()))
                file.stored = file.stored and changed
            if option in _VALUED:
                cursor.expect("=")
                value = cursor.advance().text
                file.delimiter = value[:1] if option.startswith("D") else file.delimiter

        def run() -> None:
            self._current = file

        return run

    def put_statement(self, to_log: bool) -> Action:
        elements, hold = read_layout(self._parser)
        steps = []
        for count, element in enumerate(elements, 1):
            more = bool(hold) or count < len(elements)
            if isinstance(element, Field):
                steps.append(self._writer(element, more))
            else:
                steps.append(self._all_writer(more) if element == EVERYTHING else _mover(element))

        def run() -> None:
            file = self._log if to_log else self._current
            for step in steps:
                step(file)
            if not hold:
                file.end_line()

        return run

    def _all_writer(self, more: bool) -> Callable[[Outfile], None]:
        @cache
        def writers() -> list[Callable[[Outfile], None]]:
            named = self._parser.vector.named
            slots = [
                slot
                for name, slot in named.items()
                if name not in ("_ERROR_", "_INFILE_", "_N_") and (slot.assigned or not slot.hidden)
            ]
            slots += named["_ERROR_"], named["_N_"]
            return [
                self._writer(Field(Target.fixed(it), Style("=")), more or it is not slots[-1])
                for it in slots
            ]

        def run(file: Outfile) -> None:
            for write in writers():
                write(file)

        return run

    def _writer(self, field: Field, more: bool) -> Callable[[Outfile], None]:
        target, style = field
        parser = self._parser
        if style.format:
            parser.vector.settle(target.sample, 8 if style.format.startswith("$") else 0)
        value = parser.value_of(target).evaluate
        listed = not style.columns and (
            not style.format or ":" in style.marks or "=" in style.marks
        )

        @cache
        def formatted(written: str) -> Format:
            return parse_format(suited(written, bool(target.sample.length)), parser.session.formats)

        if style.format:
            formatted(style.format)

        def run(file: Outfile) -> None:
            slot = target.slot()
            text = formatted(style.format or slot.shown_with).write(value())
            if style.columns and not slot.length and len(text.strip(" ")) > len(style.columns):
                text = best(value(), len(style.columns))
            if style.columns:
                file.column, width = style.columns.start, len(style.columns)
                text = text.strip(" ")
                text = text[:width].ljust(width) if slot.length else text.rjust(width)
            if not listed:
                file.write(text)
                return
            text, delimiter = text.strip(" "), file.delimiter or ("," if file.dsd else " ")
            if file.dsd and (delimiter in text or '"' in text):
                text = '"' + text.replace('"', '""') + '"'
            text = "" if file.dsd and value() is None else text
            name = f"{slot.name}=" if "=" in style.marks else ""
            file.write(name + (text or ("" if file.dsd else " ")) + (delimiter if more else " "))

        return run


def _mover(element: Move | str) -> Callable[[Outfile], None]:
    def run(file: Outfile) -> None:
        if isinstance(element, str):
            file.write(element)
        elif element == NEW_PAGE:
            file.end_open_line()
        elif element.sign == "/":
            file.end_line()
        else:
            base = file.column if element.sign == "+" else -1
            file.column = max(0, base + int(element.amount() or 0))

    return run
