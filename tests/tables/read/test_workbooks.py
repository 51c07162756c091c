"""Workbooks as Excel and libraries write them: formulas, namespaces, escapes and styles."""

import re
import zipfile
from datetime import date, datetime, time, timedelta
from fractions import Fraction

import openpyxl
import pytest

from clp_cli.base.errors import DataError
from clp_cli.tables.read.formats import read_table
from clp_cli.tables.table import ReadOptions
from clp_cli.tables.write import workbook as writing
from clp_cli.tables.write.formats import write_table
from tests.tables.workbooks import CALCULATED, LINKS, MAIN, PENDING, Xml, formula, packed, parts

PLAIN = [["x", "y"], [1, 2.5]]
MANUAL = '<calcPr calcMode="manual" calcOnSave="0"/>'
INPUTS = [[7, 0, formula("4*40", 0)]]


@pytest.fixture
def warnings():
    return []


@pytest.fixture
def read(tmp_path, warnings):
    def read(members):
        table = read_table(packed(tmp_path, members), ReadOptions(warning=warnings.append))
        return [[column.name for column in table.columns], *table.records()]

    return read


@pytest.fixture
def last_cell(tmp_path, warnings):
    def last_cell(cell, calculation, other=5):
        members = parts([["x", "y", "z", "w"], [3, 0, other, cell]], calculation, INPUTS)
        options = ReadOptions(sheet="Model", warning=warnings.append)
        return read_table(packed(tmp_path, members), options).rows[0].get(3)

    return last_cell


@pytest.mark.parametrize(
    ("cell", "calculation", "why"),
    [
        (formula("4*40", 0), PENDING, "never calculated"),
        (formula("VLOOKUP(A2,F:G,2)", 0), PENDING, "never calculated"),
        (formula("VLOOKUP(A2,F:G,2)", 0), MANUAL, "never calculated"),
        (formula("'My inputs'!C1", 0), PENDING, "never calculated"),
        (formula("A2", "", "str"), PENDING, "never calculated"),
        (formula("A2*2", 0, "str"), "", "does not give its stored result"),
        (formula("A2*2", 0), CALCULATED, "does not give its stored result, '0'"),
        (formula("SUM(A2:C2)", 7), CALCULATED, "does not give its stored result, '7'"),
        (formula("'My inputs'!$A$1*2", 12), CALCULATED, "does not give"),
        (formula("A2", None, "str"), CALCULATED, "not stored"),
        (formula("A2", ""), CALCULATED, "not stored"),
    ],
)
def test_a_result_that_was_not_calculated_is_refused(last_cell, cell, calculation, why):
    with pytest.raises(DataError, match=f"cell D2: the formula.*{why}.*recalculate it"):
        last_cell(cell, calculation)


@pytest.mark.parametrize("calculation", [CALCULATED, PENDING, ""])
@pytest.mark.parametrize(
    ("text", "result"),
    [
        ("4*40", 160),
        ("A2*B2", 0),
        ("A2+2-$C$2", 0),
        ("0.1+0.2-0.3", 0),
        ("F9", 0),
        ("'My inputs'!B1", 0),
        ("SUM('My inputs'!A1:B1,A2)", 10),
        ("-A2*-(C2-1)/2", 6),
        ("200*C2%", 10),
        ("max(A2:C2)-MIN(A2,C2)+AVERAGE(A2,C2,F9)", 6),
        ("-A2^2", 9),
        ("A2:A9", 3),
        ("ROUND(A2/2,0)", 2),
        ("rate*2", 14),
    ],
)
def test_an_honest_result_is_read(last_cell, warnings, text, result, calculation):
    assert last_cell(formula(text, result), calculation) == result
    assert warnings == []


def test_what_excel_calculated_is_believed(last_cell, warnings):
    assert last_cell(formula("IF(A2>9,1,0)", 0), CALCULATED) == 0
    assert last_cell(formula("C2", "", "str"), CALCULATED, formula('""', "", "str")) is None
    assert last_cell(formula("10/A2", 3), '<calcPr fullPrecision="0"/>') == 3
    assert warnings == []


