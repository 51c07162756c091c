"""Where data sets are kept: WORK in memory, and folders of SAS7BDAT and CSV files."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple

from clp_cli.base.errors import DataError, FileError
from clp_cli.base.spelling import did_you_mean
from clp_cli.base.text import counted, printable
from clp_cli.sas.builtins.settings import SETTINGS
from clp_cli.sas.data.datasets import DataSet
from clp_cli.sas.data.files import Files
from clp_cli.sas.data.symbols import Symbols
from clp_cli.sas.data.table_files import read_data_set

WORK = "WORK"
#: What is said of a step that only describes a drawing.
ANNOTATES = "annotates a graph, and is skipped"
_SUPPLIED = ("MAPS", "MAPSGFK", "MAPSSAS", "SAMPSIO", "SASHELP")
_EXTENSIONS = (".sas7bdat", ".csv")


class NeverMade(DataError):
    """A step reads a data set that an earlier one, which did not run, would have made."""


class Unavailable(FileError):
    """A library that only SAS has, or that needs an engine which we lack."""


class Undrawn(NeverMade):
    """A step reads a data set that holds a graph's annotations, and so was never made."""


class Name(NamedTuple):
    """`library.member`, or a quoted path."""

    member: str
    library: str = ""
    path: str | None = None

    def __str__(self) -> str:
        if self.path is not None:
            return printable(self.path)
        return f"{self.library or WORK}.{self.member}".upper()


LAST = Name("_LAST_")
NEXT = Name("_DATA_")


