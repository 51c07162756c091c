"""Input past a limit is refused while little of it is in memory; the rest is read in parts."""

import gzip
import io
import json
import sys
import tracemalloc

import pandas as pd
import pytest

from clp_cli.base.errors import DataError
from clp_cli.tables.read import build, formats, json_records, sas
from clp_cli.tables.read.formats import read_table
from clp_cli.tables.read.frame import table_from_frame
from clp_cli.tables.table import Column
from clp_cli.tables.write.formats import write_table
from tests.tables.workbooks import packed, parts

LIMIT = 200_000
TOO_MANY = LIMIT + 1
MANY_ROWS = {
    "text": lambda: b"x\n" + b"1\n" * TOO_MANY,
    "returns": lambda: b"x\r" + b"1\r" * TOO_MANY,
    "utf-16": lambda: ("x\n" + "1\n" * TOO_MANY).encode("utf-16"),
    "json": lambda: b"[" + b'{"a":1},' * TOO_MANY + b"{}]",
    "json.gz": lambda: gzip.compress(MANY_ROWS["json"](), 1),
}


@pytest.fixture
def few_rows(monkeypatch):
    """Rows up to this lower limit would still take 40 MB."""
    monkeypatch.setattr(build, "MAX_ROWS", LIMIT)
    monkeypatch.setattr(formats, "MAX_ROWS", LIMIT)
    monkeypatch.setattr(formats, "_BLOCK", 1 << 14)


def refusal_takes(source, message):
    """The most bytes that were held at once."""
    tracemalloc.start()
    try:
        with pytest.raises(DataError, match=message):
            read_table(source)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("form", MANY_ROWS)
def test_too_many_rows(tmp_path, few_rows, form):
    (tmp_path / "table").write_bytes(MANY_ROWS[form]())
    assert refusal_takes(str(tmp_path / "table"), "more than 200,000 rows") < 10e6


def test_too_many_rows_in_a_pipe(monkeypatch, few_rows):
    class Pipe(io.BytesIO):
        def seekable(self):
            return False

    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(Pipe(MANY_ROWS["text"]())))
    assert refusal_takes("-", "more than 200,000 rows") < 10e6


@pytest.mark.parametrize(
    ("element", "count", "message"),
    [
        ("<c/>", 2_000_000, "more than 1,000,000 columns"),
        ("<c><v>1</v></c></row><row>", 1_100_000, "more than 1,048,576 rows"),
        ('<c r="ZZZZZ1"><v>1</v></c>', 1, "more than 1,000,000 columns"),
        ('</row><row r="2000000">', 1, "more than 1,048,576 rows"),
    ],
)
def test_too_large_a_sheet(tmp_path, element, count, message):
    path = packed(tmp_path, parts(f"<row>{element * count}</row>"))
    assert refusal_takes(path, message) < 20e6


def test_too_long_a_record_of_json(tmp_path, monkeypatch):
    monkeypatch.setattr(json_records, "MAX_LINE_LENGTH", 100_000)
    (tmp_path / "table.json").write_text('[{"a": [' + "[]," * 2_000_000 + "[]]}]")
    assert refusal_takes(str(tmp_path / "table.json"), "longer than 100,000 characters") < 20e6


def test_too_many_rows_in_a_transport_file_or_a_frame(tmp_path, monkeypatch):
    write_table(str(tmp_path / "table.xpt"), ["x"], [[1]] * 30)
    monkeypatch.setattr(build, "MAX_ROWS", 20)
    with pytest.raises(DataError, match="more than 20 rows"):
        read_table(str(tmp_path / "table.xpt"))
    with pytest.raises(DataError, match="more than 20 rows"):
        table_from_frame("frame", pd.DataFrame({"x": range(30)}))


def test_the_bytes_of_a_binary_file_are_no_line_ends(tmp_path, monkeypatch):
    path = tmp_path / "table.sas7bdat"
    write_table(str(path), [Column("t", "text")], [["a" + "\n" * 99]])
    path.write_bytes(gzip.compress(path.read_bytes()))
    monkeypatch.setattr(build, "MAX_ROWS", 0)
    assert len(read_table(str(path)).rows) == 1


def test_a_long_text_is_read_whole_after_it_is_counted(tmp_path, monkeypatch):
    monkeypatch.setattr(formats, "MAX_ROWS", 10)
    monkeypatch.setattr(formats, "_BLOCK", 64)
    records = [[number] for number in range(200)]
    write_table(str(tmp_path / "table.csv"), ["x"], records)
    assert list(read_table(str(tmp_path / "table.csv")).records()) == records


@pytest.mark.parametrize("count", [0, 6, 7, 20])
def test_a_data_set_is_unpacked_in_parts(tmp_path, monkeypatch, count):
    monkeypatch.setattr(sas, "_CELLS_AT_ONCE", 6)
    records = [[number, f"n{number}"] for number in range(count)]
    write_table(str(tmp_path / "table.sas7bdat"), ["x", "t"], records)
    assert list(read_table(str(tmp_path / "table.sas7bdat")).records()) == records


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_json_may_be_cut_into_blocks_anywhere(tmp_path, monkeypatch, encoding):
    records = [{"x": 10**number, "t": f'é{{"{number}\\', "u": None} for number in range(12)]
    document = {"objective": 123456.789, "solutions": records, "more": [{"a": True}]}
    (tmp_path / "table.json").write_text(json.dumps(document, indent=1), encoding)
    for size in range(4, 60):
        monkeypatch.setattr(formats, "_BLOCK", size)
        table = read_table(str(tmp_path / "table.json"))
        assert list(table.records()) == [list(record.values()) for record in records]


@pytest.mark.parametrize("text", ['[{"x": 1},\n]', '[{"x": 1}\n{"x": 2}]', '[{"x": 1}]\n[]'])
def test_a_fault_in_json_is_placed(tmp_path, text):
    (tmp_path / "table.json").write_text(text)
    with pytest.raises(DataError, match=r"is not valid JSON: .*, in line 2"):
        read_table(str(tmp_path / "table.json"))
