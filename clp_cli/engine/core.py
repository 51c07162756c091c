"""The engine: a trail, the propagators on it, and the loop that runs them to a fixed point.

This loop is also the one place that keeps propagation short. It asks `poll` after every so much
work, and it stops reacting to a bound that *creeps*: one that a cycle of constraints keeps raising
in tiny steps, and would take across its whole domain.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from clp_cli.engine.arrays import Ints, Lists, Stack, ints
from clp_cli.engine.propagators.at_most_one import AtMostOnes
from clp_cli.engine.propagators.base import PRIORITY_COUNT, Propagator
from clp_cli.engine.propagators.clauses import Clauses
from clp_cli.engine.propagators.cycles import Cycles
from clp_cli.engine.propagators.linear import LinearRows
from clp_cli.engine.propagators.precedences import Precedences
from clp_cli.engine.propagators.values import UNRELATED, Values
from clp_cli.engine.trail import BY_BOOLEAN, DECISION, FACT, STORED, UNEXPLAINED, Trail

#: About three milliseconds.
_POLL_WORK: Final = 1000000
#: After so many tiny steps of a view in one round, only rows and arcs still react to it.
_MOST_TINY_STEPS: Final = 40
#: Those react to so many more steps, so that `cycles.py` has a history of them alone to add up.
_FURTHER_LINEAR_STEPS: Final = 12
#: A step is tiny if it leaves more than this many like it.
_STEPS_LEFT: Final = 16
#: Once a round has made this many entries, and a few per view, every repeated step creeps.
_MOST_ROUND_ENTRIES: Final = 500000
#: How often a last resort, such as the LP, may run in turn with the propagators at one node.
_MOST_ALTERNATIONS: Final = 20


@final
class Engine:
    trail: Trail
    #: No solution is left, whatever is decided.
    is_infeasible: bool
    #: If it raises, the engine is left in disorder, and must not be used again.
    poll: Callable[[], None] | None
    _next_poll: int

    # These see every entry directly, without a queue.
    values: Values
    at_most_ones: AtMostOnes
    clauses: Clauses
    precedences: Precedences
    rows: LinearRows

    propagators: list[Propagator]
    #: By view, pairs of a propagator's index and its tag.
    watchers: Lists
    _queues: Lists
    _queue_heads: Ints
    _queued_count: int
    #: The first entry that has not been propagated.
    head: int
    #: Views whose root bound was raised above the root, and must be pushed after each backtrack.
    _late_facts: Stack
    _is_late: Ints
    _are_facts_pushed: bool

    #: Made when a bound first creeps.
    _cycles: Cycles | None
    #: By view, whether a step of it was ever ignored. It is then looked at again whenever its
    #: opposite rises, so every constraint still sees its variables once they are all fixed.
    _was_ignored: Ints

    def __init__(self, lower: Ints, upper: Ints) -> None:
        self.trail = Trail(lower, upper)
        self.is_infeasible = False
        self.poll = None
        self._next_poll = _POLL_WORK
        self._cycles = None
        self._was_ignored = ints(len(self.trail.lower), 0)
        self._is_late = ints(len(self.trail.lower), 0)
        self.values = Values(self.trail)
        self.at_most_ones = AtMostOnes(self.values)
        self.clauses = Clauses(self.trail)
        self.precedences = Precedences(self.trail)
        self.rows = LinearRows(self.trail)
        self.propagators = []
        self.watchers = Lists(len(self.trail.lower))
        self._queues = Lists(PRIORITY_COUNT)
        self._queue_heads = ints(PRIORITY_COUNT, 0)
        self._queued_count = 0
        self.head = 0
        self._late_facts = Stack()
        self._are_facts_pushed = True
        self.register(self.values)
        self.register(self.clauses)
        self.register(self.precedences)
        self.register(self.rows)

    def register(self, propagator: Propagator) -> None:
        """Lets a propagator be the source of entries."""
        propagator.index = len(self.propagators)
        self.propagators.append(propagator)

    def add(self, propagator: Propagator) -> None:
        """Registers a propagator at the root and queues its first run."""
        self.register(propagator)
        self._enqueue(propagator)

    def watch(self, view: int, propagator: Propagator, tag: int) -> None:
        """Runs the propagator when the view rises, asking its `wake` first unless `tag` < 0."""
        self.watchers.add_pair(view, propagator.index, tag)

    def add_fact(self, view: int, bound: int) -> None:
        """Makes an atom hold from now on. At any level; the next `propagate` acts on it."""
        trail = self.trail
        if bound <= trail.root[view]:
            return
        if bound + trail.root[view ^ 1] > 0:
            self.is_infeasible = True
            return
        trail.root[view] = bound
        self._are_facts_pushed = False
        if not self._is_late[view]:
            self._is_late[view] = 1
            self._late_facts.push(view)

    def has_late_facts(self) -> bool:
        return self._late_facts.size > 0

    def import_facts(self, bounds: Ints) -> None:
        """Takes over the root bounds of another engine for the same program."""
        for view in range(len(bounds)):
            if bounds[view] > self.trail.root[view]:
                self.add_fact(view, bounds[view])

    def export_facts(self, bounds: Ints) -> None:
        for view in range(len(bounds)):
            bounds[view] = max(bounds[view], self.trail.root[view])

    def propagate(self) -> bool:
        """Runs to a fixed point, except for bounds that creep. False means a conflict."""
        trail = self.trail
        if self.is_infeasible:
            return trail.push(trail.zero, 1, FACT, 0)
        if self._push_facts() and self._run():
            if trail.level == 0:
                trail.forget_root_entries()
                self.head = 0
                while self._late_facts.size > 0:
                    self._is_late[self._late_facts.pop()] = 0
            return True
        self._clear_queues()
        if trail.level == 0:
            self.is_infeasible = True
        return False

    def propagate_with(self, last_resort: Propagator) -> bool:
        """Also runs a costly propagator whenever all the others are done."""
        for _ in range(_MOST_ALTERNATIONS):
            if not self.propagate():
                return False
            size = self.trail.size
            if not last_resort.propagate():
                return False
            if self.trail.size == size:
                return True
        return self.propagate()

    def _push_facts(self) -> bool:
        if not self._are_facts_pushed:
            self.trail.work += self._late_facts.size
            for index in range(self._late_facts.size):
                view = self._late_facts.items[index]
                if not self.trail.push(view, self.trail.root[view], FACT, 0):
                    return False
            self._are_facts_pushed = True
        return True

    def _run(self) -> bool:
        trail = self.trail
        while True:
            if trail.work >= self._next_poll:
                self._next_poll = trail.work + _POLL_WORK
                if self.poll is not None:
                    self.poll()
            if self.head < trail.size:
                self.head += 1
                if not self._react(self.head - 1):
                    return False
            elif self.rows.queue.size > 0:
                if not self.rows.propagate():
                    return False
            elif self._queued_count == 0:
                return True
            elif not self._dequeue().propagate():
                return False

    def _react(self, entry: int) -> bool:
        trail = self.trail
        view = trail.views[entry]
        trail.work += 10
        overdue = self._overdue(entry) if trail.repeats[entry] > 0 else 0
        is_followed = overdue <= _FURTHER_LINEAR_STEPS
        # First, because `backtrack` undoes this for every entry before `head`.
        if self.rows.uses.start[view] != self.rows.uses.end[view]:
            if is_followed:
                self.rows.account(view, trail.bounds[entry] - trail.old_bounds[entry])
            else:
                self.rows.account_quietly(view, trail.bounds[entry] - trail.old_bounds[entry])
        if self.values.roles[view >> 1] != UNRELATED and not self.values.react(entry):
            return False
        has_groups = self.at_most_ones.groups.start[view] != self.at_most_ones.groups.end[view]
        if has_groups and not self.at_most_ones.react(view):
            return False
        has_clauses = self.clauses.watches.start[view] != self.clauses.watches.end[view]
        if has_clauses and not self.clauses.react(entry):
            return False
        if self.precedences.node_count > 0:
            if not self.precedences.react(entry):
                return False
            if is_followed and trail.latest[view] == entry and not self.precedences.follow(view):
                return False
        for place in range(self.watchers.start[view], self.watchers.end[view], 2):
            propagator: Propagator = self.propagators[self.watchers.pool[place]]
            tag = self.watchers.pool[place + 1]
            trail.work += 3
            is_due = tag < 0 or propagator.wake(tag, entry)
            if is_due and overdue == 0 and not propagator.is_queued:
                self._enqueue(propagator)
        if overdue > 0:
            return self._note_creeping(entry, overdue)
        return self._cycles is None or not self._was_ignored[view ^ 1] or self._revisit(view ^ 1)

    def _overdue(self, entry: int) -> int:
        """For how many steps the view has been creeping. A step that fixes it never does."""
        trail = self.trail
        view = trail.views[entry]
        is_flooded = entry - trail.round_start > _MOST_ROUND_ENTRIES + 4 * len(trail.lower)
        overdue = trail.repeats[entry] - _MOST_TINY_STEPS
        if overdue <= 0 and not is_flooded:
            return 0
        width = trail.upper(view) - trail.lower[view]
        if is_flooded:
            return _FURTHER_LINEAR_STEPS + 1 if width > 0 else 0
        if width // _STEPS_LEFT <= trail.bounds[entry] - trail.old_bounds[entry]:
            return 0
        if trail.sources[entry] == self.precedences.index and trail.details[entry] >= 0:
            # Without any cycle, a longest path may raise a view once for each node.
            return max(overdue - self.precedences.node_count, 0)
        return overdue

    def _note_creeping(self, entry: int, overdue: int) -> bool:
        self._was_ignored[self.trail.views[entry]] = 1
        if self._cycles is None:
            self._cycles = Cycles(self.rows, self.precedences)
        return overdue != _FURTHER_LINEAR_STEPS or self._cycles.cut_short(entry)

    def _revisit(self, view: int) -> bool:
        self.rows.account(view, 0)
        for place in range(self.watchers.start[view], self.watchers.end[view], 2):
            propagator: Propagator = self.propagators[self.watchers.pool[place]]
            if not propagator.is_queued:
                self._enqueue(propagator)
        return self.precedences.follow(view)

    def _enqueue(self, propagator: Propagator) -> None:
        propagator.is_queued = True
        self._queues.add(propagator.priority, propagator.index)
        self._queued_count += 1

    def _dequeue(self) -> Propagator:
        queues = self._queues
        priority = 0
        while queues.start[priority] == queues.end[priority]:
            priority += 1
        place = queues.start[priority] + self._queue_heads[priority]
        self._queue_heads[priority] += 1
        if place + 1 == queues.end[priority]:
            queues.end[priority] = queues.start[priority]
            self._queue_heads[priority] = 0
        self._queued_count -= 1
        propagator: Propagator = self.propagators[queues.pool[place]]
        propagator.is_queued = False
        self.trail.work += 4
        return propagator

    def _clear_queues(self) -> None:
        self.rows.clear_queue()
        while self._queued_count > 0:
            self._dequeue()

    def backtrack(self, level: int) -> None:
        if level >= self.trail.level:
            return
        size = self.trail.level_start(level + 1)
        if self.head > size:
            self.rows.undo(size, self.head)
            self.head = size
        self.trail.backtrack(level)
        self._are_facts_pushed = self._late_facts.size == 0

    def explain(self, entry: int, bound: int) -> None:
        """Appends to `trail.reason` why the entry's view reached `bound`."""
        trail = self.trail
        self._explain(trail.sources[entry], trail.details[entry], trail.views[entry], bound, entry)

    def explain_conflict(self) -> None:
        """Appends to `trail.reason` true atoms that cannot all hold."""
        trail = self.trail
        view = trail.failed_view
        bound = 1 - trail.lower[view ^ 1]
        self._explain(trail.failed_source, trail.failed_detail, view, bound, trail.size)
        trail.because(view ^ 1, 1 - bound)

    def _explain(self, source: int, detail: int, view: int, bound: int, position: int) -> None:
        trail = self.trail
        if source >= 0:
            propagator: Propagator = self.propagators[source]
            propagator.explain(detail, view, bound, position)
        elif source == BY_BOOLEAN:
            trail.because(detail, trail.lower[detail])
        elif source == STORED:
            for place in range(detail + 1, detail + 1 + trail.stored.items[detail], 2):
                trail.because(trail.stored.items[place], trail.stored.items[place + 1])
        elif source == UNEXPLAINED:
            level = trail.levels[position] if position < trail.size else trail.level
            for place in range(0, 2 * level, 2):
                trail.because(trail.decisions.items[place], trail.decisions.items[place + 1])

    def is_cheap_to_explain(self, entry: int) -> bool:
        source = self.trail.sources[entry]
        if source == self.rows.index:
            return self.rows.length(self.trail.details[entry]) <= 40
        if source >= 0:
            propagator: Propagator = self.propagators[source]
            return not propagator.is_costly
        return source != DECISION and source != UNEXPLAINED
