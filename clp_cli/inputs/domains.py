"""Works out each variable's domain from everything that speaks of it."""

from collections.abc import Callable, Iterable, Sequence
from math import ceil, floor
from typing import NamedTuple

from clp_cli.base.deadline import polling
from clp_cli.base.errors import DataError
from clp_cli.base.numerals import NO_BOUND, format_number
from clp_cli.base.text import listed
from clp_cli.model import Number, Origin, Variable
from clp_cli.solver.interface import Monitor

DEFAULT_DOMAIN = Origin("the default domain")
GIVEN_DOMAIN = Origin("the DOMAIN option")


class Declaration(NamedTuple):
    """A CONDATA row that speaks of domains, or one side of a VARIABLE statement's domain."""

    #: LOWERBD, UPPERBD, BINARY or FIXED.
    kind: str
    variables: Sequence[int]
    #: Empty for a side that a VARIABLE statement writes as `.`.
    values: Sequence[Number]
    origin: Origin = Origin()


#: One side of a domain, already rounded inward, and who gave it.
_Side = tuple[int | None, Origin]


def why_unreachable(bound: Number | None, kind: str) -> str:
    """Empty, unless the bound leaves only values that are too large to work with."""
    if bound is None or (bound if kind == "LOWERBD" else -bound) < NO_BOUND:
        return ""
    side = (
        "a lower bound of 1e20 or more" if kind == "LOWERBD" else "an upper bound of -1e20 or less"
    )
    return f"{side} is beyond the solver's range. Check its sign, or use larger units"


def resolve_domains(
    names: Sequence[str],
    stated: Sequence[Declaration],
    rows: Sequence[Declaration],
    domain: tuple[Number | None, Number | None],
    monitor: Monitor,
    poll: Callable[[], None],
) -> list[Variable]:
    """Each side comes from a VARIABLE statement, else from CONDATA's rows, else from `domain`.

    A side that a statement writes as `.` comes from `domain`, whatever the rows say.
    """
    origin = DEFAULT_DOMAIN if tuple(domain) == (0, None) else GIVEN_DOMAIN
    usual_lower = (inward(domain[0], "LOWERBD", origin), origin)
    usual_upper = (inward(domain[1], "UPPERBD", origin), origin)
    lowers = _sides("LOWERBD", names, stated, rows, usual_lower, monitor, poll)
    uppers = _sides("UPPERBD", names, stated, rows, usual_upper, monitor, poll)
    binary = _binary_origins(names, rows, monitor)
    variables = []
    for index, name in enumerate(polling(names, poll)):
        unsaid = (None, origin)
        lower = lowers.get(index, unsaid if index in binary else usual_lower)
        upper = uppers.get(index, unsaid if index in binary else usual_upper)
        variable = Variable(name, lower[0], upper[0], lower[1], upper[1])
        variables.append(_cut(variable, 0, 1, binary[index]) if index in binary else variable)
    for row in rows:
        if row.kind == "FIXED":
            poll()
            for index, value in zip(row.variables, row.values, strict=True):
                variables[index] = _fixed(variables[index], value, row.origin, monitor)
    return variables


def _sides(
    kind: str,
    names: Sequence[str],
    stated: Sequence[Declaration],
    rows: Sequence[Declaration],
    usual: _Side,
    monitor: Monitor,
    poll: Callable[[], None],
) -> dict[int, _Side]:
    """One side of each variable that a row or a statement speaks of."""
    sides = _tightest(rows, kind, names, poll)
    given = _tightest((it for it in stated if it.values), kind, names, poll)
    for dot in (it for it in stated if it.kind == kind and not it.values):
        poll()
        replaced = [at for at in dot.variables if at in sides and at not in given]
        if changed := [names[at] for at in replaced if sides[at][0] != usual[0]]:
            monitor.note(
                f"{dot.origin}: a bound written '.' comes from {usual[1]}, so CONDATA's {kind} "
                f"does not hold for {listed(changed)}."
            )
        sides.update(dict.fromkeys(replaced, usual))
    if loosened := [at for at in given if at in sides and _is_looser(given[at], sides[at], kind)]:
        monitor.note(
            f"{given[loosened[0]][1]}: VARIABLE replaces a tighter "
            f"{'lower' if kind == 'LOWERBD' else 'upper'} bound of "
            f"{listed([names[at] for at in loosened])}. LINCON would add to it instead."
        )
    return sides | given


def _is_looser(side: _Side, other: _Side, kind: str) -> bool:
    new, old = side[0], other[0]
    return old is not None and (new is None or (new < old if kind == "LOWERBD" else new > old))


def inward(bound: Number | None, kind: str, origin: Origin, name: str = "") -> int | None:
    """The bound as an integer, or None if it is so large that it means no bound."""
    if problem := why_unreachable(bound, kind):
        raise DataError(f"{origin}: {f'for {name}, ' if name else ''}{problem}.")
    if bound is None or (-bound if kind == "LOWERBD" else bound) >= NO_BOUND:
        return None
    return ceil(bound) if kind == "LOWERBD" else floor(bound)


def _tightest(
    rows: Iterable[Declaration], kind: str, names: Sequence[str], poll: Callable[[], None]
) -> dict[int, _Side]:
    sign = 1 if kind == "LOWERBD" else -1
    sides: dict[int, _Side] = {}
    for row in rows:
        if row.kind != kind:
            continue
        by_value: dict[Number, _Side] = {}
        for index, value in zip(polling(row.variables, poll), row.values, strict=True):
            if value not in by_value:
                by_value[value] = (inward(value, kind, row.origin, names[index]), row.origin)
            bound, _ = side = by_value[value]
            known = sides[index][0] if index in sides else None
            if known is None or (bound is not None and sign * bound > sign * known):
                sides[index] = side
    return sides


def _binary_origins(
    names: Sequence[str], rows: Iterable[Declaration], monitor: Monitor
) -> dict[int, Origin]:
    origins: dict[int, Origin] = {}
    for row in rows:
        if row.kind != "BINARY":
            continue
        origins.update(dict.fromkeys(row.variables, row.origin))
        cells = zip(row.variables, row.values, strict=True)
        if zeros := [names[index] for index, value in cells if value == 0]:
            monitor.note(
                f"{row.origin}: a 0 in a BINARY row makes its variable binary too "
                f"({listed(zeros)}); leave the cell empty if that is not meant."
            )
    return origins


def _cut(variable: Variable, lower: int, upper: int, origin: Origin) -> Variable:
    if variable.lower is None or variable.lower < lower:
        variable = variable._replace(lower=lower, lower_origin=origin)
    if variable.upper is None or variable.upper > upper:
        variable = variable._replace(upper=upper, upper_origin=origin)
    return variable


def _fixed(variable: Variable, value: Number, origin: Origin, monitor: Monitor) -> Variable:
    """A value that the variable cannot take leaves its bounds crossed."""
    problem = ""
    if value != floor(value):
        problem = f"{format_number(value)}, which is not an integer"
    elif variable.lower is not None and value < variable.lower:
        problem = f"{value}, but {variable.lower_origin} makes it at least {variable.lower}"
    elif variable.upper is not None and value > variable.upper:
        problem = f"{value}, but {variable.upper_origin} makes it at most {variable.upper}"
    if problem:
        monitor.note(f"{origin}: FIXED sets {variable.name} to {problem}.")
    return _cut(variable, ceil(value), floor(value), origin)
