"""PROC TRANSPOSE."""

import re
from collections.abc import Sequence

from clp_cli.sas.builtins.formats import as_text, parse_format
from clp_cli.sas.builtins.settings import SETTINGS
from clp_cli.sas.builtins.values import Fault, Value, is_missing
from clp_cli.sas.data.datasets import DataSet, Ordering, Record, Variable, check_size
from clp_cli.sas.data.libraries import NEXT
from clp_cli.sas.procs.grouping import by_groups
from clp_cli.sas.procs.parsing import Step
from clp_cli.sas.selection import Reference
from clp_cli.sas.session import Session
from clp_cli.sas.syntax.namelists import needed_items, positions_of, read_ordering, valid_name
from clp_cli.sas.syntax.tokens import Cursor

_VALUES = ("DELIM", "DELIMITER", "LABEL", "NAME", "PREFIX", "SUFFIX")
_NUMBER_SIGNS = str.maketrans({"-": "N", "+": "P", ".": "D"})
#: A number among text takes this many characters.
_NUMBER_WIDTH = 12


def run_transpose(cursor: Cursor, session: Session) -> None:
    step = Step(cursor, session, "TRANSPOSE", values=_VALUES, switches=("LET",))
    step.defer("BY", "COPY", "ID", "IDLABEL", "VAR")
    result = _Transposition(step, step.read(), session).result()
    step.references.get("OUT", Reference(cursor, NEXT)).write(result, session)


class _Transposition:
    def __init__(self, step: Step, data: DataSet, session: Session) -> None:
        ordering, lists = Ordering((), ()), {}
        for keyword in step.deferred:
            cursor = next(step.revisit(keyword))
            if keyword == "BY":
                ordering = read_ordering(cursor, data.variables)
            else:
                lists[keyword] = positions_of(cursor, needed_items(cursor), data)
                cursor.expect(";")
        self._step, self._data, self._ordering, self._session = step, data, ordering, session
        self._by = ordering.positions(data)
        self._ids, self._copied = lists.get("ID", []), lists.get("COPY", [])
        self._id_label = lists.get("IDLABEL", [])
        old_names = data.positions().get("_NAME_")
        if not self._ids and not step.value("PREFIX") and old_names is not None:
            self._ids = [] if old_names in self._by else [old_names]
        named = {*self._by, *self._ids, *self._copied, *self._id_label}
        numeric = [at for at, it in enumerate(data.variables) if not it.is_text and at not in named]
        self._turned = lists.get("VAR", numeric)
        turned = [data.variables[at] for at in self._turned]
        self._length = 0
        if any(variable.is_text for variable in turned):
            self._length = max(variable.length or _NUMBER_WIDTH for variable in turned)
        formats = {variable.format for variable in turned}
        self._format = formats.pop() if len(formats) == 1 else ""
        #: The new columns, by their names in upper case.
        self._columns: dict[str, Variable] = {}

    def result(self) -> DataSet:
        data = self._data
        groups = by_groups(data, self._ordering, self._session)
        groups = groups if groups or self._by else [[]]
        placed = [(rows, self._place(rows)) for rows in groups]
        turned = [data.variables[at] for at in self._turned]
        check_size("The result", len(groups) * len(turned), len(self._columns))
        headings = [(self._step.value("NAME", "_NAME_"), [it.name for it in turned])]
        if any(it.label for it in turned):
            headings.append((self._step.value("LABEL", "_LABEL_"), [it.label for it in turned]))
        variables = [data.variables[at] for at in (*self._by, *self._copied)]
        taken = {variable.name.upper() for variable in variables}
        headings = [heading for heading in headings if heading[0].upper() not in taken]
        variables += [Variable(name, max([8, *map(len, texts)])) for name, texts in headings]
        if clash := next((it.name for it in variables if it.name.upper() in self._columns), None):
            raise Fault(f"The result would have two variables named {clash}.")
        result: list[Record] = []
        for rows, by_column in placed:
            for number in range(max(len(turned), len(rows) if self._copied else 0)):
                self._session.poll()
                row = [rows[0][at] for at in self._by]
                row += [
                    rows[number][at] if number < len(rows) else data.variables[at].missing
                    for at in self._copied
                ]
                row += [texts[number] if number < len(texts) else "" for _, texts in headings]
                row += [self._cell(by_column.get(key), number) for key in self._columns]
                result.append(row)
        return DataSet("", [*variables, *self._columns.values()], result)

    def _cell(self, row: Record | None, number: int) -> Value:
        if row is None or number >= len(self._turned):
            return "" if self._length else None
        value = row[self._turned[number]]
        if self._length and not isinstance(value, str):
            return as_text(value).rjust(_NUMBER_WIDTH)
        return value

    def _place(self, rows: Sequence[Record]) -> dict[str, Record]:
        """The row of a BY group that each new column comes from."""
        step, placed = self._step, {}
        for number, row in enumerate(rows, 1):
            self._session.poll()
            if any(is_missing(row[at]) for at in self._ids):
                self._session.warn_once("PROC TRANSPOSE leaves out the rows that have no ID value.")
                continue
            between = step.value("DELIMITER") or step.value("DELIM")
            middle = between.join(self._id_text(at, row[at]) for at in self._ids) or str(number)
            name = step.value("PREFIX", "" if self._ids else "COL") + middle + step.value("SUFFIX")
            name = valid_name(name)
            if name.upper() in placed and "LET" not in step.switches:
                raise Fault(f"The ID value {middle} occurs twice in one BY group.")
            placed[name.upper()] = row
            label = "".join(as_text(row[at]) for at in self._id_label)
            self._columns.setdefault(
                name.upper(), Variable(name, self._length, label, self._format)
            )
        return placed

    def _id_text(self, position: int, value: Value) -> str:
        written = self._data.variables[position].format
        text = (
            parse_format(written, self._session.formats).write(value) if written else as_text(value)
        )
        is_number = re.fullmatch(r"\s*[-+]?[\d.]+", text) and not isinstance(value, str)
        return text.strip(" ").translate(
            _NUMBER_SIGNS if is_number and SETTINGS.get().names != "ANY" else {}
        )
