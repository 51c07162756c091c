"""The way from a solution of the reduced rows back to one of the given rows."""

from __future__ import annotations

from typing import final

from clp_cli.engine.arrays import Ints, Stack, ints


@final
class Postsolve:
    #: By reduced variable, the given one that it stands for, and what is added to its value.
    kept: Stack
    shifts: Stack
    #: By given variable, its value if it was fixed.
    values: Ints
    #: By eliminated variable: (variable, coefficient) pairs, their length, a constant, itself.
    definitions: Stack

    def __init__(self, count: int) -> None:
        self.kept = Stack()
        self.shifts = Stack()
        self.values = ints(count, 0)
        self.definitions = Stack()

    def define(self, variable: int, terms: Stack, constant: int) -> None:
        for term in range(terms.size):
            self.definitions.push(terms.items[term])
        self.definitions.push(terms.size)
        self.definitions.push_pair(constant, variable)

    def expand(self, reduced: Ints) -> list[int]:
        values = ints(len(self.values), 0)
        values[:] = self.values
        for place in range(self.kept.size):
            values[self.kept.items[place]] = reduced[place] + self.shifts.items[place]
        items = self.definitions.items
        end = self.definitions.size
        while end > 0:
            value = items[end - 2]
            start = end - 3 - items[end - 3]
            for term in range(start, end - 3, 2):
                value += items[term + 1] * values[items[term]]
            values[items[end - 1]] = value
            end = start
        return [values[variable] for variable in range(len(values))]

    def project(self, given: Ints, reduced: Ints) -> None:
        """Sets the reduced variables' values from the given ones'. They may be no solution."""
        for place in range(self.kept.size):
            reduced[place] = given[self.kept.items[place]] - self.shifts.items[place]

    def project_bounds(self, given: Ints, reduced: Ints) -> bool:
        """Raises lower bounds, by view. False means that a domain became empty."""
        for place in range(self.kept.size):
            view = 2 * self.kept.items[place]
            low = max(reduced[2 * place], given[view] - self.shifts.items[place])
            high = max(reduced[2 * place + 1], given[view + 1] + self.shifts.items[place])
            if low + high > 0:
                return False
            reduced[2 * place] = low
            reduced[2 * place + 1] = high
        return True
