"""--export: a linear model as an MPS or LP file, for other solvers."""

from clp_cli.base.text import counted, listed
from clp_cli.model import Model
from clp_cli.procedure.answers.export.formats import lp_lines, mps_lines
from clp_cli.procedure.answers.export.names import Names
from clp_cli.procedure.answers.export.program import integer_program
from clp_cli.procedure.context import Context
from clp_cli.tables.write.atomic import write_text


def export(model: Model, path: str, context: Context) -> None:
    is_lp = path.lower().endswith(".lp")
    names = Names(context.deadline.poll, for_lp=is_lp)
    program = integer_program(model, names, context)
    poll = context.deadline.poll
    lines = []
    for line in lp_lines(program) if is_lp else mps_lines(program, poll):
        poll()
        lines.append(line)
    write_text(path, "\n".join(lines) + "\n")
    if names.changed:
        changes = [f"{old} is {new}" for old, new in names.changed]
        context.log.note(f"{path}: some names had to change: {listed(changes)}.")
    size = f"{counted(len(program.columns), 'variable')} and {counted(len(program.rows), 'row')}"
    context.log.note(f"Exported {size} to {path}.")
