"""What the engine expects of a propagator."""

from __future__ import annotations

from typing import Final

from clp_cli.engine.trail import Trail

#: Priorities run from 0, which goes first, to one less than this.
PRIORITY_COUNT: Final = 3


class Propagator:
    """Tightens bounds, and can say why.

    A push names `self.index` as its source, to be explained later by `explain`, or writes its
    reason at once with `trail.because` and `trail.push_explained`. A propagator is woken by its
    own pushes too, so it need not reach a fixed point. Once all its variables are fixed it must
    fail unless the constraint holds.
    """

    trail: Trail
    #: Set by `Engine.add`.
    index: int
    priority: int
    is_queued: bool
    #: Whether explanations are too slow to be worth trying when a learned clause is minimised.
    is_costly: bool

    def __init__(self, trail: Trail, priority: int) -> None:
        self.trail = trail
        self.index = -1
        self.priority = priority
        self.is_queued = False
        self.is_costly = False

    def wake(self, tag: int, entry: int) -> bool:
        """A view watched with a non-negative tag rose. Returns whether `propagate` should run.

        It must not push. After a conflict `propagate` may not follow.
        """
        return True

    def propagate(self) -> bool:
        """Returns False as soon as a push fails."""
        return True

    def explain(self, detail: int, view: int, bound: int, position: int) -> None:
        """Gives `trail.because` atoms that were true before `position` and imply view >= bound.

        The bound may be weaker than the one pushed, which allows a more general reason.
        """
        raise NotImplementedError
