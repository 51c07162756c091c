"""Decides whether the stored results of a sheet's formulas can be believed.

A library that writes workbooks calculates nothing. It stores no result, or a placeholder, or keeps
the result from before it changed a cell.
"""

from collections import Counter
from collections.abc import Iterator, Sequence

from clp_cli.base.text import listed, quoted
from clp_cli.tables.read.xlsx.arithmetic import Calculator, sums_up_its_row
from clp_cli.tables.read.xlsx.book import Book, is_on
from clp_cli.tables.read.xlsx.sheet import Formula, Sheet
from clp_cli.tables.table import ReadOptions, Table

_PLACEHOLDERS = ("", "0", "0.0")
_REMEDY = (
    "Open the workbook in a spreadsheet program, recalculate it (Ctrl+Alt+F9 in Excel, "
    "Ctrl+Shift+F9 in LibreOffice) and save it."
)


def formula_faults(
    name: str, book: Book, sheet: Sheet, header: int, options: ReadOptions
) -> Iterator[str]:
    """Formulas above the row `header` matter only if one in the table may draw on them."""
    if all(formula.number < header for formula in sheet.formulas):
        return
    settings = book.calculation or {}
    is_manual = settings.get("calcMode") == "manual" and not is_on(settings, "calcOnSave", True)
    is_behind = is_manual or not is_on(settings, "calcCompleted", True)
    is_pending = is_behind or sheet.wants_calculation or is_on(settings, "fullCalcOnLoad")
    # Rounding to what is shown, and circular formulas, give results that arithmetic does not.
    is_plain = is_on(settings, "fullPrecision", True) and not is_on(settings, "iterate")
    has_results = any(it.result and it.result not in _PLACEHOLDERS for it in sheet.formulas)
    may_hold_places = is_pending or (book.calculation is None and not has_results)
    calculator = Calculator(book, sheet, options.poll)
    doubtful = []
    for formula in sheet.formulas:
        options.poll()
        agrees = calculator.agrees(formula) if is_plain else None
        is_placeholder = formula.result in _PLACEHOLDERS
        if formula.result is None:
            why = "the formula's result is not stored in the file"
        elif not agrees and is_placeholder and is_pending and not has_results:
            why = f"the formula was never calculated, and {quoted(formula.result)} holds its place"
        elif agrees is False:
            why = f"the formula does not give its stored result, {quoted(formula.result)}"
        else:
            if not agrees and (is_behind or (is_placeholder and may_hold_places)):
                doubtful.append(formula.address)
            continue
        yield f"{name}, cell {formula.address}: {why}. {_REMEDY}"
    if doubtful:
        options.warning(
            f"{name} was saved without being calculated, so the stored results of "
            f"{listed(doubtful)} may be wrong. {_REMEDY}"
        )


def summary_columns(
    table: Table, formulas: Sequence[Formula], header: int, options: ReadOptions
) -> frozenset[str]:
    """The names of the columns in which most numbers are worked out from the rest of their row."""
    summaries = Counter[int]()
    for formula in formulas:
        options.poll()
        if formula.number > header and sums_up_its_row(formula):
            summaries[formula.position] += 1
    filled = Counter[int]()
    for row in table.rows if summaries else ():
        options.poll()
        filled.update(row.positions)
    return frozenset(
        table.columns[at].name
        for at, count in summaries.items()
        if count > 1 and count <= filled[at] < 2 * count
    )
