"""Lets depth-first searches on several workers divide a tree, or share their learned clauses."""

from clp_cli.engine.arithmetic import INFINITY
from clp_cli.engine.arrays import Stack
from clp_cli.engine.search.depth_first import Search
from clp_cli.solver.lowering.program import copy_of, to_ints
from clp_cli.solver.lowering.views import negation
from clp_cli.solver.search.division import Division, Subtree
from clp_cli.solver.search.mailbox import OWNERS, Mailbox

#: A clause is passed on if it spans at most so many decision levels, and has at most so many atoms.
_MOST_GLUE = 30
_LONGEST_LEMMA = 200
#: A strategy that seldom runs reads only the latest messages of clauses.
_MOST_UNREAD = 30
#: A lead is chosen after this many conflicts, and again each time that they have doubled.
_FIRST_LEAD = 500


class DividedSearch:
    """Takes a depth-first search from subtree to subtree."""

    def __init__(self, division: Division) -> None:
        self._division = division
        #: The share of the whole tree in this worker's finished subtrees, and the share that it
        #: gave away from the current one.
        self._closed = 0.0
        self._given = 0.0
        self._progress = 0.0

    @property
    def progress(self) -> float:
        """The share of the tree that this worker closed. The others' parts may be far easier."""
        return self._progress

    def resume(self, search: Search) -> bool:
        """Returns whether the search has a subtree to work on."""
        if self._division.subtree is None and (subtree := self._division.take()):
            search.start(to_ints(subtree.cube))
        return self._division.subtree is not None

    def pause(self, search: Search) -> None:
        """Reports how far the search has come, and gives up a part if none is to spare."""
        division, cube = self._division, Stack()
        assert division.subtree is not None
        size = division.subtree.size
        if search.is_exhausted():
            self._closed, self._given = self._closed + size - self._given, 0.0
            division.finish(self._closed)
            return
        share = size * search.split_off(cube) if division.status.lacks_spare else 0.0
        self._given += share
        given = Subtree(cube.to_list(), size=share) if cube.size else None
        self._progress = self._closed + size * search.progress()
        division.report(self._progress, -INFINITY, given, search.committed_path())


class ClauseImport:
    """Gives a search the clauses that other workers learn, on the same variables."""

    def __init__(self, mailbox: Mailbox, topic: str) -> None:
        self._lemmas = mailbox.subscribe(topic, _MOST_UNREAD)

    def exchange(self, search: Search) -> None:
        while self._lemmas:
            search.lemmas.incoming.extend(self._lemmas.popleft())


class ClauseExchange(ClauseImport):
    """Also passes on the search's own clauses.

    The topic's owner chooses a *lead*: an atom that it decides first, and the others negate first.
    They then search different halves, and so learn different clauses.
    """

    def __init__(self, mailbox: Mailbox, topic: str) -> None:
        super().__init__(mailbox, topic)
        self._mailbox = mailbox
        self._topic = topic
        self._leads = mailbox.subscribe(f"{topic} leads", 1)
        self._lead = (0, 0)
        self._next_lead = _FIRST_LEAD

    def send_clause(self, atoms: list[int]) -> None:
        self._mailbox.send(self._topic, to_ints([1, len(atoms), *atoms]))

    def exchange(self, search: Search) -> None:
        super().exchange(search)
        lemmas = search.lemmas
        lemmas.most_glue, lemmas.longest = _MOST_GLUE, _LONGEST_LEMMA
        if lemmas.outgoing.size:
            self._mailbox.send(self._topic, copy_of(lemmas.outgoing))
            lemmas.outgoing.size = 0
        if self._mailbox.number == OWNERS[self._topic]:
            self._name_lead(search)
        elif self._leads:
            view, bound = self._leads.pop()
            search.lead_view, search.lead_bound = negation(view), 1 - bound

    def _name_lead(self, search: Search) -> None:
        if self._lead != (search.lead_view, search.lead_bound):
            self._lead = (search.lead_view, search.lead_bound)
            self._mailbox.send(f"{self._topic} leads", self._lead)
        if search.conflicts >= self._next_lead:
            self._next_lead = 2 * search.conflicts
            search.lead_view, search.lead_bound = search.engine.trail.zero, 0
            search.chooses_lead = True
