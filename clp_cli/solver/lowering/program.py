"""The integer program that a model is lowered to, and from which any number of engines are built.

Its variables are the model's, in the same order, and then auxiliaries, unless presolve has
compacted a program of rows alone. All bounds are finite, and all numbers are unlimited Python
integers until `wide_rows` has made them fit the engine.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable
from operator import neg
from typing import NamedTuple, Protocol

from clp_cli.engine.arithmetic import INFINITY, MAGNITUDE_LIMIT
from clp_cli.engine.arrays import Floats, Ints, Stack, ints
from clp_cli.engine.loader import Loader
from clp_cli.engine.matrix import Matrix
from clp_cli.engine.presolve.postsolve import Postsolve
from clp_cli.model import Origin
from clp_cli.solver.control import Infeasible
from clp_cli.solver.lowering.views import view_of

#: Coefficients by variable. None of them is 0.
Terms = dict[int, int]

#: A missing side is any number beyond the row's reach, so that it needs no special cases.
OPEN = 1 << 4096

#: The widest domain that gets a 0/1 variable per value, and the most such variables in all.
WIDEST_ENCODED = 2048
MOST_VALUE_VARIABLES = 1_500_000
_MOST_CLAUSES = 1_500_000

_ROWS_PER_TICK = 256
#: No row of the engine reaches this far, so a side beyond it can be moved here.
_OUT_OF_REACH = MAGNITUDE_LIMIT // 2 + 1


class Row:
    """`low <= sum of terms <= high`."""

    __slots__ = ("high", "low", "origin", "terms")

    def __init__(self, terms: Terms, low: int, high: int, origin: Origin) -> None:
        self.terms = terms
        self.low = low
        self.high = high
        self.origin = origin

    @property
    def has_low(self) -> bool:
        return self.low > _FAR_BELOW

    @property
    def has_high(self) -> bool:
        return self.high < _FAR_ABOVE

    def engine_sides(self) -> tuple[int, int]:
        low = -INFINITY if self.low <= -_OUT_OF_REACH else min(self.low, _OUT_OF_REACH)
        high = INFINITY if self.high >= _OUT_OF_REACH else max(self.high, -_OUT_OF_REACH)
        return low, high

    @classmethod
    def of(cls, matrix: Matrix, row: int) -> Row:
        low, high = matrix.lows.items[row], matrix.highs.items[row]
        low, high = -OPEN if low == -INFINITY else low, OPEN if high == INFINITY else high
        return cls(matrix.terms(row), low, high, Origin())


_FAR_ABOVE = 1 << 2048
_FAR_BELOW = -_FAR_ABOVE


class Disequality(NamedTuple):
    terms: Terms
    rhs: int
    origin: Origin


class Affine(NamedTuple):
    """`sign * variable + offset`, where the sign is 1 or -1."""

    variable: int
    sign: int = 1
    offset: int = 0

    @property
    def view(self) -> int:
        return view_of(self.variable, self.sign)


class Encoding(NamedTuple):
    """The variables from `first` on say that their owner is `least`, `least + 1` and so on."""

    least: int
    size: int
    first: int
    #: Whether nothing reads them but groups of distinct values.
    is_private: bool


class Extension(Protocol):
    """A constraint with a propagator of its own."""

    def scope(self) -> Iterable[int]:
        """Its variables. Presolve may tighten their bounds, but will not eliminate them."""

    def post(self, loader: Loader) -> None:
        """Called for each engine. The bounds may be tighter than when it was lowered."""


class Structure(Protocol):
    """Something that was found in the model, and has searches of its own."""

    def tighten(self, values: list[int]) -> None:
        """Lowers a solution's cost as far as it goes with no decision changed."""


def to_ints(items: Iterable[int]) -> Ints:
    return array("q", items)


def copy_of(stack: Stack) -> Ints:
    return array("q", memoryview(stack.items)[: stack.size].tobytes())


def dense(terms: Terms, count: int) -> Ints:
    values = ints(count, 0)
    for variable, coefficient in terms.items():
        values[variable] = coefficient
    return values


def add_term(terms: Terms, variable: int, coefficient: int) -> None:
    total = terms.get(variable, 0) + coefficient
    if total:
        terms[variable] = total
    else:
        terms.pop(variable, None)


def summed(pairs: Iterable[tuple[int, int]]) -> Terms:
    """Terms from (variable, coefficient) pairs in which a variable may recur."""
    terms: Terms = {}
    for variable, coefficient in pairs:
        add_term(terms, variable, coefficient)
    return terms


