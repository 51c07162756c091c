"""Frozen model data, and each constraint's meaning in exact arithmetic."""

from clp_cli.base.numerals import Number
from clp_cli.model.base import Operand, Origin, Values, Variable
from clp_cli.model.combinatorial import (
    AllDifferent,
    Cardinality,
    Element,
    Extensional,
    Lexicographic,
    Pack,
)
from clp_cli.model.cumulative import Break, Calendar, Changeovers, Cumulative, Task
from clp_cli.model.linear import Linear, Objective, Reified, Relation
from clp_cli.model.model import Constraint, DeclaredActivity, Model

__all__ = [
    "AllDifferent",
    "Break",
    "Calendar",
    "Cardinality",
    "Changeovers",
    "Constraint",
    "Cumulative",
    "DeclaredActivity",
    "Element",
    "Extensional",
    "Lexicographic",
    "Linear",
    "Model",
    "Number",
    "Objective",
    "Operand",
    "Origin",
    "Pack",
    "Reified",
    "Relation",
    "Task",
    "Values",
    "Variable",
]
