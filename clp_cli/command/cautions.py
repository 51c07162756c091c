"""What a run is warned of before it starts, from the command or from Python."""

from collections.abc import Iterator

from clp_cli.command.interpreted import why_interpreted
from clp_cli.engine import is_compiled
from clp_cli.options import TABLE, Options
from clp_cli.procedure.delivery import DATA_SETS, OUTPUTS, named_paths

#: What other flags write. A data set under such a name is CSV, as under any unknown extension.
_WRITTEN_BY = {
    ".mps": "--export writes the model itself, not its solutions, as .mps.",
    ".lp": "--export writes the model itself, not its solutions, as .lp.",
    ".svg": "--gantt writes .svg files.",
}


def cautions(options: Options, status_file: str | None = None) -> Iterator[str]:
    if not is_compiled():
        yield (
            "The engine is not compiled, so it runs about a hundred times slower. "
            f"{why_interpreted()}"
        )
    outputs = named_paths(options, OUTPUTS)
    if status_file is not None:
        outputs["--status-file"] = status_file
    for flag, path in outputs.items():
        # This happens when a script's variable was empty, and the next flag took its place.
        if any(path.partition("=")[0].lower() in it.spellings for it in TABLE.values()):
            yield f"{flag} takes {path} as its file's name, and not as a flag."
        for extension, writer in _WRITTEN_BY.items():
            if flag[2:] in DATA_SETS and path.lower().endswith(extension):
                yield f"{flag} writes {path} as a CSV table. {writer}"
