"""PACK: each item holds a bin number, counted from `first_bin`; a load is its bin's total size."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Self

from clp_cli.model.base import Operand, Origin, Values
from clp_cli.model.constraints import Constraint, Copy
from clp_cli.model.notation import Notation


class _Fields(NamedTuple):
    items: Sequence[int]
    sizes: Sequence[int]
    loads: Sequence[int]
    first_bin: int = 1
    origin: Origin = Origin()


class Pack(_Fields, Constraint):
    def scope(self) -> Sequence[int]:
        return (*self.items, *self.loads)

    def holds(self, values: Values) -> bool:
        totals = [0] * len(self.loads)
        for item, size in zip(self.items, self.sizes, strict=True):
            position = values[item] - self.first_bin
            if not 0 <= position < len(totals):
                return False
            totals[position] += size
        return totals == [values[load] for load in self.loads]

    def renumbered(self, new: Mapping[int, int]) -> Self:
        items, loads = ([new[it] for it in part] for part in (self.items, self.loads))
        return self._replace(items=items, loads=loads)

    def on_copies(self, copy: Copy) -> Self:
        items = [copy(Operand(item), self.first_bin) for item in self.items]
        rests = [sum(self.sizes), *[0] * len(self.loads)]
        return self._replace(items=items, loads=list(map(copy, map(Operand, self.loads), rests)))

    def text(self, notation: Notation) -> str:
        items, loads = notation.variables(self.items), notation.variables(self.loads)
        return f"pack ({items} {notation.listed(self.sizes)} {loads})"

    def violation(self, values: Values, notation: Notation) -> str:
        bins = range(self.first_bin, self.first_bin + len(self.loads))
        totals = dict.fromkeys(bins, 0)
        for item, size in zip(self.items, self.sizes, strict=True):
            if values[item] not in totals:
                return f"{notation.names[item]} is {values[item]}, outside {bins[0]} to {bins[-1]}"
            totals[values[item]] += size
        return "; ".join(
            f"bin {number} holds {total}, but {notation.names[load]} is {values[load]}"
            for (number, total), load in zip(totals.items(), self.loads, strict=True)
            if total != values[load]
        )
