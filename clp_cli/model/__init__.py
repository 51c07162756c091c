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
from clp_cli.model.cumulative import CapacityWindow, Changeovers, Cumulative, Task
from clp_cli.model.linear import Linear, Objective, Reified, Relation
from clp_cli.model.model import Constraint, Model

__all__ = [
    "AllDifferent",
    "CapacityWindow",
    "Cardinality",
    "Changeovers",
    "Constraint",
    "Cumulative",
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
