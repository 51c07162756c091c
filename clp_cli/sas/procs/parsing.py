"""What the small procedures have in common: options, then statements."""

from collections.abc import Collection, Iterator

from clp_cli.sas.data.datasets import DataSet
from clp_cli.sas.data.libraries import LAST
from clp_cli.sas.selection import Condition, Reference, read_where_statement
from clp_cli.sas.session import Session
from clp_cli.sas.syntax.namelists import (
    Item,
    needed_items,
    no_such_variable,
    read_labels,
)
from clp_cli.sas.syntax.tokens import CLOSING, END, Cursor, Token


class Step:
    """Reads the PROC statement. An option that is not listed is an error."""

    def __init__(
        self,
        cursor: Cursor,
        session: Session,
        name: str,
        *,
        data_sets: Collection[str] = ("DATA", "OUT"),
        values: Collection[str] = (),
        switches: Collection[str] = (),
    ) -> None:
        self.cursor = cursor
        self._session = session
        self._name = name
        self.references: dict[str, Reference] = {}
        self.values: dict[str, Token] = {}
        #: In the order in which they were written.
        self.switches: list[str] = []
        #: Where the bodies of the deferred statements start.
        self.deferred: dict[str, list[int]] = {}
        self._default = Reference(cursor, LAST)
        self._where: list[Condition] = []
        self._reads = "DATA" in data_sets
        self._formats: list[tuple[list[Item], str]] = []
        self._labels: dict[str, str] = {}
        for _ in cursor.until(";"):
            if name == "PRINT" and cursor.accept("STYLE"):
                _skip_style(cursor)
                continue
            option = cursor.keyword((*data_sets, *values, *switches), f"an option of PROC {name}")
            if option in switches and not (option in values and cursor.at("=")):
                self.switches.append(option)
                continue
            cursor.expect("=")
            if option in data_sets:
                self.references[option] = Reference(cursor)
            elif cursor.at(";"):
                raise cursor.expected("a value")
            else:
                self.values[option] = cursor.advance()

    @property
    def source(self) -> Reference:
        return self.references.get("DATA", self._default)

    def has(self, *switches: str) -> bool:
        return any(switch in self.switches for switch in switches)

    def value(self, option: str, default: str = "") -> str:
        return self.values[option].text if option in self.values else default

    def statements(self, *keywords: str) -> Iterator[str]:
        """Yields each of these keywords, for the caller to read on through the semicolon.

        WHERE, FORMAT and LABEL are read here, and `read` applies them.
        """
        cursor = self.cursor
        known = (*keywords, "FORMAT", "LABEL", "WHERE") if self._reads else keywords
        while cursor.token.kind != END:
            keyword = cursor.keyword(known, f"a statement of PROC {self._name}")
            if keyword == "WHERE":
                self._where = read_where_statement(cursor, self._where)
            elif keyword == "LABEL":
                self._labels |= {name.upper(): label for name, label in read_labels(cursor)}
            elif keyword == "FORMAT":
                for _ in cursor.until(";"):
                    self._formats.append((needed_items(cursor), cursor.format()))
            else:
                yield keyword

    def defer(self, *keywords: str, repeats: bool = False) -> None:
        """Passes over these statements, to `revisit` them once the variables are known."""
        for keyword in self.statements(*keywords):
            if keyword in self.deferred and not repeats:
                raise self.cursor.error(f"PROC {self._name} takes one {keyword} statement.")
            self.deferred.setdefault(keyword, []).append(self.cursor.token.start)
            self.cursor.skip_statement()

    def revisit(self, keyword: str) -> Iterator[Cursor]:
        """Yields the cursor at the body of each such statement."""
        for start in self.deferred.get(keyword, ()):
            self.cursor.seek(start)
            yield self.cursor

    def read(self) -> DataSet:
        data = self.source.read(self._session, self._where)
        formats = {
            name.upper(): written
            for items, written in self._formats
            for item in items
            for name in item.names(data.variables)
        }
        for name in sorted({*formats, *self._labels} - data.positions().keys()):
            self._session.warn_once(
                f"FORMAT or LABEL in PROC {self._name}: {no_such_variable(name, data)}"
            )
        variables = [
            variable._replace(
                label=self._labels.get(variable.name.upper(), variable.label),
                format=formats.get(variable.name.upper(), variable.format),
            )
            for variable in data.variables
        ]
        return data._replace(variables=variables)


def _skip_style(cursor: Cursor) -> None:
    """`STYLE(header)=name[color=red]`, where only the equals sign must be there."""
    if cursor.at("("):
        cursor.skip_group()
    cursor.expect("=")
    if not cursor.at(*CLOSING):
        cursor.name("a style")
    if cursor.at(*CLOSING):
        cursor.skip_group()
