"""Finds a table's header, which may stand under a title."""

from collections.abc import Sequence

from clp_cli.tables.read.build import column_name
from clp_cli.tables.read.cell_types import spells_number
from clp_cli.tables.table import Cell

#: The header is looked for among this many filled rows.
SEARCH_DEPTH = 50


def key_count(cells: Sequence[Cell], keys: frozenset[str]) -> int:
    """How many of the expected column names a row has, also as R spells them."""
    short = (cell for cell in cells if isinstance(cell, str) and "_" in cell)
    return len(keys.intersection(column_name(cell).removeprefix("X").upper() for cell in short))


def header_index(rows: Sequence[Sequence[Cell]], keys: frozenset[str]) -> int:
    """The first row with the most expected names; failing that, the first that is no title.

    A title is a row of one cell, above a row of names.
    """
    best, best_count = 0, 0
    for index, cells in enumerate(rows if keys else ()):
        count = key_count(cells, keys)
        if count > best_count:
            best, best_count = index, count
        if count == len(keys):
            break
    if best_count:
        return best
    for index, cells in enumerate(rows):
        if any(map(column_name, cells[1:])):
            return 0 if index == 0 or any(map(spells_number, cells)) else index
    return 0
