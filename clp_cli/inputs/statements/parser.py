"""Turns the statements of standard mode into the parts of a model.

Declarations are read first, wherever they stand. So a name may be used before its VARIABLE or
ARRAY statement, and GCC and PACK, whose meaning depends on domains, see the final ones.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from clp_cli.base.errors import SemanticError
from clp_cli.inputs.domains import Declaration
from clp_cli.inputs.statements import combinatorial, linear
from clp_cli.inputs.statements.cursor import Cursor
from clp_cli.inputs.statements.declarations import Declared, bound
from clp_cli.inputs.statements.keywords import PRESENTATION, SCHEDULING
from clp_cli.inputs.statements.lexer import Token
from clp_cli.inputs.statements.scope import Scope
from clp_cli.inputs.statements.source import Poll, Statement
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
        self._rounded: set[str] = set()

    def _cursors(self, keyword: str) -> Iterator[Cursor]:
        for statement in self._statements:
            if statement.keyword == keyword:
                yield self._cursor(statement)

    def _cursor(self, statement: Statement) -> Cursor:
        def rounded(token: Token, fraction: Number) -> None:
            if token.text not in self._rounded and len(self._rounded) < _ROUNDINGS_NOTED:
                self._rounded.add(token.text)
                place = statement.source.locate(token.offset).place
                self._monitor.note(f"{place}: {token.text} is read as {fraction}.")

        self._poll()
        return Cursor(statement, self._poll, rounded)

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
        for index, name in enumerate(names):
            if (other := self._position[name.upper()]) != index:
                raise SemanticError(
                    f"Statements cannot tell the columns {name} and {names[other]} apart, since "
                    f"they are the same in upper case. Rename one."
                )
        return self._declared.declarations(self._position)

    def parts(self, variables: Sequence[Variable], objective: Objective | None) -> Parts:
        declared = [self._position[key] for key in self._declared.names]
        scope = Scope(variables, self._position, declared, self._monitor)
        for cursor in self._cursors("ARRAY"):
            for _ in cursor.groups():
                combinatorial.array(cursor, scope)
        constraints: list[Constraint] = []
        options: dict[str, tuple[Number, Origin]] = {}
        for statement in self._statements:
            keyword, cursor = statement.keyword, self._cursor(statement)
            if keyword == "LINCON":
                constraints += linear.lincon(cursor, scope)
            elif keyword == "REIFY":
                constraints += linear.reify(cursor, scope)
            elif keyword in _GLOBAL_CONSTRAINTS:
                read = _GLOBAL_CONSTRAINTS[keyword]
                constraints += [read(cursor, scope) for _ in cursor.groups()]
            elif keyword in ("MAXIMIZE", "MINIMIZE"):
                if objective is not None:
                    message = f"the model already has an objective, at {objective.origin}"
                    raise statement.source.semantic_error(statement.start, message)
                objective = linear.objective(cursor, scope)
            elif keyword == "OBJ":
                options |= _objective_options(cursor)
            elif keyword in PRESENTATION:
                place = statement.source.locate(statement.start).place
                self._monitor.note(f"{place}: {keyword} only affects presentation; it is skipped.")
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
