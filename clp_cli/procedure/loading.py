"""Standard mode's inputs to a problem: CONDATA or a model file, and statements."""

from collections.abc import Sequence
from functools import partial
from itertools import repeat
from typing import TYPE_CHECKING

from clp_cli.base.errors import SemanticError
from clp_cli.base.text import counted
from clp_cli.inputs.assembly import assemble
from clp_cli.inputs.bulk import records
from clp_cli.inputs.condata import read_condata
from clp_cli.inputs.model_files import model_file_format
from clp_cli.model import Model
from clp_cli.options import Options
from clp_cli.procedure.context import Context
from clp_cli.procedure.ignored import warn_of_ignored
from clp_cli.procedure.problem import Dataset, Problem
from clp_cli.solver.interface import Monitor
from clp_cli.tables.table import Column

if TYPE_CHECKING:
    from clp_cli.inputs.statements.source import Statement


def load_standard(
    options: Options,
    statements: Sequence["Statement"],
    context: Context,
    monitor: Monitor,
    header: list[str],
) -> Problem:
    """Puts CONDATA's column names in `header` as soon as they are known."""
    if options.condata is None and not statements:
        raise SemanticError("There is no model. Give a Constraint data set, or statements.")
    with_statements = partial(
        assemble,
        statements=statements,
        domain=options.domain or (0, None),
        obj_lb=options.obj_lb,
        obj_ub=options.obj_ub,
        monitor=monitor,
        poll=context.deadline.poll,
    )
    described: dict[str, Column] = {}
    if options.condata is None:
        model, tolerance = with_statements(None)
    elif model_file_format(options.condata):
        from clp_cli.inputs.model_files.extension import as_condata, with_reified_rows

        model, tolerance = _read_model_file(options, context), None
        if statements or options.obj_lb is not None or options.obj_ub is not None:
            assembled, tolerance = with_statements(as_condata(model))
            model = with_reified_rows(assembled, model)
    else:
        reading = context.read_options(options)._replace(header_seen=header.extend)
        condata, given = context.deadline.wait_for(partial(read_condata, options.condata, reading))
        described = {it.name.upper(): it for it in given if it.label or it.format}
        uses_columns = options.usecondatavars is not False
        model, tolerance = with_statements(condata, use_condata_vars=uses_columns)
    context.log.note(_description(model))
    warn_of_ignored(options, context, model)
    defaults = map(repeat, Column("")[1:])
    columns = list(records(Column, [it.name for it in model.variables], *defaults))
    for position, (name, *_) in enumerate(columns if described else ()):
        if name.upper() in described:
            columns[position] = described[name.upper()]._replace(name=name)
    return Problem(model, [Dataset(options.out, columns)], tolerance)


def _read_model_file(options: Options, context: Context) -> Model:
    from clp_cli.inputs.model_files.reading import read_model_file

    if options.domain is not None:
        context.log.warning(
            "--domain does not apply to the variables of an MPS or LP file, which has its own "
            "default bounds. --var can replace them."
        )
    path, reading = str(options.condata), context.read_options(options)
    return context.deadline.wait_for(partial(read_model_file, path, reading))


def _description(model: Model) -> str:
    text = (
        f"The model has {counted(len(model.variables), 'variable')} and "
        f"{counted(len(model.constraints), 'constraint')}"
    )
    if model.objective is None:
        return f"{text}."
    return f"{text}, and an objective to {'maximise' if model.objective.maximize else 'minimise'}."
