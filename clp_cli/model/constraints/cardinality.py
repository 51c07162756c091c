"""GCC: each `(value, least, most)` in `counts` limits how many variables take that value.

Every other value is taken at most `others_most` times (None is no limit). Values that must be
taken through DL= are spelt out in `counts`, so the meaning does not depend on any domain.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import chain, count
from typing import NamedTuple, Self

from clp_cli.model.base import Operand, Origin, Values
from clp_cli.model.constraints import Comparisons, Constraint, Copy
from clp_cli.model.notation import Notation


class _Fields(NamedTuple):
    variables: Sequence[int]
    counts: Sequence[tuple[int, int, int]]
    others_most: int | None = None
    origin: Origin = Origin()


class Cardinality(_Fields, Constraint):
    def scope(self) -> Sequence[int]:
        return self.variables

    def _miscounts(self, values: Values) -> list[tuple[int, int, int, int]]:
        """Each value that is taken too seldom or too often, its count, and its limits."""
        taken = Counter(values[variable] for variable in self.variables)
        limits = list(self.counts)
        if self.others_most is not None:
            others = taken.keys() - {value for value, _, _ in self.counts}
            limits += [(value, 0, self.others_most) for value in sorted(others)]
        return [
            (it, taken[it], low, high) for it, low, high in limits if not low <= taken[it] <= high
        ]

    def holds(self, values: Values) -> bool:
        return not self._miscounts(values)

    def renumbered(self, new: Mapping[int, int]) -> Self:
        return self._replace(variables=[new[variable] for variable in self.variables])

    def on_copies(self, copy: Copy) -> Self:
        """The copies rest on the values that are needed, then those allowed, then unlisted ones."""
        needed, allowed = Counter[int](), Counter[int]()
        for value, least, most in self.counts:
            needed[value] = max(needed[value], least)
            allowed[value] = min(allowed.get(value, len(self.variables)), most)
        unlisted = count(max(allowed, default=0) + 1)
        rests = chain(needed.elements(), (allowed - needed).elements(), unlisted)
        return self._replace(variables=list(map(copy, map(Operand, self.variables), rests)))

    def comparisons(self) -> Comparisons:
        listed = [Operand(None, value) for value, _, _ in self.counts]
        return Comparisons([*map(Operand, self.variables), *listed])

    def text(self, notation: Notation) -> str:
        counts = list(map(notation.listed, self.counts))
        if self.others_most is not None:
            counts.append(f"DU={self.others_most}")
        return f"gcc {notation.variables(self.variables)} = ({' '.join(counts)})"

    def violation(self, values: Values, notation: Notation) -> str:
        miscounts = self._miscounts(values)
        return "; ".join("the count of {} is {}, outside {} to {}".format(*it) for it in miscounts)
