"""The paths that a program names, and the text files behind them."""

import os
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from clp_cli.base.errors import FileError
from clp_cli.base.text import printable
from clp_cli.inputs.statements.source import Source
from clp_cli.options import Options
from clp_cli.procedure.context import Context
from clp_cli.sas.builtins.values import Fault
from clp_cli.sas.limits import MAX_FILE_LENGTH
from clp_cli.tables.read.decoding import Lines
from clp_cli.tables.table import ReadOptions

if TYPE_CHECKING:
    from tempfile import TemporaryDirectory

_BLOCK = 1 << 18
#: What a web page or a word processor leaves where the author typed a blank.
_ODD_BLANKS = str.maketrans({"\xa0": " ", "\f": " ", "\u200b": None, "\ufeff": None})


class TextFile(NamedTuple):
    """A path, with the options of a FILENAME, INFILE or FILE statement that say how it is kept."""

    path: Path
    encoding: str | None = None
    #: LRECL=.
    longest_line: int | None = None
    #: Whether TERMSTR= names one kind of line end.
    names_line_end: bool = False
    #: MOD.
    appends: bool = False


class Files:
    def __init__(self, folder: Path, flags: Options, context: Callable[[], Context]) -> None:
        self._flags = flags
        #: Asked each time, since a stopped job's last steps get a deadline of their own.
        self.context = context
        #: The program's own.
        self.folder = folder
        #: What each FILENAME stands for: a file, or why it cannot be used.
        self.references: dict[str, TextFile | str] = {}
        self._scratch: TemporaryDirectory[str] | None = None

    def path(self, written: str) -> Path:
        """A relative path is beside the program, unless only the current folder has it."""
        if "\0" in written:
            raise Fault("A path cannot hold a zero byte.")
        given = Path(os.path.expanduser(written.strip().replace("\\", os.sep)))
        beside = self.folder / given
        for here, there in ((beside, given), (beside.parent, given.parent)):
            if os.path.exists(here) or os.path.exists(there):
                return beside if os.path.exists(here) else given
        return beside

    def referenced(self, name: str) -> TextFile:
        target = self.references.get(name.upper(), f"No FILENAME statement defines {name}.")
        if isinstance(target, str):
            raise Fault(target)
        return target

    def temporary(self) -> Path:
        """A new empty file, which lasts until the job ends."""
        from tempfile import TemporaryDirectory, mkstemp

        self._scratch = self._scratch or TemporaryDirectory(prefix="clp-")
        descriptor, path = mkstemp(".txt", dir=self._scratch.name)
        os.close(descriptor)
        return Path(path)

    def read_options(self) -> ReadOptions:
        return self.context().read_options(self._flags)

    def read_lines(self, file: TextFile) -> list[str]:
        path, name = file.path, printable(str(file.path))
        options = self.read_options()
        options = options._replace(encoding=options.encoding or file.encoding)

        cut: list[int] = []

        def read() -> list[str]:
            lines, size = [], 0
            with open(path, "rb") as stream:
                blocks = iter(lambda: stream.read(_BLOCK), b"")
                blocks = _with_one_line_end(name, blocks) if file.names_line_end else blocks
                for _, line in Lines(name, blocks, options):
                    lines.append(line[: file.longest_line])
                    if line[len(lines[-1]) :].strip(" ") and not cut:
                        cut.append(len(lines))
                    if (size := size + len(line) + 1) > MAX_FILE_LENGTH:
                        raise FileError(
                            f"{name} is past the limit of {MAX_FILE_LENGTH:,} characters."
                        )
            return lines

        try:
            # A pipe or a network drive may keep a reader waiting for ever.
            lines = self.context().deadline.wait_for(read)
        except OSError as error:
            raise FileError(f"Cannot read {name}: {error.strerror or error}.") from None
        if cut:
            self.context().log.warning(
                f"{name}, line {cut[0]} is the first that LRECL={file.longest_line} cuts short."
            )
        return lines

    def write_lines(self, file: TextFile, lines: list[str]) -> None:
        from clp_cli.tables.write.atomic import OutputFile

        if file.longest_line and any(len(line) > file.longest_line for line in lines):
            raise Fault(
                f"A line of {printable(str(file.path))} is longer than the {file.longest_line} "
                "characters of LRECL= or LINESIZE=, so SAS would break it. Raise the option."
            )
        if file.appends and os.path.exists(file.path):
            lines = [*self.read_lines(TextFile(file.path, file.encoding)), *lines]
        text = "".join(f"{line}\n" for line in lines)
        output = OutputFile(str(file.path))
        try:
            output.write(text.encode(file.encoding or "utf-8", "backslashreplace"))
            output.commit()
        finally:
            output.discard()

    def read_program(self, file: TextFile) -> Source:
        text = "\n".join([*self.read_lines(file), ""])
        return Source(
            text if text.isascii() else text.translate(_ODD_BLANKS), printable(str(file.path))
        )

    def close(self) -> None:
        if self._scratch:
            self._scratch.cleanup()


def _with_one_line_end(name: str, blocks: Iterator[bytes]) -> Iterator[bytes]:
    """Any line end ends a line here. Under TERMSTR=, SAS would take the others for data."""
    ends: set[bytes] = set()
    held = b""
    for block in blocks:
        # UTF-16 has a zero byte beside each of these characters.
        text = held + block.replace(b"\0", b"")
        held = b"\r" if text.endswith(b"\r") else b""
        ends.update(re.findall(rb"\r\n?|\n", text.removesuffix(held)))
        if len(ends) > 1:
            raise FileError(f"{name} has several kinds of line end, so TERMSTR= cannot be kept.")
        yield block
