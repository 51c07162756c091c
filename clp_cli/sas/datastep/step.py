"""A whole DATA step: its data sets, and the loop that runs its statements."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from clp_cli.base.text import listed
from clp_cli.inputs.statements.source import Source
from clp_cli.sas.builtins.values import Fault
from clp_cli.sas.data.datasets import DataSet, Record, Variable, polled
from clp_cli.sas.data.libraries import NEXT
from clp_cli.sas.datastep import flow
from clp_cli.sas.datastep.flow import Action
from clp_cli.sas.datastep.infile import DATA_LINES, Infile
from clp_cli.sas.datastep.input import input_statement
from clp_cli.sas.datastep.layout import read_file_name
from clp_cli.sas.datastep.put import Outfiles
from clp_cli.sas.datastep.reading import Reader
from clp_cli.sas.datastep.statements import Statements
from clp_cli.sas.expressions.calls import function_call
from clp_cli.sas.expressions.parser import Expressions
from clp_cli.sas.expressions.vector import Slot, Vector
from clp_cli.sas.limits import MAX_CELLS, MAX_ROWS, MAX_TEXT_LENGTH
from clp_cli.sas.selection import Condition, Reference, Selection, read_name, read_where_statement
from clp_cli.sas.session import Aborted, Session
from clp_cli.sas.syntax.origins import DataLines
from clp_cli.sas.syntax.tokens import Cursor, Token


class _Output:
    def __init__(self, reference: Reference) -> None:
        self.reference = reference
        self.rows: list[Record] = []
        self.cells = 0


class DataStep:
    def __init__(self, code: Source, data_lines: DataLines | None, session: Session) -> None:
        self._session = session
        self._cursor = cursor = Cursor(code, session.poll)
        self._head = cursor.advance()
        self._vector = vector = Vector(session)
        vector.place = cursor.place(self._head)
        self._parser = parser = Expressions(cursor, vector, function_call)
        self._counter = vector.automatic("_N_")
        vector.automatic("_ERROR_")
        if "_INFILE_" in code.text.upper():
            vector.automatic("_INFILE_", " " * MAX_TEXT_LENGTH)

        self._outputs = self._read_outputs()
        self._has_output_statement = False
        #: The KEEP, DROP and RENAME statements, and the variables that they leave.
        self._selection = Selection(cursor)
        self._kept: list[Slot] = []
        self._variables: list[Variable] = []
        #: Where the text is in a row.
        self._texts: list[int] = []
        self._data_lines = data_lines
        #: Each source has one pointer, however many statements name it. None is the data lines.
        self._infiles: dict[Path | None, Infile] = {}
        self._source: Path | None = None
        self._outfiles = Outfiles(parser)
        self._readers: list[Reader] = []
        #: WHERE statements that stand before any SET or MERGE.
        self._early_where: list[Condition] = []
        #: What must be done between parsing and running, and the token to blame if it fails.
        self._preparations: list[tuple[Token, Action]] = []
        self._body = Statements(parser, self._statement_readers()).block()
        for name, token in parser.early_edges.items():
            raise cursor.error(f"{name} needs a BY statement that names the variable.", token)
        if self._early_where and len(self._readers) != 1:
            message = "WHERE must follow the SET or MERGE statement that it is meant for."
            raise code.semantic_error(self._early_where[0].start, message)

    def run(self) -> None:
        """Nothing is written until all the statements have run."""
        vector, session = self._vector, self._session
        for slot in polled(vector.slots, session.poll):
            if slot.length is None and not slot.assigned and slot.retained:
                slot.hidden = True  # Named in RETAIN alone.
            vector.settle(slot, 0)
        if unset := [slot for slot in vector.visible() if not slot.assigned]:
            # One that is only declared makes an empty column, but one that is used is a slip.
            tell = session.warn_once if any(slot.used for slot in unset) else session.log.note
            tell(f"{vector.place}: Nothing gives a value to {listed([it.name for it in unset])}.")
        everything = DataSet("This step", vector.variables(), ())
        positions, self._variables = self._selection.columns(everything, session, writing=True)
        visible = vector.visible()
        self._kept = [visible[at] for at in positions]
        self._texts = [at for at, slot in enumerate(self._kept) if slot.length]
        session.environment.start_step()
        for token, prepare in self._preparations:
            with self._cursor.blaming(token):
                prepare()
        with self._cursor.blaming(self._head):
            self._loop()
            self._outfiles.close()
        for output in self._outputs:
            output.reference.write(DataSet("", self._variables, output.rows), session)

    def _loop(self) -> None:
        vector, values = self._vector, self._vector.values
        resets = [
            (slot.index, slot.missing)
            for slot in vector.slots
            if not slot.retained and not vector.retains_all
        ]
        passes, reads = 0, -1
        while reads != vector.reads:
            passes, reads = passes + 1, vector.reads
            self._session.poll()
            values[self._counter.index] = float(passes)
            try:
                with suppress(flow.Return):
                    self._body()
                if not self._has_output_statement:
                    self._write_row(self._outputs)
            except flow.Delete:
                pass
            except flow.Stop:
                return
            for index, missing in resets:
                values[index] = missing
            for infile in self._infiles.values():
                infile.held = "" if infile.held == "@" else infile.held
            self._outfiles.start_pass()

    def _write_row(self, outputs: list[_Output]) -> None:
        if not outputs:
            return
        values = self._vector.values
        row = [values[slot.index] for slot in self._kept]
        cells = len(row)
        for at in self._texts:
            row[at] = text = str(row[at]).rstrip(" ")
            cells += len(text) // 8  # Eight letters take the memory of a cell.
        for output in outputs:
            output.rows.append(row)
            output.cells += cells
            if output.cells > MAX_CELLS or len(output.rows) > MAX_ROWS:
                raise Fault(
                    f"{output.reference.name} is past the limit of {MAX_ROWS:,} rows or "
                    f"{MAX_CELLS:,} cells. Check that the step's loops end."
                )

    # Parsing

    def _read_outputs(self) -> list[_Output]:
        cursor, references = self._cursor, []
        for _ in cursor.until(";"):
            if cursor.at("/"):
                raise cursor.error("Views and the other options after '/' are not supported.")
            references.append(Reference(cursor))
        references = references or [Reference(cursor, NEXT)]
        return [_Output(it) for it in references if it.name.member.upper() != "_NULL_"]

    def _statement_readers(self) -> dict[str, Callable[[], Action | None]]:
        return {
            "ABORT": self._abort,
            "BY": self._by_statement,
            "DROP": lambda: self._list_statement("DROP"),
            "FILE": self._outfiles.file_statement,
            "INFILE": self._infile_statement,
            "INPUT": self._input_statement,
            "KEEP": lambda: self._list_statement("KEEP"),
            "MERGE": lambda: self._set_statement(merging=True),
            "OUTPUT": self._output_statement,
            "PUT": lambda: self._outfiles.put_statement(to_log=False),
            "PUTLOG": lambda: self._outfiles.put_statement(to_log=True),
            "RENAME": lambda: self._list_statement("RENAME"),
            "SET": lambda: self._set_statement(merging=False),
            "WHERE": self._where_statement,
        }

    def _abort(self) -> Action:
        location = self._cursor.source.locate(self._cursor.token.start)
        self._cursor.skip_statement()

        def run() -> None:
            raise Aborted(location.describe("The program ended itself with ABORT."))

        return run

    def _list_statement(self, keyword: str) -> None:
        self._selection.read_list(keyword)
        self._cursor.expect(";")

    def _output_statement(self) -> Action:
        self._has_output_statement = True
        outputs = []
        for _ in self._cursor.until(";"):
            name = str(read_name(self._cursor))
            named = [it for it in self._outputs if str(it.reference.name) == name]
            if not named:
                raise Fault(f"The DATA statement does not name {name}.")
            outputs += named
        return lambda: self._write_row(outputs or self._outputs)

    def _set_statement(self, merging: bool) -> Action:
        token = self._cursor.token
        self._readers.append(reader := Reader(self._parser, merging))
        reader.where = self._early_where
        self._preparations.append((token, reader.prepare))
        return reader.read

    def _by_statement(self) -> None:
        if not self._readers:
            raise Fault("BY must follow a SET or MERGE statement.")
        self._readers[-1].read_by_statement()

    def _where_statement(self) -> None:
        if self._readers:
            self._readers[-1].where = read_where_statement(self._cursor, self._readers[-1].where)
        else:
            self._early_where = read_where_statement(self._cursor, self._early_where)

    def _infile(self, path: Path | None) -> Infile:
        if path not in self._infiles:
            self._source = self._source if self._infiles else path
            self._infiles[path] = Infile(self._parser, self._data_lines)
            self._preparations.append((self._cursor.token, self._infiles[path].prepare))
        return self._infiles[path]

    def _infile_statement(self) -> Action:
        with self._cursor.blaming(self._cursor.token):
            file = read_file_name(self._parser, *DATA_LINES)
            path = file.path if file else None
            self._infile(path).read_options(file)

        def run() -> None:
            self._source = path

        return run

    def _input_statement(self) -> Action:
        self._infile(self._source)
        return input_statement(self._parser, lambda: self._infiles[self._source])
