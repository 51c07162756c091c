"""What the sheets of a workbook share: their list, the texts, the number formats."""

from functools import cached_property
from typing import NamedTuple

from clp_cli.base.dates import SHEET_EPOCH
from clp_cli.base.errors import DataError
from clp_cli.tables.read.build import check_size
from clp_cli.tables.read.xlsx.package import Attributes, Handler, Package
from clp_cli.tables.read.xlsx.serial_dates import BUILT_IN_FORMATS, EPOCH_1904, Shown, shown_by
from clp_cli.tables.sheet_text import unescaped

_USUAL_PART = "xl/workbook.xml"


class SheetEntry(NamedTuple):
    title: str
    part: str
    visible: bool


def is_on(attributes: Attributes, key: str, default: bool = False) -> bool:
    return attributes[key] in ("1", "true") if key in attributes else default


class Texts(Handler):
    """Joins the runs of a text, leaving out the guide to its pronunciation."""

    def __init__(self) -> None:
        self._runs: list[str] = []
        self._phonetic = False

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "rPh":
            self._phonetic = True

    def end(self, tag: str, text: str) -> None:
        if tag == "t" and text and not self._phonetic:
            self._runs.append(text)
        elif tag == "rPh":
            self._phonetic = False

    def take(self) -> str:
        text = unescaped("".join(self._runs))
        self._runs.clear()
        return text


class _SharedTexts(Texts):
    def __init__(self, name: str) -> None:
        super().__init__()
        self._name = name
        self.texts: list[str] = []

    def end(self, tag: str, text: str) -> None:
        if tag == "si":
            self.texts.append(self.take())
            check_size(self._name, cells=len(self.texts))
        else:
            super().end(tag, text)


class _Styles(Handler):
    def __init__(self) -> None:
        self.codes: dict[str, str] = {}
        #: The number format of each style of cell.
        self.formats: list[str] = []
        self._section = ""

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag in ("numFmts", "cellXfs", "cellStyleXfs", "dxfs"):
            self._section = tag
        elif (self._section, tag) == ("numFmts", "numFmt"):
            self.codes[attributes.get("numFmtId", "")] = attributes.get("formatCode", "")
        elif (self._section, tag) == ("cellXfs", "xf"):
            self.formats.append(attributes.get("numFmtId", "0"))


class Book(Handler):
    def __init__(self, package: Package) -> None:
        self.package = package
        self.sheets: list[SheetEntry] = []
        #: How formulas are calculated; None if the program that wrote the file does not say.
        self.calculation: Attributes | None = None
        #: The day whose number is 0.
        self.epoch = SHEET_EPOCH
        part = _main_part(package)
        self._links = package.links(part)
        self._parts = dict(self._links.values())
        package.read(part, self)
        if not self.sheets:
            raise DataError(f"{package.name} has no sheet of cells.")

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "sheet":
            link = next((value for key, value in attributes.items() if key.endswith(":id")), "")
            kind, part = self._links.get(link, ("", ""))
            if kind == "worksheet":
                visible = attributes.get("state", "visible") == "visible"
                self.sheets.append(SheetEntry(unescaped(attributes["name"]), part, visible))
        elif tag == "calcPr":
            self.calculation = attributes
        elif tag == "workbookPr" and is_on(attributes, "date1904"):
            self.epoch = EPOCH_1904

    @cached_property
    def texts(self) -> list[str]:
        shared = _SharedTexts(self.package.name)
        self.package.read(self._parts.get("sharedStrings", "xl/sharedStrings.xml"), shared)
        return shared.texts

    @cached_property
    def date_styles(self) -> dict[str, Shown]:
        """The styles that show a number as a date or a time."""
        styles, part = _Styles(), self._parts.get("styles", "xl/styles.xml")
        if self.package.has(part):
            self.package.read(part, styles)
        formats = BUILT_IN_FORMATS | {key: shown_by(code) for key, code in styles.codes.items()}
        shown = map(formats.get, styles.formats)
        return {str(style): kind for style, kind in enumerate(shown) if kind}


def _main_part(package: Package) -> str:
    part = dict(package.links("").values()).get("officeDocument", _USUAL_PART)
    if part.endswith(".bin"):
        what = "a binary Excel workbook (XLSB)"
    elif package.has("content.xml"):
        what = "an OpenDocument file"
    elif not package.has(part) or part.lstrip("/").startswith(("word/", "ppt/")):
        what = "a ZIP archive but no XLSX workbook"
    else:
        return part
    raise DataError(f"{package.name} is {what}. Save the table as XLSX or CSV.")
