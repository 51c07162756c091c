"""Gives every variable finite bounds: its own, derived ones, or the working limit."""

import math
from collections import deque
from collections.abc import Sequence
from copy import copy

from clp_cli.base.errors import DataError
from clp_cli.model import Origin, Values, Variable
from clp_cli.solver.control import Control, Infeasible
from clp_cli.solver.lowering.diophantine import integer_solutions, weighted_systems
from clp_cli.solver.lowering.program import Row
from clp_cli.solver.lowering.scaling import residues

#: The largest bound that the engine is given. A looser one counts as none.
LARGEST_BOUND = 10**17
#: How far an unbounded variable may go at first, unless the model's own numbers are larger.
USUAL_LIMIT = 10**9
#: How far it may go on a second try, in a model of short rows.
WIDEST_LIMIT = 10**15
#: More values than a search can go through.
WIDE = 10**4


#: A variable, whether it is its upper bound that moved, and whether it had none before.
_Move = tuple[int, bool, bool]


class Domains:
    """Bounds that follow from the model alone. None is no bound."""

    def __init__(self, variables: Sequence[Variable]) -> None:
        self.variables = variables
        self.lower = [_usable(variable, variable.lower, -1) for variable in variables]
        self.upper = [_usable(variable, variable.upper, 1) for variable in variables]
        #: A row that forces a variable past LARGEST_BOUND, if one was seen.
        self.overflow: Origin | None = None

    def unbounded(self) -> list[int]:
        if None not in self.lower and None not in self.upper:
            return []
        bounds = zip(self.lower, self.upper, strict=True)
        return [variable for variable, pair in enumerate(bounds) if None in pair]

    def has_wide_domain(self) -> bool:
        """Whether some variable has too many values for a search to go through."""
        return bool(self._wide())

    def _wide(self) -> set[int]:
        bounds = enumerate(zip(self.lower, self.upper, strict=True))
        return {v for v, (low, high) in bounds if low is None or high is None or high - low > WIDE}

    def copy(self, further: Sequence[Variable] = ()) -> "Domains":
        twin, more = copy(self), Domains(further)
        twin.variables = [*self.variables, *further]
        twin.lower, twin.upper = self.lower + more.lower, self.upper + more.upper
        return twin

    def derive(self, rows: Sequence[Row], control: Control) -> None:
        """Propagates the rows that hold a wide variable, if any bound is missing.

        Tightening has a budget, since it may never end. Finding a missing bound has none, so
        whether a variable counts as unbounded never depends on the order of the rows.
        """
        if not self.unbounded():
            return
        wide = self._wide()
        rows = [row for row in rows if not wide.isdisjoint(row.terms)]
        if not any(self._step(row, control) for row in rows):
            return
        uses: list[list[int]] = [[] for _ in self.lower]
        #: By side, which is twice a row's place plus 1 for its low, how many bounds it lacks.
        lacking = [0] * (2 * len(rows))
        for place, row in enumerate(rows):
            control.tick(len(row.terms))
            for variable, coefficient in row.terms.items():
                uses[variable].append(place)
                lacking[2 * place + (coefficient < 0)] += self.lower[variable] is None
                lacking[2 * place + (coefficient > 0)] += self.upper[variable] is None
        queue, queued = deque(range(len(rows))), set(range(len(rows)))
        budget = 200 + 8 * sum(map(len, uses))
        while queue:
            place = queue.popleft()
            queued.remove(place)
            budget -= len(rows[place].terms)
            for variable, is_upper, was_missing in self._step(rows[place], control):
                for other in uses[variable] if was_missing or budget > 0 else ():
                    side = 2 * other + ((rows[other].terms[variable] > 0) == is_upper)
                    lacking[side] -= was_missing
                    if lacking[side] <= 1 and other not in queued:
                        queue.append(other)
                        queued.add(other)

    def _step(self, row: Row, control: Control) -> list[_Move]:
        control.tick(2 + len(row.terms))
        if row.low > row.high:
            raise Infeasible
        moves = self._propagate(row, 1, row.high) if row.has_high else []
        moves += self._propagate(row, -1, -row.low) if row.has_low else []
        for variable, residue, modulus in residues(row):
            moves += self._align(variable, residue, modulus, row.origin)
        return moves

    def align(self, rows: Sequence[Row], control: Control) -> None:
        """Rounds bounds inward to the residue classes that systems of equalities leave."""
        equalities = [row for row in rows if row.low == row.high]
        for system in weighted_systems(equalities):
            solutions = integer_solutions(system, control)
            if solutions is None:
                raise Infeasible
            for place, variable in enumerate(solutions.variables):
                modulus = math.gcd(*(vector[place] for vector in solutions.basis))
                if modulus > 1:
                    self._align(variable, solutions.point[place], modulus, system[0].origin)

    def _propagate(self, row: Row, sign: int, rhs: int) -> list[_Move]:
        """Tightens bounds by `sign * row <= rhs`."""
        slack = rhs
        unbounded: list[int] = []
        for variable, coefficient in row.terms.items():
            bound = (self.lower if sign * coefficient > 0 else self.upper)[variable]
            if bound is not None:
                slack -= sign * coefficient * bound
            elif unbounded:
                return []
            else:
                unbounded.append(variable)
        if slack < 0 and not unbounded:
            raise Infeasible
        moved = []
        for variable in unbounded or row.terms:
            coefficient = sign * row.terms[variable]
            direction = 1 if coefficient > 0 else -1
            near, far = (self.lower, self.upper)[::direction]
            bound = (near[variable] or 0) + direction * (slack // abs(coefficient))
            old = far[variable]
            if direction * bound < -LARGEST_BOUND:
                self.overflow = row.origin
            elif abs(bound) <= LARGEST_BOUND and (old is None or direction * (old - bound) > 0):
                far[variable] = bound
                moved.append((variable, direction > 0, old is None))
        return moved

    def _align(self, variable: int, residue: int, modulus: int, origin: Origin) -> list[_Move]:
        moves = []
        for bounds, sign in ((self.lower, 1), (self.upper, -1)):
            if (old := bounds[variable]) is None:
                continue
            new = old + sign * (sign * (residue - old) % modulus)
            if abs(new) > LARGEST_BOUND:
                self.overflow = origin
            elif new != old:
                bounds[variable] = new
                moves.append((variable, sign < 0, False))
        low, high = self.lower[variable], self.upper[variable]
        if low is not None and high is not None and low > high:
            raise Infeasible
        return moves

    def boxed(self, limit: int | None) -> tuple[list[int], list[int]]:
        """Finite bounds: a missing one lies `limit` beyond both zero and the other bound."""
        lower, upper = [low or 0 for low in self.lower], [high or 0 for high in self.upper]
        for place in self.unbounded():
            assert limit, "an unbounded variable needs a working limit"
            variable, low, high = self.variables[place], self.lower[place], self.upper[place]
            least = min(high or 0, 0) - limit if low is None else low
            most = max(low or 0, 0) + limit if high is None else high
            # A bound that was too large to use still holds.
            lower[place] = least if variable.lower is None else max(least, variable.lower)
            upper[place] = most if variable.upper is None else min(most, variable.upper)
        return lower, upper

    def admit(self, values: Values, limit: int) -> bool:
        lower, upper = self.boxed(limit)
        return all(lower[v] <= values[v] <= upper[v] for v in self.unbounded())

    def near_limit(self, values: Values, limit: int) -> list[int]:
        """The unbounded variables that a solution takes beyond a quarter of the limit."""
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
