"""The program data vector: a DATA step's variables and arrays, and their current values."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from clp_cli.base.text import quoted
from clp_cli.sas.builtins.formats import suited
from clp_cli.sas.builtins.settings import SETTINGS
from clp_cli.sas.builtins.values import Fault, Value
from clp_cli.sas.data.datasets import DataSet, Record, Variable
from clp_cli.sas.limits import MAX_CELLS, MAX_VARIABLES
from clp_cli.sas.session import Session
from clp_cli.sas.syntax.namelists import Item, no_such_variable

#: The length of text that nothing else gives a length.
DEFAULT_LENGTH = 8
#: Cutting one of these short changes the model, which SAS does not mention.
_MODEL_TEXT = frozenset({
    "_ACTIVITY_", "_ALIGNTYPE_", "_LAG_", "_POOL_", "_RESOURCE_", "_SUCCESSOR_", "_TYPE_",
    "_FAMILY_", "_FROM_", "_MODE_", "_TO_",
})  # fmt: skip


class Slot:
    def __init__(self, name: str, index: int) -> None:
        self.name = name
        self.index = index
        #: 0 for a number. None until a statement settles it.
        self.length: int | None = None
        self.label = ""
        self.format = ""
        self.informat = ""
        self.retained = False
        #: Automatic variables and temporary array elements are in no data set.
        self.hidden = False
        self.assigned = False
        #: Whether an expression takes its value.
        self.used = False

    @property
    def variable(self) -> Variable:
        return Variable(self.name, self.length or 0, self.label, self.format, self.informat)

    @property
    def shown_with(self) -> str:
        return suited(self.format or ("$." if self.length else "BEST12."), bool(self.length))

    @property
    def missing(self) -> Value:
        return " " * self.length if self.length else None


class Target(NamedTuple):
    """A variable or an array element."""

    slot: Callable[[], Slot]
    #: The variable itself, or else an element like the others.
    sample: Slot

    @classmethod
    def fixed(cls, slot: Slot) -> "Target":
        return cls(lambda: slot, slot)


class Array(NamedTuple):
    name: str
    #: The subscripts of each dimension.
    bounds: Sequence[range]
    slots: Sequence[Slot]
    is_text: bool

    def element(self, subscripts: Sequence[float | None]) -> Slot:
        at = 0
        for subscript, bounds in zip(subscripts, self.bounds, strict=True):
            if subscript is None or int(subscript) not in bounds:
                shown = "missing" if subscript is None else f"{subscript:g}"
                raise Fault(
                    f"A subscript of {self.name} is {shown}, "
                    f"but must be from {bounds.start} to {bounds.stop - 1}."
                )
            at = at * len(bounds) + int(subscript) - bounds.start
        return self.slots[at]


class Vector:
    def __init__(self, session: Session) -> None:
        self.session = session
        #: Numbers are floats, and text is padded to its variable's length.
        self.values: list[Value] = []
        self.slots: list[Slot] = []
        self.named: dict[str, Slot] = {}
        self.arrays: dict[str, Array] = {}
        #: In a WHERE condition, the data set whose variables are the only ones.
        self.closed_to: DataSet | None = None
        #: Where the step starts, for warnings.
        self.place = ""
        #: Set by a RETAIN statement that names nothing.
        self.retains_all = False
        #: How many rows and lines the step has read. A pass that reads none is the last.
        self.reads = 0
        self._characters = 0

    def slot(self, name: str) -> Slot:
        """Finds a variable, or adds it."""
        key = name.upper()
        if key not in self.named:
            if self.closed_to:
                raise Fault(no_such_variable(name, self.closed_to))
            if key in self.arrays:
                raise Fault(f"{name} is an array, and needs a subscript.")
            self.named[key] = self.add(SETTINGS.get().spelt(name))
        return self.named[key]

    def listed(self, item: Item) -> list[Slot]:
        """Finds or adds the variables of one member of a list."""
        return [self.slot(name) for name in item.spelled or item.names(self.variables())]

    def add(self, name: str) -> Slot:
        self.session.poll()
        if len(self.slots) >= MAX_VARIABLES:
            raise Fault(f"This step is past the limit of {MAX_VARIABLES:,} variables.")
        self.slots.append(Slot(name, len(self.slots)))
        self.values.append(None)
        return self.slots[-1]

    def settle(self, slot: Slot, length: int) -> Slot:
        """The first statement to say so decides a variable's kind and length."""
        if slot.length is None:
            self._characters += length
            if self._characters > MAX_CELLS:
                raise Fault(f"This step's text is past the limit of {MAX_CELLS:,} characters.")
            slot.length = length
            self.values[slot.index] = slot.missing
        return slot

    def declare(self, name: str, length: int) -> Slot:
        """As `settle`, for a statement that cannot convert between text and numbers."""
        slot = self.settle(self.slot(name), length)
        if bool(slot.length) != bool(length):
            raise Fault(f"{name} is used both as text and as a number.")
        return slot

    def automatic(self, name: str, value: float | str = 0.0) -> Slot:
        slot = self.declare(name, len(value) if isinstance(value, str) else 0)
        slot.hidden = slot.retained = slot.assigned = True
        self.store(slot, value)
        return slot

    def visible(self) -> list[Slot]:
        return [slot for slot in self.slots if not slot.hidden]

    def variables(self) -> list[Variable]:
        return [slot.variable for slot in self.visible()]

    def store(self, slot: Slot, value: Value) -> None:
        if isinstance(value, str):
            length = slot.length or 0
            if value[length:].strip(" ") and slot.name.upper() in _MODEL_TEXT:
                self.session.warn_once(
                    f"{self.place}: {slot.name} has length {length}, so {quoted(value.rstrip())} "
                    f"is cut to {quoted(value[:length])}. Begin the step with a LENGTH statement."
                )
            value = value[:length].ljust(length)
        self.values[slot.index] = value

    def loader(self, data: DataSet) -> Callable[[Record], None]:
        """Adds a data set's variables, and returns what copies one of its rows in."""
        slots = [self.declare(it.name, it.length) for it in data.variables]
        for slot, variable in zip(slots, data.variables, strict=True):
            slot.retained = slot.assigned = True
            slot.label = slot.label or variable.label
            slot.format = slot.format or variable.format
            slot.informat = slot.informat or variable.informat
        values = self.values

        def load(row: Record) -> None:
            for slot, value in zip(slots, row, strict=True):
                if isinstance(value, str):
                    self.store(slot, value)
                else:
                    values[slot.index] = None if value is None else float(value)

        return load
