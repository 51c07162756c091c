"""Fixes the times of a schedule around a window that is to be solved again."""

from __future__ import annotations

from clp_cli.engine.arrays import Ints


def pin_starts(
    bounds: Ints, variables: Ints, ranks: Ints, cutoff: int, early: Ints, late: Ints, shift: int
) -> None:
    """Each start gets its early value, or from a rank on its late one less a shift."""
    for activity in range(len(variables)):
        variable = variables[activity]
        value = early[variable] if ranks[activity] < cutoff else late[variable] - shift
        bounds[2 * variable] = max(bounds[2 * variable], value)
        bounds[2 * variable + 1] = max(bounds[2 * variable + 1], -value)
