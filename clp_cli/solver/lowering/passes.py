"""From a model to a program that the engine can take. `lower` shows the passes in order."""

from collections.abc import Iterable

from clp_cli.model import Element, Linear, Model
from clp_cli.solver.control import Control, Infeasible
from clp_cli.solver.lowering.congruences import add_congruences
from clp_cli.solver.lowering.constraints import all_different, lowerer
from clp_cli.solver.lowering.domains import Domains
from clp_cli.solver.lowering.objective import Scale, integer_objective
from clp_cli.solver.lowering.presolve import presolve
from clp_cli.solver.lowering.program import Disequality, Program, Row
from clp_cli.solver.lowering.scaling import integer_row
from clp_cli.solver.lowering.wide_rows import fit_rows


class Lowering:
    """A model's integer rows and derived bounds, which do not depend on the working limit."""

    def __init__(self, model: Model, control: Control, known: Domains | None = None) -> None:
        """`known` are bounds to start from, so that a further constraint can never lose one."""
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
            elif isinstance(row := integer_row(constraint), Row):
                self.rows.append(row)
            else:
                self.disequalities.append(row)
        self.known_rows += self.rows
        if any(row.low > row.high for row in self.rows):
            raise Infeasible
        self.domains = (
            known.copy(model.variables[len(known.lower) :]) if known else Domains(model.variables)
        )
        if self.domains.unbounded():
            self._derive_bounds()

    def _know(self, rows: Iterable[Linear]) -> None:
        self.known_rows += [row for row in map(integer_row, rows) if isinstance(row, Row)]

    def _derive_bounds(self) -> None:
        domains = self.domains
        for constraint in self.others:
            self.control.poll()
            self._know(lowerer(constraint).implied_rows(constraint))
        elements = [constraint for constraint in self.others if isinstance(constraint, Element)]
        domains.derive(self.known_rows, self.control)
        if domains.unbounded() and self.control.uses("congruences"):
            domains.align(self.known_rows, self.control)
            domains.derive(self.known_rows, self.control)
        # An ELEMENT bounds its result once its entries have bounds, which may come from another.
        while elements:
            from clp_cli.solver.lowering.constraints.element import bounding_rows

            missing = (domains.lower + domains.upper).count(None)
            for constraint in elements:
                self._know(bounding_rows(constraint, domains.lower, domains.upper))
            domains.derive(self.known_rows, self.control)
            if (domains.lower + domains.upper).count(None) == missing:
                break

    def lower(self, limit: int | None, *, keeps_solutions: bool) -> tuple[Program, Scale | None]:
        """The program within a working limit, and how to read its objective if it has one."""
        program = Program(*self.domains.boxed(limit), self.control.tick)
        program.rows = list(self.rows)
        program.disequalities = list(self.disequalities)
        scale = None
        if self.model.objective:
            program.objective, scale = integer_objective(self.model.objective)
        for constraint in self.others:
            self.control.poll()
            lowerer(constraint).lower(program, constraint)
        if self.control.settings.preprocess:
            presolve(program, self.control, keeps_solutions=keeps_solutions)
        all_different.prepare(program)
        fit_rows(program)
        if self.control.uses("congruences"):
            add_congruences(program)
        return program, scale
