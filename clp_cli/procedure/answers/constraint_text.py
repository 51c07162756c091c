"""Writes the parts of a model out as text, in the statements' own notation where there is one."""

from collections.abc import Iterable, Sequence

from clp_cli.base.numerals import decimal_places, format_number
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
    Number,
    Operand,
    Origin,
    Pack,
    Reified,
    Task,
)


def exact(value: Number) -> str:
    """A decimal if one is exact, else a fraction such as 1/3."""
    return str(value) if decimal_places(value) is None else format_number(value)


def labelled(origin: Origin, text: str) -> str:
    """`budget: 3*x <= 20  (plan.csv, row 4)`, or the place in front when there is no name."""
    if origin.name and origin.place:
        return f"{origin.name}: {text}  ({origin.place})"
    return f"{origin}: {text}" if str(origin) else text


class ConstraintText:
    def __init__(self, model: Model) -> None:
        self.names = [variable.name for variable in model.variables]

    def constraint(self, part: Constraint) -> str:
        match part:
            case Linear():
                return f"{self.sum(part)} {part.relation} {exact(part.rhs)}"
            case Reified():
                return f"reify {self.names[part.control]}: ({self.constraint(part.row)})"
            case AllDifferent():
                return f"alldiff {self._operands(part.operands)}"
            case Element():
                selector, result = self.names[part.selector], self.names[part.result]
                return f"element ({selector}, {self._operands(part.entries)}, {result})"
            case Cardinality():
                counts = [_listed(count) for count in part.counts]
                counts += [f"DU={part.others_most}"] * (part.others_most is not None)
                return f"gcc {self._variables(part.variables)} = ({' '.join(counts)})"
            case Lexicographic():
                left, right = self._variables(part.left), self._variables(part.right)
                return f"lexico ({left} {'LEX_LT' if part.strict else 'LEX_LE'} {right})"
            case Pack():
                items, loads = self._variables(part.items), self._variables(part.loads)
                return f"pack ({items} {_listed(part.sizes)} {loads})"
            case Extensional():
                tuples = " ".join(map(_listed, sorted(part.tuples)))
                return f"table {self._variables(part.variables)} = ({tuples})"
            case Cumulative():
                capacity = self.operand(part.capacity)
                return f"cumulative ({self._tasks(part.tasks)} capacity={capacity})"
            case Calendar():
                spans = " ".join(
                    f"{word}={number}"
                    for period in part.periods
                    for word, number in zip(("from", "to", "capacity"), period, strict=False)
                    if number is not None
                )
                return f"calendar ({spans} {self._tasks(part.tasks)})"
            case Changeovers():
                families = _listed(family or "." for family in part.families)
                return f"changeovers ({self._tasks(part.tasks)} family={families})"

    def sum(self, row: Linear) -> str:
        terms = []
        for variable, coefficient in zip(row.variables, row.coefficients, strict=True):
            sign, size = ("-", -coefficient) if coefficient < 0 else ("+", coefficient)
            if size:
                factor = "" if size == 1 else f"{exact(size)}*"
                terms.append(f"{sign} {factor}{self.names[variable]}")
        if not terms:
            return "0"
        terms[0] = terms[0][2:] if terms[0][0] == "+" else f"-{terms[0][2:]}"
        return " ".join(terms)

    def operand(self, operand: Operand) -> str:
        if operand.variable is None:
            return str(operand.offset)
        return self.names[operand.variable] + (f"{operand.offset:+}" if operand.offset else "")

    def _operands(self, operands: Iterable[Operand]) -> str:
        return _listed(map(self.operand, operands))

    def _variables(self, variables: Sequence[int]) -> str:
        return f"({' '.join(self.names[variable] for variable in variables)})"

    def _tasks(self, tasks: Sequence[Task]) -> str:
        lists = []
        for field in ("start", "duration", "end", "demand"):
            operands = [getattr(task, field) for task in tasks]
            if any(operand is not None for operand in operands):
                shown = ("." if operand is None else self.operand(operand) for operand in operands)
                lists.append(f"{field}={_listed(shown)}")
        if any(task.presence is not None for task in tasks):
            lists.append(f"if={_listed(map(self._presence, tasks))}")
        return " ".join(lists)

    def _presence(self, task: Task) -> str:
        return "1" if task.presence is None else self.names[task.presence]


def _listed(items: Iterable[object]) -> str:
    return f"({', '.join(map(str, items))})"
