"""A loaded run: its model, and how that model's solutions become data sets."""

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from clp_cli.base.errors import ClpError
from clp_cli.model import Model, Number, Values, Variable
from clp_cli.model.check import first_violation
from clp_cli.options import Destination, Input
from clp_cli.report.status import Result
from clp_cli.solver.interface import Monitor, Outcome, Settings
from clp_cli.tables.sink import Records
from clp_cli.tables.table import Column, ReadOptions, Table

if TYPE_CHECKING:
    from clp_cli.inputs.solutions import Candidate, PartialValues


class SolverFault(ClpError):
    """A solution failed the exact check, or one that holds refutes the solver's verdict."""

    @classmethod
    def refuted_by(cls, solution: str) -> "SolverFault":
        return cls(
            f"{solution} holds, yet the solver found nothing as good. If it has huge values, give "
            "their variables bounds. If not, this is a fault in clp: please report it."
        )


def _one_row_each(batch: Sequence[Values], first_number: int) -> Records:
    return batch


class Dataset(NamedTuple):
    #: None is standard output.
    destination: Destination | None
    columns: Sequence[Column]
    #: The records for a batch of checked solutions, given the number (from 1) of its first.
    records: Callable[[Sequence[Values], int], Records] = _one_row_each


class Start(NamedTuple):
    values: "PartialValues"
    #: Whether they are a whole solution.
    holds: bool


class Problem:
    """Standard mode as it stands. Other modes override the steps that they do differently."""

    def __init__(
        self, model: Model, datasets: Sequence[Dataset], tolerance: Number | None = None
    ) -> None:
        self.model = model
        self.datasets = list(datasets)
        #: The OBJ statement's TOL=.
        self.tolerance = tolerance

    def solve(self, settings: Settings, monitor: Monitor) -> Outcome:
        from clp_cli.solver.run import solve

        return solve(self.model, settings, monitor)

    def check(self, batch: Sequence[Values]) -> None:
        """Raises unless every solution is right, in exact arithmetic."""
        broken = first_violation(self.model, batch)
        if broken is not None:
            what = f"the domain of {broken.name}" if isinstance(broken, Variable) else broken.origin
            raise SolverFault(
                f"The solver produced a solution that breaks {what}, so it was not written. This "
                "is a fault in clp: please report it with the input. --nopreprocess may avoid it."
            )

    def read_solutions(
        self, source: Input, options: ReadOptions, completes: bool
    ) -> Sequence["Candidate"]:
        """The reverse of writing the data sets, for --verify, with or without --complete."""
        from clp_cli.inputs.solutions import read_solutions

        return read_solutions(source, self.model.variables, options, partial=completes)

    def read_starts(self, table: Table, options: ReadOptions) -> Iterable["PartialValues"]:
        """The same for --start, which takes whatever values there are."""
        from clp_cli.inputs.solutions import read_partial_solutions

        return read_partial_solutions(table, self.model.variables, options)

    def conclude(self, result: Result) -> Result:
        """Has the last word on the result, once the data sets are written."""
        return result
