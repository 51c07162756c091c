"""Shows members of a conflict to be needed without solving anything.

An assignment that breaks exactly one member proves that member needed. Changing one variable to
repair it often breaks exactly one other, which is then needed too, and so on down a chain
(Belov and Marques-Silva, "Accelerating MUS extraction with recursive model rotation", 2011).
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from fractions import Fraction
from math import ceil, floor

from clp_cli.model import Constraint, Linear, Number
from clp_cli.model.constraints.linear import COMPARISONS

#: A member that is already known to be needed may still lead to others, but seldom many times.
_VISITS = 3


class ModelRotation:
    def __init__(self, members: Sequence[Constraint], should_stop: Callable[[], bool]) -> None:
        self._members = members
        self._should_stop = should_stop
        self._visits: Counter[int] = Counter()
        self._values: list[int] = []
        self._activity: dict[int, Number] = {}
        #: For each variable, the members it is in, with its coefficient in the linear ones.
        self._uses: dict[int, dict[int, Number]] = {}

    def needed(self, active: Collection[int], broken: int, values: list[int]) -> set[int]:
        """Members of `active` that it is feasible without. `values` breaks only `broken`."""
        self._load(active, values)
        found = {broken}
        # Each frame holds the repairs left to try, and the move that led to it.
        path = [(self._repairs(broken), 0, 0)]
        while path and not self._should_stop():
            move = next(path[-1][0], None)
            if move is None:
                _, variable, step = path.pop()
                self._move(variable, -step)
                continue
            variable, step = move
            self._move(variable, step)
            now_broken = [member for member in self._uses[variable] if not self._holds(member)]
            member = now_broken[0] if len(now_broken) == 1 else broken
            if member not in found and self._visits[member] < _VISITS:
                found.add(member)
                self._visits[member] += 1
                path.append((self._repairs(member), variable, step))
            else:
                self._move(variable, -step)
        return found

    def _load(self, active: Collection[int], values: list[int]) -> None:
        self._values = values
        self._uses = defaultdict(dict)
        self._activity = {}
        for index in active:
            member = self._members[index]
            if isinstance(member, Linear):
                self._activity[index] = member.activity(values)
                for variable, value in zip(member.variables, member.coefficients, strict=True):
                    self._uses[variable][index] = self._uses[variable].get(index, 0) + value
            else:
                for variable in member.scope():
                    self._uses[variable][index] = 0

    def _move(self, variable: int, step: int) -> None:
        if step:
            self._values[variable] += step
            for member, coefficient in self._uses[variable].items():
                if coefficient:
                    self._activity[member] += coefficient * step

    def _holds(self, index: int) -> bool:
        member = self._members[index]
        if isinstance(member, Linear):
            return COMPARISONS[member.relation](self._activity[index], member.rhs)
        return member.holds(self._values)

    def _repairs(self, index: int) -> Iterator[tuple[int, int]]:
        """The smallest changes of one variable that make a broken row hold."""
        row = self._members[index]
        if not isinstance(row, Linear):
            return
        holds, gap = COMPARISONS[row.relation], row.rhs - self._activity[index]
        for variable in row.variables:
            if coefficient := self._uses[variable][index]:
                exact = Fraction(gap) / coefficient
                steps = (floor(exact), ceil(exact), floor(exact) + 1, ceil(exact) - 1)
                step = next((step for step in steps if holds(coefficient * step, gap)), None)
                if step is not None:
                    yield variable, step
