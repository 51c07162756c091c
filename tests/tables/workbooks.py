"""Builds workbooks from XML, as programs other than openpyxl write them."""

from html import escape
from zipfile import ZIP_DEFLATED, ZipFile

from clp_cli.tables.sheet_text import column_letters

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
#: What Excel writes, and what XlsxWriter does.
CALCULATED = '<calcPr calcId="191029"/>'
PENDING = '<calcPr calcId="124519" fullCalcOnLoad="1"/>'


class Xml(str):
    """The rest of a cell's element, after its address."""


def formula(text, result, kind="n"):
    value = "" if result is None else f"<v>{result}</v>"
    return Xml(f' t="{kind}"><f>{escape(text)}</f>{value}')


def cell_xml(cell):
    if isinstance(cell, Xml):
        return cell
    if isinstance(cell, str):
        return f' t="inlineStr"><is><t>{escape(cell)}</t></is>'
    return f"><v>{cell}</v>"


def rows_xml(rows):
    return "".join(
        f'<row r="{number}">'
        + "".join(
            f'<c r="{column_letters(at)}{number}"{cell_xml(cell)}</c>'
            for at, cell in enumerate(row)
            if cell is not None
        )
        + "</row>"
        for number, row in enumerate(rows, 1)
    )


def links(*targets):
    listed = "".join(
        f'<Relationship Id="r{number}" Type="{LINKS}/{kind}" Target="{target}"/>'
        for number, (kind, target) in enumerate(targets)
    )
    return f"<Relationships>{listed}</Relationships>"


def parts(rows, calculation=CALCULATED, inputs=None):
    """`inputs` are the rows of a second sheet, named `My inputs`."""
    sheets = {"Model": rows} | ({"My inputs": inputs} if inputs else {})
    entries = "".join(f'<sheet name="{title}" r:id="r{at}"/>' for at, title in enumerate(sheets))
    return {
        "_rels/.rels": links(("officeDocument", "xl/workbook.xml")),
        "xl/workbook.xml": f'<workbook xmlns="{MAIN}" xmlns:r="{LINKS}">'
        f"<sheets>{entries}</sheets>{calculation}</workbook>",
        "xl/_rels/workbook.xml.rels": links(*(("worksheet", f"{it}.xml") for it in sheets)),
    } | {
        f"xl/{title}.xml": f'<worksheet xmlns="{MAIN}"><sheetData>'
        f"{cells if isinstance(cells, str) else rows_xml(cells)}</sheetData></worksheet>"
        for title, cells in sheets.items()
    }


def packed(folder, members):
    path = folder / "book.xlsx"
    with ZipFile(path, "w", ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return str(path)
