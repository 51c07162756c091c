"""Counts a file's rows in its bytes, which take far less time and memory than the rows would."""

import re
from collections import deque
from collections.abc import Iterator

from clp_cli.tables.read.build import check_size

_JSON_START = rb'(\xef\xbb\xbf)?\s*(\[\s*)?\{\s*"[^"]*"\s*:'
_JSON_OBJECT = rb'\{\s*["}]'
#: How much of a pipe is held, to be counted before it is read.
_LOOK_AHEAD = 1 << 26


def is_json(name: str, start: bytes) -> bool:
    if name.lower().endswith(".json"):
        return True
    return b"{" in start[:200] and re.match(_JSON_START, start) is not None


class Census:
    """Refuses text or JSON once the blocks it was given are past a limit."""

    def __init__(self, name: str, start: bytes) -> None:
        self._name = name
        self._is_json = is_json(name, start)
        # In UTF-16, the byte of a line end is also half of other characters.
        self._padding = b"\0" if b"\0" in start else b""
        self._rows = self._returns = self._cells = 0

    def count(self, block: bytes) -> None:
        if self._is_json:
            self._rows += len(re.findall(_JSON_OBJECT, block))
            self._cells += block.count(b'":')
        else:
            self._rows += block.count(b"\n" + self._padding)
            self._returns += 0 if self._rows else block.count(b"\r" + self._padding)
        check_size(self._name, rows=max(self._rows, self._returns), cells=self._cells)

    def ahead_of(self, blocks: Iterator[bytes]) -> Iterator[bytes]:
        """Counts the start of a pipe before passing it on, since a pipe cannot be read twice."""
        held: deque[bytes] = deque()
        size = 0
        for block in blocks:
            self.count(block)
            held.append(block)
            size += len(block)
            if size > _LOOK_AHEAD:
                size -= len(held[0])
                yield held.popleft()
        while held:
            yield held.popleft()