@pytest.mark.parametrize(
    ("result", "calculation", "other"),
    [(0, PENDING, formula("2+3", 5)), (4, MANUAL, 5), (0, "", 5)],
)
def test_a_result_in_doubt_draws_a_warning(last_cell, warnings, result, calculation, other):
    assert last_cell(formula("rate*2", result), calculation, other) == result
    assert "the stored results of D2 may be wrong" in warnings[0]


def test_a_shared_formula_is_checked_in_each_cell(read):
    first = Xml('><f t="shared" si="0" ref="B2:B4">A2*$A$2</f><v>4</v>')
    rows = [[it, Xml('><f t="shared" si="0"/><v>6</v>')] for it in (3, 4)]
    with pytest.raises(DataError, match=r"^\S+, cell B4: the formula does not give"):
        read(parts([["x", "y"], [2, first], *rows]))


def test_a_formula_in_the_title_counts_only_if_the_table_has_formulas(read):
    title = [formula("4*40", 0)]
    assert read(parts([title, ["x", "y"], [1, 2]], PENDING))[1] == [1, 2]
    with pytest.raises(DataError, match="cell A1"):
        read(parts([title, ["x", "y"], [1, formula("A1", 0)]], PENDING))


def strict(text):
    text = text.replace(MAIN, "http://purl.oclc.org/ooxml/spreadsheetml/main")
    return text.replace(LINKS, "http://purl.oclc.org/ooxml/officeDocument/relationships")


DIALECTS = {
    "strict": lambda name, text: (name, strict(text)),
    "prefixed": lambda name, text: (
        name,
        re.sub(r"<(/?)", r"<\1x:", text).replace("xmlns=", "xmlns:x="),
    ),
    "no addresses": lambda name, text: (name, re.sub(r' r="\w+"', "", text)),
    "indented": lambda name, text: (name, text.replace("><", ">\n  <")),
    "utf-16": lambda name, text: (name, text.encode("utf-16")),
    "backslashes and capitals": lambda name, text: (name.upper().replace("/", "\\"), text),
    "absolute paths": lambda name, text: (name, text.replace('"Model.xml', '"/xl/Model.xml')),
    "renamed parts": lambda *both: [it.replace("workbook.xml", "book2.xml") for it in both],
}


@pytest.mark.parametrize("dialect", DIALECTS)
def test_each_dialect_reads_alike(read, dialect):
    members = dict(DIALECTS[dialect](*member) for member in parts(PLAIN).items())
    assert read(members) == [["x", "y"], [1, Fraction(5, 2)]]


def test_a_strict_date_is_text(read):
    assert read(parts([["x"], [Xml(' t="d"><v>2024-01-02T00:00:00</v>')]]))[1] == ["2024-01-02"]


def test_shared_text_is_joined_and_unescaped(read):
    texts = [
        "<t>unit_x000D_\ncost</t>",
        "<r><t>a_x005F_x00</t></r><r><t>41_</t></r><rPh><t>sound</t></rPh>",
        "<t>_xD83D__xDE00_ x005F_</t>",
    ]
    members = parts([[Xml(f' t="s"><v>{at}</v>') for at in range(3)] + ["b_x0041_"], [1] * 4])
    members["xl/sharedStrings.xml"] = f"<sst><si>{'</si><si>'.join(texts)}</si></sst>"
    assert read(members)[0] == ["unit cost", "a_x0041_", "\U0001f600 x005F_", "bA"]


def test_text_that_looks_like_an_escape_survives(tmp_path):
    path, names = str(tmp_path / "out.xlsx"), ["a_x0041_", "_x0041_x0042_", "_x005F_", "x_x1_"]
    write_table(path, names, [names])
    table = read_table(path)
    assert [column.name for column in table.columns] == next(table.records()) == names
    assert b">a_x005F_x0041_<" in zipfile.ZipFile(path).read("xl/worksheets/sheet1.xml")


