"""Writes the types of the keywords of `solve`, which type checkers cannot work out from the table.

Run `python -m tests.api.keywords` after changing the table of options.
"""

from pathlib import Path

from clp_cli.options import TABLE, Options

PATH = Path(__file__).parents[2] / "clp_cli" / "api" / "keywords.py"
_MARK = "    # The rest is written by `python -m tests.api.keywords`, from the table of options.\n"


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
    return PATH.read_text(encoding="utf-8").partition(_MARK)[0] + _MARK + "".join(lines)


if __name__ == "__main__":
    PATH.write_text(source(), encoding="utf-8")
