"""The OUTPUT statement of PROC MEANS and PROC SUMMARY."""

from collections import Counter
from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from clp_cli.sas.builtins.values import Unsupported
from clp_cli.sas.data.datasets import DataSet, Record, Variable, check_size, polled
from clp_cli.sas.data.libraries import NEXT
from clp_cli.sas.procs.summaries import KEYWORDS, Group, analysed_positions, spelling
from clp_cli.sas.selection import Reference
from clp_cli.sas.session import Session
from clp_cli.sas.syntax.namelists import read_item
from clp_cli.sas.syntax.tokens import NAME, Cursor, Token

#: These are not in their variable's unit, so they do not take its format.
_UNITLESS = ("CSS", "CV", "N", "NMISS", "USS", "VAR")
#: With no statistic named, each of these gets a row.
_USUAL = ("N", "MIN", "MAX", "MEAN", "STD")


class _Request(NamedTuple):
    """`statistic(variables)=names`."""

    statistic: str
    positions: Sequence[int]
    names: Sequence[str]


class Output:
    def __init__(self, cursor: Cursor, data: DataSet, analysed: Sequence[int]) -> None:
        """Reads from after the keyword."""
        self._cursor, self._data, self._analysed = cursor, data, analysed
        self.target = Reference(cursor, NEXT)
        self._requests: list[_Request] = []
        while not cursor.at(";", "/"):
            token = cursor.token
            if cursor.keyword(("OUT", *KEYWORDS), "a part of OUTPUT") == "OUT":
                cursor.expect("=")
                self.target = Reference(cursor)
            else:
                self._requests.append(self._read_request(token))
        cursor.accept("/")
        known = ("AUTONAME", "NOINHERIT")
        self._options = {cursor.keyword(known, "an option of OUTPUT") for _ in cursor.until(";")}

    def _read_request(self, token: Token) -> _Request:
        cursor, positions = self._cursor, self._analysed
        if cursor.accept("("):
            positions = analysed_positions(cursor, self._data)
            cursor.expect(")")
        cursor.expect("=")
        names: list[str] = []
        while cursor.token.kind == NAME and cursor.peek().key not in ("=", "("):
            names += read_item(cursor, prefixes=False).spelled
        if not positions or len(names) > len(positions):
            message = f"{token.key}= has too few variables to work on. List them in VAR."
            raise cursor.error(message, token)
        return _Request(KEYWORDS[token.key], positions, names)

    def result(self, heading: list[Variable], found: Sequence[Group], session: Session) -> DataSet:
        variables = [*heading, Variable("_TYPE_"), Variable("_FREQ_")]
        #: For each value of _STAT_, each column's statistic and the position of its variable.
        layouts: dict[str, list[tuple[str, int]]] = {"": []}
        if self._analysed and not self._requests:
            layouts = {name: [(name, at) for at in self._analysed] for name in _USUAL}
            variables += [
                Variable("_STAT_", 8),
                *(self._data.variables[at] for at in self._analysed),
            ]
        for statistic, positions, names in self._requests:
            # Without AUTONAME, a list of names ends the list of variables too.
            every = "AUTONAME" in self._options or not names
            for at, name in zip_longest(positions if every else positions[: len(names)], names):
                layouts[""].append((statistic, at))
                variables.append(self._variable(statistic, self._data.variables[at], name))
        for name, count in Counter(it.name.upper() for it in variables).items():
            if count > 1:
                raise Unsupported(f"Two results would be named {name}. Give names, or AUTONAME.")
        check_size("The result", len(found) * len(layouts), len(variables))
        rows: list[Record] = [
            [*group.heading, float(group.kind), float(len(group.rows)), *([label] if label else [])]
            + [group.measure(*measure, session) for measure in layout]
            for group in polled(found, session.poll)
            for label, layout in layouts.items()
        ]
        return DataSet("", variables, rows)

    def _variable(self, statistic: str, source: Variable, name: str | None) -> Variable:
        suffix = f"_{spelling(statistic)}" if "AUTONAME" in self._options else ""
        name = name or source.name + suffix
        if "NOINHERIT" in self._options:
            return Variable(name)
        return Variable(name, 0, source.label, "" if statistic in _UNITLESS else source.format)
