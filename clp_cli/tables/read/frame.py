"""Tables from pandas DataFrames."""

from decimal import Decimal
from fractions import Fraction
from itertools import count
from typing import TYPE_CHECKING

import numpy as np

from clp_cli.base.deadline import polling
from clp_cli.base.limits import MAX_FILLED_CELLS
from clp_cli.tables.read.build import build_table, check_size, column_name
from clp_cli.tables.table import Cell, Column, ReadOptions, Row, Table

if TYPE_CHECKING:
    from pandas import DataFrame

_DEFAULTS = ReadOptions(text_columns=frozenset({"_ID_"}))


def table_from_frame(name: str, frame: "DataFrame", options: ReadOptions = _DEFAULTS) -> Table:
    """Rows count from 1. The index is no column, unless it has a name such as `_ID_`."""
    reserved = [level for level in frame.index.names if _is_reserved(level) and level not in frame]
    if reserved:
        frame = frame.reset_index(level=reserved)
    check_size(name, columns=frame.shape[1], rows=len(frame))
    check_size(name, cells=int(frame.count().sum()) if frame.size > MAX_FILLED_CELLS else 0)
    positions: list[list[int]] = [[] for _ in range(len(frame))]
    cells: list[list[Cell]] = [[] for _ in range(len(frame))]
    for position, (_, series) in enumerate(frame.items()):
        options.poll()
        filled = np.flatnonzero(series.notna().to_numpy())
        values = polling(series.array[filled], options.poll)
        for index, value in zip(filled.tolist(), values, strict=True):
            positions[index].append(position)
            cells[index].append(_cell(value))
    columns = [Column(column_name(str(label))) for label in frame.columns]
    rows = list(polling(map(Row, count(1), positions, cells), options.poll))
    return build_table(Table(name, columns, rows), options)


def _is_reserved(label: object) -> bool:
    return isinstance(label, str) and label.startswith("_") and label.endswith("_")


def _cell(value: object) -> Cell:
    if isinstance(value, float):
        return float(value)
    if isinstance(value, int | np.integer | np.bool_):
        return int(value)
    if isinstance(value, np.floating):
        # Through text, so that single precision's 0.1 is one tenth too.
        return float(str(value))
    if isinstance(value, Decimal):
        return format(value, "e")
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    return value if isinstance(value, Fraction) else str(value)
