"""What a caller gives the solver, and what it hears back."""

from collections.abc import Callable, Hashable, Sequence
from enum import Enum
from fractions import Fraction
from typing import NamedTuple

from clp_cli.model import Number, Values
from clp_cli.model.planning.search_options import SearchOptions

VARIABLE_SELECTIONS = (
    "fifo",
    "maxcs",
    "minr",
    "maxc",
    "minrmaxc",
    "domdeg",
    "domddeg",
    "domwdeg",
    "wdeg",
)
VALUE_SELECTIONS = ("min", "max")

Preparation = Callable[[Sequence[Values]], Sequence[Values]]


class Settings(NamedTuple):
    #: How many distinct solutions to report; None asks for all.
    max_solutions: int | None = 1
    preprocess: bool = True
    #: VARSELECT= and VARASSIGN=. Either one fixes the branching and turns restarts off.
    variable_selection: str | None = None
    value_selection: str | None = None
    tolerance: Number = Fraction(1, 1_000_000)
    seed: int = 0
    threads: int = 1
    #: Values to begin from, by variable, with None for one that is not given. They may break rows.
    start: Sequence[int | None] | None = None
    #: How to search a project.
    schedule: SearchOptions = SearchOptions()
    #: Equal for solutions that would be written alike, of which only one is then listed.
    identity: Callable[[Values], Hashable] | None = None
    #: Give up, as `Verdict.STOPPED`, after this much counted work.
    work_limit: int | None = None
    #: Names from `solver.techniques` to leave out, so that each can be tested and measured alone.
    disabled: frozenset[str] = frozenset()


class Verdict(Enum):
    #: The asked number of solutions was reported, each within the tolerance of the proven bound.
    OPTIMAL = "optimal"
    #: There is no objective, and the asked number of solutions was reported.
    ENOUGH = "enough"
    #: At least one solution was reported, fewer than asked, and there is no other (optimal) one.
    EXHAUSTED = "exhausted"
    INFEASIBLE = "infeasible"
    #: The monitor or the work limit ended the run. The best solution so far was reported.
    STOPPED = "stopped"


class Outcome(NamedTuple):
    verdict: Verdict
    #: The proven bound on the objective of a run that was stopped, if there is one.
    best_bound: Number | None = None
    #: The most variables that were branched on at once.
    max_depth: int = 0
    #: Counted work, which is the same on every machine.
    work: int = 0
    #: Whether it was stopped by the limits on dead ends in `Settings.schedule`.
    has_given_up: bool = False


class Monitor:
    """The solver's link to its caller. This base class never stops a run, and does nothing."""

    def should_stop(self) -> bool:
        """Asked every few milliseconds, in every phase. Once true, it must stay true."""
        return False

    def solutions(self, batch: Sequence[Values]) -> None:
        """Takes solutions to be written: final ones, never repeated, and not yet checked."""

    def preparation(self) -> Preparation:
        """What other workers do to a batch before it reaches `solutions`. It must pickle."""
        return list

    def improved(self, objective: Number, values: Values) -> None:
        """A better solution was found. It reaches `solutions` if it stays the best.

        If the solve ends in an exception, this is the last that the caller hears of it.
        """

    def bounded(self, bound: Number) -> None:
        """No solution is better than `bound`."""

    def probing(self, target: Number) -> None:
        """Bisection starts to look for a solution at least as good as `target`."""

    def detail(self, text: str) -> None:
        """Something about the search, for a log that shows progress."""

    def note(self, text: str) -> None:
        """Something for the log."""

    def mishap(self, text: str) -> None:
        """A note about the machine, such as a lost worker. Even a silent subsolve passes it on."""
        self.note(text)

    def warning(self, text: str) -> None:
        """Something that limits how far the verdict can be trusted."""
