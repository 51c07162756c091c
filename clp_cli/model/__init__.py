"""Frozen model data, and each constraint's meaning in exact arithmetic."""

from importlib import import_module
from typing import TYPE_CHECKING

from clp_cli.base.numerals import Number as Number
from clp_cli.model.base import Break as Break
from clp_cli.model.base import Operand as Operand
from clp_cli.model.base import Origin as Origin
from clp_cli.model.base import Values as Values
from clp_cli.model.base import Variable as Variable
from clp_cli.model.constraints import Constraint as Constraint
from clp_cli.model.constraints.linear import Linear as Linear
from clp_cli.model.constraints.linear import Relation as Relation
from clp_cli.model.model import DeclaredActivity as DeclaredActivity
from clp_cli.model.model import Model as Model
from clp_cli.model.model import Objective as Objective

if TYPE_CHECKING:
    from clp_cli.model.constraints.all_different import AllDifferent as AllDifferent
    from clp_cli.model.constraints.calendar import Calendar as Calendar
    from clp_cli.model.constraints.cardinality import Cardinality as Cardinality
    from clp_cli.model.constraints.changeovers import Changeovers as Changeovers
    from clp_cli.model.constraints.cumulative import Cumulative as Cumulative
    from clp_cli.model.constraints.element import Element as Element
    from clp_cli.model.constraints.extensional import Extensional as Extensional
    from clp_cli.model.constraints.lexicographic import Lexicographic as Lexicographic
    from clp_cli.model.constraints.pack import Pack as Pack
    from clp_cli.model.constraints.reified import Reified as Reified
    from clp_cli.model.constraints.switched import Switched as Switched
    from clp_cli.model.constraints.task import Task as Task
else:

    def __getattr__(name: str) -> object:
        """A kind's file is loaded on first use, so that a run pays only for the kinds it needs."""
        if not name[0].isupper():
            raise AttributeError(name)
        file = "".join(f"_{it.lower()}" if it.isupper() else it for it in name)[1:]
        return getattr(import_module(f"{__name__}.constraints.{file}"), name)
