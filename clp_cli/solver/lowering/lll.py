"""Lattice basis reduction (Lenstra, Lenstra and Lovasz, 1982), in integers (de Weger, 1987)."""

from collections.abc import Iterator, Sequence
from operator import mul

from clp_cli.solver.lowering.diophantine import Vector, nearest_quotient, plus_multiple

#: Lovasz's condition, in hundredths.
_QUALITY = 90


class Lattice:
    """A basis, and its Gram-Schmidt data under an inner product with a weight per coordinate."""

    def __init__(self, basis: Sequence[Vector], weights: Sequence[int]) -> None:
        self.basis = list(basis)
        self._weights = weights
        #: `_volumes[k]` is the Gram determinant of the first k vectors.
        self._volumes = [1]
        #: `_shares[k][j] / _volumes[j + 1]` is vector k's share of the orthogonal vector j.
        self._shares: list[Vector] = []

    def reduce(self) -> Iterator[int]:
        """Makes the basis short and nearly orthogonal. Yields how many products it has formed."""
        basis, volumes, shares = self.basis, self._volumes, self._shares
        at = 0
        while at < len(basis):
            if at == len(shares):
                own = self._project(basis[at], at)
                shares.append(own)
                volumes.append(self._share(basis[at], own, at))
                yield at * (at + len(self._weights))
            if at > 0:
                basis[at] = self._shorten(basis[at], shares[at], at - 1)
                swapped = volumes[at + 1] * volumes[at - 1] + shares[at][at - 1] ** 2
                if 100 * swapped < _QUALITY * volumes[at] ** 2:
                    self._swap(at, swapped // volumes[at])
                    yield 4 * len(shares)
                    at -= 1
                    continue
            for earlier in reversed(range(at - 1)):
                basis[at] = self._shorten(basis[at], shares[at], earlier)
            yield at * len(self._weights) // 4
            at += 1

    def remainder(self, vector: Vector) -> Vector:
        """After `reduce`, the vector less a lattice point that is near it (Babai, 1986)."""
        own = self._project(vector, len(self.basis))
        for earlier in reversed(range(len(self.basis))):
            vector = self._shorten(vector, own, earlier)
        return vector

    def dual_basis(self) -> Iterator[tuple[Vector, int]]:
        """From the last vector to the first, a linear form that gives its multiple in any point.

        Each is a numerator for every coordinate, and their denominator.
        """
        basis, volumes, shares = self.basis, self._volumes, self._shares
        # Orthogonal vector k times `volumes[k]` is whole.
        orthogonal: list[Vector] = []
        for at, vector in enumerate(basis):
            for j, other in enumerate(orthogonal):
                pairs = zip(vector, other, strict=True)
                vector = [(volumes[j + 1] * a - shares[at][j] * b) // volumes[j] for a, b in pairs]
            orthogonal.append(vector)
        whole = volumes[-1]
        duals: dict[int, Vector] = {}
        for at in reversed(range(len(basis))):
            total = [whole * item for item in orthogonal[at]]
            for later, dual in duals.items():
                total = plus_multiple(total, -shares[later][at], dual)
            duals[at] = [item // volumes[at + 1] for item in total]
            yield list(map(mul, duals[at], self._weights)), whole

    def _project(self, vector: Vector, count: int) -> Vector:
        own: Vector = []
        for earlier in range(count):
            own.append(self._share(vector, own, earlier))
        return own

    def _share(self, vector: Vector, own: Vector, at: int) -> int:
        volumes = self._volumes
        share: int = sum(map(mul, map(mul, vector, self._weights), self.basis[at]))
        for j in range(at):
            share = (volumes[j + 1] * share - own[j] * self._shares[at][j]) // volumes[j]
        return share

    def _shorten(self, vector: Vector, own: Vector, at: int) -> Vector:
        """Subtracts the nearest multiple of a basis vector, and keeps the shares `own` true."""
        factor = nearest_quotient(own[at], self._volumes[at + 1])
        if not factor:
            return vector
        own[at] -= factor * self._volumes[at + 1]
        own[:at] = plus_multiple(own[:at], -factor, self._shares[at])
        return plus_multiple(vector, -factor, self.basis[at])

    def _swap(self, at: int, volume: int) -> None:
        basis, volumes, shares = self.basis, self._volumes, self._shares
        basis[at - 1], basis[at] = basis[at], basis[at - 1]
        share = shares[at][at - 1]
        shares[at - 1], shares[at] = shares[at][: at - 1], [*shares[at - 1], share]
        for later in shares[at + 1 :]:
            second = later[at]
            later[at] = (volumes[at + 1] * later[at - 1] - share * second) // volumes[at]
            later[at - 1] = (volume * second + share * later[at]) // volumes[at + 1]
        volumes[at] = volume
