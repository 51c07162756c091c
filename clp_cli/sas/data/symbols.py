"""Macro variables, in a global table and one more for each running macro."""

import re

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
        #: Patterns for the names that a step would have set, had it run, and what became of it.
        self._unmade: list[tuple[re.Pattern[str], str]] = []

    def get(self, name: str) -> str | None:
        for table in self.tables:
            if name in table:
                return table[name]
        for pattern, step in reversed(self._unmade):
            if pattern.fullmatch(name):
                raise Fault(f"&{name} would have been set by {step}.")
        return None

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
