"""What every kind of constraint offers. Each kind is a file here, and a named tuple of fields."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import NamedTuple, Protocol, Self

from clp_cli.model.base import Operand, Origin, Values, variables_among
from clp_cli.model.notation import Notation

#: Gives a new variable, which equals the operand while a switch is on and else rests at the number.
Copy = Callable[[Operand, int], int]


class Space(Protocol):
    """The finite bounds of each variable, and a way to add one. Its bounds may not cross."""

    lower: list[int]
    upper: list[int]

    def new_variable(self, lower: int, upper: int) -> int: ...


class Comparisons(NamedTuple):
    """The ways in which a constraint looks at values only to compare them."""

    #: Any two may be compared, perhaps after one of the lengths is added to or taken from either.
    operands: Sequence[Operand] = ()
    lengths: Sequence[Operand] = ()
    #: Linear rows, of which only the truth matters.
    rows: Sequence["Constraint"] = ()


class Constraint:
    """A kind defines the first three methods. The others have defaults that are always safe."""

    __slots__ = ()
    #: False if, like a disequality, it fails at only a few points on a line through a solution.
    blocks_rays = True

    @property
    def origin(self) -> Origin:
        raise NotImplementedError

    def scope(self) -> Sequence[int]:
        """Its variables, once for each time that they occur."""
        raise NotImplementedError

    def holds(self, values: Values) -> bool:
        raise NotImplementedError

    def renumbered(self, new: Mapping[int, int]) -> Self:
        raise NotImplementedError

    def decompose(self, space: Space) -> Iterable["Constraint"] | None:
        """Simpler constraints that mean the same, for a kind with no lowering of its own.

        The old variables must settle each new one, or a listing would repeat solutions.
        """
        return None

    def on_copies(self, copy: Copy) -> Self | None:
        """The same constraint on copies, which is how a kind with no decomposition is switched.

        If any values satisfy it, the resting values must, whatever the uncopied variables are.
        """
        return None

    def implied_rows(self) -> Sequence["Constraint"]:
        """Rows that help to bound its variables, for a kind with no lowering of its own."""
        return ()

    def comparisons(self) -> Comparisons:
        """What this leaves out of the scope cannot be given a horizon."""
        return Comparisons()

    def uncompared(self) -> Collection[int]:
        """The variables that it uses in some other way than to compare them."""
        operands, _, rows = self.comparisons()
        compared = [*variables_among(operands), *(it for row in rows for it in row.scope())]
        return Counter(self.scope()) - Counter(compared)

    def text(self, notation: Notation) -> str:
        return f"{type(self).__name__.lower()} {notation.variables(self.scope())}"

    def broken_parts(self, values: Values) -> Iterable["Constraint"]:
        """What to report, one by one, of a constraint that the values break."""
        return [self]

    def violation(self, values: Values, notation: Notation) -> str:
        """How the values break it."""
        return ", ".join(f"{notation.names[it]} is {values[it]}" for it in self.scope())
