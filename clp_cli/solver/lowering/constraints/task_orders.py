"""A 0/1 variable for the order of each two tasks that cannot overlap.

Clauses learned on orders hold wherever the tasks lie in time, which is what makes machine
scheduling provable. The tasks' times and presences settle every one of these variables.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import permutations
from typing import NamedTuple

from clp_cli.engine.arrays import Ints, ints
from clp_cli.engine.loader import Loader
from clp_cli.model import Operand, Values
from clp_cli.solver.lowering.program import Program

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


#: A job, whatever resource it is on: its start, end and presence.
_Span = tuple[Operand, Operand, Operand]


def _span(interval: Interval) -> _Span:
    return interval.start, interval.end, interval.presence


def view_of(part: Operand, zero: int) -> int:
    return zero if part.variable is None else 2 * part.variable


class Orders:
    """The pairs of a whole program, so that a pair that meets on several resources is one."""

    def __init__(self) -> None:
        self.allowance = _MOST_PAIRS
        self._numbers: dict[_Span, int] = {}
        self._spans: list[_Span] = []
        #: By two intervals' numbers, the view that says that both are present, in that order.
        self._views: dict[tuple[int, int], int] = {}

    @classmethod
    def of(cls, program: Program) -> "Orders":
        orders = next((known for known in program.extensions if isinstance(known, cls)), None)
        if orders is None:
            orders = cls()
            program.add_extension(orders)
        return orders

    def _number(self, interval: Interval) -> int:
        number = self._numbers.setdefault(_span(interval), len(self._numbers))
        if number == len(self._spans):
            self._spans.append(_span(interval))
        return number

    def separate(
        self, program: Program, intervals: Sequence[Interval], sizes: Sequence[int], capacity: int
    ) -> bool:
        """Orders the jobs whose sizes, which fall, are too much together. Says if it did all."""
        ends, end = [], len(intervals)
        for size in sizes:
            while end and size + sizes[end - 1] <= capacity:
                end -= 1
            ends.append(end)
        if sum(max(0, end - first - 1) for first, end in enumerate(ends)) > self.allowance:
            return False
        numbers = [self._number(interval) for interval in intervals]
        is_complete = True
        for first, end in enumerate(ends):
            for second in range(first + 1, end):
                one, other = intervals[first], intervals[second]
                if {one.start.variable, one.end.variable} & {
                    other.start.variable,
                    other.end.variable,
                }:
                    is_complete = False
                elif (numbers[first], numbers[second]) not in self._views:
                    before = 2 * program.new_boolean()
                    is_certain = one.presence == other.presence == ONE
                    after = before + 1 if is_certain else 2 * program.new_boolean()
                    self._views[numbers[first], numbers[second]] = before
                    self._views[numbers[second], numbers[first]] = after
                    self.allowance -= 1
                    program.frozen.update((before >> 1, after >> 1))
        parts = (part for interval in intervals for part in _span(interval))
        program.frozen.update(part.variable for part in parts if part.variable is not None)
        return is_complete

    def tables(self, intervals: Sequence[Interval]) -> tuple[Ints, Ints]:
        """The view of each order at `count * later + earlier`, or -1; then with time reversed."""
        count = len(intervals)
        forward, backward = ints(count * count, -1), ints(count * count, -1)
        numbers = [
            (place, self._numbers.get(_span(interval))) for place, interval in enumerate(intervals)
        ]
        known = [(place, number) for place, number in numbers if number is not None]
        for (earlier, one), (later, other) in permutations(known, 2):
            view = self._views.get((one, other), -1)
            forward[count * later + earlier] = backward[count * earlier + later] = view
        return forward, backward

    def settled(self, values: Values) -> Iterator[tuple[int, int]]:
        """Each of the variables, with the value that the jobs' values give it."""
        starts, ends, present = (
            [span[part].value(values) for span in self._spans] for part in range(3)
        )
        for (first, second), view in self._views.items():
            if not view & 1:
                yield (
                    view >> 1,
                    int(ends[first] <= starts[second] and present[first] and present[second]),
                )

    def scope(self) -> Iterable[int]:
        """`separate` freezes the variables itself, as they are added."""
        return ()

    def post(self, loader: Loader) -> None:
        zero = loader.trail.zero
        for (first, second), view in self._views.items():
            (_, end, one), (start, _, other) = self._spans[first], self._spans[second]
            gap = end.offset - start.offset
            loader.add_arc(view_of(end, zero), view_of(start, zero), gap, view, 1 - (view & 1))
            if one != ONE or other != ONE:
                presences = [
                    2 * part.variable for part in (one, other) if part.variable is not None
                ]
                for presence in presences:
                    loader.add_clause([view ^ 1, 0, presence, 1])
                if first < second:
                    absences = [item for presence in presences for item in (presence ^ 1, 0)]
                    loader.add_clause([view, 1, self._views[second, first], 1, *absences])
