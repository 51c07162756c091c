"""Helps to solve part of a model alone: other variable numbers, and a finite search if possible."""

from collections.abc import Mapping, Sequence

from clp_cli.model import Constraint, Linear, Model, Task, Values, Variable
from clp_cli.model.constraints.task import ResourceConstraint


def submodel(whole: Model, parts: Sequence[Constraint], kept: Mapping[int, Variable]) -> Model:
    """The parts alone, on the kept variables in order. It declares the activities that remain."""
    new = {variable: index for index, variable in enumerate(kept)}
    # The constraints on one resource go on sharing their list of tasks.
    tasks: dict[int, Sequence[Task]] = {}
    constraints = []
    for old in parts:
        part = old.renumbered(new)
        if isinstance(old, ResourceConstraint) and isinstance(part, ResourceConstraint):
            part = part._replace(tasks=tasks.setdefault(id(old.tasks), part.tasks))
        constraints.append(part)
    activities = [
        it._replace(start=new[it.start], selectors=[new[selector] for selector in it.selectors])
        for it in whole.activities
        if all(variable in new for variable in (it.start, *it.selectors))
    ]
    return Model(list(kept.values()), constraints, None, activities, whole.clock)


def anchored(model: Model) -> Model:
    """A model that is feasible just when the given one is, and often far easier to refute.

    Suppose that adding 1 to every variable changes no constraint, as with precedences and
    disequalities. Then bounds that are all on one side rule nothing out, and a search would meet
    the same failure at every offset. One variable may as well be 0.
    """
    variables = model.variables
    has_lower = any(variable.lower is not None for variable in variables)
    has_upper = any(variable.upper is not None for variable in variables)
    if (has_lower and has_upper) or not all(map(_ignores_shifts, model.constraints)):
        return model
    free = [Variable(variable.name, None, None) for variable in variables[1:]]
    return model._replace(variables=[Variable(variables[0].name, 0, 0), *free])


def shifted_inside(model: Model, values: Values) -> list[int]:
    """Turns a solution of `anchored(model)` into one of `model`."""
    pairs = list(zip(model.variables, values, strict=True))
    up = max([0, *(lower - value for (_, lower, *_), value in pairs if lower is not None)])
    down = max([0, *(value - upper for (_, _, upper, *_), value in pairs if upper is not None)])
    return [value + up - down for value in values]


def _ignores_shifts(part: Constraint) -> bool:
    if isinstance(part, Linear):
        return sum(part.coefficients) == 0
    operands, _, rows = part.comparisons()
    has_constant = any(operand.variable is None for operand in operands)
    return not (has_constant or part.uncompared()) and all(map(_ignores_shifts, rows))
