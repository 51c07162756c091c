"""What is installed: the version, and the form of the engine."""

import clp_cli
from clp_cli.command.interpreted import why_interpreted
from clp_cli.engine import is_compiled


def version() -> str:
    if is_compiled():
        return f"clp {clp_cli.__version__} (compiled engine)"
    return f"clp {clp_cli.__version__} (interpreted engine)\n{why_interpreted()}"
