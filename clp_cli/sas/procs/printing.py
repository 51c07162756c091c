"""PROC PRINT."""

from fractions import Fraction

from clp_cli.sas.builtins.formats import as_text, parse_format, suited
from clp_cli.sas.builtins.numbers import FUNCTIONS
from clp_cli.sas.builtins.values import Fault, Value
from clp_cli.sas.data.datasets import DataSet, Variable, polled
from clp_cli.sas.procs.parsing import Step
from clp_cli.sas.session import Session
from clp_cli.sas.syntax.namelists import Item, needed_items, positions_of
from clp_cli.sas.syntax.tokens import Cursor
from clp_cli.tables.table import Cell, Column

_SWITCHES = ("D", "DOUBLE", "L", "LABEL", "N", "NOOBS", "ROUND", "U", "UNIFORM")
_VALUES = ("BLANKLINE", "CONTENTS", "HEADING", "N", "OBS", "ROWS", "SPLIT", "WIDTH")
_CELLS_PER_WRITE = 50_000


def run_print(cursor: Cursor, session: Session) -> None:
    step = Step(cursor, session, "PRINT", data_sets=("DATA",), values=_VALUES, switches=_SWITCHES)
    lists: dict[str, list[Item]] = {"BY": [], "ID": [], "VAR": [], "SUM": []}
    for keyword in step.statements(*lists, "PAGEBY", "SUMBY"):
        if keyword == "SUM":
            session.warn_once(f"{cursor.place(cursor.token)}: The totals of SUM are left out.")
        items = [
            it for it in needed_items(cursor) if it.token.key not in ("DESCENDING", "NOTSORTED")
        ]
        lists.get(keyword, []).extend(items)
        if cursor.at("/"):
            cursor.skip_statement()
        else:
            cursor.expect(";")
    data = step.read()
    by, identifiers, chosen, summed = (positions_of(cursor, it, data) for it in lists.values())
    chosen = chosen if lists["VAR"] else list(range(len(data.variables)))
    data = data.project(list(dict.fromkeys([*by, *identifiers, *chosen, *summed])), session.poll)
    if "ROUND" in step.switches:
        data = _rounded(data, session)
    if step.has("L", "LABEL") or "SPLIT" in step.values:
        data = labelled(data, step.value("SPLIT", " ") or " ")
    show(data, session, "PRINT")


def _rounded(data: DataSet, session: Session) -> DataSet:
    """A number with no format of its own keeps two decimals."""
    rows = [
        [
            value if it.is_text or it.format else FUNCTIONS["ROUND"].compute(value, 0.01)
            for value, it in zip(row, data.variables, strict=True)
        ]
        for row in polled(data.rows, session.poll)
    ]
    return data._replace(rows=rows)


def labelled(data: DataSet, split: str = " ") -> DataSet:
    """With labels for names, unless two columns could then not be told apart."""
    headed = [it._replace(name=it.label.replace(split, " ") or it.name) for it in data.variables]
    distinct = len({it.name.upper() for it in headed}) == len(headed)
    return data._replace(variables=headed) if distinct else data


def show(data: DataSet, session: Session, procedure: str) -> None:
    """Writes a data set to standard output."""
    columns, records = formatted(data, session)
    names = [column.name for column in columns]
    alike = (old for old in session.just_shown if [it.name for it in old.variables] == names)
    if same := next((old for old in alike if old.records(session.poll) == records), None):
        session.log.note(f"PROC {procedure} would repeat {same.name}, which was just shown.")
        return
    sink = session.context.output.sink()
    sink.start(columns)
    batch = 1 + _CELLS_PER_WRITE // (1 + len(columns))
    for start in range(0, len(records), batch):
        session.poll()
        sink.write(records[start : start + batch])
    sink.finish()
    session.just_shown, session.printed = [], True


def formatted(data: DataSet, session: Session) -> tuple[list[Column], list[list[Cell]]]:
    """The data set as its formats show it."""
    columns, records = data.columns(), data.records(session.poll)
    for at, variable in enumerate(data.variables):
        cells = _cells(variable, [row[at] for row in polled(data.rows, session.poll)], session)
        if any(isinstance(cell, str) for cell in cells.values()):
            columns[at] = columns[at]._replace(kind="text", format="")
        for record, row in zip(polled(records, session.poll), data.rows, strict=True):
            record[at] = cells[row[at]]
    return columns, records


def _cells(variable: Variable, values: list[Value], session: Session) -> dict[Value, Cell]:
    """Numbers stay numbers unless their format makes one of them look different."""
    distinct = dict.fromkeys(polled(values, session.poll))
    plain = {value: as_text(value) for value in polled(distinct, session.poll)}
    texts = plain
    if variable.format:
        try:
            write = parse_format(suited(variable.format, variable.is_text), session.formats).write
            texts = {value: write(value).strip(" ") for value in polled(plain, session.poll)}
        except Fault as fault:
            session.warn_once(f"{fault} {variable.name} is shown without it.")
    cells: dict[Value, Cell] = {None: None}
    keeps_numbers = texts == plain
    for value, text in polled(texts.items(), session.poll):
        if isinstance(value, float | int) and keeps_numbers:
            cells[value] = int(value) if value % 1 == 0 else Fraction(text)
        elif value is None and keeps_numbers and text.isdecimal():
            cells[value] = int(text)  # OPTIONS MISSING=0
        elif (value, text) != (None, "."):
            cells[value] = text or None
    return cells
