"""Numbers the distinct words of a text, without making an object for each occurrence."""

from __future__ import annotations

from typing import Final, TypeAlias, final

from clp_cli.engine.arrays import Ints, Stack, ints

Bytes: TypeAlias = "bytes | bytearray"

#: A word of up to this many bytes is its own key. A longer one has a negative hash.
_SHORT: Final = 7
_HASH_MASK: Final = (1 << 55) - 1
_PRIME: Final = 1_999_999_973
_GOLDEN: Final = 2_654_435_761


def _scattered(key: int) -> int:
    return (max(key, -key) % _PRIME * _GOLDEN) >> 24


@final
class Words:
    """Word `n` first stands at `text[spans.items[2 * n] : spans.items[2 * n + 1]]`."""

    size: int
    spans: Stack
    _source: bytes | bytearray
    _text: Bytes
    #: Pairs of a key and its word, by open addressing. A key of 0 marks a free pair.
    _slots: Ints
    _mask: int
    #: Where the latest search ended, and for what.
    _slot: int
    _key: int

    def __init__(self, text: bytes | bytearray) -> None:
        self.size = 0
        self.spans = Stack()
        self._source = text
        self._text = text
        self._slots = ints(32, 0)
        self._mask = 15
        self._slot = 0
        self._key = 0

    def find(self, start: int, end: int) -> int:
        """The number of the word that is spelt there, or -1."""
        return self._search(self._key_of(start, end), start, end)

    def find_all(self, spans: Stack, found: Stack) -> None:
        """Adds the result of `find` for each pair of a start and an end.

        The table outgrows the caches. In a loop of their own, many reads of it wait together.
        """
        first = found.size
        count = spans.size // 2
        for span in range(count):
            found.push(self._key_of(spans.items[2 * span], spans.items[2 * span + 1]))
        for span in range(count):
            self._key |= self._slots[2 * (_scattered(found.items[first + span]) & self._mask)]
        for span in range(count):
            start = spans.items[2 * span]
            key = found.items[first + span]
            found.items[first + span] = self._search(key, start, spans.items[2 * span + 1])

    def _key_of(self, start: int, end: int) -> int:
        key: int = 1
        if end - start <= _SHORT:
            for at in range(start, end):
                key = key * 256 + self._text[at]
            return key
        for at in range(start, end):
            key = (key * 131 + self._text[at]) & _HASH_MASK
        return -1 - key

    def _search(self, key: int, start: int, end: int) -> int:
        slot: int = _scattered(key) & self._mask
        while self._slots[2 * slot] != 0:
            word = self._slots[2 * slot + 1]
            if self._slots[2 * slot] == key and (key > 0 or self._is_at(word, start, end)):
                return word
            slot = (slot + 1) & self._mask
        self._slot = slot
        self._key = key
        return -1

    def add(self, start: int, end: int) -> int:
        """As `find`, but a new word gets the next number."""
        word = self.find(start, end)
        if word >= 0:
            return word
        self._slots[2 * self._slot] = self._key
        self._slots[2 * self._slot + 1] = self.size
        self.spans.push_pair(start, end)
        self.size += 1
        if 3 * self.size > 2 * self._mask:
            self._grow()
        return self.size - 1

    def spelt(self, first: int, last: int, encoding: str) -> list[str]:
        words = []
        for word in range(first, last):
            start = self.spans.items[2 * word]
            end = self.spans.items[2 * word + 1]
            words.append(self._source[start:end].decode(encoding, "backslashreplace"))
        return words

    def _is_at(self, word: int, start: int, end: int) -> bool:
        at = self.spans.items[2 * word]
        if self.spans.items[2 * word + 1] - at != end - start:
            return False
        while start < end and self._text[at] == self._text[start]:
            at += 1
            start += 1
        return start == end

    def _grow(self) -> None:
        mask: int = 2 * self._mask + 1
        slots = ints(2 * mask + 2, 0)
        for old in range(self._mask + 1):
            key = self._slots[2 * old]
            if key != 0:
                slot: int = _scattered(key) & mask
                while slots[2 * slot] != 0:
                    slot = (slot + 1) & mask
                slots[2 * slot] = key
                slots[2 * slot + 1] = self._slots[2 * old + 1]
        self._slots = slots
        self._mask = mask
