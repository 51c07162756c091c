"""Sees that a run which is stopped early leaves no output of an earlier run in place."""

import os

from clp_cli.base.deadline import Deadline
from clp_cli.options import Options
from clp_cli.procedure.delivery import DATA_SETS, paths
from clp_cli.report.status import stopped_early
from clp_cli.tables.write.atomic import standard_stream, write_text
from clp_cli.tables.write.formats import write_table


def stamp(path: str) -> tuple[int, ...] | None:
    """Changes whenever the file is written or replaced. None if there is no file."""
    try:
        found = os.stat(path)
    except (OSError, ValueError):
        return None
    return found.st_ino, found.st_size, found.st_mtime_ns, found.st_ctime_ns


def is_stream(path: str) -> bool:
    """Whether what is written there is passed on at once, and so cannot be taken back."""
    return bool(standard_stream(path)) or (os.path.exists(path) and not os.path.isfile(path))


def answer_sets(options: Options) -> tuple[str, ...]:
    """The data sets that a run with these options would write, were they all named."""
    if options.nosolve:
        return ()
    return DATA_SETS if options.verify is None else ("slacks",)


class Leftovers:
    """The output files as they were when the run began."""

    def __init__(self, options: Options) -> None:
        fields = [*answer_sets(options), "export"]
        if "schedule" in fields:
            fields.append("gantt")
        self._files = [(flag, path, stamp(path)) for flag, path in paths(options, fields).items()]

    def clear(self, deadline: Deadline) -> None:
        """Empties each that nothing has written since, once the deadline has stopped the run."""
        ending = stopped_early(deadline).solution_status
        for flag, path, before in self._files:
            if is_stream(path) or stamp(path) != before:
                continue
            if flag == "--gantt":
                from clp_cli.report.scheduling.gantt_svg import draw

                write_text(path, draw(None, f"No schedule: {ending}"))
            elif flag == "--export":
                comment = "\\" if path.lower().endswith(".lp") else "*"
                write_text(path, f"{comment} No model: {ending}\n")
            else:
                write_table(path, (), ())
