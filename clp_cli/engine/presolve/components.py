"""Finds the sets of variables that no row connects."""

from __future__ import annotations

from clp_cli.engine.arrays import Ints
from clp_cli.engine.matrix import Matrix


def label_components(matrix: Matrix, row_count: int, leaders: Ints) -> None:
    """Gives each variable the least variable that the first so many rows connect it with."""
    count = len(leaders)
    for variable in range(count):
        leaders[variable] = variable
    for row in range(row_count):
        for term in range(matrix.starts.items[row] + 1, matrix.starts.items[row + 1]):
            first = matrix.variables.items[term - 1]
            second = matrix.variables.items[term]
            while leaders[first] != leaders[second]:
                # Rem's union, which splices the two paths as it climbs them.
                if leaders[first] < leaders[second]:
                    first, second = second, first
                above = leaders[first]
                leaders[first] = leaders[second]
                first = above
    for variable in range(count):
        leaders[variable] = leaders[leaders[variable]]
