"""The DICTIONARY tables that describe a job's data sets and macro variables, and their views."""

import re
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from clp_cli.base.errors import ClpError
from clp_cli.sas.data.datasets import DataSet, Record, Variable
from clp_cli.sas.data.libraries import Libraries, Name, Unavailable
from clp_cli.sas.data.symbols import Symbols

#: A macro variable takes a row for each so many characters.
_VALUE_LENGTH = 200
_MEMBER = (Variable("libname", 8), Variable("memname", 32), Variable("memtype", 8))
_VARIABLES = {
    "COLUMNS": (
        *_MEMBER, Variable("name", 32), Variable("type", 4), Variable("length"),
        Variable("varnum"), Variable("label", 256), Variable("format", 49),
        Variable("informat", 49),
    ),
    "MACROS": (
        Variable("scope", 32), Variable("name", 32), Variable("offset"),
        Variable("value", _VALUE_LENGTH),
    ),
    "MEMBERS": _MEMBER,
    "TABLES": (
        *_MEMBER,
        *map(Variable, ("nobs", "nvar", "delobs", "nlobs", "num_character", "num_numeric")),
    ),
}  # fmt: skip
_VIEWS = {"VCOLUMN": "COLUMNS", "VMACRO": "MACROS", "VMEMBER": "MEMBERS", "VTABLE": "TABLES"}
#: SAS's other columns of these tables, which are mostly about its storage.
_LACKING = re.compile(
    r"\b(?:bufsize|crdate|dbms_memtype|filesize|idxusage|indxtype|maxlabel|maxvar|memlabel|modate"
    r"|notnull|npage|npos|obslen|pcompress|sortedby|sortname|sorttype|transcode|typemem|xtype)\b",
    re.I,
)


def dictionary_table(name: Name) -> str | None:
    """The table that a name stands for, if it is one of these."""
    library, member = name.library.upper(), name.member.upper()
    if library == "SASHELP":
        return _VIEWS.get(member)
    return member if library == "DICTIONARY" and member in _VARIABLES else None


class Dictionary(NamedTuple):
    libraries: Libraries
    symbols: Symbols
    warn: Callable[[str], None]
    #: Takes the macro language's quoting off a value.
    unmask: Callable[[str], str]

    def read(self, table: str, required: Mapping[str, str], code: str) -> DataSet:
        """`required` has values that the wanted rows must have, and `code` is what reads them."""
        if lacking := _LACKING.search(code):
            raise Unavailable(f"The column {lacking[0]} of DICTIONARY.{table} is not supported.")
        for column in ("LIBNAME", "MEMNAME"):
            if (value := required.get(column, "")) != value.upper():
                self.warn(f"No row has {column}='{value}', since these are all in upper case.")
        if table == "MACROS":
            rows = list(self._macro_variables())
        else:
            library, member = (required.get(it, "").upper() for it in ("LIBNAME", "MEMNAME"))
            names = self.libraries.listed(library, member)
            rows = [row for name in names for row in self._rows(table, name, bool(member))]
        return DataSet(f"DICTIONARY.{table}", _VARIABLES[table], rows)

    def _rows(self, table: str, name: Name, is_asked_for: bool) -> list[Record]:
        member = name.library, name.member, "DATA"
        try:
            if not self.libraries.exists(name):
                return []
            if table == "MEMBERS":
                return [member]
            data = self.libraries.read(name)
        except ClpError as error:
            if is_asked_for:
                raise
            self.warn(f"DICTIONARY.{table} leaves out {name}. {error}")
            return []
        if table == "TABLES":
            rows, width = len(data.rows), len(data.variables)
            texts = sum(variable.is_text for variable in data.variables)
            return [(*member, *map(float, (rows, width, 0, rows, texts, width - texts)))]
        return [
            (*member, it.name, "char" if it.is_text else "num", float(it.length or 8),
             float(number), it.label, it.format.upper(), it.informat.upper())
            for number, it in enumerate(data.variables, 1)
        ]  # fmt: skip

    def _macro_variables(self) -> Iterator[Record]:
        for scope, name, stored in self.symbols.listed():
            value = self.unmask(stored)
            for offset in range(0, len(value) or 1, _VALUE_LENGTH):
                yield scope, name, float(offset), value[offset:][:_VALUE_LENGTH].rstrip(" ")
