"""The options that FILENAME, INFILE and FILE share."""

from clp_cli.sas.builtins.values import Fault
from clp_cli.sas.data.files import TextFile
from clp_cli.sas.syntax.tokens import Cursor
from clp_cli.tables.read.decoding import codec_name

FILE_OPTIONS = ("ENCODING", "LRECL", "MOD", "TERMSTR")
_UNITS = {"K": 1 << 10, "M": 1 << 20, "G": 1 << 30}


def read_file_option(cursor: Cursor, option: str, file: TextFile) -> TextFile:
    """Reads from after the option's name. LINESIZE= and LS= count as LRECL=."""
    if option == "MOD":
        return file._replace(appends=True)
    cursor.expect("=")
    if option == "TERMSTR":
        cursor.word()
        return file._replace(names_line_end=True)
    if option == "ENCODING":
        try:
            return file._replace(encoding=codec_name(cursor.word()))
        except ValueError as error:
            raise Fault(f"{error}.") from None
    if cursor.accept("MAX"):
        return file._replace(longest_line=None)
    return file._replace(longest_line=cursor.integer(1) * _UNITS.get(cursor.accept(*_UNITS), 1))
