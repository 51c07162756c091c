"""result = entries[selector], counting from 1."""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arithmetic import INFINITY
from clp_cli.engine.arrays import Ints, ints
from clp_cli.engine.core import Engine
from clp_cli.engine.propagators.base import Propagator
from clp_cli.engine.propagators.holes import Holes
from clp_cli.engine.propagators.values import Values

# Why something was pushed.
#: The selector lost a value whose entry has nothing in common with the result.
_CLASH: Final = 0
_RESULT_BOUND: Final = 1
_RESULT_VALUE: Final = 2
_ENTRY_BOUND: Final = 3
_ENTRY_VALUE: Final = 4

#: Past this many values in all the entries, their holes do not wake the propagator.
_MOST_WATCHED: Final = 20000


@final
class Element(Propagator):
    """Domain consistent on variables that can have holes, and bounds consistent on the rest."""

    _values: Values
    _holes: Holes
    _selector: int
    _result: int
    #: By the selector's value, so the first is unused. A constant is an offset from `trail.zero`.
    _views: Ints
    _offsets: Ints
    #: By value of an encoded result, from `_least_result` on, the entry that last supported it.
    _supports: Ints
    _least_result: int

    def __init__(
        self, engine: Engine, selector: int, views: Ints, offsets: Ints, result: int
    ) -> None:
        Propagator.__init__(self, engine.trail, 1)
        trail = engine.trail
        self._values = engine.values
        self._holes = Holes(engine)
        self._selector = selector
        self._result = result
        self._views = views
        self._offsets = offsets
        self._least_result = trail.lower[result]
        has_holes = engine.values.is_encoded(result >> 1)
        self._supports = ints(trail.upper(result) - self._least_result + 1 if has_holes else 0, 0)
        self.is_costly = len(views) > 40
        engine.add(self)
        self._holes.watch_domain(selector, self, -1)
        self._holes.watch_domain(result, self, -1)
        for place in range(1, len(views)):
            if (
                len(views)
                * min(trail.upper(views[place]) - trail.lower[views[place]], _MOST_WATCHED)
                < _MOST_WATCHED
            ):
                self._holes.watch_domain(views[place], self, place)
            else:
                self._holes.watch_bounds(views[place], self, place)

    def wake(self, tag: int, entry: int) -> bool:
        return self._values.may_take(self._selector, tag)

    def propagate(self) -> bool:
        trail = self.trail
        selector = self._selector
        last = trail.upper(selector)
        while last >= trail.lower[selector] and not self._can_match(last):
            if not self._holes.remove(selector, last, self.index, _CLASH):
                return False
            last -= 1
        least = INFINITY
        most = -INFINITY
        trail.work += 10 + 6 * (last - trail.lower[selector])
        for place in range(trail.lower[selector], last + 1):
            if not self._values.may_take(selector, place):
                continue
            if self._can_match(place):
                view = self._views[place]
                least = min(least, trail.lower[view] + self._offsets[place])
                most = max(most, self._offsets[place] - trail.lower[view ^ 1])
            elif not self._holes.remove(selector, place, self.index, _CLASH):
                return False
        if least > most:
            # The selector has nothing but holes, which `Values` is about to notice.
            return True
        return (
            self._raise(self._result, least, _RESULT_BOUND)
            and self._raise(self._result ^ 1, -most, _RESULT_BOUND)
            and (len(self._supports) == 0 or self._prune_result())
            and (not trail.is_fixed(selector) or self._prune_entry(trail.lower[selector]))
        )

    def _raise(self, view: int, bound: int, detail: int) -> bool:
        return self.trail.push(view, bound, self.index, detail)

    def _can_match(self, place: int) -> bool:
        trail = self.trail
        view = self._views[place]
        offset = self._offsets[place]
        value = max(trail.lower[self._result], trail.lower[view] + offset)
        most = min(-trail.lower[self._result ^ 1], offset - trail.lower[view ^ 1])
        while value <= most:
            if self._values.may_take(self._result, value) and self._values.may_take(
                view, value - offset
            ):
                return True
            value += 1
            trail.work += 2
        return False

    def _offers(self, place: int, value: int) -> bool:
        if not self._values.may_take(self._selector, place):
            return False
        return self._values.may_take(self._views[place], value - self._offsets[place])

    def _prune_result(self) -> bool:
        trail = self.trail
        last = trail.upper(self._selector)
        for value in range(trail.lower[self._result], trail.upper(self._result) + 1):
            slot = value - self._least_result
            trail.work += 3
            if not self._values.may_take(self._result, value) or self._offers(
                self._supports[slot], value
            ):
                continue
            place = trail.lower[self._selector]
            while place <= last and not self._offers(place, value):
                place += 1
                trail.work += 2
            if place <= last:
                self._supports[slot] = place
            elif not self._holes.remove(self._result, value, self.index, _RESULT_VALUE):
                return False
        return True

    def _prune_entry(self, place: int) -> bool:
        trail = self.trail
        view = self._views[place]
        offset = self._offsets[place]
        if not self._raise(view, trail.lower[self._result] - offset, _ENTRY_BOUND):
            return False
        if not self._raise(view ^ 1, trail.lower[self._result ^ 1] + offset, _ENTRY_BOUND):
            return False
        if len(self._supports) > 0:
            for value in range(trail.lower[self._result], trail.upper(self._result) + 1):
                is_lost = not self._values.may_take(self._result, value)
                if is_lost and not self._holes.remove(
                    view, value - offset, self.index, _ENTRY_VALUE
                ):
                    return False
        return True

    def explain(self, detail: int, view: int, bound: int, position: int) -> None:
        holes = self._holes
        if detail == _CLASH:
            self._explain_clash(holes.begin_removal_reason(self._selector, view, bound), position)
        elif detail == _RESULT_BOUND:
            self._explain_result_bound(view, bound, position)
        elif detail == _RESULT_VALUE:
            self._explain_result_value(
                holes.begin_removal_reason(self._result, view, bound), position
            )
        else:
            place = self.trail.lower[self._selector]
            offset = self._offsets[place]
            holes.because_fixed(self._selector, position)
            if detail == _ENTRY_VALUE:
                value = holes.begin_removal_reason(self._views[place], view, bound)
                holes.because_lacked(self._result, value + offset, position)
            elif view == self._views[place]:
                self.trail.because(self._result, bound + offset)
            else:
                self.trail.because(self._result ^ 1, bound - offset)

    def _explain_clash(self, place: int, position: int) -> None:
        """The values that the bounds of both leave, if any, are each missing from one of them."""
        trail = self.trail
        view = self._views[place]
        offset = self._offsets[place]
        most = -self._shared_bound(place, 1, position)
        least = self._shared_bound(place, 0, position)
        if least > most + 1:
            # The reason can be weakened. The result's atom is, since other entries share it.
            if trail.lower_at(self._result, position) == least:
                least = most + 1
            else:
                most = least - 1
        self._because_shared(place, 0, least, position)
        self._because_shared(place, 1, -most, position)
        for value in range(least, most + 1):
            if self._holes.lacked(view, value - offset, position):
                self._holes.because_lacked(view, value - offset, position)
            else:
                self._holes.because_lacked(self._result, value, position)

    def _entry_bound(self, place: int, side: int, position: int) -> int:
        """The lower bound of an entry, or on side 1 of its negation."""
        offset = -self._offsets[place] if side else self._offsets[place]
        return self.trail.lower_at(self._views[place] ^ side, position) + offset

    def _because_entry(self, place: int, side: int, bound: int) -> None:
        offset = -self._offsets[place] if side else self._offsets[place]
        self.trail.because(self._views[place] ^ side, bound - offset)

    def _shared_bound(self, place: int, side: int, position: int) -> int:
        entry_bound = self._entry_bound(place, side, position)
        return max(entry_bound, self.trail.lower_at(self._result ^ side, position))

    def _because_shared(self, place: int, side: int, bound: int, position: int) -> None:
        if self._entry_bound(place, side, position) >= bound:
            self._because_entry(place, side, bound)
        else:
            self.trail.because(self._result ^ side, bound)

    def _explain_result_bound(self, view: int, bound: int, position: int) -> None:
        trail = self.trail
        side = view & 1
        trail.work += 4 * len(self._views)
        for place in range(1, len(self._views)):
            if self._entry_bound(place, side, 0) >= bound:
                self._because_entry(place, side, bound)
            elif self._holes.lacked(self._selector, place, position):
                self._holes.because_lacked(self._selector, place, position)
            elif self._entry_bound(place, side, position) >= bound:
                self._because_entry(place, side, bound)
            else:
                self._explain_clash(place, position)

    def _explain_result_value(self, value: int, position: int) -> None:
        holes = self._holes
        self.trail.work += 4 * len(self._views)
        if holes.was_fixed(self._selector, position):
            place = self.trail.lower[self._selector]
            holes.because_fixed(self._selector, position)
            holes.because_lacked(self._views[place], value - self._offsets[place], position)
            return
        for place in range(1, len(self._views)):
            view = self._views[place]
            wanted = value - self._offsets[place]
            if holes.lacked(view, wanted, 0) or not holes.lacked(self._selector, place, position):
                holes.because_lacked(view, wanted, position)
            else:
                holes.because_lacked(self._selector, place, position)
