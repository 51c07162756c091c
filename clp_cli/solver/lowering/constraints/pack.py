"""PACK: a row per bin over the items' value variables, and one for the total.

Where awkward sizes waste room, the same rows are added for rescaled sizes that show the waste.
"""

from array import array
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from clp_cli.engine.loader import Loader
from clp_cli.engine.propagators.waste import Waste
from clp_cli.model import Linear, Pack
from clp_cli.solver.lowering.constraints.counting import give_holes, weight_taking, width
from clp_cli.solver.lowering.domains import LARGEST_BOUND
from clp_cli.solver.lowering.program import Program, Terms, add_term, summed
from clp_cli.solver.lowering.scaling import integer_terms

#: The most sizes to rescale in the search for the best cut, and the most parts to try.
_MOST_TRIALS = 20_000
_MOST_PARTS = 10


def implied_rows(constraint: Pack) -> list[Linear]:
    items, sizes, loads, first_bin, origin = constraint
    least_load = sum(size for size in sizes if size < 0)
    ranges = [(item, first_bin, first_bin + len(loads) - 1) for item in items]
    ranges += [(load, least_load, sum(sizes) - least_load) for load in loads]
    return [
        Linear((variable,), (sign,), "<=", bound, origin)
        for variable, least, most in ranges
        for sign, bound in ((1, most), (-1, -least))
    ] + [Linear(loads, (1,) * len(loads), "=", sum(sizes), origin)]


class _Packing(NamedTuple):
    constraint: Pack
    sizes: Terms

    def scope(self) -> Iterable[int]:
        return self.constraint.scope()

    def post(self, loader: Loader) -> None:
        items = sorted(self.sizes, key=self.sizes.__getitem__, reverse=True)
        views = array("q", [2 * item for item in items])
        sizes = array("q", map(self.sizes.__getitem__, items))
        loads = array("q", [2 * load for load in self.constraint.loads])
        Waste(loader.engine, views, sizes, loads, self.constraint.first_bin)


def lower(program: Program, constraint: Pack) -> None:
    items, sizes, loads, first_bin, origin = constraint
    for item in items:
        program.restrict(item, first_bin, first_bin + len(loads) - 1)
    weights, _ = integer_terms(items, sizes, origin)
    for item in weights:
        if width(program, item) > 1:
            give_holes(program, item, origin)
    _add_rows(program, constraint, weights, loads)
    if not weights or min(weights.values()) < 0:
        return
    total = sum(weights.values())
    for load in loads:
        program.restrict(load, 0, total)
    if total * len(loads) <= LARGEST_BOUND:
        program.add_extension(_Packing(constraint, weights))
    capacities = [program.upper[load] for load in loads]
    rescale = _best_rescaling(weights.values(), max(capacities))
    if rescale and min(capacities) >= 0:
        rescaled = summed((item, rescale(size)) for item, size in weights.items())
        shadows = [program.new_variable(0, rescale(capacity)) for capacity in capacities]
        _add_rows(program, constraint, rescaled, shadows)


def _add_rows(program: Program, constraint: Pack, weights: Terms, loads: Sequence[int]) -> None:
    origin, total = constraint.origin, sum(weights.values())
    for number, load in enumerate(loads, constraint.first_bin):
        terms, constant = weight_taking(program, weights.items(), number, origin)
        add_term(terms, load, -1)
        program.add_row(terms, -constant, -constant, origin)
    program.add_row(summed((load, 1) for load in loads), total, total, origin)


class Rescaling(NamedTuple):
    """A dual feasible function (Fekete and Schepers, 2001): what fits in a bin still fits after it.

    Sizes below `negligible` become nothing, and those that leave less room than that fill the bin.
    Then, unless `parts` is 0, sizes are rounded to whole shares of a bin with that many parts.
    """

    capacity: int
    negligible: int
    parts: int

    def __call__(self, size: int) -> int:
        capacity, negligible, parts = self
        size = 0 if size < negligible else capacity if size > capacity - negligible else size
        if not parts:
            return size
        shares, rest = divmod(size * (parts + 1), capacity)
        return shares * (parts + 1) if rest else shares * parts


def _best_rescaling(sizes: Iterable[int], capacity: int) -> Rescaling | None:
    """The one under which the items fill the most bins, if that is more than they do as given."""
    counts = Counter(sizes)
    if max(counts) > capacity or sum(counts.elements()) <= capacity:
        return None
    cuts = {capacity - size + 1 for size in counts} | {min(counts)}
    useful = sorted(cut for cut in cuts if 2 * cut <= capacity)
    useful = useful[:: 1 + len(useful) * len(counts) // _MOST_TRIALS]

    def filled(rescale: Rescaling) -> float:
        return sum(count * rescale(size) for size, count in counts.items()) / rescale(capacity)

    plain = Rescaling(capacity, 0, 0)
    candidates = [plain, *(Rescaling(capacity, cut, 0) for cut in useful)]
    candidates += [Rescaling(capacity, 0, parts) for parts in range(1, _MOST_PARTS + 1)]
    best = max(candidates, key=filled)
    return None if best is plain else best
