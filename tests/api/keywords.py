"""Writes the types of the keywords of `solve`, which type checkers cannot work out from the table.

Run `python -m tests.api.keywords` after changing the table of options.
"""

from pathlib import Path

from clp_cli.options import TABLE, Options

PATH = Path(__file__).parents[2] / "clp_cli" / "api" / "keywords.py"
_HEAD = '''"""Generated from the table of options by `python -m tests.api.keywords`. Do not edit."""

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

'''


def source():
    lines = []
    for field in (*Options._fields, "quiet"):
        option = TABLE[field]
        annotation = f"{option.kind.annotation} | None"
        if "DataSource" in annotation:
            annotation = f'"{annotation}"'
        if field != "condata":
            lines.append(f"    {field}: {annotation}\n")
        if option.opposite:
            lines.append(f"    no{field}: {annotation}\n")
    return _HEAD + "".join(lines)


if __name__ == "__main__":
    PATH.write_text(source(), encoding="utf-8")
