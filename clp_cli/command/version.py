"""What is installed: the version, the form of the engine, and why that is not compiled."""

import os

import clp_cli
from clp_cli.engine import is_compiled

#: Written by a build that could not compile the engine.
_NOTICE = os.path.join(clp_cli.__path__[0], "not_compiled.txt")


def version() -> str:
    if is_compiled():
        return f"clp {clp_cli.__version__} (compiled engine)"
    return f"clp {clp_cli.__version__} (interpreted engine)\n{_cause()}"


def slowness() -> str:
    return f"The engine is not compiled, so it runs about a hundred times slower. {_cause()}"


def _cause() -> str:
    if os.environ.get("CLP_INTERPRETED") == "1":
        return "CLP_INTERPRETED=1 is set."
    try:
        with open(_NOTICE, encoding="utf-8") as notice:
            return notice.read()
    except OSError:
        return "It was not built for this Python. Install this folder with pip."