def negated(terms: Terms) -> Terms:
    return {variable: -coefficient for variable, coefficient in terms.items()}


class Program:
    def __init__(
        self, lower: list[int], upper: list[int], tick: Callable[[int], None] = lambda steps: None
    ) -> None:
        """`tick` is called on each addition, so that lowering any constraint can be stopped."""
        self.tick = tick
        self.lower = lower
        self.upper = upper
        self.model_size = len(lower)
        #: Rows in unlimited integers, until `flatten` moves them to join those in the matrix.
        self.rows: list[Row] = []
        self.matrix = Matrix()
        #: Whether a row was too wide for the matrix, and was split into digits.
        self.has_carries = False
        #: Rows that the other constraints imply, and only the LP is given.
        self.relaxation_rows: list[Row] = []
        self.disequalities: list[Disequality] = []
        #: Groups whose members take different values.
        self.distinct: list[list[Affine]] = []
        #: Variables whose values are names rather than amounts, as far as the model shows.
        self.symbols: set[int] = set()
        self.extensions: list[Extension] = []
        #: Propagators that only strengthen the rows.
        self.redundant: list[Extension] = []
        self.encodings: dict[int, Encoding] = {}
        #: Variables that presolve must keep, and may not fix for the objective's sake.
        self.frozen: set[int] = set()
        self.structure: Structure | None = None
        #: To be minimised.
        self.objective: Terms = {}
        self.objective_offset = 0
        #: Undoes presolve. The first `restored_size` of the values that it gives are the model's.
        self.postsolve: Postsolve | None = None
        self.restored_size = len(lower)
        #: What stands for each variable that presolve replaced by another plus a constant.
        self.aliases: dict[int, Affine] = {}
        #: By variable, the model's equalities on it and on one or two others.
        self.short_equalities: dict[int, list[Row]] = {}
        #: How many more clauses may be spent on constraints that also have a propagator.
        self.clause_room = _MOST_CLAUSES
        self._value_variable_count = 0
        self._equalities: dict[tuple[int, int], int] = {}

    def new_variable(self, lower: int, upper: int) -> int:
        if lower > upper:
            raise Infeasible
        self.tick(1)
        self.lower.append(lower)
        self.upper.append(upper)
        return len(self.lower) - 1

    def new_boolean(self) -> int:
        return self.new_variable(0, 1)

    def restrict(self, variable: int, lower: int, upper: int) -> None:
        self.lower[variable] = max(self.lower[variable], lower)
        self.upper[variable] = min(self.upper[variable], upper)
        if self.lower[variable] > self.upper[variable]:
            raise Infeasible

    def is_fixed(self, variable: int) -> bool:
        return self.lower[variable] == self.upper[variable]

    def extent(self, terms: Terms) -> tuple[int, int]:
        """The least and the most that the terms can add up to."""
        lower, upper = self.lower, self.upper
        least = most = 0
        for variable, coefficient in terms.items():
            if coefficient > 0:
                least += coefficient * lower[variable]
                most += coefficient * upper[variable]
            else:
                least += coefficient * upper[variable]
                most += coefficient * lower[variable]
        return least, most

    def span(self, member: Affine) -> tuple[int, int]:
        least, most = self.extent({member.variable: member.sign})
        return least + member.offset, most + member.offset

    def add_row(self, terms: Terms, low: int, high: int, origin: Origin) -> None:
        """A missing side is plus or minus OPEN."""
        self.tick(1 + len(terms))
        self.rows.append(Row(terms, low, high, origin))

    def add_relaxation_row(self, terms: Terms, low: int, high: int, origin: Origin) -> None:
        self.tick(1 + len(terms))
        self.relaxation_rows.append(Row(terms, low, high, origin))
        self.frozen.update(terms)

    def add_extension(self, extension: Extension) -> None:
        self.extensions.append(extension)
        self.frozen.update(extension.scope())

    def add_implication(
        self, switch: int, value: int, terms: Terms, high: int, origin: Origin
    ) -> None:
        """When the 0/1 variable `switch` is `value`, the terms add up to at most `high`.

        With the least big M that switches it off, the row propagates just as the implication.
        """
        excess = self.extent(terms)[1] - high
        if excess > 0:
            switched = dict(terms)
            add_term(switched, switch, excess if value else -excess)
            self.add_row(switched, -OPEN, high + excess * value, origin)

    def add_equivalence(self, switch: int, terms: Terms, high: int, origin: Origin) -> None:
        """The 0/1 variable `switch` is 1 exactly when the terms add up to at most `high`."""
        self.add_implication(switch, 1, terms, high, origin)
        self.add_implication(switch, 0, negated(terms), -high - 1, origin)

    def sum_equals(self, terms: Terms, value: int, origin: Origin) -> int:
        """A new 0/1 variable that is 1 exactly when the terms add up to `value`."""
        below, equal, above = self.new_boolean(), self.new_boolean(), self.new_boolean()
        self.add_equivalence(below, terms, value - 1, origin)
        self.add_equivalence(above, negated(terms), -value - 1, origin)
        self.add_implication(equal, 1, terms, value, origin)
        self.add_implication(equal, 1, negated(terms), -value, origin)
        self.add_row({below: 1, equal: 1, above: 1}, 1, 1, origin)
        return equal

    def equals(self, variable: int, value: int, origin: Origin) -> int:
        """A 0/1 variable that is 1 exactly when `variable` is `value`. Making it 0 is a hole."""
        lower, upper = self.lower[variable], self.upper[variable]
        if not lower <= value <= upper or lower == upper:
            return self.new_variable(int(lower == value), int(lower == value))
        if variable not in self.encodings and self.can_encode(variable):
            self.encode(variable, is_private=False)
            first = self.encodings[variable].first
            ranks = {first + rank: rank for rank in range(upper - lower + 1)}
            self.add_relaxation_row(dict.fromkeys(ranks, 1), 1, 1, origin)
            self.add_relaxation_row(
                summed([*ranks.items(), (variable, -1)]), -lower, -lower, origin
            )
        if variable in self.encodings:
            return self.encodings[variable].first + value - self.encodings[variable].least
        if (variable, value) not in self._equalities:
            self._equalities[variable, value] = self.sum_equals({variable: 1}, value, origin)
        return self._equalities[variable, value]

    def can_encode(self, variable: int) -> bool:
        if variable in self.encodings:
            return True
        size = self.upper[variable] - self.lower[variable] + 1
        has_room = self._value_variable_count + size <= MOST_VALUE_VARIABLES
        return size <= WIDEST_ENCODED and has_room and not self.is_value_variable(variable)

    def is_value_variable(self, variable: int) -> bool:
        return variable >= self.model_size and any(
            0 <= variable - encoding.first < encoding.size for encoding in self.encodings.values()
        )

    def encode(self, variable: int, *, is_private: bool) -> None:
        size = self.upper[variable] - self.lower[variable] + 1
        first = len(self.lower)
        self.encodings[variable] = Encoding(self.lower[variable], size, first, is_private)
        self._value_variable_count += size
        self.tick(size)
        self.lower += [0] * size
        self.upper += [1] * size
        self.frozen.add(variable)
        if not is_private:
            self.frozen.update(range(first, first + size))

    @property
    def is_linear(self) -> bool:
        """Whether the rows are all the constraints there are, and nothing else reads a variable."""
        others = (self.distinct, self.disequalities, self.extensions, self.encodings, self.frozen)
        return not any(others)

    def view_bounds(self) -> Ints:
        """The lower bound of each view."""
        bounds = ints(2 * len(self.lower), 0)
        bounds[0::2] = to_ints(self.lower)
        bounds[1::2] = to_ints(map(neg, self.upper))
        return bounds

    def reaches(self) -> Floats:
        """By variable, the largest size of its values, or 1."""
        bounds = zip(self.lower, self.upper, strict=True)
        return array("d", [(high if high > -low else -low) or 1 for low, high in bounds])

    def flatten(self, *, all_fit: bool = False) -> None:
        """Moves the rows that fit the engine's integers to the matrix."""
        if not self.rows:
            return
        rows, self.rows = self.rows, []
        reaches = self.reaches()
        for start in range(0, len(rows), _ROWS_PER_TICK):
            self.tick(4 * _ROWS_PER_TICK)
            for row in rows[start : start + _ROWS_PER_TICK]:
                low, high = row.engine_sides()
                if all_fit:
                    self.matrix.add_row(row.terms, low, high)
                elif not self.matrix.add_row_within(row.terms, low, high, reaches):
                    self.rows.append(row)

    def model_values(self, values: list[int]) -> list[int]:
        """Undoes presolve on a solution."""
        if self.postsolve is None:
            return values[: self.model_size]
        return self.postsolve.expand(to_ints(values))[: self.restored_size]

    def representatives(self) -> list[Affine]:
        """What stands for each of the model's variables, if presolve made only aliases."""
        return [
            self.aliases.get(variable) or Affine(variable) for variable in range(self.model_size)
        ]
