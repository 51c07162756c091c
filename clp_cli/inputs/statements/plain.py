"""The quick way through linear statements. It gives just what `linear.py` would.

A compiled scanner reads the plain rows, and `linear.py` each row that it declines.
"""

from collections.abc import Callable, Iterator

from clp_cli.base.deadline import Poll
from clp_cli.base.numerals import NumberTooLarge, parse_number, rounded_fraction, simplest
from clp_cli.engine.text.sums import SumScanner
from clp_cli.inputs.bulk import records
from clp_cli.inputs.statements import linear
from clp_cli.inputs.statements.cursor import Cursor
from clp_cli.inputs.statements.lexer import NUMBER, Token
from clp_cli.inputs.statements.scope import Scope
from clp_cli.inputs.statements.source import Source, Statement
from clp_cli.model import Linear, Number, Objective, Origin

_CHARACTERS_PER_POLL = 1 << 14
_WORDS_PER_POLL = 4096
#: Within these sizes, no arithmetic in a plain row can reach the limit on digits.
_LONGEST_NUMERAL = 40
_LARGEST = 10**100


class _Words:
    """Gives the scanner the meaning of names and numerals. It must not refer back to the reader."""

    def __init__(self, scope: Scope, poll: Poll, rounded: Callable[[Token, Number], None]) -> None:
        self._scope = scope
        self._poll = poll
        self._rounded = rounded
        self._words = 0

    def _count_word(self) -> None:
        self._words += 1
        if self._words % _WORDS_PER_POLL == 0:
            self._poll()

    def variable(self, name: str) -> int | None:
        self._count_word()
        return self._scope.find(name)

    def number(self, text: str, offset: int) -> Number | None:
        self._count_word()
        try:
            value = parse_number(text) if len(text) <= _LONGEST_NUMERAL else None
        except NumberTooLarge:
            return None
        if value is None or max(value.numerator, value.denominator) > _LARGEST:
            return None
        if isinstance(value, int) or (fraction := rounded_fraction(value)) is None:
            return value
        self._rounded(Token(NUMBER, text, "", offset), fraction)
        return fraction


class PlainReader:
    """Reads the linear statements of one source. It holds rows back, to finish them in bulk."""

    def __init__(
        self,
        source: Source,
        scope: Scope,
        poll: Poll,
        cursor_for: Callable[[Statement], Cursor],
        rounded: Callable[[Token, Number], None],
    ) -> None:
        self.source = source
        self._scope = scope
        self._poll = poll
        self._cursor_for = cursor_for
        self._rows: list[Linear] = []
        words = _Words(scope, poll, rounded)
        self._scanner = SumScanner(source.text, words.variable, words.number)
        self._polled_at = 0

    def lincon(self, statement: Statement) -> None:
        scanner, at = self._scanner, statement.body
        cursor: Cursor | None = None
        while not scanner.read_rows(at, statement.end, _CHARACTERS_PER_POLL):
            self._finish_rows()
            at = scanner.at
            if not scanner.has_declined:
                continue
            if cursor is None or cursor.statement.end < at:
                end = self.source.text.index(";", at) if statement.is_run else statement.end
                cursor = self._cursor_for(statement._replace(body=at, end=end))
            else:
                cursor.resume_at(at)
            self._rows += linear.comparison(cursor, self._scope)
            if linear.has_more(cursor):
                at = cursor.token.offset
            elif cursor.statement.end < statement.end:
                at = scanner.next_body(cursor.statement.end, statement.end)
            else:
                return
        if scanner.at - self._polled_at > _CHARACTERS_PER_POLL:
            self._finish_rows()

    def objective(self, statement: Statement) -> Objective:
        """Reads an objective. The rows that were held back must have been taken first."""
        scanner, cursor = self._scanner, self._cursor_for(statement)
        if not scanner.read_sum(statement.body, statement.end):
            return linear.objective(cursor, self._scope)
        row = next(self._scanned())
        maximize = statement.keyword == "MAXIMIZE"
        return Objective(row.variables, row.coefficients, maximize, -row.rhs, cursor.origin())

    def take_rows(self) -> list[Linear]:
        self._finish_rows()
        rows, self._rows = self._rows, []
        return rows

    def _finish_rows(self) -> None:
        self._poll()
        self._polled_at = self._scanner.at
        if self._scanner.offsets:
            self._rows += self._scanned()

    def _scanned(self) -> Iterator[Linear]:
        scanner = self._scanner
        origins = records(Origin, self.source.places(scanner.offsets), scanner.labels)
        terms = scanner.variables, scanner.coefficients
        rows = records(Linear, *terms, scanner.relations, map(simplest, scanner.sides), origins)
        scanner.clear()
        return rows
