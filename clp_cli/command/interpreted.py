"""Why the engine is not compiled."""

import os

#: Written by a build that could not compile the engine.
_NOTICE = os.path.join(os.path.dirname(os.path.dirname(__file__)), "not_compiled.txt")


def why_interpreted() -> str:
    if os.environ.get("CLP_INTERPRETED") == "1":
        return "CLP_INTERPRETED=1 is set."
    try:
        with open(_NOTICE, encoding="utf-8") as notice:
            return notice.read()
    except OSError:
        return "It was not built for this Python. Install this folder with pip."
