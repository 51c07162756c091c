"""Walks through an MPS file: its form, its headings and markers, and what is wrong with a line."""

import re

from clp_cli.base.errors import DataError
from clp_cli.base.text import quoted
from clp_cli.engine.text import mps
from clp_cli.engine.text.fields import Fields
from clp_cli.inputs.model_files.text import Text
from clp_cli.inputs.model_files.writers import writer_of
from clp_cli.tables.table import ReadOptions

_LINES_PER_POLL = 20_000
_DATA = {
    "ROWS": mps.ROWS,
    # Lazy constraints bind like any others.
    "LAZYCONS": mps.ROWS,
    "COLUMNS": mps.COLUMNS,
    "RHS": mps.RHS,
    "RANGES": mps.RANGES,
    "BOUNDS": mps.BOUNDS,
}
#: Headings whose value may stand on the same line.
_SETTINGS = ("NAME", "OBJSENSE", "OBJSENS", "OBJNAME")
_UNSUPPORTED = {
    **dict.fromkeys(("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX"), "quadratic terms"),
    **dict.fromkeys(("SOS", "SETS"), "special ordered sets"),
    **dict.fromkeys(("USERCUTS", "MODELCUTS", "DELAYEDROWS"), "rows that a solver may leave out"),
    **dict.fromkeys(("PWLOBJ", "PWLNAM", "PWLCON"), "piecewise-linear terms"),
    "CSECTION": "cones",
    "INDICATORS": "indicator constraints",
    "GENCONS": "general constraints",
    "SCENARIOS": "scenarios",
}
_MAXIMIZES = {
    f"{stem}{ending}": stem == "MAX"
    for stem in ("MAX", "MIN")
    for ending in ("", "IMIZE", "IMISE", "IMUM")
}
_SHAPES = {
    mps.ROWS: "a type and a name",
    mps.COLUMNS: "a column, then one or two pairs of a row and a number",
    mps.RHS: "an optional set name, then one or two pairs of a row and a number",
    mps.RANGES: "an optional set name, then one or two pairs of a row and a number",
    mps.BOUNDS: "a type, an optional set name, a column and, for most types, a number",
}
_FAULTS = {
    mps.UNKNOWN_ROW: "{} is not in ROWS. Names are case-sensitive",
    mps.UNKNOWN_COLUMN: "{} is not in COLUMNS. Names are case-sensitive",
    mps.REPEATED_ROW: "there is already a row {}. Rename one",
    mps.REPEATED_VALUE: "this is a second value in the same place of row {}. Keep one",
    mps.SCATTERED_COLUMN: "column {} has appeared before. Put its lines together",
    mps.SECOND_SET: "{} is a second set in this section, and solvers differ on those. Keep one",
}
_SECTION_AFTER_END = rf"(?im)^({'|'.join([*_DATA, *_SETTINGS, *_UNSUPPORTED])})\b".encode()


