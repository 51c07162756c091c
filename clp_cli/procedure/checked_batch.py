"""Solutions that a worker has checked and spelt, since that is most of a quick listing's time."""

import pickle
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

from clp_cli.model import Model, Values
from clp_cli.model.check import first_violation
from clp_cli.tables.write.encode import SpeltRecords, csv_lines


class CheckedBatch(SpeltRecords):
    """Its values are only unpacked for a writer that needs more than the text."""

    def __init__(self, batch: Sequence[Values]) -> None:
        self.csv = csv_lines(batch)
        self._count = len(batch)
        self._packed = pickle.dumps(batch)

    @cached_property
    def _batch(self) -> Sequence[Values]:
        batch: Sequence[Values] = pickle.loads(self._packed)
        return batch

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[Values]:
        return iter(self._batch)

    def __getitem__(self, index: Any) -> Any:
        return self._batch[index]


def checked(model: Model, batch: Sequence[Values]) -> Sequence[Values]:
    """A batch that fails goes on as it is, and so fails again where that can be reported."""
    return CheckedBatch(batch) if first_violation(model, batch) is None else batch
