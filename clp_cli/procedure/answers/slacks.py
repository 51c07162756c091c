"""--slacks: how much room each linear row has left at a solution."""

from collections.abc import Sequence

from clp_cli.base.numerals import simplest
from clp_cli.model import Linear, Model, Number, Values
from clp_cli.model.constraints.linear import COMPARISONS, NAMED_RELATIONS
from clp_cli.options import Destination
from clp_cli.procedure.problem import Dataset
from clp_cli.tables.sink import Records
from clp_cli.tables.table import Cell, Column

_COLUMNS = (
    Column("SOLUTION"),
    Column("NAME", "text"),
    Column("TYPE", "text"),
    Column("ACTIVITY"),
    Column("RHS"),
    Column("SLACK"),
)
_TYPES = {relation: word for word, relation in NAMED_RELATIONS.items()}


def slack_dataset(model: Model, destination: Destination) -> Dataset:
    rows = [part for part in model.requirements() if isinstance(part, Linear)]

    def records(batch: Sequence[Values], first_number: int) -> Records:
        return [
            _record(number, row, simplest(row.activity(values)))
            for number, values in enumerate(batch, first_number)
            for row in rows
        ]

    return Dataset(destination, _COLUMNS, records)


def _record(solution: int, row: Linear, activity: Number) -> list[Cell]:
    """A slack is the distance to the right-hand side, and negative on the forbidden side of it."""
    distance = simplest(max(activity, row.rhs) - min(activity, row.rhs))
    slack = distance if COMPARISONS[row.relation](activity, row.rhs) else -distance
    name = row.origin.name or row.origin.place
    return [solution, name, _TYPES[row.relation], activity, row.rhs, slack]
