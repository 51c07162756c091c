"""Questions about unbounded variables that reach beyond the working limit.

Each builds a smaller model whose answer settles the question; the caller solves it.
"""

import math
from collections.abc import Sequence

from clp_cli.model import AllDifferent, Constraint, Linear, Model, Variable
from clp_cli.solver.control import Control
from clp_cli.solver.domains import Domains
from clp_cli.solver.lowering import Lowering
from clp_cli.solver.program import Terms, negated, summed

#: `terms <= rhs`
Side = tuple[Terms, int]

#: Terms that eliminating the unbounded variables may create.
_ELIMINATION_BUDGET = 200_000


def can_improve_for_ever(lowering: Lowering) -> bool:
    """Whether the objective pulls any variable toward a side on which it has no bound."""
    objective, domains = lowering.model.objective, lowering.domains
    return objective is not None and any(
        (domains.upper if (coefficient > 0) == objective.maximize else domains.lower)[variable]
        is None
        for variable, coefficient in zip(objective.variables, objective.coefficients, strict=True)
    )


def ray_model(model: Model) -> Model:
    """Its solutions are directions in which any solution can move for ever, and improve.

    A disequality fails at no more than one point along a line, so it does not stand in the way.
    The variables of any other constraint that is not a row stay where they are.
    """
    objective = model.objective
    assert objective is not None
    held: set[int] = set()
    rows = [
        Linear(objective.variables, objective.coefficients, ">" if objective.maximize else "<", 0)
    ]
    for constraint in model.requirements():
        if isinstance(constraint, Linear):
            if constraint.relation != "<>":
                weak = {"<": "<=", ">": ">="}.get(constraint.relation, constraint.relation)
                rows.append(constraint._replace(relation=weak, rhs=0))  # type: ignore[arg-type]
        elif not isinstance(constraint, AllDifferent):
            held.update(constraint.scope())
    variables = [
        Variable(
            variable.name,
            None if variable.lower is None and place not in held else 0,
            None if variable.upper is None and place not in held else 0,
        )
        for place, variable in enumerate(model.variables)
    ]
    return Model(variables, rows)


def bounded_shadow(lowering: Lowering, control: Control) -> Model | None:
    """A model with no unbounded variable that has a solution if the given one has.

    The unbounded variables are projected out of the rows (Fourier and Motzkin), and the other
    constraints on them are dropped. None means that the projection grew too large.
    """
    domains = lowering.domains
    endless = set(domains.unbounded())
    sides = _sides(lowering, domains, endless)
    budget = _ELIMINATION_BUDGET
    uses: dict[int, set[int]] = {variable: set() for variable in endless}
    live = dict(enumerate(sides))
    for key, (terms, _) in live.items():
        for variable in endless.intersection(terms):
            uses[variable].add(key)
    next_key = len(sides)
    for variable in sorted(endless, key=lambda variable: len(uses[variable])):
        control.poll()
        taken = [live.pop(key) for key in sorted(uses[variable]) if key in live]
        rising = [side for side in taken if side[0][variable] > 0]
        falling = [side for side in taken if side[0][variable] < 0]
        for first in rising:
            for second in falling:
                terms, rhs = _cancel(first, second, variable)
                budget -= 5 + len(first[0]) + len(second[0])
                if budget < 0 or max(map(abs, [rhs, *terms.values()])).bit_length() > 500:
                    return None
                if not terms and rhs < 0:
                    return Model([], [Linear((), (), "<=", rhs)])
                if terms:
                    live[next_key] = (terms, rhs)
                    for other in endless.intersection(terms):
                        uses[other].add(next_key)
                    next_key += 1
    constraints: list[Constraint] = [
        Linear(tuple(terms), tuple(terms.values()), "<=", rhs) for terms, rhs in live.values()
    ]
    constraints += [
        constraint
        for constraint in lowering.model.requirements()
        if (not isinstance(constraint, Linear) or constraint.relation == "<>")
        and endless.isdisjoint(constraint.scope())
    ]
    variables: Sequence[Variable] = [
        Variable("", 0, 0) if place in endless else Variable("", lower, upper)
        for place, (lower, upper) in enumerate(zip(domains.lower, domains.upper, strict=True))
    ]
    return Model(variables, constraints)


def _sides(lowering: Lowering, domains: Domains, endless: set[int]) -> list[Side]:
    sides = [(row.terms, row.high) for row in lowering.known_rows if row.has_high]
    sides += [(negated(row.terms), -row.low) for row in lowering.known_rows if row.has_low]
    for variable in sorted(endless):
        if (lower := domains.lower[variable]) is not None:
            sides.append(({variable: -1}, -lower))
        if (upper := domains.upper[variable]) is not None:
            sides.append(({variable: 1}, upper))
    return sides


def _cancel(first: Side, second: Side, variable: int) -> Side:
    """The sum of two sides without the variable, rounded as integers allow."""
    weights = -second[0][variable], first[0][variable]
    terms = summed(
        (other, weight * coefficient)
        for side, weight in zip((first, second), weights, strict=True)
        for other, coefficient in side[0].items()
    )
    divisor = math.gcd(*terms.values()) or 1
    rhs = weights[0] * first[1] + weights[1] * second[1]
    return {other: coefficient // divisor for other, coefficient in terms.items()}, rhs // divisor
