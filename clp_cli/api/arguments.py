"""Turns the keywords of `solve` into options, through the command line's own conversions."""

import os
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeAlias, TypedDict

from clp_cli.base.errors import StatementError
from clp_cli.base.numerals import format_number
from clp_cli.command.flags import FLAGS, Flag
from clp_cli.options import Options, misspelt
from clp_cli.procedure.delivery import INPUTS, OUTPUTS
from clp_cli.tables.sink import Sink
from clp_cli.tables.table import ReadOptions, Table

if TYPE_CHECKING:
    from pandas import DataFrame

Path: TypeAlias = str | os.PathLike[str]
DataSource: TypeAlias = "Path | DataFrame"
Text: TypeAlias = str | Sequence[str]
Real: TypeAlias = float | Fraction


class SolveOptions(TypedDict, total=False):
    """The command's flags, with `_` for `-`. None is the same as leaving one out."""

    domain: tuple[Real | None, Real | None] | str | None
    usecondatavars: int | None
    var: Text | None
    lincon: Text | None
    statements: Text | None
    obj_lb: Real | None
    obj_ub: Real | None
    obj_tol: Real | None
    maxtime: float | None
    timetype: str | None
    start: "DataSource | None"
    maxsolns: int | None
    findallsolns: bool | None
    varselect: str | None
    varassign: str | None
    preprocess: bool | None
    nopreprocess: bool | None
    evalvarsel: bool | Text | None
    decrmaxtime: bool | None
    nthreads: int | None
    seed: int | None
    out: Path | None
    showprogress: bool | None
    quiet: bool | None
    explain: bool | None
    verify: "DataSource | None"
    complete: bool | None
    slacks: bool | Path | None
    export: Path | None
    nosolve: bool | None
    actdata: "DataSource | None"
    resdata: "DataSource | None"
    caldata: "DataSource | None"
    setupdata: "DataSource | None"
    min_makespan: bool | None
    min_tardiness: bool | None
    start_date: date | str | None
    interval: str | None
    schedule: Path | None
    schedtime: Path | None
    schedres: Path | None
    gantt: Path | None
    gantt_by: str | None
    dm: Real | None
    dpr: int | None
    restarts: int | None
    encoding: str | None
    delimiter: str | None
    decimal: str | None
    sheet: str | int | None


_FLAGS = {
    name.lstrip("-").replace("-", "_"): flag
    for flag in FLAGS
    if flag.field in Options._fields
    for name in flag.spellings
}
#: Columns of names, where `007` must not turn into 7.
_TEXT_COLUMNS = frozenset(
    f"_{name}_"
    for name in ("ID", "ACTIVITY", "SUCCESSOR", "RESOURCE", "POOL", "MODE", "FAMILY", "FROM", "TO")
)


def to_options(keywords: Mapping[str, object]) -> Options:
    fields: dict[str, Any] = {}
    for keyword, value in keywords.items():
        if keyword == "quiet":
            continue
        flag = _FLAGS.get(keyword.lower())
        if flag is None:
            raise StatementError(f"solve() has no option {keyword}.{_hint(keyword)}")
        if value is None:
            continue
        try:
            fields[flag.field] = _converted(flag, keyword.lower(), value)
        except (TypeError, ValueError) as error:
            raise StatementError(f"Invalid value for {keyword}: {error}.") from None
    return Options(**fields)


def _hint(keyword: str) -> str:
    if any(flag.field == keyword for flag in FLAGS):
        return " That flag belongs to the clp command alone."
    meant = misspelt(keyword, [*_FLAGS, "quiet"])
    return f" Did you mean {meant}?" if meant else ""


def _converted(flag: Flag, keyword: str, value: Any) -> object:
    field = flag.field
    if not flag.metavar:
        if value not in (True, False):
            raise ValueError("it takes True or False")
        return bool(value) != (f"--{keyword}" in flag.opposites.split())
    if isinstance(value, bool) and field in ("slacks", "evalvarsel"):
        return None if not value else Sink() if field == "slacks" else ()
    if field in INPUTS and not isinstance(value, str | os.PathLike):
        return _table(field, value)
    if field in INPUTS or field in OUTPUTS:
        return _path(flag, os.fsdecode(value))
    several = isinstance(value, Iterable) and not isinstance(value, str | bytes)
    if flag.repeatable:
        texts = tuple(value) if several and not isinstance(value, Mapping) else (value,)
        if not all(isinstance(text, str) for text in texts):
            raise ValueError("it takes a string, or a list of strings")
        return texts
    if field == "domain" and several:
        if len(bounds := tuple(value)) != 2:
            raise ValueError("it takes two bounds, as in (0, 9)")
        lower, upper = bounds
        value = ("-inf" if lower is None else lower, "inf" if upper is None else upper)
    if field in ("domain", "evalvarsel") and several:
        return flag.convert(",".join(map(_text, value)))
    if isinstance(value, Fraction) and field.startswith("obj_"):
        flag.convert(_text(value))
        return value
    return flag.convert(_text(value))


def _text(value: object) -> str:
    return format_number(value) if isinstance(value, int | Fraction) else str(value)


def _path(flag: Flag, path: str) -> object:
    if path == "-" and flag.field in OUTPUTS:
        raise ValueError("solve() prints nothing, so it must name a file")
    if path.lower().endswith(".sas"):
        raise ValueError("a .sas program is run by the clp command; give its statements instead")
    return flag.convert(path)


def _table(field: str, value: object) -> Table:
    from pandas import DataFrame

    from clp_cli.tables.read.frame import table_from_frame

    if not isinstance(value, DataFrame):
        raise ValueError(f"it takes a path or a pandas DataFrame, not {type(value).__name__}")
    textual = {str(label).upper() for label, kind in value.dtypes.items() if kind.kind == "O"}
    text_columns = frozenset(textual & {"ACTIVITY", "RESOURCE", "MODE"})
    holds_solutions = field in ("verify", "start")
    text_columns |= _TEXT_COLUMNS & textual if holds_solutions else _TEXT_COLUMNS
    options = ReadOptions(text_columns=text_columns, case_sensitive=holds_solutions)
    return table_from_frame(field, value, options)
