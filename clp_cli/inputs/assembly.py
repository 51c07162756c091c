"""Joins the Constraint data set and the statements into one model."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from clp_cli.base.deadline import polling
from clp_cli.base.errors import SemanticError
from clp_cli.base.numerals import NO_BOUND, Infinite, format_number, rounded_fraction
from clp_cli.base.spelling import corrected
from clp_cli.base.text import listed
from clp_cli.inputs.domains import Declaration, resolve_domains
from clp_cli.model import Constraint, Linear, Model, Number, Objective, Origin
from clp_cli.solver.interface import Monitor

if TYPE_CHECKING:
    from clp_cli.inputs.statements.source import Statement

__all__ = ["Assembly", "Condata", "Declaration", "assemble"]


class Condata(NamedTuple):
    """A Constraint data set. Its parts name a variable by its position in `names`."""

    names: Sequence[str] = ()
    rows: Sequence[Linear] = ()
    declarations: Sequence[Declaration] = ()
    objective: Objective | None = None


class Assembly(NamedTuple):
    model: Model
    #: The OBJ statement's TOL=, if it has one.
    tolerance: Number | None = None


def assemble(
    condata: Condata | None,
    statements: Sequence["Statement"] = (),
    *,
    domain: tuple[Number | None, Number | None] = (0, None),
    use_condata_vars: bool = True,
    obj_lb: Number | None = None,
    obj_ub: Number | None = None,
    monitor: Monitor | None = None,
    poll: Callable[[], None] = lambda: None,
) -> Assembly:
    """Builds the model. `poll` is called every few milliseconds, and raises to end the run."""
    monitor = monitor or Monitor()
    condata = condata or Condata()
    parser = None
    if statements:
        from clp_cli.inputs.statements.parser import Parser

        parser = Parser(statements, monitor, poll)
    declared = parser.declared_names() if parser else []
    names = _variable_names(declared, condata.names, use_condata_vars, monitor)
    if not names:
        raise SemanticError(
            "The model has no variables. Declare them in a VARIABLE statement (--var), "
            "or give a Constraint data set and USECONDATAVARS=1."
        )
    declared_only = len(names) - len(condata.names)
    condata = _renumbered(condata, names, poll)
    stated = parser.declarations(names) if parser else []
    domain = _unrounded(domain[0], "--domain", monitor), _unrounded(domain[1], "--domain", monitor)
    variables = resolve_domains(names, stated, condata.declarations, domain, monitor, poll)
    constraints: list[Constraint] = list(condata.rows)
    objective, limits = condata.objective, {}
    if parser:
        parts = parser.parts(variables, objective)
        constraints += parts.constraints
        _warn_of_namesakes(condata, parts.constraints, monitor, poll)
        objective, limits = parts.objective, parts.objective_options
        if use_condata_vars and 0 < declared_only < len(names):
            _warn_of_strays(names, declared_only, parts.constraints, objective, monitor, poll)
    for key, flag, given in (("LB", "--obj-lb", obj_lb), ("UB", "--obj-ub", obj_ub)):
        if (value := _unrounded(given, flag, monitor)) is not None:
            limits[key] = (value, Origin(flag))
    if objective is None and "TOL" in limits:
        monitor.warning(f"{limits['TOL'][1]}: TOL= has no effect, since there is no objective.")
    model = Model(variables, constraints, _bounded(objective, limits, monitor))
    return Assembly(model, limits["TOL"][0] if "TOL" in limits else None)


def _unrounded(value: Number | None, flag: str, monitor: Monitor) -> Number | None:
    """A flag's number means what it would in a statement or a data set."""
    if value is None or (simple := rounded_fraction(value)) is None:
        return value
    monitor.note(f"{flag}: {format_number(value)} is read as {simple}.")
    return simple


def _variable_names(
    declared: list[str], columns: Sequence[str], use_columns: bool, monitor: Monitor
) -> Sequence[str]:
    """In output order. Setting a column's bounds by VARIABLE neither moves nor respells it."""
    if use_columns:
        if not declared:
            return columns
        taken = {name.upper() for name in columns}
        return [*(name for name in declared if name.upper() not in taken), *columns]
    taken = {name.upper() for name in declared}
    if ignored := [name for name in columns if name.upper() not in taken]:
        monitor.warning(
            f"These CONDATA columns are in no VARIABLE statement, so they are left out of every "
            f"row: {listed(ignored, 100)}. USECONDATAVARS=1 makes them variables."
        )
    return declared


