"""What macro statements and functions need from the processor that runs them."""

from typing import Protocol

from clp_cli.inputs.statements.source import Source
from clp_cli.sas.data.symbols import Symbols
from clp_cli.sas.macro.syntax import Block, Macro
from clp_cli.sas.session import Session
from clp_cli.sas.syntax.origins import Place


class Expander(Protocol):
    session: Session
    symbols: Symbols
    macros: dict[str, Macro]
    running: list[Macro]

    def value(self, block: Block) -> str: ...

    def integer(self, text: str) -> int: ...

    def rescan(self, text: str, place: Place) -> str: ...

    def include(self, source: Source, place: Place) -> None: ...

    def warn(self, place: Place, message: str) -> None: ...
