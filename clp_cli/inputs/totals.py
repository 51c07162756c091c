"""Recognises the totals that people add beside and under a Constraint data set."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from fractions import Fraction

from clp_cli.model import Number
from clp_cli.tables.table import Cell, Row, Table

_WORDS = frozenset(
    {"total", "totals", "tot", "subtotal", "sum", "sums", "rowsum", "rowsums", "all", "overall"}
    | {"totale", "totaal", "totalt", "summe", "gesamt", "somme", "somma", "suma", "soma", "summa"}
    | {"\u0438\u0442\u043e\u0433\u043e", "\u5408\u8a08", "\u5408\u8ba1", "\u03c3", "\u2211"}
)
#: A model with more columns named like totals has variables of that name.
_MOST_NAMED = 12
#: A column of any other name is taken for a total only if it is right in at least so many rows.
_FEWEST_CORRECT_SUMS = 3
#: A total is added up in floating point, and may be saved with fewer decimals than its terms.
_TOLERANCE = Fraction(1, 10**9)
_ROUNDING = Fraction(1, 200)


def names_a_total(cell: Cell) -> bool:
    words = re.findall(r"[^\W\d_]+|\u2211", cell.lower()) if isinstance(cell, str) else []
    return not _WORDS.isdisjoint(words)


def _number(cell: Cell) -> Number:
    return cell if isinstance(cell, int | Fraction) else 0


def _is_sum(total: Number, terms: Sequence[Number]) -> bool:
    if all(term.denominator == 1 for term in terms):
        return total == sum(terms)
    gap, size = abs(Fraction(total - sum(terms))), abs(Fraction(total))
    return gap <= size * _TOLERANCE or (size >= 1 and gap <= _ROUNDING)


def total_columns(
    table: Table, variables: Sequence[int], rhs: int | None, poll: Callable[[], None]
) -> Iterator[int]:
    """The variables' columns that only add up others: all, those on their left, or also `rhs`."""
    named = []
    for position in variables:
        poll()
        if names_a_total(table.columns[position].name):
            named.append(position)
    named = named if len(named) <= _MOST_NAMED else []
    plain = set(variables).difference(named)
    summaries = {at for at in variables if table.columns[at].name in table.summaries}
    for position in sorted({*named, *summaries, *variables[:1], *variables[-1:]}):
        others = plain - {position}
        choices: list[Collection[int | None]] = [others, {*others, rhs}]
        if position in named:
            start = max((at for at in named if at < position), default=-1)
            choices.append({at for at in others if start < at < position})
        if position in summaries or any(
            _adds_up(table.rows, position, terms, position in named, poll) for terms in choices
        ):
            yield position


def _adds_up(
    rows: Sequence[Row],
    position: int,
    others: Collection[int | None],
    is_named: bool,
    poll: Callable[[], None],
) -> bool:
    """A column that is called a total may be wrong in a few rows; any other, in none."""
    hits = misses = additions = 0
    for row in rows:
        poll()
        total = _number(row.get(position))
        if not total:
            continue
        cells = zip(row.positions, row.cells, strict=True)
        terms = [term for at, cell in cells if at in others and (term := _number(cell))]
        if _is_sum(total, terms):
            hits += len(terms) > 1
            additions += len(terms) - 1
        else:
            misses += 1
            if not is_named or misses > hits + 2:
                return False
    return hits > misses if is_named else hits > 1 and additions >= _FEWEST_CORRECT_SUMS


def is_total_row(row: Row, groups: Iterable[Sequence[Row]], poll: Callable[[], None]) -> bool:
    """Whether it is called a total, and each of its numbers adds up one group of rows."""
    cells = zip(row.positions, row.cells, strict=True)
    totals = {at: cell for at, cell in cells if isinstance(cell, int | Fraction)}

    def column_adds_up(position: int, group: Sequence[Row]) -> bool:
        poll()
        return _is_sum(totals[position], [_number(other.get(position)) for other in group])

    return (
        bool(totals)
        and any(map(names_a_total, row.cells))
        and any(len(it) > 1 and all(column_adds_up(at, it) for at in totals) for it in groups)
    )
