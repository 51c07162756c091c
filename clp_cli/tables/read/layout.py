"""Works out how a text table is laid out, and cuts its lines into cells."""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from clp_cli.base.errors import DataError
from clp_cli.base.limits import MAX_COLUMNS, MAX_LINE_LENGTH
from clp_cli.base.text import counted
from clp_cli.tables.read.aligned import Span, has_index_in_margin, spans_of, words_of
from clp_cli.tables.read.build import check_size
from clp_cli.tables.read.header import SEARCH_DEPTH, header_index, key_count
from clp_cli.tables.table import EmptyTable, ReadOptions

NumberedLine = tuple[int, str]

#: As a delimiter, any run of blanks.
BLANKS = " "
_DELIMITERS = ",;\t|"
#: The search for the header also ends after this many characters.
_SEARCH_LENGTH = 1 << 16
_ROWS_SAMPLED = 4


class Layout(NamedTuple):
    delimiter: str
    #: The header's cells, after an empty one if the rows start with a name that the header lacks.
    names: list[str]
    #: Where each name stands in a header that is aligned with blanks.
    spans: list[Span]
    #: Lines under the header that had to be read to tell.
    lines_read: list[NumberedLine]


def find_layout(name: str, lines: Iterator[NumberedLine], options: ReadOptions) -> Layout:
    top = _top_lines(name, lines)
    delimiter = options.delimiter
    if top and (declared := _declared_delimiter(top[0][1])):
        delimiter = delimiter or declared
        del top[0]
    if not top:
        raise EmptyTable.headerless(name)
    texts = [text for _, text in top]
    delimiter, index = _locate_header(texts, delimiter, options.key_columns)
    index = _start_of_row(texts, index, delimiter)
    if index:
        options.note(f"{name}: skipped {counted(index, 'line')} above the header.")
    header, rest = top[index], iter(top[index + 1 :])
    spans = []
    if delimiter == BLANKS:
        names, spans = words_of(header[1]), spans_of(header[1])
    elif '"' in header[1]:
        names = quoted_cells(name, header, chain(rest, lines), delimiter)
    else:
        names = header[1].split(delimiter)
    below = list(rest)
    filled = [text for _, text in below if text.strip()]
    has_index = delimiter == BLANKS and has_index_in_margin(filled, spans)
    if has_index or _has_row_names(len(names), filled, delimiter):
        names, spans = ["", *names], [(0, 1), *spans]
    return Layout(delimiter, names, spans, below)


def check_line_width(name: str, line: str) -> None:
    """Refuses a line of too many cells before it is split."""
    if len(line) > MAX_COLUMNS:
        words = line.count(" ") - 2 * line.count("  ")
        check_size(name, columns=max(words, *map(line.count, _DELIMITERS)) + 1)


def quoted_cells(
    name: str, first: NumberedLine, more: Iterator[NumberedLine], delimiter: str
) -> list[str]:
    """The cells of a row with quotes, which takes further lines if a cell runs over them."""
    import csv

    taken = [first[1] + "\n"]

    def lines() -> Iterator[str]:
        yield taken[0]
        length = len(taken[0])
        for _, line in more:
            if (length := length + len(line) + 1) > MAX_LINE_LENGTH:
                break
            taken.append(line + "\n")
            yield taken[-1]
        raise csv.Error

    try:
        cells = next(csv.reader(lines(), delimiter=delimiter, skipinitialspace=True))
        if len(taken) > 1:
            # A stray quote could otherwise swallow whole rows, up to the next quoted cell.
            next(csv.reader(taken, delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        raise DataError(
            f"{name}, row {first[0]}: a quotation mark is never closed. Close it, or check that "
            "the file is not cut short."
        ) from None
    return cells


def _top_lines(name: str, lines: Iterator[NumberedLine]) -> list[NumberedLine]:
    top: list[NumberedLine] = []
    length = 0
    for number, text in lines:
        if text.strip() or (top and "\t" in text):
            check_line_width(name, text)
            top.append((number, text))
            length += len(text)
            if len(top) > SEARCH_DEPTH or (length > _SEARCH_LENGTH and len(top) > _ROWS_SAMPLED):
                break
    return top


def _declared_delimiter(line: str) -> str | None:
    """Excel's `sep=;`."""
    text = line.lstrip('"')
    return text[4] if text[:4].lower() == "sep=" and len(text) > 4 and text[4] != '"' else None


def _locate_header(texts: list[str], given: str | None, keys: frozenset[str]) -> tuple[str, int]:
    """The delimiter that sets the most expected names apart, and the line where it does."""
    best = (0, False, 0), ",", 0
    for index, text in enumerate(texts):
        upper = text.upper()
        if not any(key in upper for key in keys):
            continue
        present = given or [mark for mark in _DELIMITERS + BLANKS if mark in text] or ","
        for delimiter in present:
            cells = _rough_cells(text, delimiter)
            score = key_count(cells, keys), delimiter != BLANKS, len(cells)
            if score[0] and score > best[0] and (index == best[2] or score[:2] > best[0][:2]):
                best = score, delimiter, index
        if best[0][:2] == (len(keys), True):
            break
    if best[0][0]:
        return best[1], best[2]
    delimiter = given or _steadiest_delimiter(texts)
    return delimiter, header_index([_rough_cells(text, delimiter) for text in texts], frozenset())


def _start_of_row(texts: list[str], index: int, delimiter: str) -> int:
    """An earlier line, if this one goes on with a quoted cell that has a line break in it."""
    start, inside = index, False
    for number, text in enumerate(texts[:index]):
        if text.count('"') % 2 and (inside or text[0] == '"' or f'{delimiter}"' in text):
            start, inside = number, not inside
    return start if inside else index


def _steadiest_delimiter(texts: list[str]) -> str:
    """The delimiter that cuts the most lines into the same number of cells."""

    def steadiness(delimiter: str) -> tuple[int, int]:
        widths = [len(_rough_cells(text, delimiter)) for text in texts]
        return max(((widths.count(width), width) for width in widths if width > 1), default=(0, 0))

    delimiter = max(_DELIMITERS, key=steadiness)
    if steadiness(delimiter)[0] * 2 <= len(texts) and steadiness(BLANKS)[0] == len(texts):
        return BLANKS
    return delimiter


def _rough_cells(text: str, delimiter: str) -> list[str]:
    """The cells of one line, whatever may be wrong with its quotes."""
    if delimiter == BLANKS:
        return words_of(text)
    if '"' not in text:
        return text.split(delimiter)
    import csv

    try:
        return next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return [text]


def _has_row_names(width: int, texts: list[str], delimiter: str) -> bool:
    """R's write.table and pandas' to_string start each row, but not the header, with a name."""
    firsts, lasts = [], []
    for text in texts:
        cells = _rough_cells(text, delimiter)
        if len(cells) != width + 1:
            return False
        firsts.append(cells[0].strip())
        lasts.append(cells[-1].strip())
    if not any(lasts):
        return False
    counts = [[str(number) for number in range(first, first + len(texts))] for first in (0, 1)]
    all_quoted = all(text.startswith('"') for text in texts)
    return (firsts in counts and len(texts) > 1) or (all_quoted and len(set(firsts)) == len(texts))
