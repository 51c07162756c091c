"""Cuts a line of blank-separated text into cells, by counting its words or by where they stand."""

import re
from collections.abc import Sequence

from clp_cli.tables.read.cell_types import spells_number

#: Where a word starts and ends in its line.
Span = tuple[int, int]

# An atomic group, since Python 3.11.2 matches a possessive one wrongly.
_WORD = r'"(?>(?:[^"]|"")*)"(?!\S)|\S+'


def words_of(line: str) -> list[str]:
    if '"' not in line:
        return line.split()
    return [_unquoted(word) for word in re.findall(_WORD, line)]


def spans_of(line: str) -> list[Span]:
    return [word.span() for word in re.finditer(_WORD, line)]


def aligned_cells(line: str, header: Sequence[Span], label: int | None) -> list[str] | None:
    """A word per column; or, where cells are left blank, each word under the name it overlaps.

    `label` is the column of row names, which may have several words.
    """
    words = words_of(line)
    if len(words) != len(header):
        return _cells_by_place(line, words, header, label)
    if label is not None and "  " in line:
        # In `week 1`, the second word makes up the count for a cell that is left blank.
        placed = _cells_by_place(line, words, header, label)
        if placed and placed.count("") == placed[label].count(" "):
            return placed
    return words


def has_index_in_margin(lines: Sequence[str], header: Sequence[Span]) -> bool:
    """Whether the rows are numbered to the left of the first name, as pandas prints them."""
    if not lines or not all(spans_of(line)[0][1] <= header[0][0] for line in lines):
        return False
    rows = list(map(words_of, lines))
    if [words[0] for words in rows] != list(map(str, range(len(rows)))):
        return False
    # Otherwise the header is only indented, above values that are a blank apart.
    return any(len(words) != len(header) for words in rows) or all("  " in line for line in lines)


def _cells_by_place(
    line: str, words: Sequence[str], header: Sequence[Span], label: int | None
) -> list[str] | None:
    cells = [""] * len(header)
    position = taken = 0
    for word, (start, end) in zip(words, spans_of(line), strict=True):
        if start < taken:
            continue
        while position < len(header) and header[position][1] <= start:
            position += 1
        if position == label and (phrase := _phrase(line, start, header[position])):
            cells[position], taken = phrase, start + len(phrase)
        elif _may_go_on(cells, position - 1, label) and _follows(
            line, start, end, header, position
        ):
            cells[position - 1] += " " + word
            continue
        # Sharing an edge with the name tells an aligned table from a row that lacks a value.
        elif position < len(header) and (
            start == header[position][0] or end == header[position][1]
        ):
            cells[position] = word
        else:
            return None
        position += 1
    return cells


def _phrase(line: str, start: int, name: Span) -> str | None:
    """Several words, a blank apart, that end where the name does: text aligned to the right."""
    text = line[start : name[1]]
    ends_there = len(line) >= name[1] and not line[name[1] : name[1] + 1].strip()
    is_phrase = " " in text and all(text.split(" ")) and '"' not in text
    return text if ends_there and is_phrase else None


def _may_go_on(cells: Sequence[str], position: int, label: int | None) -> bool:
    """Whether a cell is text, which may have further words."""
    cell = cells[position] if position >= 0 else ""
    return bool(cell) and (position == label or not spells_number(cell))


def _follows(line: str, start: int, end: int, header: Sequence[Span], position: int) -> bool:
    """Whether a word is a blank after the one before, and clear of the next column's name."""
    clear_of_next = position == len(header) or end < header[position][0]
    return clear_of_next and start >= 2 and not line[start - 2].isspace()


def _unquoted(word: str) -> str:
    return word[1:-1].replace('""', '"') if len(word) > 1 and word[0] == word[-1] == '"' else word
