"""The forms in which people and their programs save a text table."""

import gzip
from fractions import Fraction
from math import inf
from random import Random

import pandas as pd
import pytest

from clp_cli.base.errors import DataError, FileError
from clp_cli.tables.read import formats as reading
from clp_cli.tables.read.formats import read_table
from clp_cli.tables.table import ReadOptions

CLEAN = "_ID_,größe,y,_TYPE_,_RHS_\ncost,2.5,-1,MAX,\ncap,1200,,LE,4500\n"
NAMES = ["_ID_", "größe", "y", "_TYPE_", "_RHS_"]
RECORDS = [["cost", Fraction(5, 2), -1, "MAX", None], ["cap", 1200, None, "LE", 4500]]
LINES = CLEAN.splitlines()
FRAME = pd.DataFrame(RECORDS, columns=NAMES).astype({"größe": float})


@pytest.fixture
def log():
    return []


@pytest.fixture
def read(tmp_path, log):
    def read(content, **options):
        path = tmp_path / "table.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        defaults = ReadOptions(
            text_columns=frozenset({"_ID_", "_TYPE_"}),
            key_columns=frozenset({"_TYPE_", "_RHS_"}),
            closing_words=frozenset({"MAX"}),
            note=log.append,
            warning=log.append,
        )
        return read_table(str(path), defaults._replace(**options))

    return read


def contents(table):
    return [column.name for column in table.columns], list(table.records())


FORMS = {
    "utf-8 with a mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "windows-1252": CLEAN.encode("cp1252"),
    "decomposed accents": CLEAN.replace("ö", "o\u0308"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "doubled cr": CLEAN.replace("\n", "\r\r\n"),
    "no last line end": CLEAN.rstrip(),
    "dos end of file": CLEAN + "\x1a",
    "tabs": CLEAN.replace(",", "\t"),
    "tabs with blank rows": CLEAN.replace(",", "\t").replace("\n", "\n\t\t\t\t\n\t\n"),
    "pipes": CLEAN.replace(",", " | "),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "german thousands": CLEAN.replace(",", ";").replace(".", ",").replace("1200", "1.200"),
    "french thousands": CLEAN.replace(",", ";").replace(".", ",").replace("1200", "1\u202f200"),
    "quoted thousands": CLEAN.replace("1200", '"1,200"'),
    "quoted decimal comma": CLEAN.replace("2.5", '"2,5"'),
    "sep line": "sep=:\n" + CLEAN.replace(",", ":"),
    "title": "Plan, with _TYPE_ codes; draft 2\n\nIn pallets,,,,\n" + CLEAN,
    "comments": f"# from the planner\n{LINES[0]}\n# aims\n{LINES[1]}\n{LINES[2]}\n",
    "blank rows": CLEAN.replace("\n", "\n\n,,,,\n , ,,,\n  \n"),
    "empty trailing columns": CLEAN.replace("\n", ",,,\n"),
    "trailing delimiter on rows": f"{LINES[0]}\n{LINES[1]},\n{LINES[2]},\n",
    "left-off empty cell": f"{LINES[0]}\n{LINES[1][:-1]}\n{LINES[2]}\n",
    "stray spaces": CLEAN.replace(",", " ,\u00a0"),
    "typographic minus": CLEAN.replace("-", "\u2212"),
    "NA and NaN": CLEAN.replace(",,", ",NA,").replace("MAX,", "MAX,NaN"),
    "special missing values": CLEAN.replace(",,", ",.A,").replace("MAX,", "MAX,._"),
    "pandas index": FRAME.to_csv(),
    "pandas index twice": FRAME.to_csv().replace(",_ID_", "Unnamed: 0,_ID_"),
    "pandas index after the names": FRAME.reset_index(names="Unnamed: 0")
    .set_index("_ID_")
    .to_csv(),
    "pandas to_string": FRAME.to_string(),
    "R write.csv": '"","_ID_","größe","y","_TYPE_","_RHS_"\n'
    '"1","cost",2.5,-1,"MAX",NA\n"2","cap",1200,NA,"LE",4500\n',
    "R write.table": '"_ID_" "größe" "y" "_TYPE_" "_RHS_"\n'
    '"1" "cost" 2.5 -1 "MAX" NA\n"2" "cap" 1200 NA "LE" 4500\n',
    "blanks": "_ID_ größe y _TYPE_ _RHS_\ncost 2.5 -1 MAX .\ncap 1200 . LE 4500\n",
    "aligned with gaps": "_ID_  größe    y  _TYPE_  _RHS_\n"
    "cost    2.5   -1  MAX\n"
    "cap    1200       LE       4500\n",
    "markdown": "|_ID_|größe|y|_TYPE_|_RHS_|\n|---|---|---|---|---|\n"
    "|cost|2.5|-1|MAX||\n|cap|1200||LE|4500|\n",
    "gzip": gzip.compress(CLEAN.encode("utf-16"), mtime=0),
}


@pytest.mark.parametrize("form", FORMS)
def test_an_ordinary_form_reads_as_the_clean_file(read, form):
    assert contents(read(FORMS[form])) == (NAMES, RECORDS)


@pytest.mark.parametrize("form", ["crlf", "utf-16", "windows-1252", "stray spaces"])
def test_a_block_may_end_anywhere(read, monkeypatch, form):
    for size in range(8, 24):
        monkeypatch.setattr(reading, "_BLOCK", size)
        table = read(FORMS[form])
        assert contents(table) == (NAMES, RECORDS)
        assert [row.number for row in table.rows] == [2, 3]


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("+3", 3),
        ("1.5E+3", 1500),
        ("$1,234.50", Fraction(2469, 2)),
        ("-$5", -5),
        ("(12)", -12),
        ("12-", -12),
        ("12.5%", Fraction(1, 8)),
        ("1'000'000", 10**6),
        ("12,34,567", 1234567),
        ("\uff11\uff12", 12),
        ("-Inf", -inf),
        ("12345678901234567890123", 12345678901234567890123),
        ("1 2", "1 2"),
        ("1,2,3", "1,2,3"),
        ("2024-01-02", "2024-01-02"),
        ("-", "-"),
    ],
)
def test_spellings_of_a_number(read, cell, value):
    table = read(f"x\t_TYPE_\t_RHS_\n{cell}\tLE\t0.5\n")
    assert table.rows[0].get(0) == value


