"""The system options that change what a constant, a function or a format gives."""

from contextvars import ContextVar
from typing import NamedTuple


class Settings(NamedTuple):
    #: The first of the hundred years that two digits can stand for. The default is SAS 9.4's.
    year_cutoff: int = 1926
    #: How a missing number is written.
    missing: str = "."
    #: VALIDVARNAME=: V7, UPCASE or ANY.
    names: str = "V7"
    #: DATESTYLE=, in lower case; empty if it was left to the locale.
    date_style: str = ""

    def spelt(self, name: str) -> str:
        return name.upper() if self.names == "UPCASE" else name


_DEFAULTS = Settings()
#: Those of the running job. Even the tokenizer needs them, for a date constant.
SETTINGS = ContextVar("settings", default=_DEFAULTS)
