"""Steps that do not run. What they would have made is marked, so that nothing stale is used."""

import re
from collections.abc import Iterator

from clp_cli.sas.data.libraries import LAST, NEXT, Name
from clp_cli.sas.session import Session
from clp_cli.sas.syntax.splitter import Statement

#: These only draw, list or report.
PRESENTATION_PROCEDURES = frozenset({
    "CALENDAR", "CHART", "CONTENTS", "DOCUMENT", "G3D", "GANNO", "GANTT", "GCHART", "GCONTOUR",
    "GMAP", "GOPTIONS", "GPLOT", "GPRINT", "GREPLAY", "GSLIDE", "NETDRAW", "ODSLIST", "ODSTABLE",
    "ODSTEXT", "OPTIONS", "PLOT", "PRINTTO", "REPORT", "SGMAP", "SGPANEL", "SGPIE", "SGPLOT",
    "SGRENDER", "SGSCATTER", "TABULATE", "TEMPLATE", "TIMEPLOT",
})  # fmt: skip
#: SAS's other solvers.
OPTIMISATION_PROCEDURES = frozenset({
    "ASSIGN", "CPM", "GA", "INTPOINT", "LP", "NETFLOW", "NLP", "OPTGRAPH", "OPTLP", "OPTLSO",
    "OPTMILP", "OPTMODEL", "OPTNET", "OPTNETWORK", "OPTQP", "PM", "TRANS",
})  # fmt: skip
#: Without OUT=, these make the next of DATA1, DATA2 and so on.
_NAMING_THEIR_OWN = frozenset({"CPM", "RANK", "SCORE", "STANDARD", "STDIZE", "TRANSPOSE"})

_NAME = r"""((?:\w+\.)?[^\W\d]\w*:?|'[^']*'|"[^"]*")"""
_OUTPUT_OPTION = re.compile(rf"\b(\w*out\w*|base|\w*sched\w*)\s*=\s*{_NAME}", re.I)
_INPUT_OPTION = re.compile(rf"\bdata\s*=\s*{_NAME}", re.I)
_LIBRARY_OPTION = re.compile(r"\b(?:lib|library|dd|ddname)\s*=\s*(\w+)", re.I)
_CHANGING_STATEMENT = re.compile(
    r"(?:\bcreate\s+(?:table|view|data)|\b(?:alter|drop)\s+(?:table|view)|\binsert\s+into"
    rf"|\bdelete[\s*]+from|(?<!\S)(?:create(?!\s+(?:unique\s+)?index\s)|update|edit))"
    rf"\s+({_NAME}(?:\s*,\s*{_NAME})*)",
    re.I,
)
_INTO = re.compile(r"\binto\s*(:.*?)(?:\bfrom\b|\Z)", re.I | re.S)
_HOST_VARIABLE = re.compile(r":\s*(\w+)\s*(-|through\b|thru\b)?", re.I)
#: The whole name; or else as much of its start as is written out.
_SYMPUT = re.compile(r"""\bsymputx?\s*\((?:\s*['"](\w+)['"]\s*,|[\w\s(]*?['"](\w*)|)""", re.I)
_INNERMOST_GROUP = re.compile(r"\([^()]*\)")


class Unmade:
    """Reads the statements of a step that was skipped or that failed."""

    def __init__(self, procedure: str, fate: str, session: Session) -> None:
        #: "DATA" for a DATA step.
        self._procedure = procedure
        self._fate = fate
        self._session = session
        self._library = ""

    def read(self, statement: Statement) -> None:
        libraries, text = self._session.libraries, statement.text
        if statement.keyword == "PROC" and (option := _LIBRARY_OPTION.search(text)):
            self._library = option[1] if self._procedure == "DATASETS" else ""
        for name in self._outputs(statement):
            libraries.mark_unmade(name, self._fate)
        for name in self._changed(statement):
            libraries.mark_unmade(name, self._fate, newest=False)
        for pattern in self._macro_variables(statement):
            self._session.symbols.mark_unmade(pattern, self._fate)

    def _outputs(self, statement: Statement) -> Iterator[Name]:
        text, procedure = statement.text, self._procedure
        if procedure == "DATA":
            if statement.keyword == "DATA":
                names = self._listed(text)
                yield from (it for it in names or [NEXT] if it.member.upper() != "_NULL_")
            return
        # Reports have options such as COUTLINE=, and SQL has conditions such as `outcome = won`.
        is_report = procedure in PRESENTATION_PROCEDURES
        changed = [] if is_report else _CHANGING_STATEMENT.findall(text)
        found = [self._name(it) for names in changed for it in re.findall(_NAME, names[0])]
        for option, written in _OUTPUT_OPTION.findall(text) if "SQL" not in procedure else ():
            if "COPY" in (procedure, statement.keyword):
                found.append(Name("*", written))
            elif option.upper() == "OUT" or not is_report:
                found.append(self._name(written))
        if not found and statement.keyword == "PROC" and procedure == "SORT":
            found = [self._name(it) for it in _INPUT_OPTION.findall(text)] or [LAST]
        names_its_own = statement.keyword == "PROC" and procedure in _NAMING_THEIR_OWN
        yield from found or ([NEXT] if names_its_own or statement.keyword == "OUTPUT" else [])

    def _changed(self, statement: Statement) -> Iterator[Name]:
        keyword, text = statement.keyword, statement.text
        if self._procedure == "DELETE" and keyword == "PROC":
            yield from self._listed(f"data {text.partition('=')[2]}")
        elif self._procedure == "DATASETS":
            if keyword == "SAVE" or (keyword == "PROC" and re.search(r"\bkill\b", text, re.I)):
                yield Name("*", self._library)
            elif keyword in ("AGE", "CHANGE", "DELETE", "EXCHANGE", "MODIFY"):
                yield from self._listed(text)

    def _macro_variables(self, statement: Statement) -> Iterator[str]:
        if self._procedure == "SQL":
            yield "SQLOBS|SQLRC"
        elif statement.keyword == "PROC" and self._procedure != "CLP":
            yield f"_OR{self._procedure}\\w*"
        for targets in _INTO.findall(statement.text):
            for name, is_range in _HOST_VARIABLE.findall(targets):
                yield name.rstrip("0123456789") + r"\d+" if is_range else name
        for whole, start in _SYMPUT.findall(statement.text):
            yield whole or rf"{start}\w*"

    def _listed(self, text: str) -> list[Name]:
        """The data sets that follow a statement's keyword."""
        while (bare := _INNERMOST_GROUP.sub(" ", text)) != text:
            text = bare
        names = []
        for written, dash in re.findall(rf"{_NAME}(\s*-)?|/.*", text.lstrip())[1:]:
            if written:
                names.append(self._name(written.rstrip("0123456789") + ":" if dash else written))
        return names

    def _name(self, written: str) -> Name:
        if written[0] in "'\"":
            return Name("", path=written[1:-1].replace("\0", ""))
        library, _, member = written.rpartition(".")
        member = "*" if member.upper() == "_ALL_" else member
        return Name(member.replace(":", "*"), library or self._library)


def mark_ods_outputs(statement: Statement, session: Session) -> None:
    """ODS OUTPUT turns a printed table into a data set."""
    if re.match(r"\s*ods\s+output\b", statement.text, re.I):
        fate = f"ODS OUTPUT ({statement.place}), which was skipped"
        for library, member in re.findall(r"=\s*(?:(\w+)\.)?(\w+)", statement.text):
            session.libraries.mark_unmade(Name(member, library), fate, newest=False)
