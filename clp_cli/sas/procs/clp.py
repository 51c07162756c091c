"""A PROC CLP step: finds its data sets, runs the procedure, and keeps what it writes."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import compress
from pathlib import Path
from typing import Any, cast

from clp_cli.base.deadline import never_stop
from clp_cli.inputs.model_files import model_file_format
from clp_cli.inputs.statements.keywords import SCHEDULING
from clp_cli.inputs.statements.source import Source
from clp_cli.inputs.statements.step import DataSetName, Step, parse_step
from clp_cli.options import Options, fields_with
from clp_cli.procedure.delivery import check_output, open_sink, paths
from clp_cli.procedure.run import run_procedure
from clp_cli.report.status import Result
from clp_cli.sas.data.datasets import DataSet, Record, Variable, from_records
from clp_cli.sas.data.libraries import NEXT, Name
from clp_cli.sas.limits import MAX_CELLS, MAX_ROWS, MAX_TEXT_LENGTH
from clp_cli.sas.selection import Selection
from clp_cli.sas.session import Session
from clp_cli.sas.syntax.tokens import Cursor, blaming
from clp_cli.tables.read.build import table_from_records
from clp_cli.tables.sink import Records, Sink
from clp_cli.tables.table import Cell, Column, Table

_INPUTS = fields_with("proc", "input")


def run_clp(code: Source, session: Session) -> Result:
    """Raises `ClpError`. The caller prints the status line."""
    session.context.output.steps += 1
    step, flags = parse_step(code, session.poll), session.flags
    place = code.locate(len(code.text) - len(code.text.lstrip())).place
    options = Options(**step.options).within_range(session.warn_once, step.spellings)
    if options.findallsolns and _is_scheduling(step):
        if not flags.findallsolns:
            session.warn_once(f"{place}: FINDALLSOLNS is ignored in scheduling mode, as in SAS.")
        options = options._replace(findallsolns=None)
    inputs: dict[str, Any] = {
        role: _input(code, written, session)
        for role, written in step.data_sets.items()
        if role in _INPUTS and getattr(flags, role) is None
    }
    options = options._replace(**inputs).overridden_by(flags)
    has_table = options.condata is not None and not model_file_format(options.condata)
    if has_table and options.usecondatavars is None and step.declares_variables:
        options = options._replace(usecondatavars=False)
    outputs: dict[str, Any] = {
        role: _Output(code, written, getattr(flags, role), session)
        for role, written in step.data_sets.items()
        if role not in _INPUTS
    }
    is_partial = "out" in outputs and outputs["out"].drops_columns and not _is_scheduling(step)
    if is_partial and flags.verify is not None:
        options = options._replace(complete=True)
    files = paths(options, _INPUTS)
    for role, output in outputs.items():
        output.check(f"--{role}", files)
    for output in [it for it in outputs.values() if it.path is None][1:]:
        output.waits = True

    stated = {field: it for field, it in step.spellings.items() if getattr(flags, field) is None}
    # A step's data sets serve its ordinary runs, so --verify and --nosolve pass over them quietly.
    if flags.verify is not None or flags.nosolve:
        written = {role: it for role, it in outputs.items() if role not in stated}
    else:
        written = outputs
    context = session.context._replace(stated=stated)
    result = run_procedure(options._replace(**written), context, step.statements)

    if not outputs:
        session.libraries.mark_unmade(NEXT, f"PROC CLP ({place}), had it named an output")
    session.just_shown = []
    for output in outputs.values():
        output.register(place)
    return result


def _is_scheduling(step: Step) -> bool:
    has_statements = any(statement.keyword in SCHEDULING for statement in step.statements)
    return has_statements or not step.data_sets.keys().isdisjoint(fields_with("scheduling"))


def _reference(code: Source, written: DataSetName, session: Session) -> tuple[Name, Selection]:
    selection = Selection(Cursor(code, session.poll, written.options_offset))
    if written.options.strip():
        selection.read_options()
    with blaming(code, written.offset):
        name = session.libraries.resolve(Name(written.name, written.library, written.path))
    return name, selection


def _input(code: Source, written: DataSetName, session: Session) -> str | Table:
    """A file is passed on as it is, which keeps its decimals exact and its line numbers."""
    name, selection = _reference(code, written, session)
    with blaming(code, written.offset):
        found = session.libraries.find(name)
        if isinstance(found, Path) and selection.changes_nothing:
            return str(found)
        data = session.libraries.read(name)
    data = selection.apply(data, session)
    records = data.records(session.poll)
    return session.context.deadline.wait_for(
        lambda: table_from_records(data.name, data.columns(), records)
    )


class _Output(Sink):
    """Applies the data set options, passes the rows on, and keeps them for later steps.

    It never polls: the best solution must get through even after the deadline.
    """

    def __init__(
        self, code: Source, written: DataSetName, flag: str | None, session: Session
    ) -> None:
        self._session = session
        self._blame = partial(blaming, code, written.offset)
        self._name, self._selection = _reference(code, written, session)
        with self._blame():
            own_file = None if flag else session.libraries.destination(self._name)
        #: None is standard output.
        self.path = flag or (str(own_file) if own_file else None)
        self._has_own_file = own_file is not None
        #: Whether to print only at the end, because another data set has standard output first.
        self.waits = False
        self._target = Sink()
        self._columns: Sequence[Column] = ()
        self._positions: list[int] | None = None
        self._condition: Callable[[Record], bool] | None = None
        #: The rows for later steps. None before `start`, and once there are too many to keep.
        self._records: list[Sequence[Cell]] | None = None

    @property
    def drops_columns(self) -> bool:
        selection = self._selection
        return (selection.keep is not None or bool(selection.drop)) and not selection.renamings

    def check(self, flag: str, files: dict[str, str]) -> None:
        if self.path:
            with self._blame():
                check_output(flag, self.path, files)
            files[flag] = self.path

    def start(self, columns: Sequence[Column]) -> None:
        """May come again after `discard`, to begin anew."""
        self._columns, self._records = columns, []
        if not self._selection.changes_nothing:
            text_length = MAX_TEXT_LENGTH // 100
            lengths = (text_length if it.kind in ("text", "mixed") else 0 for it in columns)
            data = DataSet(
                str(self._name), list(map(Variable, [it.name for it in columns], lengths)), ()
            )
            self._positions, variables = self._selection.columns(data, self._session, writing=True)
            self._columns = [
                columns[at]._replace(name=variable.name)
                for at, variable in zip(self._positions, variables, strict=True)
            ]
            if self._selection.conditions and columns:
                kept = data._replace(variables=variables)
                self._condition = self._selection.condition(kept, self._session)
        if not self.waits:
            self._open()

    def _open(self) -> None:
        self._target = open_sink(self.path, self._session.context.output)
        self._target.start(self._columns)

    def write(self, records: Records) -> None:
        if self._positions is not None:
            records = [[record[at] for at in self._positions] for record in records]
        if self._condition:
            rows = from_records("", self._columns, records, never_stop).rows
            records = list(compress(records, map(self._condition, rows)))
        self._target.write(records)
        if self._records is not None:
            self._records += records
            rows_kept = min(MAX_ROWS, MAX_CELLS // max(1, len(self._columns)))
            if len(self._records) > rows_kept and not self.waits:
                self._records = None

    def finish(self) -> None:
        if self.waits:
            self._open()
            self._target.write(self._records or ())
        self._target.finish()

    def discard(self) -> None:
        self._target.discard()

    def register(self, place: str) -> None:
        libraries, name = self._session.libraries, self._name
        if self._records is not None:
            if all(column.kind == "number" for column in self._columns):
                # These are the solver's integers, perhaps millions, and need no converting.
                rows = cast(list[Record], self._records)
                data = from_records(str(name), self._columns, (), never_stop)._replace(rows=rows)
            else:
                data = from_records(str(name), self._columns, self._records, never_stop)
            libraries.register(name, data)
            if self.path is None:
                self._session.just_shown.append(data)
        elif self._has_own_file and self._columns:
            libraries.register(name, None)
        else:
            why = (
                f"wrote more than the {MAX_ROWS:,} rows or {MAX_CELLS:,} cells that are kept"
                if self._columns
                else "does not write it"
            )
            libraries.mark_unmade(name, f"PROC CLP ({place}), which {why}")
