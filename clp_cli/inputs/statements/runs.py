"""Finds runs of plain LINCON statements, which every stage can pass on whole.

A large model is mostly such runs. They have no quote, comment or macro, so each semicolon in one
ends a statement.
"""

import re

_HEAD = r"[ \t\r\n]*+lincon[ \t\r\n]"
_START = re.compile(_HEAD, re.IGNORECASE | re.ASCII)
_LAST_SEMICOLON = re.compile(rf";(?!{_HEAD})", re.IGNORECASE | re.ASCII)
_MARKS = ("'", '"', "&", "%")
#: The text is searched in stretches that double, so that a short run costs little.
_FIRST_STRETCH = 256
#: A run is ended at about this length, so that its readers can poll.
_LONG_RUN = 1 << 20


def run_end(text: str, start: int) -> int:
    """The offset after the last semicolon of the run that starts here, or `start` if none does."""
    if not _START.match(text, start):
        return start
    end, at, stretch = start, start, _FIRST_STRETCH
    while at < len(text) and end - start < _LONG_RUN:
        stop = limit = min(at + stretch, len(text))
        for mark in _MARKS:
            if (found := text.find(mark, at, stop)) >= 0:
                stop = found
        if text.find("/", at, stop) >= 0 and (found := text.find("/*", at, stop + 1)) >= 0:
            stop = found
        last = _LAST_SEMICOLON.search(text, at, stop)
        # The end of the stretch may have cut off the head of the next statement.
        if last and not _START.match(text, last.end()):
            return last.end()
        end = max(end, text.rfind(";", at, stop) + 1)
        if stop < limit:
            break
        at, stretch = limit, min(2 * stretch, _LONG_RUN)
    return end
