"""The bounds of all variables, and the history of how they came to be.

Variable `x` has two *views*: `2x` stands for x and `2x + 1` for -x. Only lower bounds are stored,
so the upper bound of a view is `-lower[view ^ 1]`, and code that raises lower bounds serves for
both directions. An *atom* `(view, bound)` says view >= bound; its negation is
`(view ^ 1, 1 - bound)`. Reasons, decisions and clauses are all made of atoms, so nothing depends
on the width of a domain.
"""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arrays import Ints, Stack, grown, ints

# An entry's source is the index of the propagator that explains it on request, or one of these.
DECISION: Final = -1
#: True in every solution still sought.
FACT: Final = -2
#: Implied by the 0/1 view in the entry's detail.
BY_BOOLEAN: Final = -3
#: The reason was written down at once, at the detail's position in `stored`.
STORED: Final = -4
#: No reason was kept, so only the decisions up to the entry's level can be blamed.
UNEXPLAINED: Final = -5


@final
class Trail:
    variable_count: int
    #: A view of a spare variable fixed at 0: `(zero, 0)` is true and `(zero, 1)` is false.
    zero: int
    #: Counted in steps of an inner loop. It is the only clock that the engine has.
    work: int
    #: False while nobody will ask for reasons, so that propagators may skip writing them.
    explaining: bool

    # By view.
    lower: Ints
    #: Bounds that hold whatever is decided. Reasons leave them out.
    root: Ints
    #: The entry that set the bound, or -1.
    latest: Ints

    # By entry.
    size: int
    views: Ints
    bounds: Ints
    old_bounds: Ints
    previous: Ints
    sources: Ints
    details: Ints
    levels: Ints
    #: How many earlier entries of the same round raised the same view.
    repeats: Ints
    #: The first entry of the round: of all that has followed the latest decision or backtrack.
    round_start: int

    level: int
    #: The atom decided at each level from 1 on, as pairs.
    decisions: Stack
    #: The atoms of the reason being written, as pairs.
    reason: Stack
    stored: Stack
    #: Integers that propagators want restored on backtracking.
    cells: Stack
    _cell_history: Stack
    #: For each level, the sizes of the trail, `stored` and the cell history when it began.
    _marks: Stack

    # The push that failed last.
    failed_view: int
    failed_source: int
    failed_detail: int

    def __init__(self, lower: Ints, upper: Ints) -> None:
        count = len(lower)
        self.variable_count = count
        self.zero = 2 * count
        self.work = 0
        self.explaining = True
        self.lower = ints(2 * count + 2, 0)
        for variable in range(count):
            self.lower[2 * variable] = lower[variable]
            self.lower[2 * variable + 1] = -upper[variable]
        self.root = ints(2 * count + 2, 0)
        self.root[:] = self.lower
        self.latest = ints(2 * count + 2, -1)
        self.size = 0
        self.views = ints(256, 0)
        self.bounds = ints(256, 0)
        self.old_bounds = ints(256, 0)
        self.previous = ints(256, 0)
        self.sources = ints(256, 0)
        self.details = ints(256, 0)
        self.levels = ints(256, 0)
        self.repeats = ints(256, 0)
        self.round_start = 0
        self.level = 0
        self.decisions = Stack()
        self.reason = Stack()
        self.stored = Stack()
        self.cells = Stack()
        self._cell_history = Stack()
        self._marks = Stack()
        self.failed_view = self.zero
        self.failed_source = FACT
        self.failed_detail = 0

    def upper(self, view: int) -> int:
        return -self.lower[view ^ 1]

    def is_fixed(self, view: int) -> bool:
        return self.lower[view] + self.lower[view ^ 1] == 0

    def lower_at(self, view: int, position: int) -> int:
        """The view's lower bound just before the entry at `position` was made."""
        bound = self.lower[view]
        entry = self.latest[view]
        while entry >= position:
            bound = self.old_bounds[entry]
            entry = self.previous[entry]
        return bound

    def entry_of(self, view: int, bound: int) -> int:
        """The entry that first made the atom true. It must be true, and not at the root."""
        entry = self.latest[view]
        while self.old_bounds[entry] >= bound:
            entry = self.previous[entry]
        return entry

    def level_start(self, level: int) -> int:
        """The first entry made at a level from 1 on."""
        return self._marks.items[3 * level - 3]

    def push(self, view: int, bound: int, source: int, detail: int) -> bool:
        """Makes an atom true. False means that it empties the domain, which is a conflict."""
        old = self.lower[view]
        if bound <= old:
            return True
        if bound + self.lower[view ^ 1] > 0:
            self.failed_view = view
            self.failed_source = source
            self.failed_detail = detail
            return False
        entry = self.size
        if entry == len(self.views):
            self._grow()
        before = self.latest[view]
        self.repeats[entry] = self.repeats[before] + 1 if before >= self.round_start else 0
        self.views[entry] = view
        self.bounds[entry] = bound
        self.old_bounds[entry] = old
        self.previous[entry] = before
        self.sources[entry] = source
        self.details[entry] = detail
        self.levels[entry] = self.level
        self.latest[view] = entry
        self.lower[view] = bound
        self.size = entry + 1
        if self.level == 0 and bound > self.root[view]:
            self.root[view] = bound
        return True

    def because(self, view: int, bound: int) -> None:
        """Adds a true atom to the reason being written."""
        if bound > self.root[view]:
            self.reason.push_pair(view, bound)

    def push_explained(self, view: int, bound: int) -> bool:
        """Pushes an atom with the reason written by `because` since the last such push."""
        size = self.reason.size
        self.reason.size = 0
        if bound <= self.lower[view]:
            return True
        if not self.explaining or self.level == 0:
            return self.push(view, bound, UNEXPLAINED, 0)
        position = self.stored.size
        self.stored.push(size)
        for index in range(0, size, 2):
            self.stored.push_pair(self.reason.items[index], self.reason.items[index + 1])
        return self.push(view, bound, STORED, position)

    def fail(self) -> bool:
        """Reports that the atoms given to `because` cannot all hold. Returns False."""
        return self.push_explained(self.zero, 1)

    def new_cell(self, value: int) -> int:
        self.cells.push(value)
        return self.cells.size - 1

    def set_cell(self, cell: int, value: int) -> None:
        if self.level > 0:
            self._cell_history.push_pair(cell, self.cells.items[cell])
        self.cells.items[cell] = value

    def decide(self, view: int, bound: int) -> bool:
        """Opens a level with an atom. False means that the atom is false already."""
        self._marks.push(self.size)
        self._marks.push_pair(self.stored.size, self._cell_history.size)
        self.decisions.push_pair(view, bound)
        self.level += 1
        self.round_start = self.size
        return self.push(view, bound, DECISION, 0)

    def backtrack(self, level: int) -> None:
        """Undoes all levels above `level`. Only the engine calls this."""
        size = self._marks.items[3 * level]
        for entry in range(self.size - 1, size - 1, -1):
            view = self.views[entry]
            self.lower[view] = self.old_bounds[entry]
            self.latest[view] = self.previous[entry]
        self.size = size
        self.round_start = size
        self.stored.size = self._marks.items[3 * level + 1]
        history = self._cell_history
        while history.size > self._marks.items[3 * level + 2]:
            history.size -= 2
            self.cells.items[history.items[history.size]] = history.items[history.size + 1]
        self._marks.size = 3 * level
        self.decisions.size = 2 * level
        self.level = level

    def forget_root_entries(self) -> None:
        """Root entries are never explained or undone, so once propagated they can go."""
        for entry in range(self.size):
            self.latest[self.views[entry]] = -1
        self.size = 0
        self.round_start = 0

    def values(self) -> list[int]:
        """Every variable's lower bound: the solution, when all are fixed."""
        return [self.lower[2 * variable] for variable in range(self.variable_count)]

    def _grow(self) -> None:
        self.views = grown(self.views, 0)
        self.bounds = grown(self.bounds, 0)
        self.old_bounds = grown(self.old_bounds, 0)
        self.previous = grown(self.previous, 0)
        self.sources = grown(self.sources, 0)
        self.details = grown(self.details, 0)
        self.levels = grown(self.levels, 0)
        self.repeats = grown(self.repeats, 0)