@pytest.mark.parametrize(("delimiter", "cell"), [(";", "1.234"), (";", "1,234"), ("\t", "1,234")])
def test_a_doubtful_number_needs_the_decimal_option(read, delimiter, cell):
    text = f"x{delimiter}_TYPE_\n{cell}{delimiter}LE\n"
    with pytest.raises(DataError, match=r"row 2, column x: .* may mean .*--decimal"):
        read(text)
    other = "," if "." in cell else "."
    assert read(text, decimal=cell[1]).rows[0].get(0) == Fraction(1234, 1000)
    assert read(text, decimal=other).rows[0].get(0) == 1234


def test_mixed_decimal_marks_are_read_only_when_no_number_is_in_doubt(read, log):
    assert list(read("x;y\n1,5;2.5\n").records()) == [[Fraction(3, 2), Fraction(5, 2)]]
    assert "'1,5' is read as 1.5" in log[0]
    with pytest.raises(DataError, match=r"may mean 1\.234 or 1234"):
        read("x;y;z\n1,5;2.5;1.234\n")


def test_a_guessed_code_page_is_announced_and_can_be_named(read, log):
    content = CLEAN.replace("größe", "цена").encode("cp1251")
    read(content)
    assert "--encoding" in log[0]
    assert read(content, encoding="wcyrillic").columns[1].name == "цена"
    with pytest.raises(DataError, match="row 1 is not valid utf-8"):
        read(content, encoding="utf-8")


def test_names_stay_as_written(read):
    table = read('_ID_,x\n007,1\nNA,2\n"two\nlines, quoted",3\n1e999999999,4\n')
    assert [row.get(0) for row in table.rows] == ["007", "NA", "two\nlines, quoted", "1e999999999"]
    assert [row.number for row in table.rows] == [2, 3, 4, 6]


def test_a_header_cell_may_be_wrapped(read):
    table = read('Plan for 5" pipes\n"oak\nchairs","pine\ntables",_TYPE_,_RHS_\n1,2,LE,3\n')
    assert contents(table) == (["oak chairs", "pine tables", "_TYPE_", "_RHS_"], [[1, 2, "LE", 3]])


