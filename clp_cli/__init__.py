"""An open command-line replacement for SAS's PROC CLP. `solve` runs it from Python."""

from typing import TYPE_CHECKING

from clp_cli.base.errors import (
    ClpError,
    DataError,
    FileError,
    SemanticError,
    StatementError,
    UnboundedError,
)

if TYPE_CHECKING:
    from clp_cli.api import Answer, solve

__version__ = "0.3.0"
__all__ = [
    "Answer",
    "ClpError",
    "DataError",
    "FileError",
    "SemanticError",
    "StatementError",
    "UnboundedError",
    "__version__",
    "solve",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Every run of the command imports this package, so the API is loaded on first use."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from clp_cli import api

        return getattr(api, name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
