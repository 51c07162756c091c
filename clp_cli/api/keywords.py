"""The keywords of `solve`, for type checkers and editors."""

import os
from collections.abc import Sequence
from datetime import date
from fractions import Fraction
from typing import TYPE_CHECKING, TypeAlias, TypedDict

if TYPE_CHECKING:
    from pandas import DataFrame

Path: TypeAlias = str | os.PathLike[str]
DataSource: TypeAlias = "Path | DataFrame"
Text: TypeAlias = str | Sequence[str]
Real: TypeAlias = float | Fraction


class SolveOptions(TypedDict, total=False):
    """The command's flags, with `_` for `-`. None is the same as leaving one out."""

    # The rest is written by `python -m tests.api.keywords`, from the table of options.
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
    quiet: bool | None