class Sections:
    """One attempt at the file, in one form."""

    def __init__(self, text: Text, options: ReadOptions, *, is_fixed: bool) -> None:
        self.scanner = mps.MpsScanner(text.data, is_fixed)
        self.writer = writer_of(text.data)
        #: None if nothing but a row's type may say.
        self.maximize: bool | None = None
        #: By row, whether SAS's type for it is MAX and not MIN.
        self.row_senses: dict[int, bool] = {}
        self.objective_name: str | None = None
        self._text = text
        self._options = options
        self._heading = ""
        #: The heading whose value is yet to come.
        self._awaited = ""
        self._seen: set[str] = set()

    def read(self) -> str | None:
        """Returns what is wrong with the file in this form, if anything."""
        try:
            self._read()
        except DataError as error:
            return str(error)
        return None

    def _read(self) -> None:
        scanner = self.scanner
        while self._heading != "ENDATA":
            self._options.poll()
            outcome = scanner.scan(_LINES_PER_POLL)
            if outcome == mps.UNUSUAL:
                outcome = self._unusual_line(self._words())
            if outcome == mps.UNKNOWN_TYPE and scanner.section == mps.ROWS:
                outcome = self._objective_row(self._words()[0].upper())
            if outcome == mps.END:
                raise DataError(
                    f"{self._text.name} ends without ENDATA, so it seems to be cut short."
                )
            if outcome != mps.MORE:
                raise self._fault(outcome)

    def finish(self) -> None:
        """Call it once it is known whether the file has the fixed or the free form."""
        self._check_rest()
        if "OBJSENSE" not in self._seen and self._text.data.startswith(b"*SENSE:Max"):
            self.maximize = True
            self._options.note(
                f"{self._text.name}: the objective is maximised, as PuLP's comment on line 1 says."
            )
        if "BRANCH" in self._seen:
            self._options.warning(
                f"{self._text.name}: BRANCH is ignored, since clp chooses how to branch. The "
                "optimum is the same."
            )

    def _objective_row(self, kind: str) -> int:
        """SAS gives the direction as the type of what is otherwise an N row."""
        if kind not in ("MAX", "MIN"):
            return mps.UNKNOWN_TYPE
        self.row_senses[self.scanner.types.size] = kind == "MAX"
        return self.scanner.add_row(0)

    def _words(self) -> list[str]:
        fields, (_, data, encoding) = self.scanner.fields, self._text
        return [
            data[fields.starts[field] : fields.ends[field]].decode(encoding, "backslashreplace")
            for field in range(fields.count)
        ]

    def _error(self, message: str) -> DataError:
        name, data, _ = self._text
        fields = self.scanner.fields
        line = data.count(b"\n", 0, fields.line) + 1
        if fields.next_line > len(data) and self._heading != "ENDATA":
            message += ". The file ends here without ENDATA, so it seems to be cut short"
        return DataError(f"{name}, line {line}: {message}.")

    def _fault(self, outcome: int) -> DataError:
        words, section = self._words(), self.scanner.section
        if outcome == mps.WRONG_COUNT:
            found = quoted(" ".join(words), 80)
            return self._error(f"a line of {self._heading} has {_SHAPES[section]}, not {found}")
        word = quoted(words[self.scanner.culprit])
        if outcome == mps.UNKNOWN_TYPE:
            types = "N L G E MAX MIN" if section == mps.ROWS else mps.BOUND_TYPES.decode().strip()
            return self._error(f"{word} is not one of the types {types}")
        return self._error(_FAULTS[outcome].format(word))

    def _unusual_line(self, words: list[str]) -> int:
        scanner, word = self.scanner, words[0].upper()
        if self._awaited:
            self._set(self._awaited, words)
        elif self._is_heading(word, len(words)):
            self._begin(word, words[1:])
        elif scanner.section == mps.COLUMNS and "'MARKER'" in " ".join(words).upper().split():
            self._mark(" ".join(words).split()[-1])
        elif self._heading == "BRANCH" and (len(words) > 1 or scanner.fields.is_indented()):
            pass
        elif scanner.section == mps.OTHER or (len(words) == 1 and not scanner.fields.is_indented()):
            raise self._error(f"{quoted(words[0])} is no section of an MPS file that clp knows")
        else:
            return scanner.take()
        return mps.MORE

    def _is_heading(self, word: str, count: int) -> bool:
        """In the free form data may start in the first column too, and be named like a heading."""
        if word == "BRANCH":
            return count == 1
        if not (word in _DATA or word in _SETTINGS or word in _UNSUPPORTED or word == "ENDATA"):
            return False
        if count == 1 or (self.scanner.section == mps.OTHER and self._heading != "BRANCH"):
            return True
        if self.scanner.fields.is_indented():
            return False
        return word == "CSECTION" or (count == 2 and word != self._heading)

    def _begin(self, word: str, rest: list[str]) -> None:
        if word in _UNSUPPORTED:
            raise self._error(
                f"{word} holds {_UNSUPPORTED[word]}, which clp does not solve. Restate the "
                "section as linear rows"
            )
        word = "OBJSENSE" if word == "OBJSENS" else word
        if word in self._seen:
            raise self._error(f"this is a second {word} section. Join the two")
        if rest and word not in _SETTINGS and word not in ("RHS", "RANGES", "BOUNDS"):
            raise self._error(f"{word} must stand alone on its line")
        self._seen.add(word)
        self._heading, self.scanner.section = word, _DATA.get(word, mps.OTHER)
        if word in ("OBJSENSE", "OBJNAME"):
            self._awaited = word
            if rest:
                self._set(word, rest)

    def _set(self, heading: str, words: list[str]) -> None:
        self._awaited, value = "", " ".join(words)
        if heading == "OBJNAME":
            self.objective_name = value
        elif value.upper() in _MAXIMIZES:
            self.maximize = _MAXIMIZES[value.upper()]
        else:
            raise self._error(f"OBJSENSE must be MAX or MIN, not {quoted(value)}")

    def _mark(self, kind: str) -> None:
        if kind.upper() not in ("'INTORG'", "'INTEND'"):
            raise self._error(
                f"the marker {quoted(kind.strip(chr(39)))} is not supported; only INTORG and "
                "INTEND are. Restate a special ordered set as linear rows"
            )
        self.scanner.is_marked = kind.upper() == "'INTORG'"

    def _check_rest(self) -> None:
        """Some writers put a quadratic objective after a first ENDATA."""
        name, data, _ = self._text
        if found := re.compile(_SECTION_AFTER_END).search(data, self.scanner.fields.next_line):
            raise self._error(f"a {found[1].decode()} section follows ENDATA. Keep one model")
        if self.scanner.fields.advance():
            self._options.warning(f"{name}: the text after ENDATA is not read.")


def read_sections(text: Text, options: ReadOptions) -> Sections:
    """The two forms agree unless a name has a blank, which only the fixed one allows."""
    sections = Sections(text, options, is_fixed=False)
    failure = sections.read()
    if sections.scanner.fields.is_crowded and _keeps_to_columns(text, options):
        fixed = Sections(text, options, is_fixed=True)
        other = fixed.read()
        # Of two faults, the later one is the more likely to be the file's own.
        if not other or (failure and fixed.scanner.fields.line > sections.scanner.fields.line):
            sections, failure = fixed, other
    if failure:
        raise DataError(failure)
    sections.finish()
    return sections


def _keeps_to_columns(text: Text, options: ReadOptions) -> bool:
    fields = Fields(text.data, False)
    while fields.next_line < len(text.data):
        options.poll()
        if not fields.survey(_LINES_PER_POLL):
            return False
    return True
