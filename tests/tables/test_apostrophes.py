"""The apostrophe that keeps a spreadsheet from running text in a CSV file."""

from fractions import Fraction
from pathlib import Path

import pytest

from clp_cli.tables.read.formats import read_table
from clp_cli.tables.table import ReadOptions
from clp_cli.tables.write.encode import csv_lines
from clp_cli.tables.write.formats import write_table

TEXTS = ["=1+1", "-x", "@a", "'=b", "''+c", " =d", "'e", "-1,500", "-5", "it's", "a_x1_"]
RECORDS = [[text, Fraction(-at, 2)] for at, text in enumerate([*TEXTS, '=say "hi", twice'])]
NAMES = ReadOptions(text_columns=frozenset({"_ID_"}))


@pytest.mark.parametrize("extension", ["csv", "tsv", "json", "xlsx", "xpt", "sas7bdat.gz"])
def test_files_of_this_release_and_the_first_read_alike(tmp_path, extension):
    old = Path(__file__).parent / "release_0_1_0" / f"texts.{extension}"
    new = tmp_path / old.name.removesuffix(".gz")
    write_table(str(new), ["_ID_", "x"], RECORDS)
    expected = [[text.strip(), number] for text, number in RECORDS]
    for path in (old, new):
        assert list(read_table(str(path), NAMES).records()) == expected


@pytest.mark.parametrize("text", ["-1,500", "-$1,500.25", "-12.5%", "-1.5E+03", "  -.5", "-7"])
def test_a_formatted_number_gets_none(text):
    assert csv_lines([[text]], "\t") == f"{text}\n"


@pytest.mark.parametrize("text", ["-", "-1+2", "-1-1", "-A1", "-$A$1", "+1", "-1E"])
def test_other_text_gets_one(text):
    assert csv_lines([[text]]) == f"'{text}\n"


@pytest.mark.parametrize(
    "text",
    [
        "t,'=n\na,'=\n",
        "t, '=n\na, '=\n",
        "t | '=n\na | '=\n",
        "t  '=n\na  '=\n",
        't,"\'=n"\n"a\nb","\'="\n',
    ],
)
def test_every_layout_takes_it_off(tmp_path, text):
    (tmp_path / "table").write_text(text)
    table = read_table(str(tmp_path / "table"))
    assert (table.columns[1].name, table.rows[0].get(1)) == ("=n", "=")
