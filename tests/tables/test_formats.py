"""SAS7BDAT, XPT, XLSX, JSON and DataFrames, and what survives a trip through each format."""

import gzip
import json
import re
from datetime import date
from fractions import Fraction
from random import Random
from zipfile import ZipFile

import numpy as np
import openpyxl
import pandas as pd
import pyreadstat
import pytest

from clp_cli.base.errors import DataError, FileError
from clp_cli.tables.read.build import table_from_records
from clp_cli.tables.read.formats import read_table
from clp_cli.tables.read.frame import table_from_frame
from clp_cli.tables.table import Column, ReadOptions
from clp_cli.tables.write.formats import write_table

TEXTS = [
    "plain",
    "a, b",
    'say "hi"',
    "=1+1",
    "-x",
    "@a",
    "'=b",
    "größe",
    "日本",
    "<&>",
    "007",
    "NA",
]
KEYS = ReadOptions(key_columns=frozenset({"_TYPE_", "_RHS_"}))


def random_table(random):
    kinds = ["number", *random.choices(["number", "text"], [4, 1], k=random.choice([0, 3, 90]))]
    stem = random.choice(["v", "a_rather_long_name_"])
    columns = [Column(f"{stem}{at}", kind) for at, kind in enumerate(kinds)]

    def cell(kind):
        if kind == "text":
            return random.choice([None, *TEXTS])
        big, decimal = random.randint(-(2**53), 2**53), Fraction(random.randint(-9999, 9999), 100)
        return random.choice([None, 0, 0, random.randint(-9, 9), big, decimal])

    count = random.choice([0, 1, 2, 15])
    return columns, [[number, *map(cell, kinds[1:])] for number in range(count)]


@pytest.mark.parametrize("extension", ["csv", "tsv", "sas7bdat", "xpt", "xlsx"])
def test_generated_tables_survive_each_format(tmp_path, extension):
    path = str(tmp_path / f"table.{extension}")
    for seed in range(30):
        columns, records = random_table(Random(seed))
        write_table(path, columns, records)
        texts = frozenset(column.name.upper() for column in columns if column.kind == "text")
        table = read_table(path, ReadOptions(text_columns=texts))
        assert (table.columns, list(table.records())) == (columns, records), seed


@pytest.mark.parametrize("extension", ["csv", "tsv", "sas7bdat", "xpt", "xlsx"])
def test_wholly_missing_rows_are_kept_on_request(tmp_path, extension):
    path, records = (
        str(tmp_path / f"table.{extension}"),
        [[None, None], [1, 2], [None, None], [3, 4]],
    )
    write_table(path, ["x", "y"], records)
    assert list(read_table(path).records()) == records[1::2]
    assert list(read_table(path, ReadOptions(keep_empty_rows=True)).records()) == records


def test_generated_tables_survive_json(tmp_path):
    path = tmp_path / "table.json"
    for seed in range(30):
        columns, records = random_table(Random(seed))
        write_table(str(path), columns, records)
        expected = [dict(zip([it.name for it in columns], row, strict=True)) for row in records]
        assert json.loads(path.read_text(), parse_float=Fraction) == expected


@pytest.mark.parametrize(
    ("extension", "read"),
    [
        ("sas7bdat", pd.read_sas),
        ("xpt", lambda path: pyreadstat.read_xport(path)[0]),
        ("xlsx", pd.read_excel),
    ],
)
def test_another_reader_agrees_with_what_is_written(tmp_path, extension, read):
    path = str(tmp_path / f"table.{extension}")
    write_table(path, ["x", "y"], [[1, -(2**53)], [7, 0.25]])
    assert read(path).to_dict("list") == {"x": [1, 7], "y": [-(2**53), 0.25]}


@pytest.mark.parametrize("extension", ["sas7bdat", "xpt"])
def test_labels_and_formats_survive(tmp_path, extension):
    path = str(tmp_path / f"table.{extension}")
    columns = [
        Column("x", label="Größe " * 10 + "in cm", format="COMMA8.2"),
        Column("y", format="Z5."),
    ]
    write_table(path, columns, [[1, 2]])
    assert read_table(path).columns == columns


@pytest.mark.parametrize(
    "choice", [{"compress": True}, {"row_compress": True}, {"is_64bit": False}]
)
def test_compressed_data_sets_and_special_missing_values(tmp_path, choice):
    path = tmp_path / "table.sas7bdat"
    frame = pd.DataFrame({"x": [0.1, "A", "_"], "t": ["a" * 200, "", "é"]})
    pyreadstat.write_sas7bdat(frame, path, missing_user_values={"x": ["A", "_"]}, **choice)
    expected = [[Fraction(1, 10), "a" * 200], [None, "é"]]
    assert list(read_table(str(path)).records()) == expected
    path.write_bytes(gzip.compress(path.read_bytes()))
    assert list(read_table(str(path)).records()) == expected


def test_sas_text_in_a_legacy_code_page(tmp_path):
    for extension in ("xpt", "sas7bdat"):
        path = tmp_path / f"table.{extension}"
        write_table(str(path), [Column("t", "text", label="caf#1")], [["caf#2"]])
        path.write_bytes(path.read_bytes().replace(b"caf#", b"caf\xe9"))
        if extension == "sas7bdat":
            with pytest.raises(DataError, match="--encoding"):
                read_table(str(path))
        table = read_table(str(path), ReadOptions("latin1" if extension == "sas7bdat" else None))
        assert (table.columns[0].label, table.rows[0].get(0)) == ("café1", "café2")