def test_only_a_format_of_dates_makes_a_number_text(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(list("abcdef"))
    moments = [date(2024, 1, 2), datetime(2024, 1, 2, 3, 4), time(8, 30), timedelta(hours=30)]
    book.active.append([*moments, 5, 6])
    book.active["E2"].number_format = '0.0 "days"'
    book.active["F2"].number_format = "#,##0;[Red]-#,##0"
    book.save(tmp_path / "book.xlsx")
    assert list(read_table(str(tmp_path / "book.xlsx")).records()) == [
        ["2024-01-02", "2024-01-02 03:04:00", "08:30:00", "1 day, 6:00:00", 5, 6]
    ]


@pytest.mark.parametrize(
    ("code", "days", "in_1900", "in_1904"),
    [
        ("dd/mm/yyyy", 45000, "2023-03-15", "2027-03-16"),
        ("[$-409]d\\-mmm;@", 45000.25, "2023-03-15 06:00:00", "2027-03-16 06:00:00"),
        ("YYYY-MM-DD", 45000.9999999999, "2023-03-16", "2027-03-17"),
        ("yyyy-mm-dd", 31, "1900-01-31", "1904-02-01"),
        ("yyyy-mm-dd", 1e9, "#VALUE!", "#VALUE!"),
        ("h:mm AM/PM", 0.75, "18:00:00", "18:00:00"),
        ("[Red][hh]:mm", 2.5, "2 days, 12:00:00", "2 days, 12:00:00"),
        ('0\\h "a;d" _m', 7, 7, 7),
        ("[Magenta]0.0E+00", 7, 7, 7),
    ],
)
def test_a_date_counts_from_the_workbooks_epoch(tmp_path, code, days, in_1900, in_1904):
    for epoch, expected in ((datetime(1899, 12, 30), in_1900), (datetime(1904, 1, 1), in_1904)):
        book = openpyxl.Workbook()
        book.epoch = epoch
        book.active.append(["a", "b"])
        book.active.append([1, days])
        book.active["B2"].number_format = code
        book.save(tmp_path / "book.xlsx")
        table = read_table(str(tmp_path / "book.xlsx"))
        assert (list(table.records()), table.sheet_epoch) == ([[1, expected]], epoch)


@pytest.mark.parametrize(
    ("members", "cause"),
    [
        ({"plan.csv": "x\n1\n"}, "a ZIP archive but no XLSX workbook"),
        ({"content.xml": "<a/>"}, "an OpenDocument file"),
        ({"_rels/.rels": parts(PLAIN)["_rels/.rels"].replace(".xml", ".bin")}, "XLSB"),
        (parts(PLAIN) | {"xl/_rels/workbook.xml.rels": "<a/>"}, "has no sheet of cells"),
        (parts("<row><c><v>1</c></row>"), "no valid workbook .*mismatched tag"),
        (parts('<row><c t="s"><v>0</v></c></row>'), "lacks its part xl/sharedStrings.xml"),
        (parts("<a>" * 30_000), "nested too deeply"),
        (parts(PLAIN) | {"xl/Model.xml": '<!DOCTYPE a [<!ENTITY b "c">]><a/>'}, "XML entities"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_intact_archive_is_not_called_damaged(read, members, cause):
    with pytest.raises(DataError, match=cause) as raised:
        read(members)
    assert "is damaged" not in str(raised.value)


def test_a_sheet_may_outgrow_a_plain_archive(tmp_path, monkeypatch):
    monkeypatch.setattr(zipfile, "ZIP64_LIMIT", 5_000)
    monkeypatch.setattr(writing, "_SMALL_SHEET", 1_000)
    path, records = str(tmp_path / "out.xlsx"), [[number] for number in range(500)]
    write_table(path, ["x"], records)
    assert list(read_table(path).records()) == records
    assert openpyxl.load_workbook(path).active["A501"].value == 499
