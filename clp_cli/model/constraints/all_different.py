"""ALLDIFF: the operands take pairwise distinct values. FOREACH is this with offsets."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import count
from typing import NamedTuple, Self

from clp_cli.model.base import Operand, Origin, Values, variables_among
from clp_cli.model.constraints import Comparisons, Constraint, Copy
from clp_cli.model.notation import Notation


class _Fields(NamedTuple):
    operands: Sequence[Operand]
    origin: Origin = Origin()


class AllDifferent(_Fields, Constraint):
    blocks_rays = False

    def scope(self) -> Sequence[int]:
        return variables_among(self.operands)

    def holds(self, values: Values) -> bool:
        return len({operand.value(values) for operand in self.operands}) == len(self.operands)

    def renumbered(self, new: Mapping[int, int]) -> Self:
        return self._replace(operands=[operand.renumbered(new) for operand in self.operands])

    def on_copies(self, copy: Copy) -> Self:
        return self._replace(operands=list(map(Operand, map(copy, self.operands, count()))))

    def comparisons(self) -> Comparisons:
        return Comparisons(self.operands)

    def text(self, notation: Notation) -> str:
        return f"alldiff {notation.operands(self.operands)}"

    def violation(self, values: Values, notation: Notation) -> str:
        takers = defaultdict(list)
        for operand in self.operands:
            takers[operand.value(values)].append(notation.operand(operand))
        return "; ".join(
            f"{' = '.join(shared)} = {value}" for value, shared in takers.items() if len(shared) > 1
        )
