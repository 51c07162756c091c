"""How the user asks for a project to be searched."""

from typing import Literal, NamedTuple

from clp_cli.base.numerals import Number

ACTIVITY_SELECTIONS = ("LJRAND", "MAXD", "MINA", "MINLS", "RJRAND", "PRIORITY", "DET", "DMINLS")
DETERMINISTIC_SELECTIONS = frozenset({"DET", "DMINLS"})

#: What is minimised: the latest finish, or the weighted sum of the time past due.
Criterion = Literal["makespan", "tardiness"]


class SearchOptions(NamedTuple):
    """Whatever is left at its default is the solver's choice."""

    criterion: Criterion | None = None
    #: ACTSELECT= and ACTASSIGN=. Naming either makes the search place one activity at a time.
    selection: str | None = None
    assignment: str | None = None
    #: EVALACTSEL: the selections to try in turn.
    evaluate: tuple[str, ...] = ()
    #: EDGEFINDER=: "FIRST", "LAST" or "BOTH".
    edge_finder: str | None = None
    not_first: bool = False
    not_last: bool = False
    #: DM=, DPR= and RESTARTS=. Naming any of them lets the search give up.
    dead_end_multiplier: Number | None = None
    dead_ends_per_restart: int | None = None
    restarts: int | None = None

    @property
    def places_activities(self) -> bool:
        return bool(self.selection or self.assignment)

    @property
    def may_give_up(self) -> bool:
        limits = (self.dead_end_multiplier, self.dead_ends_per_restart, self.restarts)
        return bool(self.evaluate) or any(limit is not None for limit in limits)
