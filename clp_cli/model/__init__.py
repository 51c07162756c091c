"""Frozen model data, and each constraint's meaning in exact arithmetic."""

import re
from importlib import import_module
from typing import TYPE_CHECKING

from clp_cli.base.numerals import Number
from clp_cli.model.base import Break, Operand, Origin, Values, Variable
from clp_cli.model.constraints import Constraint
from clp_cli.model.constraints.linear import Linear, Relation
from clp_cli.model.model import DeclaredActivity, Model, Objective

if TYPE_CHECKING:
    from clp_cli.model.constraints.all_different import AllDifferent
    from clp_cli.model.constraints.calendar import Calendar
    from clp_cli.model.constraints.cardinality import Cardinality
    from clp_cli.model.constraints.changeovers import Changeovers
    from clp_cli.model.constraints.cumulative import Cumulative
    from clp_cli.model.constraints.element import Element
    from clp_cli.model.constraints.extensional import Extensional
    from clp_cli.model.constraints.lexicographic import Lexicographic
    from clp_cli.model.constraints.pack import Pack
    from clp_cli.model.constraints.reified import Reified
    from clp_cli.model.constraints.switched import Switched
    from clp_cli.model.constraints.task import Task
else:

    def __getattr__(name: str) -> object:
        """A kind's file is loaded on first use, so that a run pays only for the kinds it needs."""
        if name not in __all__:
            raise AttributeError(name)
        file = re.sub(r"\B(?=[A-Z])", "_", name).lower()
        return getattr(import_module(f"{__name__}.constraints.{file}"), name)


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
    "Switched",
    "Task",
    "Values",
    "Variable",
]
