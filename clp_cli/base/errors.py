"""The failures a run can end in. Each class carries the STATUS term it is reported under."""


class ClpError(Exception):
    """A run failed. The message names the place and the remedy, and may span several lines."""

    status = "ERROR"


class DataError(ClpError):
    """A data set is malformed, ambiguous or too large."""

    status = "DATA_ERROR"


class FileError(ClpError):
    """A file could not be read or written."""

    status = "IO_ERROR"


class SemanticError(ClpError):
    """The input is well formed but has no usable meaning."""

    status = "SEMANTIC_ERROR"


class UnboundedError(SemanticError):
    """The model is sound, but its objective can be improved without end."""


class StatementError(ClpError):
    """A statement or an option could not be parsed."""

    status = "SYNTAX_ERROR"
