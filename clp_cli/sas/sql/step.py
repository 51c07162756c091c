"""A PROC SQL step. Each statement runs as it arrives, so macro code can read its results."""

from clp_cli.inputs.statements.source import Source
from clp_cli.sas.session import Session
from clp_cli.sas.sql.statements import Settings, run_statement
from clp_cli.sas.syntax.tokens import Cursor

#: These concern the log, the layout or SAS's own way of working.
_SWITCHES = (
    "_METHOD", "_TREE", "DOUBLE", "ERRORSTOP", "EXEC", "FEEDBACK", "FLOW", "NODOUBLE",
    "NOERRORSTOP", "NOFEEDBACK", "NOFLOW", "NONUMBER", "NOPROMPT", "NOSORTMSG", "NOSTIMER",
    "NOTHREADS", "NOWARN", "NOWARNRECURS", "NUMBER", "REMERGE", "SORTMSG", "STIMER", "THREADS",
    "WARNRECURS",
)  # fmt: skip
_VALUED = ("BUFFERSIZE", "MAGIC", "UBUFSIZE", "UNDO_POLICY")
_FOLLOWED = ("INOBS", "NOPRINT", "OUTOBS", "PRINT")


class SqlStep:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._settings = Settings()

    def run(self, code: Source) -> None:
        """Takes the PROC SQL statement too."""
        session, rows = self._session, 0
        cursor = Cursor(code, session.poll)
        with cursor.blaming(cursor.token):
            if word := cursor.accept("PROC", "RESET"):
                cursor.accept("SQL")
                self._read_options(cursor)
            else:
                session.environment.start_step()
                rows = run_statement(cursor, self._settings, session)
        if word != "RESET":
            for name, value in (("SQLOBS", rows), ("SQLRC", 0)):
                table = session.symbols.holder(name) or session.symbols.globals
                session.symbols.set(name, str(value), table)

    def _read_options(self, cursor: Cursor) -> None:
        for _ in cursor.until(";"):
            option = cursor.keyword((*_FOLLOWED, *_SWITCHES, *_VALUED), "an option of PROC SQL")
            if option in ("PRINT", "NOPRINT"):
                self._settings = self._settings._replace(prints=option == "PRINT")
            elif option in ("INOBS", "OUTOBS"):
                most = cursor.row_limit() if cursor.accept("=") else None
                if option == "INOBS":
                    self._settings = self._settings._replace(most_read=most)
                else:
                    self._settings = self._settings._replace(most_written=most)
            elif option in _VALUED or (option == "FLOW" and cursor.at("=")):
                cursor.expect("=")
                cursor.advance()
                while cursor.token.number is not None:
                    cursor.advance()
