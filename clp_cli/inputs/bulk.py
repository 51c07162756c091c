"""Making the many small objects of a large model quickly."""

import gc
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import repeat
from typing import TypeVar

Record = TypeVar("Record", bound=tuple[object, ...])

_MANY_OBJECTS = 100_000


def records(kind: type[Record], *fields: Iterable[object]) -> Iterator[Record]:
    """Named tuples, from an iterable for every field, without their constructor's Python code."""
    return map(tuple.__new__, repeat(kind), zip(*fields, strict=False))


@contextmanager
def uncollected() -> Iterator[None]:
    """Holds off the garbage collector, which would search a growing model again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            if gc.get_count()[0] > _MANY_OBJECTS and not gc.get_freeze_count():
                # This makes every object old at once, without a look at any. That includes the
                # caller's garbage, which then waits much longer, so a small model does without.
                gc.freeze()
                gc.unfreeze()
            gc.enable()
