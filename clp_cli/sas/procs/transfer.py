"""What PROC IMPORT and PROC EXPORT share."""

from collections.abc import Sequence

from clp_cli.sas.builtins.values import Fault
from clp_cli.sas.data.files import TextFile
from clp_cli.sas.procs.parsing import Step
from clp_cli.sas.session import Session
from clp_cli.sas.syntax.tokens import STRING

_DELIMITERS = {"CSV": ",", "TAB": "\t", "DLM": " ", "XLSX": ""}
_ANSWERS = ("N", "NO", "Y", "YES")
_BY_EXTENSION = {".csv": "CSV", ".txt": "TAB", ".tsv": "TAB", ".xlsx": "XLSX"}


class Transfer:
    """The file, its kind and the statements, which are all `name=value`."""

    def __init__(
        self, step: Step, file_option: str, keywords: Sequence[str], session: Session
    ) -> None:
        cursor = step.cursor
        file = step.values.get(file_option) or step.values.get("FILE")
        if file is None:
            raise Fault(f"This step needs {file_option}=.")
        files = session.files
        named = file.kind == STRING
        self.file = TextFile(files.path(file.text)) if named else files.referenced(file.text)
        self.path = self.file.path
        self.kind = step.value("DBMS").upper() or _BY_EXTENSION.get(self.path.suffix.lower(), "")
        if self.kind not in _DELIMITERS:
            raise Fault(f"DBMS= must be one of {', '.join(_DELIMITERS)}.")
        self.settings = {}
        for keyword in step.statements(*keywords):
            place = cursor.place(cursor.token)
            cursor.expect("=")
            self.settings[keyword] = cursor.advance().text
            cursor.expect(";")
            if keyword.endswith("NAMES") and self.settings[keyword].upper() not in _ANSWERS:
                session.warn_once(f"{place}: {keyword}= is neither YES nor NO, and is read as YES.")
            if keyword in (("DELIMITER", "PUTNAMES") if self.kind == "XLSX" else ("SHEET",)):
                session.warn_once(f"{place}: {keyword}= has no effect with DBMS={self.kind}.")
        self.delimiter = self.settings.get("DELIMITER", _DELIMITERS[self.kind])
        if len(self.delimiter) != 1 and self.kind != "XLSX":
            raise Fault("DELIMITER= takes one character.")

    def says_no(self, keyword: str) -> bool:
        return self.settings.get(keyword, "").upper() in ("N", "NO")
