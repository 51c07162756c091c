"""The paths that a program names, and the text files behind them."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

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

Content = TypeVar("Content")

_BLOCK = 1 << 18
#: What a web page or a word processor leaves where the author typed a blank.
_ODD_BLANKS = str.maketrans({"\xa0": " ", "\f": " ", "\u200b": None, "\ufeff": None})


class Files:
    def __init__(self, folder: Path, flags: Options, context: Callable[[], Context]) -> None:
        self._flags = flags
        #: Asked each time, since a stopped job's last steps get a deadline of their own.
        self.context = context
        #: The program's own.
        self.folder = folder
        #: What each FILENAME stands for: a path, or why it cannot be used.
        self.references: dict[str, Path | str] = {}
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

    def referenced(self, name: str) -> Path:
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

    def read_lines(self, path: Path, encoding: str | None = None) -> list[str]:
        name = printable(str(path))
        options = self.read_options()
        options = options._replace(encoding=options.encoding or encoding)

        def read() -> list[str]:
            lines, size = [], 0
            with open(path, "rb") as stream:
                for _, line in Lines(name, iter(lambda: stream.read(_BLOCK), b""), options):
                    lines.append(line)
                    if (size := size + len(line) + 1) > MAX_FILE_LENGTH:
                        raise FileError(
                            f"{name} is past the limit of {MAX_FILE_LENGTH:,} characters."
                        )
            return lines

        return self._waiting(path, read)

    def _waiting(self, path: Path, read: Callable[[], Content]) -> Content:
        """A pipe or a network drive may keep a reader waiting for ever."""
        try:
            return self.context().deadline.wait_for(read)
        except OSError as error:
            why = error.strerror or error
            raise FileError(f"Cannot read {printable(str(path))}: {why}.") from None

    def read_program(self, path: Path) -> Source:
        text = "\n".join([*self.read_lines(path), ""])
        return Source(text if text.isascii() else text.translate(_ODD_BLANKS), printable(str(path)))

    def close(self) -> None:
        if self._scratch:
            self._scratch.cleanup()
