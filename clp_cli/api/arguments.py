"""Turns the keywords of `solve` into options."""

import os
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from clp_cli.base.errors import StatementError
from clp_cli.base.numerals import format_number, simplest
from clp_cli.options import TABLE, Options, kinds
from clp_cli.options.entry import Option
from clp_cli.tables.sink import Sink
from clp_cli.tables.table import ReadOptions, Table

_KEYWORDS = {
    flag.lstrip("-").replace("-", "_"): TABLE[field]
    for field in Options._fields
    for flag in TABLE[field].spellings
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
        option = _KEYWORDS.get(keyword.lower())
        if option is None:
            raise StatementError(f"solve() has no option {keyword}.{_hint(keyword)}")
        if value is None:
            continue
        try:
            fields[option.field] = _converted(option, keyword.lower(), value)
        except (TypeError, ValueError) as error:
            raise StatementError(f"Invalid value for {keyword}: {error}.") from None
    return Options(**fields)


def _hint(keyword: str) -> str:
    if keyword in TABLE:
        return " That flag belongs to the clp command alone."
    meant = kinds.misspelt(keyword, [*_KEYWORDS, "quiet"])
    return f" Did you mean {meant}?" if meant else ""


def _converted(option: Option, keyword: str, value: Any) -> object:
    kind = option.kind
    if kind.form == "switch":
        if value not in (True, False):
            raise ValueError("it takes True or False")
        return bool(value) != (f"--{keyword.replace('_', '-')}" == option.opposite)
    if isinstance(value, bool) and kind in (kinds.OPTIONAL_FILE, kinds.RULES):
        return None if not value else () if kind is kinds.RULES else Sink()
    if "input" in option.roles and not isinstance(value, str | os.PathLike):
        return _table(option.field, value)
    if kind.metavar == "FILE":
        return _path(option, os.fsdecode(value))
    several = isinstance(value, Iterable) and not isinstance(value, str | bytes)
    if kind.form == "texts":
        texts = tuple(value) if several and not isinstance(value, Mapping) else (value,)
        if not all(isinstance(text, str) for text in texts):
            raise ValueError("it takes a string, or a list of strings")
        return tuple(map(kind.convert, texts))
    if kind.form == "domain" and several:
        if len(bounds := tuple(value)) != 2:
            raise ValueError("it takes two bounds, as in (0, 9)")
        lower, upper = bounds
        value = ("-inf" if lower is None else lower, "inf" if upper is None else upper)
    if kind.form in ("domain", "rules") and several:
        return kind.convert(",".join(map(_text, value)))
    is_exact = kind.form == "number" and isinstance(value, Fraction)
    return kind.convert(simplest(value) if is_exact else _text(value))


def _text(value: object) -> str:
    return format_number(value) if isinstance(value, int | Fraction) else str(value)


def _path(option: Option, path: str) -> object:
    if path == "-" and "input" not in option.roles:
        raise ValueError("solve() prints nothing, so it must name a file")
    if path.lower().endswith(".sas"):
        raise ValueError("a .sas program is run by the clp command; give its statements instead")
    return option.kind.convert(path)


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
