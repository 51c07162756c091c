"""Helps to solve part of a model alone: other variable numbers, and a finite search if possible."""

from collections.abc import Mapping, Sequence

from clp_cli.model import (
    AllDifferent,
    Calendar,
    Cardinality,
    Changeovers,
    Constraint,
    Cumulative,
    Element,
    Extensional,
    Lexicographic,
    Linear,
    Model,
    Operand,
    Pack,
    Reified,
    Task,
    Values,
    Variable,
)


def renumbered(part: Constraint, position: Mapping[int, int]) -> Constraint:
    def variables(old: Sequence[int]) -> list[int]:
        return [position[variable] for variable in old]

    def operand(old: Operand) -> Operand:
        return old if old.variable is None else Operand(position[old.variable], old.offset)

    def task(old: Task) -> Task:
        start, duration, end = (time and operand(time) for time in old[:3])
        presence = None if old.presence is None else position[old.presence]
        return Task(start, duration, end, operand(old.demand), presence, old.origin)

    match part:
        case Linear() | Cardinality() | Extensional():
            return part._replace(variables=variables(part.variables))
        case Reified():
            row = part.row._replace(variables=variables(part.row.variables))
            return Reified(position[part.control], row, part.origin)
        case AllDifferent():
            return part._replace(operands=list(map(operand, part.operands)))
        case Element():
            entries = list(map(operand, part.entries))
            return Element(position[part.selector], entries, position[part.result], part.origin)
        case Lexicographic():
            return part._replace(left=variables(part.left), right=variables(part.right))
        case Pack():
            return part._replace(items=variables(part.items), loads=variables(part.loads))
        case Cumulative():
            return part._replace(tasks=list(map(task, part.tasks)), capacity=operand(part.capacity))
        case Calendar() | Changeovers():
            return part._replace(tasks=list(map(task, part.tasks)))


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
    return Model([Variable(variables[0].name, 0, 0), *free], model.constraints)


def shifted_inside(model: Model, values: Values) -> list[int]:
    """Turns a solution of `anchored(model)` into one of `model`."""
    pairs = list(zip(model.variables, values, strict=True))
    up = max([0, *(lower - value for (_, lower, *_), value in pairs if lower is not None)])
    down = max([0, *(value - upper for (_, _, upper, *_), value in pairs if upper is not None)])
    return [value + up - down for value in values]


def _ignores_shifts(part: Constraint) -> bool:
    def moves(operand: Operand | None) -> bool:
        return operand is None or operand.variable is not None

    def stays(operand: Operand | None) -> bool:
        return operand is None or operand.variable is None

    match part:
        case Linear():
            return sum(part.coefficients) == 0
        case AllDifferent():
            return all(map(moves, part.operands))
        case Cumulative():
            return stays(part.capacity) and all(
                moves(start) and moves(end) and stays(length) and stays(demand) and presence is None
                for start, length, end, demand, presence, _ in part.tasks
            )
        case Changeovers():
            return _ignores_shifts(Cumulative(part.tasks))
    return isinstance(part, Lexicographic)
