"""Constraints that are best stated as clauses on value variables."""

from __future__ import annotations

from clp_cli.engine.arithmetic import truth
from clp_cli.engine.arrays import Ints, ints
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
    """The 0/1 view `equal` is 1 exactly when first = second + gap. Both views have literals."""
    trail = loader.trail
    post_equal_if(loader, equal, first, second, gap)
    for value in range(trail.lower[first], trail.upper(first) + 1):
        one = _taking(loader, first, value)
        loader.add_ternary(one ^ 1, _taking(loader, second, value - gap) ^ 1, equal)


def post_equal_if(loader: Loader, condition: int, first: int, second: int, gap: int) -> None:
    """If the 0/1 view `condition` is 1, then first = second + gap. Both views have literals."""
    trail = loader.trail
    if trail.upper(condition) < truth(condition):
        return
    for value in range(trail.lower[first], trail.upper(first) + 1):
        one = _taking(loader, first, value)
        loader.add_ternary(condition ^ 1, one ^ 1, _taking(loader, second, value - gap))
    for value in range(trail.lower[second], trail.upper(second) + 1):
        other = _taking(loader, second, value)
        loader.add_ternary(condition ^ 1, other ^ 1, _taking(loader, first, value + gap))


def post_pick(loader: Loader, flags: Ints, views: Ints, offsets: Ints, result: int) -> None:
    """The result is the view, plus its offset, whose flag is 1. All the views have literals."""
    for place in range(len(flags)):
        post_equal_if(loader, flags[place], result, views[place], offsets[place])


def post_channel(loader: Loader, views: Ints, coefficients: Ints, rhs: int) -> None:
    """Passes holes through an equality on three views with literals. Any may be `trail.zero`.

    The first has the coefficient 1, and each of its values comes from one pair at the most.
    """
    trail = loader.trail
    least = trail.lower[views[0]]
    is_reached = ints(trail.upper(views[0]) - least + 1, 0)
    for one in range(trail.lower[views[1]], trail.upper(views[1]) + 1):
        for other in range(trail.lower[views[2]], trail.upper(views[2]) + 1):
            value = rhs - coefficients[1] * one - coefficients[2] * other
            whole = _taking(loader, views[0], value)
            first = _taking(loader, views[1], one)
            second = _taking(loader, views[2], other)
            loader.add_ternary(first ^ 1, second ^ 1, whole)
            loader.add_ternary(whole ^ 1, first, trail.zero)
            loader.add_ternary(whole ^ 1, second, trail.zero)
            if 0 <= value - least < len(is_reached):
                is_reached[value - least] = 1
    for place in range(len(is_reached)):
        if not is_reached[place]:
            whole = _taking(loader, views[0], least + place)
            loader.add_ternary(whole ^ 1, trail.zero, trail.zero)
    if not trail.is_fixed(views[1]) and not trail.is_fixed(views[2]):
        _post_supports(loader, views, coefficients, rhs, 1)
        _post_supports(loader, views, coefficients, rhs, 2)


def _post_supports(loader: Loader, views: Ints, coefficients: Ints, rhs: int, own: int) -> None:
    """Each value of one term of a channel needs one of the totals that it can be a part of."""
    trail = loader.trail
    for value in range(trail.lower[views[own]], trail.upper(views[own]) + 1):
        literal = _taking(loader, views[own], value) ^ 1
        loader.atoms.size = 0
        loader.atoms.push_pair(literal, truth(literal))
        for other in range(trail.lower[views[3 - own]], trail.upper(views[3 - own]) + 1):
            total = rhs - coefficients[own] * value - coefficients[3 - own] * other
            literal = _taking(loader, views[0], total)
            loader.atoms.push_pair(literal, truth(literal))
        loader.add_atoms()


def _taking(loader: Loader, view: int, value: int) -> int:
    """The *literal*, a 0/1 view, that says a view has the value; `zero` if it cannot.

    A variable has literals if it is encoded, 0/1 or fixed.
    """
    trail = loader.trail
    values = loader.engine.values
    if not values.may_take(view, value):
        return trail.zero
    if values.is_encoded(view >> 1):
        return 2 * values.variable_for(view, value)
    if trail.is_fixed(view):
        return trail.zero ^ 1
    return view if value == truth(view) else view ^ 1
