"""From a model to a program that the engine can take. `lower` shows the passes in order."""

from clp_cli.model import Linear, Model
from clp_cli.solver.constraints import all_different, lowerer
from clp_cli.solver.control import Control, Infeasible
from clp_cli.solver.domains import Domains
from clp_cli.solver.objective import Scale, integer_objective
from clp_cli.solver.presolve import presolve
from clp_cli.solver.program import Disequality, Program, Row
from clp_cli.solver.scaling import integer_row
from clp_cli.solver.wide_rows import fit_rows


class Lowering:
    """A model's integer rows and derived bounds, which do not depend on the working limit."""

    def __init__(self, model: Model, control: Control) -> None:
        self.model = model
        self.control = control
        self.rows: list[Row] = []
        self.disequalities: list[Disequality] = []
        self.others = []
        #: The rows, and those that the other constraints imply.
        self.known_rows: list[Row] = []
        for place, constraint in enumerate(model.requirements()):
            if place % 16 == 0:
                control.poll()
            if not isinstance(constraint, Linear):
                self.others.append(constraint)
                implied = map(integer_row, lowerer(constraint).implied_rows(constraint))
                self.known_rows += [row for row in implied if isinstance(row, Row)]
            elif isinstance(row := integer_row(constraint), Row):
                self.rows.append(row)
            else:
                self.disequalities.append(row)
        self.known_rows += self.rows
        if any(row.low > row.high for row in self.rows):
            raise Infeasible
        self.domains = Domains(model.variables)
        self.domains.derive(self.known_rows, control)

    def lower(self, limit: int, *, keeps_solutions: bool) -> tuple[Program, Scale | None]:
        """The program within a working limit, and how to read its objective if it has one."""
        program = Program(*self.domains.boxed(limit))
        program.rows = [Row(dict(row.terms), row.low, row.high, row.origin) for row in self.rows]
        program.disequalities = list(self.disequalities)
        for constraint in self.others:
            self.control.poll()
            lowerer(constraint).lower(program, constraint)
        scale = None
        if self.model.objective:
            program.objective, scale = integer_objective(self.model.objective)
        if self.control.settings.preprocess:
            presolve(program, self.control, keeps_solutions=keeps_solutions)
        all_different.prepare(program)
        fit_rows(program)
        return program, scale