def _warn_of_strays(
    names: Sequence[str],
    count: int,
    constraints: Sequence[Constraint],
    objective: Objective | None,
    monitor: Monitor,
    poll: Callable[[], None],
) -> None:
    """The first `count` names are no columns. One that nothing uses may be a column misspelt."""
    unused = set(range(count)).difference(objective.variables if objective else ())
    for constraint in constraints:
        poll()
        unused.difference_update(constraint.scope())
    if strays := [names[index] for index in sorted(unused)]:
        meant = corrected(strays[0], names[count:])
        hint = f" Is {strays[0]} meant to be {meant}?" if meant else ""
        monitor.warning(
            f"VARIABLE adds to the model's columns, but nothing uses {listed(strays)}.{hint}"
        )


def _warn_of_namesakes(
    condata: Condata, stated: Sequence[Constraint], monitor: Monitor, poll: Callable[[], None]
) -> None:
    """A constraint that is given another's name may be meant to replace it."""
    named = [it.origin for it in stated if isinstance(it, Linear) and it.origin.name]
    if not named:
        return
    origins = [it.origin for it in condata.rows] + [it.origin for it in condata.declarations]
    if condata.objective:
        origins.append(condata.objective.origin)
    first = {origin.name.upper(): origin for origin in origins}
    repeats: dict[str, Origin] = {}
    for origin in polling(named, poll):
        # The rows of a chain such as 1 <= x <= 5 share one origin.
        if (earlier := first.setdefault(origin.name.upper(), origin)) is not origin:
            repeats[origin.name.upper()] = earlier
    if repeats:
        monitor.warning(
            f"LINCON repeats the name of {listed(list(map(str, repeats.values())), 4)}. It adds a "
            "row and replaces none, so both hold."
        )


def _renumbered(condata: Condata, names: Sequence[str], poll: Callable[[], None]) -> Condata:
    """The data set over the variables `names`, without the columns that are not among them."""
    if names is condata.names or not condata.names:
        return condata
    position = {name.upper(): index for index, name in enumerate(names)}
    moved = [position.get(name.upper(), -1) for name in condata.names]
    if moved == list(range(len(moved))):
        return condata

    def cells(old: Sequence[int], values: Sequence[Number]) -> tuple[list[int], list[Number]]:
        poll()
        kept = [value for index, value in zip(old, values, strict=True) if moved[index] >= 0]
        return [moved[index] for index in old if moved[index] >= 0], kept

    rows = [
        Linear(*cells(row.variables, row.coefficients), row.relation, row.rhs, row.origin)
        for row in condata.rows
    ]
    declarations = [
        Declaration(row.kind, *cells(row.variables, row.values), row.origin)
        for row in condata.declarations
    ]
    objective = condata.objective
    if objective:
        variables, coefficients = cells(objective.variables, objective.coefficients)
        objective = objective._replace(variables=variables, coefficients=coefficients)
    return Condata(names, rows, declarations, objective)


def _reachable(objective: Objective, sign: int, bound: Number) -> Number | None:
    """None for an infinity, or for a number that no values of the variables could pass."""
    if isinstance(bound, Infinite) and sign * bound > 0:
        return None
    reach = max(objective.constant, -objective.constant) + NO_BOUND * sum(
        max(c, -c) for c in objective.coefficients
    )
    return bound if sign * bound < reach else None


def _bounded(
    objective: Objective | None, limits: dict[str, tuple[Number, Origin]], monitor: Monitor
) -> Objective | None:
    given = {key: limits[key] for key in ("LB", "UB") if key in limits}
    if not given:
        return objective
    places = " and ".join(dict.fromkeys(origin.place for _, origin in given.values()))
    if objective is None:
        monitor.warning(
            f"{places}: there is no objective to bound. OBJ does not define one; "
            f"a MAX or MIN row does, or a MAXIMIZE or MINIMIZE statement."
        )
        return None
    lower, upper = (
        _reachable(objective, sign, given[key][0]) if key in given else None
        for key, sign in (("LB", -1), ("UB", 1))
    )
    return objective._replace(lower=lower, upper=upper, bounds_origin=Origin(places, "OBJ"))
