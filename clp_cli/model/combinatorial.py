"""The global constraints, each defined by a plain test of a finished assignment."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from clp_cli.model.base import Operand, Origin, Values, variables_among


class AllDifferent(NamedTuple):
    """The operands take pairwise distinct values. FOREACH is this with offsets."""

    operands: Sequence[Operand]
    origin: Origin = Origin()

    def scope(self) -> Sequence[int]:
        return variables_among(self.operands)

    def holds(self, values: Values) -> bool:
        return len({operand.value(values) for operand in self.operands}) == len(self.operands)


class Element(NamedTuple):
    """`result` equals the entry that `selector` picks, counting from 1."""

    selector: int
    entries: Sequence[Operand]
    result: int
    origin: Origin = Origin()

    def scope(self) -> Sequence[int]:
        return (self.selector, self.result, *variables_among(self.entries))

    def holds(self, values: Values) -> bool:
        position = values[self.selector] - 1
        if not 0 <= position < len(self.entries):
            return False
        return self.entries[position].value(values) == values[self.result]


class Cardinality(NamedTuple):
    """GCC: each `(value, least, most)` in `counts` limits how many variables take that value.

    Every other value is taken at most `others_most` times (None is no limit). Values that must be
    taken through DL= are spelt out in `counts`, so the meaning does not depend on any domain.
    """

    variables: Sequence[int]
    counts: Sequence[tuple[int, int, int]]
    others_most: int | None = None
    origin: Origin = Origin()

    def scope(self) -> Sequence[int]:
        return self.variables

    def holds(self, values: Values) -> bool:
        taken = Counter(values[variable] for variable in self.variables)
        if not all(least <= taken[value] <= most for value, least, most in self.counts):
            return False
        if self.others_most is None:
            return True
        listed = {value for value, _, _ in self.counts}
        return all(taken[value] <= self.others_most for value in taken.keys() - listed)


class Lexicographic(NamedTuple):
    """`left` comes before `right` in dictionary order, or equals it unless `strict`."""

    left: Sequence[int]
    right: Sequence[int]
    strict: bool
    origin: Origin = Origin()

    def scope(self) -> Sequence[int]:
        return (*self.left, *self.right)

    def holds(self, values: Values) -> bool:
        left = [values[variable] for variable in self.left]
        right = [values[variable] for variable in self.right]
        return left < right if self.strict else left <= right


class Pack(NamedTuple):
    """Each item holds a bin number, counted from `first_bin`; a load is its bin's total size."""

    items: Sequence[int]
    sizes: Sequence[int]
    loads: Sequence[int]
    first_bin: int = 1
    origin: Origin = Origin()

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


class Extensional(NamedTuple):
    """TABLE: the variables, read in order, form one of the `tuples`."""

    variables: Sequence[int]
    tuples: frozenset[tuple[int, ...]]
    origin: Origin = Origin()

    def scope(self) -> Sequence[int]:
        return self.variables

    def holds(self, values: Values) -> bool:
        return tuple(values[variable] for variable in self.variables) in self.tuples
