"""Making the many small objects of a large model quickly."""

import gc
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import repeat
from typing import TypeVar

Record = TypeVar("Record", bound=tuple[object, ...])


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
            if not gc.get_freeze_count():
                # This makes every object old at once, without a look at any.
                gc.freeze()
                gc.unfreeze()
            gc.enable()