class Libraries:
    def __init__(
        self,
        files: Files,
        symbols: Symbols,
        warn: Callable[[str], None],
        redirections: Mapping[str, str],
    ) -> None:
        self._files = files
        self._symbols = symbols
        self._warn = warn
        self._redirected = {name.upper(): Path(folder) for name, folder in redirections.items()}
        self.unused_redirections = set(self._redirected)
        #: Each library's folder; None for one in memory; or why it cannot be used.
        self._folders: dict[str, Path | str | None] = {WORK: None, **self._redirected}
        self._memory: dict[str, DataSet] = {}
        #: Patterns for the data sets that steps did not make, and what became of each step.
        self._unmade: dict[str, str] = {}
        #: The data sets that were made after a pattern that covers them.
        self._remade: set[str] = set()
        #: The data sets that were deleted, and whose files must no longer stand for them.
        self._deleted: set[str] = set()
        self._without_lengths: set[str] = set()
        self._read_only: dict[str, bool] = {}
        self._last: Name | None = None
        self._numbered = 0

    def assign(self, library: str, folder: Path | str | None, *, read_only: bool = False) -> None:
        self._read_only[library.upper()] = read_only
        if library.upper() not in self._redirected:
            self._folders[library.upper()] = folder

    def clear(self, library: str) -> None:
        if library.upper() != WORK and library.upper() not in self._redirected:
            self._folders.pop(library.upper(), None)

    def folder(self, library: str) -> Path | None:
        """None for a library that is held in memory."""
        library = library.upper() or WORK
        self.unused_redirections.discard(library)
        remedy = f"Give its folder with --libname {library.lower()}=DIR."
        if library == "DICTIONARY" and library not in self._folders:
            raise Unavailable(
                "Of the DICTIONARY tables, only COLUMNS, MACROS, MEMBERS and TABLES can be read."
            )
        if library not in self._folders:
            self._warn(
                f"No LIBNAME statement defines {library}, so it is treated like WORK. {remedy}"
            )
        folder = self._folders.get(library)
        if isinstance(folder, str):
            raise Unavailable(f"The library {library} {folder}. {remedy}")
        if folder and not os.path.isdir(folder):
            shown = printable(str(folder))
            raise FileError(f"The folder of the library {library}, {shown}, is not there. {remedy}")
        return folder

    def resolve(self, name: Name) -> Name:
        """Replaces _LAST_ and _DATA_ by the names that they stand for."""
        special = "" if name.library else name.member.upper()
        if special == NEXT.member:
            self._numbered += 1
            return Name(f"DATA{self._numbered}")
        if special != LAST.member:
            return name
        if self._last is None:
            raise DataError("No data set has been made yet. Name one.")
        return self._last

    # Reading

    def exists(self, name: Name) -> bool:
        return self._search(self.resolve(name)) is not None

    def find(self, name: Name) -> DataSet | Path:
        name = self.resolve(name)
        if (found := self._search(name)) is not None:
            return found
        if name.path is not None:
            raise FileError(f"There is no file {printable(str(self._files.path(name.path)))}.")
        folder = self.folder(name.library)
        files = f"{name.member}.sas7bdat or {name.member}.csv"
        where = f"{printable(str(folder))} has no {files}"
        if folder is None:
            where = f"no step has made it, and there is no {files} beside the program"
        hint = did_you_mean(name.member, self._members(name.library, folder or self._files.folder))
        where = "a step has deleted it" if self._key(name) in self._deleted else where
        kind = Unavailable if name.library.upper() in _SUPPLIED else FileError
        raise kind(f"The data set {name} does not exist: {where}.{hint}")

    def read(self, name: Name) -> DataSet:
        found = self.find(name)
        return _respelt(
            found if isinstance(found, DataSet) else read_data_set(found, self._files, self._warn)
        )

    def starting_with(self, prefix: Name) -> list[str]:
        """The members that `prefix:` lists. Files beside the program are not among WORK's."""
        start = self._key(prefix)
        for pattern, step in reversed(self._unmade.items()):
            overlaps = pattern.startswith(start) or _covers(pattern, start)
            if overlaps and pattern not in self._remade:
                raise NeverMade(f"One of {prefix}: would have been made or changed by {step}.")
        members = {it.upper() for it in self._members(prefix.library, self.folder(prefix.library))}
        return sorted(it for it in members if it.startswith(prefix.member.upper()))

    def listed(self, library: str, member: str) -> list[Name]:
        """The data sets that there may be, in order. An empty library or member stands for any."""
        names = []
        for each in sorted(self._folders):
            if each == (library or each) and not isinstance(folder := self._folders[each], str):
                prefix = self._key(Name("", each))
                unmade = [it.removeprefix(prefix) for it in self._unmade if it.startswith(prefix)]
                members = [member] if member else [*self._members(each, folder), *unmade]
                names += [Name(it, each) for it in sorted(set(map(str.upper, members)))]
        if library and not names:
            self.folder(library)
        return names

    def is_defined(self, library: str) -> bool:
        return library.upper() in self._folders

    def _members(self, library: str, folder: Path | None) -> list[str]:
        prefix = self._key(Name("", library))
        held = [key.removeprefix(prefix).upper() for key in self._memory if key.startswith(prefix)]
        files = _listing(folder) if folder else []
        stored = (Path(file).stem for file in files if file.lower().endswith(_EXTENSIONS))
        return held + [it for it in stored if prefix + it.lower() not in self._deleted]

    def _search(self, name: Name) -> DataSet | Path | None:
        key = self._key(name)
        for pattern, step in reversed(self._unmade.items()):
            if key not in self._remade and _covers(pattern, key):
                kind = Undrawn if step.endswith(ANNOTATES) else NeverMade
                raise kind(f"The data set {name} would have been made or changed by {step}.")
        if key in self._memory:
            return self._memory[key]
        if key in self._deleted:
            return None
        if name.path is not None:
            path = self._files.path(name.path)
            return path if os.path.exists(path) else self._file(path.parent, path.name)
        return self._file(self.folder(name.library) or self._files.folder, name.member)

    def _file(self, folder: Path, member: str) -> Path | None:
        files = sorted(_listing(folder), key=lambda file: Path(file).stem != member)
        found = [
            folder / file
            for extension in _EXTENSIONS
            for file in files
            if file.lower() == member.lower() + extension
        ]
        if len(found) > 1:
            first, second = (printable(str(path)) for path in found[:2])
            self._warn(f"Both {first} and {second} exist; the first is used.")
        return found[0] if found else None

    def _key(self, name: Name) -> str:
        """The same for every way to name one data set."""
        if name.path is not None:
            path = Path(os.path.realpath(self._files.path(name.path)))
            return f"{path.parent}/{path.stem.lower()}"
        folder = self._folders.get(name.library.upper() or WORK)
        home = os.path.realpath(folder) if isinstance(folder, Path) else name.library.upper()
        return f"{home or WORK}/{name.member.lower()}"

    # Writing

    def destination(self, name: Name) -> Path | None:
        """The file for a permanent data set: the one that it has now, or else a SAS7BDAT."""
        if name.path is not None:
            path = self._files.path(name.path)
            return path if path.suffix or os.path.exists(path) else Path(f"{path}.sas7bdat")
        folder = self.folder(name.library)
        if self._read_only.get(name.library.upper()):
            raise FileError(f"{name} cannot be changed: its library has ACCESS=READONLY.")
        if folder is None:
            return None
        return self._file(folder, name.member) or folder / f"{name.member.lower()}.sas7bdat"

    def write(self, name: Name, data: DataSet, *, newest: bool = True) -> None:
        name, data = self.resolve(name), _respelt(data)
        if path := self.destination(name):
            from clp_cli.tables.write.formats import write_table

            poll = self._files.context().deadline.poll
            write_table(str(path), data.columns(), data.records(poll), poll)
        self.register(name, data, newest=newest)
        size = f"{counted(len(data.rows), 'row')} and {counted(len(data.variables), 'variable')}"
        self._files.context().log.note(f"{name} has {size}.")

    def rewrite(self, name: Name, data: DataSet) -> None:
        """Stores a data set's rows as they were changed. That does not make it the newest."""
        name = self.resolve(name)
        stretches = self.has_no_lengths(name)
        self.write(name, data, newest=False)
        if stretches:
            self._without_lengths.add(self._key(name))

    def has_no_lengths(self, name: Name) -> bool:
        """Whether it comes from a file, so that its text is only as long as its longest value."""
        name = self.resolve(name)
        return isinstance(self.find(name), Path) or self._key(name) in self._without_lengths

    def register(self, name: Name, data: DataSet | None, *, newest: bool = True) -> None:
        """Records that a data set was made. One that was written to a file needs no `data`.

        Given it all the same, later steps see the lengths of its text, which CSV cannot hold.
        """
        key = self._key(name)
        self._renew(key)
        if data is not None:
            self._memory[key] = data._replace(name=str(name))
            self._symbols.globals["SYSNOBS"] = str(len(data.rows))
        self._without_lengths.discard(key)
        if newest:
            self.make_newest(name)

    def make_newest(self, name: Name) -> None:
        self._last = name
        self._symbols.globals["SYSLAST"] = str(name)

    def delete(self, name: Name) -> bool:
        """Says if there was one. A file beside the program is not WORK's own, so it stays."""
        name = self.resolve(name)
        path, key = self.destination(name), self._key(name)
        try:
            existed = self.exists(name)
        except NeverMade:
            existed = True
        try:
            if path:
                path.unlink(missing_ok=True)
        except OSError as error:
            raise FileError(f"Cannot delete {printable(str(path))}: {error.strerror}.") from None
        self._renew(key)
        self._deleted.add(key)
        return existed

    def file_replaced(self, path: Path) -> None:
        """A step wrote a file, which may be a data set's."""
        if path.suffix.lower() in _EXTENSIONS:
            self._renew(self._key(Name("", path=os.path.abspath(path))))

    def _renew(self, key: str) -> None:
        """Forgets what earlier steps did to a data set."""
        self._memory.pop(key, None)
        self._remade.add(key)
        self._deleted.discard(key)

    def mark_unmade(self, name: Name, step: str, *, newest: bool = True) -> None:
        """The member's name may end in `*`. Older versions can no longer be read."""
        name = self.resolve(NEXT if name.member.upper() == LAST.member and not self._last else name)
        pattern = self._key(name)
        self._unmade.pop(pattern, None)
        self._unmade[pattern] = step
        self._remade = {key for key in self._remade if not _covers(pattern, key)}
        if newest:
            self.make_newest(name)


def _respelt(data: DataSet) -> DataSet:
    if SETTINGS.get().names != "UPCASE":
        return data
    return data._replace(variables=[it._replace(name=it.name.upper()) for it in data.variables])


def _covers(pattern: str, key: str) -> bool:
    return key.startswith(pattern[:-1]) if pattern.endswith("*") else key == pattern


def _listing(folder: Path) -> list[str]:
    try:
        return sorted(os.listdir(folder))
    except OSError:
        return []
