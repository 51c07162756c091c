"""Learned clauses on their way between the engines of different workers.

In a stack, each is its glue, its size, and then its atoms as pairs.
"""

from __future__ import annotations

from typing import final

from clp_cli.engine.arrays import Stack
from clp_cli.engine.core import Engine


@final
class Lemmas:
    #: The most glue of a clause worth passing on, or 0 if none is; and its most atoms.
    most_glue: int
    longest: int
    outgoing: Stack
    incoming: Stack
    _engine: Engine
    _atoms: Stack

    def __init__(self, engine: Engine) -> None:
        self.most_glue = 0
        self.longest = 0
        self.outgoing = Stack()
        self.incoming = Stack()
        self._engine = engine
        self._atoms = Stack()

    def offer(self, atoms: Stack, glue: int) -> None:
        if glue <= self.most_glue and atoms.size <= 2 * self.longest:
            self.outgoing.push_pair(glue, atoms.size)
            for index in range(atoms.size):
                self.outgoing.push(atoms.items[index])

    def adopt(self) -> None:
        """Adds the incoming clauses, at the root."""
        items = self.incoming.items
        start = 0
        while start < self.incoming.size:
            end = start + 2 + items[start + 1]
            self._add(start + 2, end, items[start])
            start = end
        self._engine.trail.work += 2 * self.incoming.size
        self.incoming.size = 0

    def _add(self, start: int, end: int, glue: int) -> None:
        engine = self._engine
        atoms = self._atoms
        atoms.size = 0
        for index in range(start, end, 2):
            view = self.incoming.items[index]
            bound = self.incoming.items[index + 1]
            if engine.trail.root[view] >= bound:
                return
            if engine.trail.root[view ^ 1] + bound <= 0:
                atoms.push_pair(view, bound)
        if atoms.size == 0:
            engine.is_infeasible = True
        elif atoms.size == 2:
            engine.add_fact(atoms.items[0], atoms.items[1])
        else:
            engine.clauses.add(atoms, glue)