def test_kinds_of_column(read):
    text = "a,b,c,d\n01,x,1,\nn/a,y,z,\n"
    assert [column.kind for column in read(text).columns] == ["number", "text", "mixed", "number"]
    assert next(read(text, mixed_as_text=True).records()) == [1, "x", "1", None]


def test_a_table_with_no_known_columns_still_shows_its_layout(read):
    table = read("Stock, by site\nsite;units\nOslo, north;3\nRome;4\n", key_columns=frozenset())
    assert contents(table) == (["site", "units"], [["Oslo, north", 3], ["Rome", 4]])


@pytest.mark.parametrize("filler", ["", ".", "0", "0.0", "NA"])
def test_wide_rows_keep_every_cell_in_its_place(read, filler):
    random = Random(filler)
    blank = 0 if filler.startswith("0") else None
    spellings = {"7": 7, "10": 10, "0": 0, "": None, ".": None, "0.5": Fraction(1, 2)}
    lines, expected = [",".join(f"x{number}" for number in range(100))], []
    for _ in range(200):
        cells, values = [filler] * 100, [blank] * 100
        for at in random.sample(range(100), random.choice([1, 3, 30, 95])):
            cells[at] = random.choice(list(spellings))
            values[at] = spellings[cells[at]]
        lines.append(",".join(cells))
        expected += [values] if values != [None] * 100 else []
    assert list(read("\n".join(lines) + "\n").records()) == expected


def test_text_among_unstored_zeros_makes_a_mixed_column(read):
    header = ",".join(f"x{number}" for number in range(100))
    table = read(f"{header}\n{'0,' * 99}0\n{'0,' * 50}oops{',0' * 49}\n")
    assert table.columns[50].kind == "mixed"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (CLEAN + "c2,1,2,LE,3,4\n", r"row 4 \(c2\): the row has 6 cells but the header has 5"),
        (CLEAN + "c2,1,2,LE", r"row 4 \(c2\): the file ends after 4 of this row's 5 cells"),
        (CLEAN.replace("y", "GRÖSSE"), "differ only in letter case"),
        (CLEAN.replace("y", "größe"), "two columns are named größe"),
        (CLEAN.replace("y", ""), r"row 2 \(cost\): column 3 holds '-1' but has no name"),
        (CLEAN.replace("cap", '"cap'), "row 3: a quotation mark is never closed"),
        (CLEAN.replace("cost", '"cost').replace("cap", '"cap"'), "row 2: a quotation mark"),
        (CLEAN.replace("1200", "1e999999999"), r"row 3 \(cap\), column größe: .* is too large"),
        (CLEAN + "\0\0\0", "row 4 has a zero byte"),
        (CLEAN.encode("utf-16")[:-1], "cut short"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-9], "damaged or cut short"),
        ("x y _TYPE_ _RHS_\n1 LE 4\n", "row 2: the values neither match the header"),
        (b"\xd0\xcf\x11\xe0" + bytes(100), "old or password-protected Excel"),
        ("x" + ",x" * 1_000_001, "more than 1,000,000 columns"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_bad_file_is_refused_with_its_cause(read, content, message):
    with pytest.raises(DataError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("row", "remark"),
    [
        ("c2,1,2,LE\n", "has 4 of the header's 5 cells"),
        ("c2,1,2,LE,3,\n", "has more delimiters than the header"),
        ("c2,1,2,LE,3", "has no line end"),
    ],
)
def test_a_row_that_may_have_lost_or_gained_a_cell_is_pointed_out(read, log, row, remark):
    assert len(read(CLEAN + row).rows) == 3
    assert f"row 4 (c2) {remark}" in log[0]


def test_a_last_row_may_stop_after_a_closing_word(read, log):
    assert list(read(f"{LINES[0]}\n{LINES[1][:-1]}").records()) == RECORDS[:1]
    assert log == []


def test_a_missing_file_suggests_its_neighbour(tmp_path):
    (tmp_path / "plan.csv").touch()
    with pytest.raises(FileError, match=r"No such file.*Did you mean .*plan\.csv"):
        read_table(str(tmp_path / "plna.csv"))