@pytest.mark.parametrize("extension", ["sas7bdat", "xpt", "xlsx"])
@pytest.mark.parametrize("lost", [1, 80, 1000])
def test_a_truncated_file_is_refused(tmp_path, extension, lost):
    path = tmp_path / f"table.{extension}"
    write_table(str(path), list("abcdefghijk"), [[number] * 11 for number in range(40)])
    path.write_bytes(path.read_bytes()[:-lost])
    with pytest.raises(DataError, match="damaged or cut short"):
        read_table(str(path))


@pytest.mark.parametrize("extension", ["sas7bdat", "xpt", "xlsx"])
def test_an_integer_that_would_be_rounded_is_refused(tmp_path, extension):
    with pytest.raises(FileError, match=r"9007199254740993' of x is past 2\^53"):
        write_table(str(tmp_path / f"table.{extension}"), ["x"], [[2**53 + 1]])
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("name", ["x" * 33, "two words", "1st", "größe", "_N_"])
def test_a_name_that_sas_cannot_hold_is_refused(tmp_path, name):
    with pytest.raises(DataError, match=f"cannot hold the names {name}"):
        write_table(str(tmp_path / "table.sas7bdat"), [name], [])


def test_text_never_becomes_a_formula(tmp_path):
    for extension in ("csv", "xlsx"):
        write_table(str(tmp_path / f"table.{extension}"), ["=A1", "t"], [[-1, "@SUM(1)"]])
    assert (tmp_path / "table.csv").read_text() == "'=A1,t\n-1,'@SUM(1)\n"
    sheet = openpyxl.load_workbook(tmp_path / "table.xlsx").active
    assert [(cell.value, cell.data_type) for cell in sheet[1]] == [("=A1", "s"), ("t", "s")]


def workbook(tmp_path, merge=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    if merge:
        sheet.merge_cells(merge)
    book.save(tmp_path / "book.xlsx")
    return str(tmp_path / "book.xlsx")


def test_the_sheet_is_found_or_named(tmp_path):
    model = [["Plan"], [], [None, "x", "_TYPE_", "_RHS_"], [None, " 2.5", "LE", 0.1]]
    path = workbook(tmp_path, Notes=[["a", "b"], [1, 2]], Model=model)
    table = read_table(path, KEYS)
    assert list(table.records()) == [[Fraction(5, 2), "LE", Fraction(1, 10)]]
    assert table.place(table.rows[0]).endswith("book.xlsx, sheet Model, row 4")
    for sheet in ("notes", "1"):
        assert list(read_table(path, KEYS._replace(sheet=sheet)).records()) == [[1, 2]]
    with pytest.raises(DataError, match=r"no sheet 'Plan'\. It has Notes, Model"):
        read_table(path, KEYS._replace(sheet="Plan"))


def test_what_a_workbook_leaves_in_doubt_is_said(tmp_path):
    rows, said = [["x", "y"], [1, None]], []
    read_table(workbook(tmp_path, A=rows, B=rows), ReadOptions(warning=said.append))
    read_table(workbook(tmp_path, merge="A2:B2", A=rows), ReadOptions(warning=said.append))
    assert "sheets A, B" in said[0]
    assert "merged cells counts only for the first of them: A2:B2" in said[1]


def test_a_formula_without_its_result_is_refused(tmp_path):
    with pytest.raises(DataError, match="cell B2: the formula's result is not stored"):
        read_table(workbook(tmp_path, A=[["x", "y"], [1, "=A2*2"]]))


def test_a_formula_is_read_as_its_stored_result(tmp_path):
    source = workbook(tmp_path, A=[["x", "y"], [1, "=A2*2"]])
    with ZipFile(source) as before, ZipFile(tmp_path / "saved.xlsx", "w") as after:
        for name in before.namelist():
            after.writestr(name, re.sub(rb"<v ?/>|<v></v>", b"<v>2</v>", before.read(name)))
    assert list(read_table(str(tmp_path / "saved.xlsx")).records()) == [[1, 2]]


def test_a_date_or_a_truth_value_is_no_number(tmp_path):
    table = read_table(workbook(tmp_path, A=[["x", "y"], [1, 1], [date(2024, 1, 2), True]]))
    assert list(table.records())[1] == ["2024-01-02", "TRUE"]


def test_a_data_frame_of_any_dtypes():
    frame = pd.DataFrame(
        {
            "a": np.array([0.1, np.nan], dtype="float32"),
            "b": pd.array([2**60 + 1, None], dtype="Int64"),
            "c": ["1.5", "."],
            "d": [None, Fraction(1, 3)],
        },
        index=pd.Index([7, "second"], name="_ID_"),
    )
    assert list(table_from_frame("frame", frame).records()) == [
        ["7", Fraction(1, 10), 2**60 + 1, Fraction(3, 2), None],
        ["second", None, None, None, Fraction(1, 3)],
    ]


def test_records_keep_their_text_as_text():
    table = table_from_records("WORK.T", ["x", "t"], [[0.1, "1  "], [float("nan"), "b"]])
    assert list(table.records()) == [[Fraction(1, 10), "1"], [None, "b"]]
    assert [column.kind for column in table.columns] == ["number", "text"]
