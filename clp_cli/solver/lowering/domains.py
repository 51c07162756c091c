"""Gives every variable finite bounds: its own, derived ones, or the working limit."""

from collections import deque
from collections.abc import Sequence

from clp_cli.base.errors import DataError
from clp_cli.model import Origin, Values, Variable
from clp_cli.solver.control import Control, Infeasible
from clp_cli.solver.lowering.program import Row
from clp_cli.solver.lowering.scaling import residues

#: The largest bound that the engine is given. A looser one counts as none.
LARGEST_BOUND = 10**17
#: How far an unbounded variable may go at first, unless the model's own numbers are larger.
USUAL_LIMIT = 10**9
#: How far it may go on a second try, in a model of short rows.
WIDEST_LIMIT = 10**15
_WIDE = 10**4


class Domains:
    """Bounds that follow from the model alone. None is no bound."""

    def __init__(self, variables: Sequence[Variable]) -> None:
        self.variables = variables
        self.lower = [_usable(variable, variable.lower, -1) for variable in variables]
        self.upper = [_usable(variable, variable.upper, 1) for variable in variables]
        #: A row that forces a variable past LARGEST_BOUND, if one was seen.
        self.overflow: Origin | None = None

    def unbounded(self) -> list[int]:
        bounds = zip(self.lower, self.upper, strict=True)
        return [variable for variable, pair in enumerate(bounds) if None in pair]

    def has_wide_domain(self) -> bool:
        """Whether some variable has too many values for a search to go through."""
        bounds = zip(self.lower, self.upper, strict=True)
        return any(low is None or high is None or high - low > _WIDE for low, high in bounds)

    def derive(self, rows: Sequence[Row], control: Control) -> None:
        """Propagates the rows, in a bounded number of steps, if any bound is missing."""
        if None not in self.lower and None not in self.upper:
            return
        uses: list[list[int]] = [[] for _ in self.lower]
        for place, row in enumerate(rows):
            for variable in row.terms:
                uses[variable].append(place)
        queue, queued = deque(range(len(rows))), set(range(len(rows)))
        budget = 200 + 8 * sum(map(len, uses))
        while queue and budget > 0:
            place = queue.popleft()
            queued.remove(place)
            row = rows[place]
            if row.low > row.high:
                raise Infeasible
            budget -= len(row.terms)
            control.poll()
            moved = self._propagate(row, 1, row.high) if row.has_high else []
            moved += self._propagate(row, -1, -row.low) if row.has_low else []
            moved += self._align(row)
            for variable in moved:
                fresh = [other for other in uses[variable] if other not in queued]
                queue.extend(fresh)
                queued.update(fresh)

    def _propagate(self, row: Row, sign: int, rhs: int) -> list[int]:
        """Tightens bounds by `sign * row <= rhs`, and returns the variables that moved."""
        slack = rhs
        endless: list[int] = []
        for variable, coefficient in row.terms.items():
            bound = (self.lower if sign * coefficient > 0 else self.upper)[variable]
            if bound is not None:
                slack -= sign * coefficient * bound
            elif endless:
                return []
            else:
                endless.append(variable)
        if slack < 0 and not endless:
            raise Infeasible
        moved = []
        for variable in endless or row.terms:
            coefficient = sign * row.terms[variable]
            direction = 1 if coefficient > 0 else -1
            near, far = (self.lower, self.upper)[::direction]
            bound = (near[variable] or 0) + direction * (slack // abs(coefficient))
            old = far[variable]
            if direction * bound < -LARGEST_BOUND:
                self.overflow = row.origin
            elif abs(bound) <= LARGEST_BOUND and (old is None or direction * (old - bound) > 0):
                far[variable] = bound
                moved.append(variable)
        return moved

    def _align(self, row: Row) -> list[int]:
        """Rounds bounds inward to the values that an equality of two variables allows."""
        moved = []
        for variable, residue, modulus in residues(row):
            for bounds, sign in ((self.lower, 1), (self.upper, -1)):
                if (old := bounds[variable]) is None:
                    continue
                new = old + sign * (sign * (residue - old) % modulus)
                if abs(new) > LARGEST_BOUND:
                    self.overflow = row.origin
                elif new != old:
                    bounds[variable] = new
                    moved.append(variable)
            low, high = self.lower[variable], self.upper[variable]
            if low is not None and high is not None and low > high:
                raise Infeasible
        return moved

    def boxed(self, limit: int) -> tuple[list[int], list[int]]:
        """Finite bounds: a missing one lies `limit` beyond both zero and the other bound."""
        pairs = list(zip(self.lower, self.upper, strict=True))
        lower = [min(high or 0, 0) - limit if low is None else low for low, high in pairs]
        upper = [max(low or 0, 0) + limit if high is None else high for low, high in pairs]
        return lower, upper

    def straining(self, values: Values, limit: int) -> list[int]:
        """The variables that a solution takes a good part of the way to the limit."""
        lower, upper = self.boxed(limit // 4)
        return [v for v in self.unbounded() if not lower[v] <= values[v] <= upper[v]]

    def limits(self, rows: Sequence[Row]) -> tuple[int, int]:
        """The working limit of the first try, and of the second."""
        if not self.unbounded():
            return USUAL_LIMIT, USUAL_LIMIT
        longest = max((len(row.terms) for row in rows), default=1)
        widest = WIDEST_LIMIT // 10 ** max(0, len(str(longest)) - 1)
        sides = [row.low for row in rows if row.has_low] + [r.high for r in rows if r.has_high]
        scale = max((abs(c) for row in rows for c in row.terms.values()), default=1)
        sides = [abs(side) // scale for side in sides]
        largest = max([0, *sides, *(abs(bound or 0) for bound in self.lower + self.upper)])
        roomy = 10 ** (len(str(largest)) + 2)
        return min(widest, max(USUAL_LIMIT, roomy)), max(widest, min(roomy, 100 * widest))


def _usable(variable: Variable, bound: int | None, direction: int) -> int | None:
    if bound is not None and direction * bound < -LARGEST_BOUND:
        origin = variable.lower_origin if direction < 0 else variable.upper_origin
        raise DataError(
            f"{f'{origin}: ' if str(origin) else ''}the bound {bound} on {variable.name} is beyond"
            f" the solver's range of plus or minus {LARGEST_BOUND:.0e}. Use larger units."
        )
    return None if bound is None or direction * bound > LARGEST_BOUND else bound
