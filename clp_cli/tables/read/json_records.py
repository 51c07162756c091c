"""Reads JSON: a list of objects as --out writes it, or the document that --format json prints."""

import json

from clp_cli.base.errors import DataError
from clp_cli.tables.read.build import build_table, check_size, column_name
from clp_cli.tables.table import Cell, Column, ReadOptions, Row, Table


def read_json(name: str, content: bytes, options: ReadOptions) -> Table:
    try:
        document = json.loads(content, object_pairs_hook=_unique)
    except (ValueError, RecursionError) as error:
        raise DataError(f"{name} is not valid JSON: {error}.") from None
    records = document.get("solutions") if isinstance(document, dict) else document
    if not isinstance(records, list) or not all(isinstance(record, dict) for record in records):
        raise DataError(
            f"{name} must hold a list of objects, one for each row, as pandas writes with "
            "orient='records'."
        )
    if not any(records):
        raise DataError(f"{name} holds no rows.")
    check_size(name, rows=len(records), cells=sum(map(len, records)))
    positions: dict[str, int] = {}
    rows = []
    for number, record in enumerate(records, 1):
        options.poll()
        cells = {positions.setdefault(key, len(positions)): record[key] for key in record}
        # Python writes a missing value as NaN, which is not equal to itself.
        filled = sorted(at for at, cell in cells.items() if cell is not None and cell == cell)
        rows.append(Row(number, filled, [_cell(cells[at]) for at in filled]))
    return build_table(Table(name, [Column(column_name(key)) for key in positions], rows), options)


def _unique(pairs: list[tuple[str, object]]) -> dict[str, object]:
    record = dict(pairs)
    if len(record) < len(pairs):
        raise ValueError("an object has the same name twice")
    return record


def _cell(value: object) -> Cell:
    """An integer goes through text, which holds it to the limit on digits."""
    return value if isinstance(value, float | str) else json.dumps(value)
