"""Tables whose columns are lined up with blanks."""

from random import Random

import pandas as pd
import pytest

from clp_cli.tables.read.formats import read_table
from clp_cli.tables.table import ReadOptions

OPTIONS = ReadOptions(
    text_columns=frozenset({"_ID_", "_TYPE_"}), key_columns=frozenset({"_TYPE_", "_RHS_"})
)
TEXTS = {
    "_ID_": ["a", "7", "week 1", "a b c", "2024 plan", "long name of row 3"],
    "_TYPE_": ["LE", "<=", "UPPERBD"],
}
NUMBERS = [None, 1.0, -20.0, 3.5, 1000.0]


def typed(names, records, pad_numbers):
    lines = [names, *(["" if cell is None else str(cell) for cell in row] for row in records)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    pads = [str.ljust if name in TEXTS else pad_numbers for name in names]
    return "\n".join(
        "  ".join(pad(cell, width) for pad, cell, width in zip(pads, line, widths, strict=True))
        for line in lines
    )


def printed(names, records, **options):
    numeric = {name: float for name in names if name not in TEXTS}
    return pd.DataFrame(records, columns=names).astype(numeric).to_string(**options)


LAYOUTS = {
    "all to the left": lambda *table: typed(*table, str.ljust),
    "numbers to the right": lambda *table: typed(*table, str.rjust),
    "pandas": printed,
    "pandas with blank cells": lambda *table: printed(*table, na_rep=""),
    "pandas without an index": lambda *table: printed(*table, na_rep="", index=False),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_blank_cells_and_names_of_several_words_keep_their_columns(tmp_path, layout):
    path = tmp_path / "table.txt"
    for seed in range(150):
        random = Random(seed)
        names = random.sample([*TEXTS, "x", "long_variable", "_RHS_"], 5)
        records = [
            [random.choice(TEXTS.get(name, NUMBERS)) for name in names]
            for _ in range(random.randint(1, 12))
        ]
        path.write_text(LAYOUTS[layout](names, records) + "\n")
        assert list(read_table(str(path), OPTIONS).records()) == records, path.read_text()
