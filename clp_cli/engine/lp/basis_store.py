"""Keeps the latest bases of one simplex, so that a search can go back to one without pivoting."""

from __future__ import annotations

from typing import final

from clp_cli.engine.lp.simplex import Simplex
from clp_cli.engine.lp.sparse import Vectors


@final
class BasisStore:
    """Each basis gets the next number. The oldest gives way once the store is full."""

    next_number: int
    _first_number: int
    _capacity: int
    _simplex: Simplex
    _bases: Vectors

    def __init__(self, simplex: Simplex, capacity: int, first_number: int) -> None:
        self.next_number = first_number
        self._first_number = first_number
        self._capacity = capacity
        self._simplex = simplex
        self._bases = Vectors()

    def _place_of(self, number: int) -> int:
        return (number - self._first_number) % self._capacity * self._simplex.row_count

    def keep(self) -> int:
        place = self._place_of(self.next_number)
        if place == self._bases.size:
            self._bases.reserve(self._simplex.row_count)
            self._bases.size += self._simplex.row_count
        self._simplex.write_basis(self._bases, place)
        self.next_number += 1
        return self.next_number - 1

    def recall(self, number: int) -> None:
        """Does nothing if the basis is no longer there."""
        if number >= max(self._first_number, self.next_number - self._capacity):
            self._simplex.read_basis(self._bases, self._place_of(number))
