"""Turns the statements of standard mode into the parts of a model.

Declarations are read first, wherever they stand. So a name may be used before its VARIABLE or
ARRAY statement, and GCC and PACK, whose meaning depends on domains, see the final ones.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from clp_cli.base.deadline import Poll
from clp_cli.base.errors import SemanticError
from clp_cli.base.text import listed
from clp_cli.inputs.domains import Declaration
from clp_cli.inputs.statements import combinatorial, linear
from clp_cli.inputs.statements.cursor import Cursor
from clp_cli.inputs.statements.declarations import Declared, bound
from clp_cli.inputs.statements.keywords import PRESENTATION, SCHEDULING
from clp_cli.inputs.statements.lexer import Token
from clp_cli.inputs.statements.plain import PlainReader
from clp_cli.inputs.statements.scope import Scope
from clp_cli.inputs.statements.source import Source, Statement
from clp_cli.model import Constraint, Number, Objective, Origin, Variable
from clp_cli.solver.interface import Monitor

_GLOBAL_CONSTRAINTS: dict[str, Callable[[Cursor, Scope], Constraint]] = {
    "ALLDIFF": combinatorial.alldiff,
    "FOREACH": combinatorial.foreach,
    "ELEMENT": combinatorial.element,
    "GCC": combinatorial.gcc,
    "LEXICO": combinatorial.lexico,
    "PACK": combinatorial.pack,
    "TABLE": combinatorial.table,
    "CUMULATIVE": combinatorial.cumulative,
}

_ROUNDINGS_NOTED = 10


class Parts(NamedTuple):
    constraints: list[Constraint]
    objective: Objective | None
    #: The OBJ statement's LB, UB and TOL.
    objective_options: dict[str, tuple[Number, Origin]]


class Parser:
    """Call `declared_names`, `declarations` and `parts`, in that order."""

    def __init__(self, statements: Sequence[Statement], monitor: Monitor, poll: Poll) -> None:
        self._statements = statements
        self._monitor = monitor
        self._poll = poll
        self._declared = Declared(monitor)
        self._position: dict[str, int] = {}
        self._twins: dict[str, int] = {}
        self._rounded: set[str] = set()

    def _cursors(self, keyword: str) -> Iterator[Cursor]:
        for statement in self._statements:
            if statement.keyword == keyword:
                yield self._cursor(statement)

    def _cursor(self, statement: Statement) -> Cursor:
        self._poll()
        return Cursor(statement, self._poll, partial(self._note_rounding, statement.source))

    def _note_rounding(self, source: Source, token: Token, fraction: Number) -> None:
        if token.text not in self._rounded and len(self._rounded) < _ROUNDINGS_NOTED:
            self._rounded.add(token.text)
            place = source.locate(token.offset).place
            self._monitor.note(f"{place}: {token.text} is read as {fraction}.")

    def declared_names(self) -> list[str]:
        for keyword, source, start, *_ in self._statements:
            if keyword in SCHEDULING:
                raise source.semantic_error(
                    start,
                    f"{keyword} belongs to scheduling mode, and this is a standard problem; "
                    f"the two cannot be mixed",
                )
        for cursor in self._cursors("VARIABLE"):
            self._declared.read(cursor)
        return list(self._declared.names.values())

    def declarations(self, names: Sequence[str]) -> list[Declaration]:
        """The VARIABLE statements' bounds, given all of the model's variables."""
        self._position = {name.upper(): index for index, name in enumerate(names)}
        if len(self._position) < len(names):
            spellings = Counter(map(str.upper, names))
            self._twins = {it: at for at, it in enumerate(names) if spellings[it.upper()] > 1}
            if self._declared.names:
                raise SemanticError(
                    f"A VARIABLE statement cannot tell the columns {listed(list(self._twins))} "
                    "apart, since they are the same in upper case. Rename one, or use LINCON."
                )
            for name in self._twins:
                self._position.pop(name.upper(), None)
        return self._declared.declarations(self._position)

    def parts(self, variables: Sequence[Variable], objective: Objective | None) -> Parts:
        declared = [self._position[key] for key in self._declared.names]
        # Frees the objects that it keeps for each name, before the rows need the memory.
        self._declared = Declared(self._monitor)
        scope = Scope(variables, self._position, self._twins, declared, self._monitor)
        for cursor in self._cursors("ARRAY"):
            for _ in cursor.groups():
                combinatorial.array(cursor, scope)
        constraints: list[Constraint] = []
        options: dict[str, tuple[Number, Origin]] = {}
        plain: PlainReader | None = None
        for statement in self._statements:
            keyword, source = statement.keyword, statement.source
            if plain and (keyword != "LINCON" or source is not plain.source):
                constraints += plain.take_rows()
            if plain is None or source is not plain.source:
                rounded = partial(self._note_rounding, source)
                plain = PlainReader(source, scope, self._poll, self._cursor, rounded)
            if keyword == "LINCON":
                plain.lincon(statement)
                continue
            cursor = self._cursor(statement)
            if keyword == "REIFY":
                constraints += linear.reify(cursor, scope)
            elif keyword in _GLOBAL_CONSTRAINTS:
                read = _GLOBAL_CONSTRAINTS[keyword]
                constraints += [read(cursor, scope) for _ in cursor.groups()]
            elif keyword in ("MAXIMIZE", "MINIMIZE"):
                if objective is not None:
                    message = f"the model already has an objective, at {objective.origin}"
                    raise statement.source.semantic_error(statement.start, message)
                objective = plain.objective(statement)
            elif keyword == "OBJ":
                options |= _objective_options(cursor)
            elif keyword in PRESENTATION:
                place = statement.source.locate(statement.start).place
                self._monitor.note(f"{place}: {keyword} only affects presentation; it is skipped.")
        constraints += plain.take_rows() if plain else []
        return Parts(constraints, objective, options)


def _objective_options(cursor: Cursor) -> dict[str, tuple[Number, Origin]]:
    options = {}
    while not cursor.at_end:
        token = cursor.token
        if cursor.following.key != "=" and token.key not in ("LB", "UB", "TOL"):
            raise cursor.unexpected("LB=, UB= or TOL= (MAXIMIZE and MINIMIZE state an objective)")
        option = cursor.keyword(("LB", "UB", "TOL"), "an OBJ option")
        cursor.expect("=")
        value = bound(cursor)
        if value is not None:
            if option == "TOL" and value < 0:
                raise cursor.semantic_error("the tolerance cannot be negative", token)
            options[option] = (value, cursor.origin(token))
        cursor.accept(",")
    return options
