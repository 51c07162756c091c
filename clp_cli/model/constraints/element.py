"""ELEMENT: `result` equals the entry that `selector` picks, counting from 1."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Self

from clp_cli.model.base import Operand, Origin, Values, variables_among
from clp_cli.model.constraints import Comparisons, Constraint, Copy
from clp_cli.model.notation import Notation


class _Fields(NamedTuple):
    selector: int
    entries: Sequence[Operand]
    result: int
    origin: Origin = Origin()


class Element(_Fields, Constraint):
    def scope(self) -> Sequence[int]:
        return (self.selector, self.result, *variables_among(self.entries))

    def holds(self, values: Values) -> bool:
        position = values[self.selector] - 1
        if not 0 <= position < len(self.entries):
            return False
        return self.entries[position].value(values) == values[self.result]

    def renumbered(self, new: Mapping[int, int]) -> Self:
        entries = [entry.renumbered(new) for entry in self.entries]
        return self._replace(selector=new[self.selector], entries=entries, result=new[self.result])

    def on_copies(self, copy: Copy) -> Self:
        entries = list(self.entries)
        if entries and entries[0].variable is not None:
            entries[0] = Operand(copy(entries[0], 0))
        result = copy(Operand(self.result), entries[0].offset if entries else 0)
        selector = copy(Operand(self.selector), 1)
        return self._replace(selector=selector, entries=entries, result=result)

    def comparisons(self) -> Comparisons:
        return Comparisons([Operand(self.result), *self.entries])

    def text(self, notation: Notation) -> str:
        selector, result = notation.names[self.selector], notation.names[self.result]
        return f"element ({selector}, {notation.operands(self.entries)}, {result})"

    def violation(self, values: Values, notation: Notation) -> str:
        position, names = values[self.selector], notation.names
        if not 1 <= position <= len(self.entries):
            return f"{names[self.selector]} is {position}, outside 1 to {len(self.entries)}"
        entry = self.entries[position - 1].value(values)
        return f"entry {position} is {entry}, but {names[self.result]} is {values[self.result]}"
