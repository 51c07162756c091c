"""How large a number in a query can be.

SQLite has integers and infinities, and its sums depend on its version. Its arithmetic is much the
quicker, though, so it is used wherever that provably gives what the DATA step's would.
"""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from clp_cli.sas.builtins.values import Value


class Extent(NamedTuple):
    """Of a value that is a double or missing. The default says that nothing is known."""

    largest: float = math.inf
    is_whole: bool = False

    @property
    def is_finite(self) -> bool:
        return math.isfinite(self.largest)

    def adds_exactly(self, count: int) -> bool:
        return self.is_whole and self.largest < 2**53 // count


def extent_of(values: Iterable[Value]) -> Extent:
    sizes = [abs(float(value)) for value in values if value]
    return Extent(max(sizes, default=0.0), all(map(float.is_integer, sizes)))


def combined(signs: Sequence[str], extents: Sequence[Extent]) -> Extent:
    """The extent of a run of operations from left to right. Rounding never exceeds it."""
    largest = extents[0].largest
    for sign, extent in zip(signs, extents[1:], strict=True):
        if sign in ("/", "**"):
            return Extent()
        largest = largest * extent.largest if sign == "*" else largest + extent.largest
    return Extent(largest, all(extent.is_whole for extent in extents))
