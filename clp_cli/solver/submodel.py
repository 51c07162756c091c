"""Moves a constraint onto other variable numbers, so that part of a model can be solved alone."""

from collections.abc import Mapping, Sequence

from clp_cli.model import (
    AllDifferent,
    Cardinality,
    Constraint,
    Cumulative,
    Element,
    Extensional,
    Lexicographic,
    Linear,
    Operand,
    Pack,
    Reified,
    Task,
)


def renumbered(part: Constraint, position: Mapping[int, int]) -> Constraint:
    def variables(old: Sequence[int]) -> list[int]:
        return [position[variable] for variable in old]

    def operand(old: Operand) -> Operand:
        return old if old.variable is None else Operand(position[old.variable], old.offset)

    def task(old: Task) -> Task:
        start, duration, end = (time and operand(time) for time in old[:3])
        presence = None if old.presence is None else position[old.presence]
        return Task(start, duration, end, operand(old.demand), presence)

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
