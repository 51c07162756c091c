"""What the sheets of a workbook share: their list, the texts, the number formats."""

from functools import cached_property
from typing import NamedTuple

from clp_cli.base.errors import DataError
from clp_cli.tables.read.build import check_size
from clp_cli.tables.read.xlsx.package import Attributes, Handler, Package
from clp_cli.tables.sheet_text import unescaped

_USUAL_PART = "xl/workbook.xml"
#: The built-in number formats that show a date or a time, East Asian and Thai ones included.
_DATE_FORMATS = frozenset(
    map(str, [*range(14, 23), *range(27, 37), 45, 47, *range(50, 59), *range(71, 82)])
)
_HOURS_FORMAT = "46"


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
        self._from_1904 = False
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
        elif tag == "workbookPr":
            self._from_1904 |= is_on(attributes, "date1904")

    @cached_property
    def texts(self) -> list[str]:
        shared = _SharedTexts(self.package.name)
        self.package.read(self._parts.get("sharedStrings", "xl/sharedStrings.xml"), shared)
        return shared.texts

    @cached_property
    def date_styles(self) -> dict[str, bool]:
        """The styles that show a number as a date or a time, and whether as a length of time."""
        styles, part = _Styles(), self._parts.get("styles", "xl/styles.xml")
        if self.package.has(part):
            self.package.read(part, styles)
        dates = dict.fromkeys(_DATE_FORMATS, False) | {_HOURS_FORMAT: True}
        for key in styles.codes.keys() & styles.formats:
            from openpyxl.styles.numbers import is_date_format, is_timedelta_format

            dates.pop(key, None)
            if is_date_format(styles.codes[key]):
                dates[key] = is_timedelta_format(styles.codes[key])
        return {str(style): dates[key] for style, key in enumerate(styles.formats) if key in dates}

    def date_text(self, days: float, is_length: bool) -> str:
        from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

        try:
            moment = from_excel(days, MAC_EPOCH if self._from_1904 else WINDOWS_EPOCH, is_length)
        except (OverflowError, ValueError):
            return "#VALUE!"
        return str(moment).removesuffix(" 00:00:00")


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
