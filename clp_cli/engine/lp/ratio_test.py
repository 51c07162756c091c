"""The dual ratio test, with bound flipping (Fourer, 1994) and Harris's (1973) tolerance."""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arrays import Floats, Ints, floats, ints

DUAL_TOLERANCE: Final = 1e-9
_FAR: Final = 1e100


@final
class RatioTest:
    """Candidates are the nonbasic variables that could move to mend the leaving row.

    Each is passed, and flips to its other bound, as long as the row would still be violated.
    """

    count: int
    #: After `choose`, the first so many candidates are to flip.
    flip_count: int
    work: int
    variables: Ints
    #: By variable: how fast it mends the row, its reduced cost, and the most it can mend.
    rates: Floats
    costs: Floats
    reaches: Floats

    def __init__(self, size: int) -> None:
        self.count = 0
        self.flip_count = 0
        self.work = 0
        self.variables = ints(size + 1, 0)
        self.rates = floats(size, 0.0)
        self.costs = floats(size, 0.0)
        self.reaches = floats(size, 0.0)

    def choose(self, violation: float) -> int:
        """The entering variable, or -1 if even flipping all of them leaves the row violated."""
        self.flip_count = 0
        self.work = 0
        end = self.count
        # Long strides first: they settle most candidates in a few passes.
        step = self._harris_step(end)
        while end - self.flip_count > 8:
            step = max(4.0 * step, 1e-7)
            middle = self._gather(end, step)
            mended = self._reach(middle)
            if mended >= violation:
                end = middle
                break
            violation -= mended
            if middle == self.flip_count:
                step = self._harris_step(end)
            self.flip_count = middle
        earlier = -1
        earlier_flips = 0
        while self.flip_count < end:
            middle = self._gather(end, self._harris_step(end))
            violation -= self._reach(middle)
            best = self._steadiest(middle)
            # A shorter step is better than a pivot that is tiny beside the one before it.
            is_shaky = earlier >= 0 and self.rates[best] < 1e-3 * min(self.rates[earlier], 1.0)
            if violation <= 1e-9 or middle == self.flip_count:
                self.flip_count = earlier_flips if is_shaky else self.flip_count
                return earlier if is_shaky else best
            if not is_shaky:
                earlier = best
                earlier_flips = self.flip_count
            self.flip_count = middle
        return -1

    def _harris_step(self, end: int) -> float:
        step = _FAR
        for place in range(self.flip_count, end):
            variable = self.variables[place]
            if self.costs[variable] + DUAL_TOLERANCE < step * self.rates[variable]:
                step = (self.costs[variable] + DUAL_TOLERANCE) / self.rates[variable]
        self.work += end - self.flip_count
        return step

    def _gather(self, end: int, step: float) -> int:
        """Moves the candidates that a step reaches to the front, and returns where they end."""
        middle = self.flip_count
        for place in range(self.flip_count, end):
            variable = self.variables[place]
            if self.costs[variable] <= step * self.rates[variable]:
                self.variables[place] = self.variables[middle]
                self.variables[middle] = variable
                middle += 1
        self.work += end - self.flip_count
        return middle

    def _reach(self, end: int) -> float:
        total = 0.0
        for place in range(self.flip_count, end):
            total += self.reaches[self.variables[place]]
        return total

    def _steadiest(self, end: int) -> int:
        best = self.variables[self.flip_count]
        for place in range(self.flip_count + 1, end):
            if self.rates[self.variables[place]] > self.rates[best]:
                best = self.variables[place]
        return best
