"""Constraints that are best stated as clauses on value variables."""

from __future__ import annotations

from clp_cli.engine.arrays import Ints
from clp_cli.engine.loader import Loader


def post_lookup(loader: Loader, selector: int, constants: Ints, places: Ints, result: int) -> None:
    """Clauses for an encoded selector that can only take `places`, with ascending `constants`.

    Each constant's clause of support says that the result is at most the constant before, at least
    the one after, or selected here. So the result's bounds always rest on selectable constants.
    """
    values = loader.engine.values
    has_holes = values.is_encoded(result >> 1)
    start = 0
    while start < len(places):
        constant = constants[start]
        flag = _taking(loader, result, constant) if has_holes else loader.trail.zero
        support: list[int] = []
        end = start
        while end < len(places) and constants[end] == constant:
            chosen = 2 * values.variable_for(selector, places[end])
            support += [chosen, 1]
            if has_holes:
                loader.add_clause([chosen ^ 1, 0, flag, 1])
            loader.add_clause([chosen ^ 1, 0, result, constant])
            loader.add_clause([chosen ^ 1, 0, result ^ 1, -constant])
            end += 1
        if has_holes:
            support += [flag ^ 1, 0]
        if start > 0 and not has_holes:
            support += [result ^ 1, -constants[start - 1]]
        if end < len(places) and not has_holes:
            support += [result, constants[end]]
        loader.add_clause(support)
        if end < len(places) and has_holes:
            _post_gap(loader, result, constant + 1, constants[end])
        start = end
    loader.trail.work += 100 * len(places)


def _post_gap(loader: Loader, view: int, start: int, end: int) -> None:
    values = loader.engine.values
    for value in range(
        max(start, loader.trail.lower[view]), min(end, loader.trail.upper(view) + 1)
    ):
        loader.add_clause([2 * values.variable_for(view, value) + 1, 0])


def post_pairing(loader: Loader, equal: int, first: int, second: int, gap: int) -> None:
    """The 0/1 view `equal` is 1 exactly when first = second + gap. Both views are encoded."""
    trail = loader.trail
    least = min(trail.lower[first], trail.lower[second] + gap)
    most = max(trail.upper(first), trail.upper(second) + gap)
    for value in range(least, most + 1):
        one = _taking(loader, first, value)
        other = _taking(loader, second, value - gap)
        loader.add_clause([one ^ 1, 0, other ^ 1, 0, equal, 1])
        loader.add_clause([one ^ 1, 0, other, 1, equal ^ 1, 0])
        loader.add_clause([one, 1, other ^ 1, 0, equal ^ 1, 0])
    trail.work += 100 * (most - least)


def _taking(loader: Loader, view: int, value: int) -> int:
    """The 0/1 view that says an encoded view has the value, or `zero` if it cannot."""
    values = loader.engine.values
    return (
        2 * values.variable_for(view, value) if values.may_take(view, value) else loader.trail.zero
    )
