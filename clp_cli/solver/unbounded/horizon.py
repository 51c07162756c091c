"""Bounds variables that, like times, are only ever compared with each other and with constants.

Beyond the last constant, a gap between two values that is wider than any that a constraint can
tell apart may be narrowed without changing any comparison. So if there is a solution, there is one
within a *horizon*; and a best one too, if the objective does not pull these variables outward.
"""

from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from typing import NamedTuple

from clp_cli.model import Constraint, Linear, Objective, Operand
from clp_cli.solver.lowering.domains import LARGEST_BOUND, WIDE, Domains
from clp_cli.solver.lowering.passes import Lowering
from clp_cli.solver.lowering.program import Disequality, Terms
from clp_cli.solver.lowering.scaling import integer_row

#: A horizon is used if it makes some domain this many times narrower.
_LEAST_GAIN = 4


class _Comparison(NamedTuple):
    """How a constraint looks at some wide variables."""

    variables: Sequence[int]
    #: It cannot tell larger differences between them apart. None if it is no such comparison.
    gap: int | None = None
    #: It compares them with numbers between the least and the greatest of these.
    constants: Sequence[int] = ()


def within_horizon(lowering: Lowering, objective: Objective | None) -> Lowering | None:
    """The lowering with narrower domains that keep a best solution, if much narrower ones do."""
    domains = lowering.domains
    reader = _Reader(domains)
    groups = {variable: [_Comparison([variable], 0)] for variable in reader.wide}
    leaders = {variable: variable for variable in reader.wide}
    for constraint in lowering.model.requirements():
        scope = constraint.scope()
        lowering.control.tick(1 + len(scope))
        for comparison in reader.read(constraint) if not reader.wide.isdisjoint(scope) else ():
            _join(groups, leaders, comparison)
    for comparison in reader.pulls(objective) if objective else ():
        _join(groups, leaders, comparison)
    narrowed = domains.copy()
    gains = [_narrow(narrowed, comparisons) for comparisons in groups.values()]
    if not any(gains):
        return None
    result = copy(lowering)
    result.domains = narrowed
    return result


def _join(groups: dict[int, list[_Comparison]], leaders: dict[int, int], new: _Comparison) -> None:
    """Merges the groups of the variables into the largest of them."""
    joined = sorted({leaders[v] for v in new.variables}, key=lambda leader: -len(groups[leader]))
    for leader in joined[1:]:
        for comparison in groups[leader]:
            leaders.update(dict.fromkeys(comparison.variables, joined[0]))
        groups[joined[0]] += groups.pop(leader)
    if joined:
        groups[joined[0]].append(new)


def _narrow(domains: Domains, comparisons: Sequence[_Comparison]) -> bool:
    gaps = [comparison.gap for comparison in comparisons if comparison.gap is not None]
    if len(gaps) < len(comparisons):
        return False
    variables = {variable for comparison in comparisons for variable in comparison.variables}
    constants = [constant for comparison in comparisons for constant in comparison.constants]
    # A value that moves inward must not cross one of its own bounds.
    floors = [bound for v in variables if (bound := domains.lower[v]) is not None]
    ceilings = [bound for v in variables if (bound := domains.upper[v]) is not None]
    top = max([*constants, *floors], default=min([0, *ceilings]))
    bottom = min([top, *constants, *ceilings])
    reach = len(variables) * (max(gaps) + 1)
    if max(top + reach, reach - bottom) > LARGEST_BOUND:
        return False
    spans = {}
    has_gain = False
    for variable in variables:
        lower, upper = domains.lower[variable], domains.upper[variable]
        least = bottom - reach if lower is None else max(lower, bottom - reach)
        most = top + reach if upper is None else min(upper, top + reach)
        spans[variable] = least, most
        has_gain |= lower is None or upper is None or _LEAST_GAIN * (most - least) < upper - lower
    for variable, span in spans.items() if has_gain else ():
        domains.lower[variable], domains.upper[variable] = span
    return has_gain


class _Reader:
    def __init__(self, domains: Domains) -> None:
        self._domains = domains
        #: The bounds of every variable that is not wide.
        self._spans = {
            variable: (low, high)
            for variable, (low, high) in enumerate(zip(domains.lower, domains.upper, strict=True))
            if low is not None and high is not None and high - low <= WIDE
        }
        self.wide = set(range(len(domains.lower))).difference(self._spans)

    def pulls(self, objective: Objective) -> Iterator[_Comparison]:
        """A variable must be free to go as far as the objective would take it."""
        for variable, cost in zip(objective.variables, objective.coefficients, strict=True):
            if cost and variable in self.wide:
                is_up = (cost > 0) == objective.maximize
                end = (self._domains.upper if is_up else self._domains.lower)[variable]
                yield _Comparison([variable]) if end is None else _Comparison([variable], 0, [end])

    def read(self, constraint: Constraint) -> Iterator[_Comparison]:
        if isinstance(constraint, Linear):
            yield self._row(constraint)
            return
        operands, lengths, rows = constraint.comparisons()
        if any(length.variable in self.wide for length in lengths):
            yield self._opaque(constraint.scope())
            return
        longest = max((abs(end) for length in lengths for end in self._span(length)), default=0)
        yield self._operands(operands, longest)
        for row in rows:
            yield from self.read(row)
        yield self._opaque(constraint.uncompared())

    def _opaque(self, variables: Iterable[int]) -> _Comparison:
        """Rules out a horizon for these variables, and for all that they are compared with."""
        return _Comparison([variable for variable in variables if variable in self.wide])

    def _row(self, linear: Linear) -> _Comparison:
        row = integer_row(linear)
        if isinstance(row, Disequality):
            sides = [row.rhs]
        else:
            sides = [it for it, has in ((row.low, row.has_low), (row.high, row.has_high)) if has]
        wide = {variable: c for variable, c in row.terms.items() if variable in self.wide}
        rests = [side - rest for side in sides for rest in self._extent(row.terms)]
        if len(wide) == 1:
            (weight,) = wide.values()
            return _Comparison(list(wide), 0, [r // weight + up for r in rests for up in (0, 1)])
        if len(wide) == 2 and sum(wide.values()) == 0:
            return _Comparison(list(wide), max(map(abs, rests), default=0) // max(wide.values()))
        return _Comparison(list(wide))

    def _extent(self, terms: Terms) -> tuple[int, int]:
        """Of the terms that are not wide."""
        spans = self._spans
        ends = [sorted(c * end for end in spans[v]) for v, c in terms.items() if v in spans]
        return sum(end[0] for end in ends), sum(end[1] for end in ends)

    def _span(self, operand: Operand) -> list[int]:
        ends = (0, 0) if operand.variable is None else self._spans[operand.variable]
        return [end + operand.offset for end in ends]

    def _operands(self, operands: Sequence[Operand], margin: int) -> _Comparison:
        """Any two may be compared, and either may first be moved by up to `margin`."""
        wide = [(v, offset) for v, offset in operands if v is not None and v in self.wide]
        if not wide:
            return _Comparison([], 0)
        least = min(offset for _, offset in wide) - margin
        most = max(offset for _, offset in wide) + margin
        ends = [
            end for part in operands if part.variable not in self.wide for end in self._span(part)
        ]
        constants = [min(ends) - most - margin, max(ends) - least + margin] if ends else []
        return _Comparison([variable for variable, _ in wide], most - least, constants)
