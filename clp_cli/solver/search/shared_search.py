"""How depth-first searches work with those of other workers: on parts of a tree, or on clauses."""

from clp_cli.engine.arithmetic import INFINITY
from clp_cli.engine.arrays import Stack
from clp_cli.engine.search.depth_first import Search
from clp_cli.solver.lowering.program import copy_of, to_ints
from clp_cli.solver.search.crew import HOMES, Crew
from clp_cli.solver.search.division import Division, Parcel

#: The limits on a clause that is passed on.
_MOST_GLUE = 30
_LONGEST_LEMMA = 200
#: A strategy that seldom runs reads only the latest letters of clauses.
_MOST_UNREAD = 30
#: A lead is chosen after this many conflicts, and again each time that they have doubled.
_FIRST_LEAD = 500


class DividedSearch:
    """Takes a depth-first search from parcel to parcel."""

    def __init__(self, division: Division) -> None:
        self._division = division
        #: The share of the whole tree in this worker's earlier parcels, less what it gave away.
        self._closed = 0.0
        self._given = 0.0
        self._progress = 0.0

    @property
    def progress(self) -> float:
        """Its own alone. Others may be closing the parts that were always going to be easy."""
        return self._progress

    def resume(self, search: Search) -> bool:
        """Returns whether the search has a parcel to work on."""
        if self._division.parcel is None and (parcel := self._division.take()):
            search.start(to_ints(parcel.cube))
        return self._division.parcel is not None

    def pause(self, search: Search) -> None:
        """Reports how far the search has come, and gives up a part if none is to spare."""
        division, cube = self._division, Stack()
        assert division.parcel is not None
        size = division.parcel.size
        if search.is_exhausted():
            self._closed, self._given = self._closed + size - self._given, 0.0
            division.finish(self._closed)
            return
        share = size * search.split_off(cube) if division.status.lacks_spare else 0.0
        self._given += share
        given = Parcel(cube.to_list(), size=share) if cube.size else None
        self._progress = self._closed + size * search.progress()
        division.report(self._progress, -INFINITY, given, search.committed_path())


class LemmaSource:
    """Gives a search the clauses that other workers learn, on the same variables."""

    def __init__(self, crew: Crew, topic: str) -> None:
        self._lemmas = crew.subscribe(topic, _MOST_UNREAD)

    def exchange(self, search: Search) -> None:
        while self._lemmas:
            search.lemmas.incoming.extend(self._lemmas.popleft())


class LemmaTrade(LemmaSource):
    """Also passes on the search's own clauses.

    The topic's home names a *lead*, an atom that it decides first and the others deny first. Each
    then learns what the other lacks.
    """

    def __init__(self, crew: Crew, topic: str) -> None:
        super().__init__(crew, topic)
        self._crew = crew
        self._topic = topic
        self._leads = crew.subscribe(f"{topic} leads", 1)
        self._lead = (0, 0)
        self._next_lead = _FIRST_LEAD

    def tell(self, atoms: list[int]) -> None:
        self._crew.post(self._topic, to_ints([1, len(atoms), *atoms]))

    def exchange(self, search: Search) -> None:
        super().exchange(search)
        lemmas = search.lemmas
        lemmas.most_glue, lemmas.longest = _MOST_GLUE, _LONGEST_LEMMA
        if lemmas.outgoing.size:
            self._crew.post(self._topic, copy_of(lemmas.outgoing))
            lemmas.outgoing.size = 0
        if self._crew.number == HOMES[self._topic]:
            self._name_lead(search)
        elif self._leads:
            view, bound = self._leads.pop()
            search.lead_view, search.lead_bound = view ^ 1, 1 - bound

    def _name_lead(self, search: Search) -> None:
        if self._lead != (search.lead_view, search.lead_bound):
            self._lead = (search.lead_view, search.lead_bound)
            self._crew.post(f"{self._topic} leads", self._lead)
        if search.conflicts >= self._next_lead:
            self._next_lead = 2 * search.conflicts
            search.lead_view, search.lead_bound = search.engine.trail.zero, 0
            search.chooses_lead = True
