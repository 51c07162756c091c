"""Rows `sum of coefficient * view <= rhs` with positive coefficients, all in one propagator.

Each row keeps its slack, which is the right-hand side less the least possible sum. It is updated
as bounds move, and the row is only scanned when some term could span more than that.
"""

from __future__ import annotations

from typing import final

from clp_cli.engine.arithmetic import INFINITY
from clp_cli.engine.arrays import Ints, Lists, Stack
from clp_cli.engine.propagators.base import Propagator
from clp_cli.engine.trail import Trail


def explain_sum(
    trail: Trail, terms: Stack, start: int, end: int, rhs: int, view: int, bound: int, position: int
) -> None:
    """Explains a push by the row whose (view, coefficient) pairs are `terms[start:end]`.

    With the atom false the row would be exceeded. What it would be exceeded by, beyond 1, is spent
    on dropping and weakening atoms, from the last term on, so small terms should come last.
    """
    surplus = -rhs - 1
    first = trail.reason.size
    for term in range(start, end, 2):
        other = terms.items[term]
        if other == view ^ 1:
            surplus += terms.items[term + 1] * (1 - bound)
            continue
        least = (
            trail.lower[other]
            if trail.latest[other] < position
            else trail.lower_at(other, position)
        )
        if least > trail.root[other]:
            trail.reason.push_pair(term, least)
        surplus += terms.items[term + 1] * least
    trail.work += end - start
    reason = trail.reason
    for atom in range(reason.size - 2, first - 1, -2):
        other = terms.items[reason.items[atom]]
        coefficient = terms.items[reason.items[atom] + 1]
        reason.items[atom] = other
        if coefficient <= surplus:
            steps = min(surplus // coefficient, reason.items[atom + 1] - trail.root[other])
            surplus -= steps * coefficient
            reason.items[atom + 1] -= steps
            if reason.items[atom + 1] == trail.root[other]:
                reason.size -= 2
                reason.items[atom] = reason.items[reason.size]
                reason.items[atom + 1] = reason.items[reason.size + 1]


@final
class LinearRows(Propagator):
    #: By view, the rows that it is in and its coefficient there.
    uses: Lists
    #: Rows to scan. The engine drains it through `propagate`.
    queue: Stack
    _queue_head: int
    _terms: Stack
    #: By term, coefficient times the width of the domain. It descends within a row.
    _spans: Stack
    _starts: Stack
    _rhs: Stack
    _slacks: Stack
    #: The slack below which a row is queued; the least integer while it is in the queue.
    _alarms: Stack

    def __init__(self, trail: Trail) -> None:
        Propagator.__init__(self, trail, 0)
        self.uses = Lists(len(trail.lower))
        self.queue = Stack()
        self._queue_head = 0
        self._terms = Stack()
        self._spans = Stack()
        self._starts = Stack()
        self._starts.push(0)
        self._rhs = Stack()
        self._slacks = Stack()
        self._alarms = Stack()

    def reserve(self, sizes: Ints, term_count: int) -> None:
        """Makes room for so many terms, which will add `sizes` to the lists of `uses`."""
        self.uses.reserve(sizes)
        self._terms.reserve(2 * term_count)
        self._spans.reserve(term_count)

    def add(self, terms: Stack, rhs: int, counted: int) -> None:
        """Adds a row of (view, coefficient) pairs, widest span first, at the root.

        The entries from `counted` on have yet to pass through `account`.
        """
        trail = self.trail
        row = self._rhs.size
        slack = rhs
        for term in range(0, terms.size, 2):
            view = terms.items[term]
            coefficient = terms.items[term + 1]
            self._terms.push_pair(view, coefficient)
            self._spans.push(coefficient * (trail.upper(view) - trail.lower[view]))
            self.uses.add_pair(view, row, coefficient)
            slack -= coefficient * trail.lower_at(view, counted)
        # The order came from rounded keys; the scan's early exit needs exact descent.
        for term in range(self._spans.size - 2, (self._starts.items[row] >> 1) - 1, -1):
            self._spans.items[term] = max(self._spans.items[term], self._spans.items[term + 1])
        self._starts.push(self._terms.size)
        self._rhs.push(rhs)
        self._slacks.push(slack)
        self._alarms.push(-INFINITY)
        self.queue.push(row)

    def account(self, view: int, rise: int) -> None:
        uses = self.uses
        self.trail.work += uses.end[view] - uses.start[view]
        for place in range(uses.start[view], uses.end[view], 2):
            row = uses.pool[place]
            slack = self._slacks.items[row] - uses.pool[place + 1] * rise
            self._slacks.items[row] = slack
            if slack < self._alarms.items[row]:
                self._alarms.items[row] = -INFINITY
                self.queue.push(row)

    def account_quietly(self, view: int, rise: int) -> None:
        """Queues no row. A later `account`, even of a rise of 0, makes up for that."""
        uses = self.uses
        self.trail.work += uses.end[view] - uses.start[view]
        for place in range(uses.start[view], uses.end[view], 2):
            self._slacks.items[uses.pool[place]] -= uses.pool[place + 1] * rise

    def undo(self, start: int, end: int) -> None:
        """Takes back what `account` did for a range of entries."""
        trail = self.trail
        uses = self.uses
        for entry in range(start, end):
            view = trail.views[entry]
            rise = trail.bounds[entry] - trail.old_bounds[entry]
            for place in range(uses.start[view], uses.end[view], 2):
                self._slacks.items[uses.pool[place]] += uses.pool[place + 1] * rise

    def propagate(self) -> bool:
        """Scans queued rows until one pushes something. Every entry must be accounted for."""
        size = self.trail.size
        holds = True
        while holds and self.trail.size == size and self._queue_head < self.queue.size:
            row = self.queue.items[self._queue_head]
            self._queue_head += 1
            holds = self._scan(row)
        if self._queue_head == self.queue.size:
            self._queue_head = 0
            self.queue.size = 0
        return holds

    def clear_queue(self) -> None:
        for index in range(self._queue_head, self.queue.size):
            row = self.queue.items[index]
            self._alarms.items[row] = self._spans.items[self._starts.items[row] >> 1]
        self._queue_head = 0
        self.queue.size = 0

    def _scan(self, row: int) -> bool:
        trail = self.trail
        start = self._starts.items[row]
        end = self._starts.items[row + 1]
        self._alarms.items[row] = self._spans.items[start >> 1]
        slack = self._slacks.items[row]
        if slack < 0:
            return trail.push(trail.zero, 1, self.index, row)
        term = start
        while term < end and self._spans.items[term >> 1] > slack:
            view = self._terms.items[term]
            coefficient = self._terms.items[term + 1]
            term += 2
            least = trail.lower[view]
            width = -trail.lower[view ^ 1] - least
            if coefficient * width <= slack:
                continue
            room = slack if coefficient == 1 else 0 if coefficient > slack else slack // coefficient
            trail.push(view ^ 1, -least - room, self.index, row)
        trail.work += 4 + ((term - start) >> 1)
        return True

    def explain(self, detail: int, view: int, bound: int, position: int) -> None:
        start = self._starts.items[detail]
        end = self._starts.items[detail + 1]
        rhs = self._rhs.items[detail]
        explain_sum(self.trail, self._terms, start, end, rhs, view, bound, position)

    def spell(self, row: int, terms: Stack) -> int:
        """Appends a row's (view, coefficient) pairs, and returns its right-hand side."""
        for term in range(self._starts.items[row], self._starts.items[row + 1]):
            terms.push(self._terms.items[term])
        return self._rhs.items[row]

    def length(self, row: int) -> int:
        return (self._starts.items[row + 1] - self._starts.items[row]) >> 1
