"""Standard mode's inputs to a problem: CONDATA or a model file, and statements."""

from collections.abc import Sequence
from functools import partial
from itertools import repeat
from typing import TYPE_CHECKING

from clp_cli.base.errors import SemanticError
from clp_cli.base.text import counted
from clp_cli.inputs.assembly import Assembly, Condata, assemble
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


class Loader:
    def __init__(
        self,
        options: Options,
        context: Context,
        statements: Sequence["Statement"],
        monitor: Monitor,
    ) -> None:
        self._options = options
        self._context = context
        self._statements = statements
        self._monitor = monitor

    def load(self, header: list[str]) -> Problem:
        """Puts CONDATA's column names in `header` as soon as they are known."""
        options, context = self._options, self._context
        if options.condata is None and not self._statements:
            raise SemanticError("There is no model. Give a Constraint data set, or statements.")
        described: dict[str, Column] = {}
        if options.condata is None:
            model, tolerance = self._assemble(None)
        elif model_file_format(options.condata):
            model, tolerance = self._from_model_file(str(options.condata))
        else:
            reading = context.read_options(options)._replace(header_seen=header.extend)
            condata, given = context.deadline.wait_for(
                partial(read_condata, options.condata, reading)
            )
            described = {it.name.upper(): it for it in given if it.label or it.format}
            model, tolerance = self._assemble(condata, options.usecondatavars is not False)
        context.log.note(_description(model))
        warn_of_ignored(options, context, model)
        defaults = map(repeat, Column("")[1:])
        columns = list(records(Column, [it.name for it in model.variables], *defaults))
        for position, (name, *_) in enumerate(columns if described else ()):
            if name.upper() in described:
                columns[position] = described[name.upper()]._replace(name=name)
        return Problem(model, [Dataset(options.out, columns)], tolerance)

    def _assemble(self, condata: Condata | None, uses_columns: bool = True) -> Assembly:
        options = self._options
        return assemble(
            condata,
            self._statements,
            domain=options.domain or (0, None),
            use_condata_vars=uses_columns,
            obj_lb=options.obj_lb,
            obj_ub=options.obj_ub,
            monitor=self._monitor,
            poll=self._context.deadline.poll,
        )

    def _from_model_file(self, path: str) -> Assembly:
        from clp_cli.inputs.model_files.extension import as_condata, with_reified_rows
        from clp_cli.inputs.model_files.reading import read_model_file

        options, context = self._options, self._context
        if options.domain is not None:
            context.log.warning(
                "--domain does not apply to the variables of an MPS or LP file, which has its own "
                "default bounds. --var can replace them."
            )
        model = context.deadline.wait_for(
            partial(read_model_file, path, context.read_options(options))
        )
        if not self._statements and options.obj_lb is None and options.obj_ub is None:
            return Assembly(model)
        assembly = self._assemble(as_condata(model))
        return assembly._replace(model=with_reified_rows(assembly.model, model))


def _description(model: Model) -> str:
    text = (
        f"The model has {counted(len(model.variables), 'variable')} and "
        f"{counted(len(model.constraints), 'constraint')}"
    )
    if model.objective is None:
        return f"{text}."
    return f"{text}, and an objective to {'maximise' if model.objective.maximize else 'minimise'}."
