"""Writes the parts of a model as text, in the statements' own notation where there is one."""

from collections.abc import Iterable, Sequence

from clp_cli.base.numerals import Number, decimal_places, format_number
from clp_cli.base.text import listed
from clp_cli.model.base import Clock, Operand, Origin, Variable

#: More items than this are too many to read, so a project's reports shorten such a list.
LONG_LIST = 20


def exact(value: Number) -> str:
    """A decimal if one is exact, else a fraction such as 1/3."""
    return str(value) if decimal_places(value) is None else format_number(value)


def labelled(origin: Origin, text: str) -> str:
    """`budget: 3*x <= 20  (plan.csv, row 4)`, or the place in front when there is no name."""
    if origin.name and origin.place:
        return f"{origin.name}: {text}  ({origin.place})"
    return f"{origin}: {text}" if str(origin) else text


class Notation:
    def __init__(
        self, variables: Sequence[Variable], clock: Clock | None = None, *, is_brief: bool = False
    ) -> None:
        self.names = [variable.name for variable in variables]
        self.clock = clock
        self.is_brief = is_brief

    def operand(self, operand: Operand | None) -> str:
        if operand is None or operand.variable is None:
            return str(operand.offset) if operand else "."
        return self.names[operand.variable] + (f"{operand.offset:+}" if operand.offset else "")

    def operands(self, operands: Iterable[Operand | None]) -> str:
        return self.listed(map(self.operand, operands))

    def variables(self, variables: Iterable[int]) -> str:
        return f"({' '.join(self.names[variable] for variable in variables)})"

    def listed(self, items: Iterable[object]) -> str:
        texts = list(map(str, items))
        is_cut = self.is_brief and len(texts) > LONG_LIST
        return f"({listed(texts, 3) if is_cut else ', '.join(texts)})"
