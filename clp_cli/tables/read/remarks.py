"""Headings, units and footnotes: the rows of a table that are only there for people to read."""

import re
from collections.abc import Sequence
from functools import cache

from clp_cli.base.deadline import polling
from clp_cli.base.errors import DataError
from clp_cli.base.text import printable, quoted
from clp_cli.tables.read.cell_types import as_text, spells_number
from clp_cli.tables.spelling import readings
from clp_cli.tables.table import Cell, ReadOptions, Row, RowTypes, Table

_FOOTNOTE = r"(?i)(notes?|sources?|nb|n\.b\.|remarks?|legend)\s?:|[*\u2020\u2021]+ ?\S+ \S"
#: A spreadsheet's error value, or digits that fit no convention, as in `1/2`.
_FAILED_NUMBER = r"#[A-Z0-9/]+[!?]?|[-+]?[.,]?\d[\d.,/ ]*"


def texts_of(cells: Sequence[Cell]) -> list[str]:
    """The cells that are not missing."""
    texts = (as_text(cell) or "" for cell in cells)
    return [text for text in texts if spells_number(text) or readings(text).point is not None]


def is_footnote(text: str) -> bool:
    return re.match(_FOOTNOTE, text) is not None


def is_remark(texts: Sequence[str], types: RowTypes, label: str = "") -> bool:
    """Whether there is text, and none of it could be a value. `label` may be anything."""
    if not texts or any(_is_whole_row(text, types) for text in texts):
        return False
    values = sum(spells_number(it) or bool(re.fullmatch(_FAILED_NUMBER, it)) for it in texts)
    # A footnote is cut at its commas, which may leave a year in a cell of its own.
    line = " ".join([label, *texts]).lstrip()
    return not values or (values == 1 and is_footnote(line) and not any(map(types.is_type, texts)))


def _is_whole_row(text: str, types: RowTypes) -> bool:
    """A row that was typed with another delimiter comes as one cell."""
    cells, words = re.split(r"[,;|\t]", text[:10_000]), text[:10_000].split()
    if len(cells) > 2 and any(map(types.is_type, cells)) and any(map(spells_number, cells)):
        return True
    return any(map(types.is_type, words)) and sum(map(spells_number, words)) >= max(
        2, len(words) - 2
    )


def skipped(place: str, texts: Sequence[str], types: RowTypes) -> str:
    shown = f": {quoted(', '.join(texts))}" if texts else ""
    return f"{place} has no {types.column} and only text, and is skipped{shown}."


class Remarks:
    """Takes the remarks out of a table, before they can pass for text among a column's numbers."""

    def __init__(self, options: ReadOptions) -> None:
        self._options = options
        #: For each remark, the columns that it has text in.
        self._positions: list[list[int]] = []

    def taken_from(self, table: Table) -> Table:
        types = self._options.row_types
        if types is None or (position := table.find(types.column)) is None:
            return table
        label = table.find("_ID_")
        is_type = cache(lambda cell: types.is_type(as_text(cell) or ""))
        rows = [
            row
            for row in polling(table.rows, self._options.poll)
            if row.fill == 0
            or is_type(row.get(position))
            or not self._skips(table, row, label, types)
        ]
        return table._replace(rows=rows)

    def _skips(self, table: Table, row: Row, label_at: int | None, types: RowTypes) -> bool:
        self._options.poll()
        cells = zip(row.positions, row.cells, strict=True)
        texts = {at: text for at, cell in cells for text in texts_of([cell])}
        label = "" if label_at is None else texts.pop(label_at, "")
        # A column that is stored as text holds no values.
        judged = [
            text
            for at, text in texts.items()
            if table.columns[at].kind != "text" or table.columns[at].name.startswith("_")
        ]
        if len(texts) + bool(label) == 1 and _is_whole_row(label or "".join(judged), types):
            raise DataError(
                f"{table.place(row)}: {quoted(label or judged[0])} seems to be a whole row in one "
                "cell. Part its cells as the header's are parted."
            )
        if not (label or texts) or (judged and not is_remark(judged, types, label)):
            return False
        if types.column in map(str.upper, texts.values()) and any(
            table.columns[at].name.upper() != text.upper() for at, text in texts.items()
        ):
            raise DataError(
                f"{table.place(row)} is a second header, with other columns than the first. Put "
                "all rows under one header."
            )
        self._positions.append(list(texts))
        place = f"{printable(label[:80])} ({table.place(row)})" if label else table.place(row)
        self._options.note(skipped(place, list(texts.values()), types))
        return True

    def with_margins(self, table: Table) -> Table:
        """A column that held nothing but headings is text. One with only a unit is still empty."""
        if not any(self._positions):
            return table
        columns, used = list(table.columns), set[int]()
        for row in table.rows:
            self._options.poll()
            used.update(range(len(columns)) if row.fill == 0 else row.positions)
            if len(used) == len(columns):
                break
        for positions in self._positions:
            if all(at not in used or columns[at].kind == "text" for at in positions):
                for at in positions:
                    columns[at] = columns[at]._replace(kind="text")
        return table._replace(columns=columns)
