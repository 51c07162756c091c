"""Macro variables, in a global table and one more for each running macro."""

import re
from collections.abc import Iterator

from clp_cli.base.text import quoted
from clp_cli.sas.builtins.values import Fault
from clp_cli.sas.limits import MAX_VALUE_LENGTH


def variable_name(text: str) -> str:
    name = text.strip()
    if not (name.isidentifier() and name.isascii()):
        raise Fault(f"{quoted(name)} is not a name that a macro variable can have.")
    return name.upper()


class Symbols:
    """Names are in upper case."""

    def __init__(self) -> None:
        self.globals: dict[str, str] = {}
        #: Innermost first.
        self.tables = [self.globals]
        #: What each table belongs to.
        self._scopes = ["GLOBAL"]
        #: The names that the command line gave a value, and that nothing has read yet.
        self.unread: set[str] = set()
        #: Patterns for the names that a step would have set, had it run, and what became of it.
        self._unmade: list[tuple[re.Pattern[str], str]] = []

    def get(self, name: str) -> str | None:
        self.unread.discard(name)
        for table in self.tables:
            if name in table:
                return table[name]
        for pattern, step in reversed(self._unmade):
            if pattern.fullmatch(name):
                raise Fault(f"&{name} would have been set by {step}.")
        return None

    def enter(self, macro: str, table: dict[str, str]) -> None:
        self._scopes.insert(0, macro)
        self.tables.insert(0, table)

    def leave(self) -> None:
        del self._scopes[0], self.tables[0]

    def listed(self, depth: int | None = None) -> Iterator[tuple[str, str, str]]:
        """The scope, name and value of each variable in so many of the innermost tables."""
        for scope, table in zip(self._scopes[:depth], self.tables, strict=False):
            for name, value in sorted(table.items()):
                is_automatic = table is self.globals and name.startswith("SYS")
                yield "AUTOMATIC" if is_automatic else scope, name, value

    def holder(self, name: str) -> dict[str, str] | None:
        return next((table for table in self.tables if name in table), None)

    def set(self, name: str, value: str, table: dict[str, str] | None = None) -> None:
        """Unless a table is named, changes the nearest such variable or else makes a local one."""
        if len(value) > MAX_VALUE_LENGTH:
            raise Fault(f"&{name} has grown past the limit of {MAX_VALUE_LENGTH:,} characters.")
        if table is None:
            table = self.holder(name) or self.tables[0]
        table[name] = value

    def symput(self, name: str, value: str, scope: str = "F") -> None:
        """CALL SYMPUT makes a new variable in the nearest table that is not empty."""
        if scope == "F":
            table = self.holder(name) or next(filter(None, self.tables), self.globals)
        else:
            table = self.globals if scope == "G" else self.tables[0]
        self.set(name, value, table)

    def mark_unmade(self, pattern: str, step: str) -> None:
        """Forgets older values too, since they are not what the program expects."""
        names = re.compile(pattern, re.I)
        self._unmade.append((names, step))
        for table in self.tables:
            for name in list(filter(names.fullmatch, table)):
                del table[name]
