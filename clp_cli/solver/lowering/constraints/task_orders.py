"""A 0/1 variable for the order of each two tasks that cannot overlap.

Clauses learned on orders hold wherever the tasks lie in time, which is what makes machine
scheduling provable. The tasks' times and presences settle every one of these variables.
"""

from collections.abc import Iterable, Sequence
from itertools import permutations
from typing import NamedTuple

from clp_cli.engine.arrays import Ints, ints
from clp_cli.engine.loader import Loader
from clp_cli.engine.propagators.resources.orders import OrderTable
from clp_cli.model import Operand
from clp_cli.solver.lowering.program import Program, to_ints
from clp_cli.solver.lowering.views import negation, view_of

ONE = Operand(None, 1)

#: Beyond so many pairs, in one program, the timetable does the work alone.
_MOST_PAIRS = 30_000


class Interval(NamedTuple):
    """A task with every part spelt out, in the order in which the engine takes them."""

    start: Operand
    end: Operand
    duration: Operand
    demand: Operand = ONE
    presence: Operand = ONE


def interval_at(start: Operand, duration: int, quantity: int, presence: Operand) -> Interval:
    end = Operand(start.variable, start.offset + duration)
    return Interval(start, end, Operand(None, duration), Operand(None, quantity), presence)


class Orders:
    """The pairs of a whole program, so that a pair that meets on several resources is one."""

    def __init__(self) -> None:
        self._allowance = _MOST_PAIRS
        #: By start, end and presence, whatever the resource: the place in `_tasks`.
        self._places: dict[tuple[Operand, Operand, Operand], int] = {}
        #: By two places, the view that says that both are present, in that order.
        self._views: dict[tuple[int, int], int] = {}
        # The same, as `OrderTable` takes them.
        self._tasks, self._pairs = to_ints(()), to_ints(())

    @classmethod
    def of(cls, program: Program) -> "Orders":
        if (orders := _orders_in(program)) is None:
            program.add_extension(orders := cls())
        return orders

    def _place(self, it: Interval) -> int:
        place = self._places.setdefault((it.start, it.end, it.presence), len(self._tasks))
        if place == len(self._tasks):
            for variable, offset in (it.start, it.end, it.presence):
                self._tasks.extend((-1 if variable is None else variable, offset))
        return place

    def separate(
        self, program: Program, intervals: Sequence[Interval], sizes: Sequence[int], capacity: int
    ) -> bool:
        """Orders each two whose sizes, which fall, are too much together. Says if it did all."""
        # The table reads a constant presence as a present task.
        assert all(it.presence.variable is not None or it.presence == ONE for it in intervals)
        ends, end = [], len(intervals)
        for size in sizes:
            while end and size + sizes[end - 1] <= capacity:
                end -= 1
            ends.append(end)
        if sum(max(0, end - first - 1) for first, end in enumerate(ends)) > self._allowance:
            return False
        places = list(map(self._place, intervals))
        variables = [{it.start.variable, it.end.variable} for it in intervals]
        is_complete, first_new = True, len(program.lower)
        for first, end in enumerate(ends):
            for second in range(first + 1, end):
                one, other = places[first], places[second]
                if not variables[first].isdisjoint(variables[second]):
                    is_complete = False
                elif (one, other) not in self._views:
                    before = view_of(program.new_boolean())
                    is_certain = intervals[first].presence == intervals[second].presence == ONE
                    after = negation(before) if is_certain else view_of(program.new_boolean())
                    self._views[one, other], self._views[other, one] = before, after
                    self._pairs.extend((one, other, before, after))
                    self._allowance -= 1
        parts = (part for it in intervals for part in (it.start, it.end, it.presence))
        program.frozen.update(part.variable for part in parts if part.variable is not None)
        program.frozen.update(range(first_new, len(program.lower)))
        return is_complete

    def tables(self, intervals: Sequence[Interval]) -> tuple[Ints, Ints]:
        """The view of each order at `count * later + earlier`, or -1; then with time reversed."""
        count = len(intervals)
        forward, backward = ints(count * count, -1), ints(count * count, -1)
        places = (self._places.get((it.start, it.end, it.presence)) for it in intervals)
        known = [(index, place) for index, place in enumerate(places) if place is not None]
        for (earlier, one), (later, other) in permutations(known, 2):
            view = self._views.get((one, other), -1)
            forward[count * later + earlier] = backward[count * earlier + later] = view
        return forward, backward

    def table(self) -> OrderTable:
        return OrderTable(self._tasks, self._pairs)

    def scope(self) -> Iterable[int]:
        """`separate` freezes the variables itself, as they are added."""
        return ()

    def post(self, loader: Loader) -> None:
        self.table().post(loader)


def _orders_in(program: Program) -> Orders | None:
    return next((known for known in program.extensions if isinstance(known, Orders)), None)


def order_table(program: Program) -> OrderTable:
    return (_orders_in(program) or Orders()).table()
