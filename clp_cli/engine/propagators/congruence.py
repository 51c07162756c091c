"""What divisibility says of an equality, which its bounds would find only a value at a time."""

from __future__ import annotations

from typing import Final, final

from clp_cli.engine.arithmetic import floor_div, gcd, modular_inverse, modulo
from clp_cli.engine.arrays import Ints, ints
from clp_cli.engine.core import Engine
from clp_cli.engine.propagators.base import Propagator

#: The product of two residues must fit.
_LARGEST_MODULUS: Final = 1 << 31


@final
class Congruence(Propagator):
    """For `sum of coefficient * view = rhs`, with positive coefficients. The row is posted too.

    The unfixed terms add up to a multiple of their coefficients' gcd. If all but one of them have
    a larger gcd, that one's view is confined to a residue class.
    """

    _views: Ints
    _coefficients: Ints
    _rhs: int
    #: By term, the gcd of the unfixed terms from it on.
    _suffixes: Ints

    def __init__(self, engine: Engine, views: Ints, coefficients: Ints, rhs: int) -> None:
        Propagator.__init__(self, engine.trail, 1)
        self._views = views
        self._coefficients = coefficients
        self._rhs = rhs
        self._suffixes = ints(len(views) + 1, 0)
        engine.add(self)
        for term in range(len(views)):
            engine.watch(views[term], self, -1)
            engine.watch(views[term] ^ 1, self, -1)

    def propagate(self) -> bool:
        trail = self.trail
        rest = self._rhs
        for term in range(len(self._views) - 1, -1, -1):
            divisor = self._suffixes[term + 1]
            if trail.is_fixed(self._views[term]):
                rest -= self._coefficients[term] * trail.lower[self._views[term]]
            elif divisor != 1:
                divisor = gcd(self._coefficients[term], divisor)
            self._suffixes[term] = divisor
        trail.work += 12 * len(self._views)
        whole = self._suffixes[0]
        if whole > 1 and modulo(rest, whole) != 0:
            self._blame_fixed(whole)
            return trail.fail()
        prefix = 0
        for term in range(len(self._views)):
            if prefix == 1:
                break
            if not trail.is_fixed(self._views[term]):
                others = gcd(prefix, self._suffixes[term + 1])
                size = trail.size
                if others > whole and not self._align(term, floor_div(rest, whole), whole, others):
                    return False
                if trail.size > size:
                    break
                prefix = gcd(prefix, self._coefficients[term])
        return True

    def _align(self, term: int, quotient: int, whole: int, others: int) -> bool:
        """Moves one of the view's bounds into its residue class, if either is outside it."""
        trail = self.trail
        modulus = others // whole
        if modulus > _LARGEST_MODULUS:
            return True
        inverse = modular_inverse(self._coefficients[term] // whole, modulus)
        residue = modulo(quotient, modulus) * inverse % modulus
        trail.work += 60
        for side in range(2):
            view = self._views[term] ^ side
            rise = modulo((-residue if side else residue) - trail.lower[view], modulus)
            if rise > 0:
                self._blame_fixed(others)
                trail.because(view, trail.lower[view] + rise - modulus + 1)
                return trail.push_explained(view, trail.lower[view] + rise)
        return True

    def _blame_fixed(self, modulus: int) -> None:
        trail = self.trail
        for term in range(len(self._views)):
            view = self._views[term]
            if trail.is_fixed(view) and self._coefficients[term] % modulus != 0:
                trail.because(view, trail.lower[view])
                trail.because(view ^ 1, trail.lower[view ^ 1])
