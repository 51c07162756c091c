"""From a model to a program that the engine can take. `lower` shows the passes in order."""

from collections.abc import Iterable, Iterator
from functools import cached_property

from clp_cli.engine.plain_rows import PlainRows
from clp_cli.model import Cumulative, Element, Linear, Model
from clp_cli.solver.control import Control, Infeasible
from clp_cli.solver.lowering.congruences import add_congruences
from clp_cli.solver.lowering.constraints import all_different, lowerer
from clp_cli.solver.lowering.domains import Domains
from clp_cli.solver.lowering.objective import Scale, integer_objective
from clp_cli.solver.lowering.program import Disequality, Program, Row
from clp_cli.solver.lowering.scaling import integer_row
from clp_cli.solver.lowering.wide_rows import fit_rows


class Lowering:
    """A model's integer rows and derived bounds, which do not depend on the working limit."""

    def __init__(self, model: Model, control: Control, known: Domains | None = None) -> None:
        """`known` are bounds to start from, so that a further constraint can never lose one."""
        self.model = model
        self.control = control
        #: Whether the engine must count the cost exactly, and never in coarser steps.
        self.is_exact = False
        self._linears: list[Linear] = []
        self.disequalities: list[Disequality] = []
        self.others = []
        for constraint in model.requirements():
            if not isinstance(constraint, Linear):
                self.others.append(constraint)
            elif constraint.relation != "<>":
                self._linears.append(constraint)
            elif isinstance(disequality := integer_row(constraint), Disequality):
                control.tick(4)
                self.disequalities.append(disequality)
        self.domains = (
            known.copy(model.variables[len(known.lower) :]) if known else Domains(model.variables)
        )
        if self.domains.unbounded():
            self._derive_bounds()

    @cached_property
    def known_rows(self) -> list[Row]:
        """The rows, and those that the other constraints imply. Only wide domains need them."""
        return list(self._integer_rows(self._linears))

    def _integer_rows(self, linears: Iterable[Linear]) -> Iterator[Row]:
        for linear in linears:
            self.control.tick(4 + len(linear.variables) // 4)
            if isinstance(row := integer_row(linear), Row):
                if row.low > row.high:
                    raise Infeasible
                yield row

    def _add_known_rows(self, linears: Iterable[Linear]) -> None:
        self.known_rows.extend(self._integer_rows(linears))

    def _add_plain_rows(self, program: Program) -> Iterator[Linear]:
        """Puts the plain rows in the program's matrix, and yields the rest."""
        add_plain = PlainRows(program.matrix, program.reaches()).add
        for place, linear in enumerate(self._linears):
            if place % 256 == 0:
                self.control.poll()
            if not add_plain(linear.variables, linear.coefficients, linear.relation, linear.rhs):
                yield linear

    def _derive_bounds(self) -> None:
        domains = self.domains
        for constraint in self.others:
            self.control.poll()
            self._add_known_rows(lowerer(constraint).implied_rows(constraint))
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
                self._add_known_rows(bounding_rows(constraint, domains.lower, domains.upper))
            domains.derive(self.known_rows, self.control)
            if (domains.lower + domains.upper).count(None) == missing:
                break

    def lower(self, limit: int | None, *, keeps_solutions: bool) -> tuple[Program, Scale | None]:
        """The program within a working limit, and how to read its objective if it has one."""
        program = Program(*self.domains.boxed(limit), self.control.tick)
        self._add_rows(program)
        program.disequalities = list(self.disequalities)
        scale = None
        if self.model.objective:
            program.objective, scale = integer_objective(self.model.objective)
        if self.others:
            self._lower_others(program)
        self._simplify(program, keeps_solutions=keeps_solutions)
        all_different.prepare(program)
        fit_rows(program)
        if self.control.uses("congruences"):
            add_congruences(program)
        return program, scale

    def _add_rows(self, program: Program) -> None:
        # Presolve compares disequalities with rows that are not in the matrix yet.
        linears = self._linears if self.disequalities else self._add_plain_rows(program)
        program.rows = list(self._integer_rows(linears))

    def _simplify(self, program: Program, *, keeps_solutions: bool) -> None:
        if self.control.settings.preprocess:
            from clp_cli.solver.lowering.presolve import presolve

            presolve(program, self.control, keeps_solutions=keeps_solutions)

    def _lower_others(self, program: Program) -> None:
        from clp_cli.solver.lowering.channels import add_channels

        short = (it for it in self._linears if it.relation == "=" and 2 <= len(it.variables) <= 3)
        for row in self._integer_rows(short if self.control.uses("channels") else ()):
            for variable in row.terms:
                program.short_equalities.setdefault(variable, []).append(row)
        if not self.control.uses("clause forms"):
            program.clause_room = 0
        others = self.others
        if any(isinstance(it, Cumulative) for it in others):
            from clp_cli.solver.lowering.constraints import resources

            found, others = resources.split_resources(others)
            for resource in self.control.ticking(found, 100):
                resources.add(program, resource)
        # An ELEMENT's form depends on which of its variables the others have given values.
        for constraint in sorted(others, key=lambda it: isinstance(it, Element)):
            self.control.poll()
            lowerer(constraint).lower(program, constraint)
        add_channels(program)
        program.short_equalities = {}
