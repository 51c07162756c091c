"""Restates a model for local search: which variables follow from others, and which form rings.

It works from the model, whose structure the program has lost. What it finds is only ever a hint,
so a constraint that it cannot hold is left out, for the engine to satisfy when it follows the hint.
"""

import operator
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import accumulate, chain
from typing import NamedTuple

from clp_cli.engine.arithmetic import INFINITY, Random
from clp_cli.engine.local.breakout import Breakout
from clp_cli.engine.local.invariants import PICK, SUM, TRUTH, Invariants
from clp_cli.model import (
    AllDifferent,
    Cardinality,
    Constraint,
    Element,
    Extensional,
    Lexicographic,
    Linear,
    Model,
    Operand,
    Pack,
    Reified,
)
from clp_cli.solver.lowering.program import Disequality, Terms, to_ints
from clp_cli.solver.lowering.scaling import integer_row

#: Stands in for a missing bound.
_FAR = 10**6
_LARGEST = 1 << 58
_MOST_NODES = 500_000
#: The most values to count, for each variable that can take them.
_SPARSEST = 200
#: The earlier kinds have the first claim to define a variable. Any other kind comes last.
_KINDS = (AllDifferent, Cardinality, Reified, Element, Pack, Extensional, Lexicographic, Linear)


class Unsuitable(Exception):
    """A constraint, or the whole model, is too large or of no kind that local search holds."""


class _Formula(NamedTuple):
    kind: int
    pairs: Sequence[tuple[int, int]]
    constant: int = 0
    intervals: Sequence[int] = ()


class _Counts(NamedTuple):
    nodes: range
    pairs: Sequence[tuple[int, int]]
    least: int


class _Ring(NamedTuple):
    """Variables that keep one constraint satisfied by only ever exchanging their values."""

    members: Sequence[int]
    #: Values that satisfy its constraint, in any order; and that constraint's nodes.
    values: list[int]
    rules: range


def _usable(bound: int | None, default: int) -> int:
    return default if bound is None or abs(bound) > _LARGEST else bound


class LocalModel:
    def __init__(self, model: Model, tick: Callable[[int], None]) -> None:
        self._model = model
        self._tick = tick
        self.lower = [_usable(it.lower, -_FAR) for it in model.variables]
        self.upper = [_usable(it.upper, _FAR) for it in model.variables]
        #: The nodes that are variables: the model's, and those of decompositions.
        self._variables = set(range(len(model.variables)))
        self.left_out: list[Constraint] = []
        self._formulas: dict[int, _Formula] = {}
        self._counts: list[_Counts] = []
        self._rings: list[_Ring] = []
        #: Variables that stay free, as they are in a permutation or the like.
        self._kept_free: set[int] = set()
        self._zero = self._new_node(0, 0)

    def translate(self) -> Iterator[int]:
        """Yields its work. Raises `Unsuitable`."""
        ranks: dict[type, int] = {kind: rank for rank, kind in enumerate(_KINDS)}
        parts = self._model.requirements()
        for part in sorted(parts, key=lambda part: ranks.get(type(part), len(ranks))):
            self._tick(10)
            self._add_or_leave_out(part)
            yield 2000 + 100 * len(part.scope())
        if len(self.left_out) == len(parts) > 0:
            raise Unsuitable
        self._break_cycles()
        yield 500 * len(self._formulas)

    def _add_or_leave_out(self, part: Constraint) -> None:
        nodes, formulas, counts, rings = map(
            len, (self.lower, self._formulas, self._counts, self._rings)
        )
        try:
            self._add(part)
        except Unsuitable:
            if len(self.lower) > _MOST_NODES and nodes > _MOST_NODES // 2:
                # It is the model that is too large, and not this constraint.
                raise
            self._variables.difference_update(range(nodes, len(self.lower)))
            del self.lower[nodes:], self.upper[nodes:], self._counts[counts:], self._rings[rings:]
            while len(self._formulas) > formulas:
                self._formulas.popitem()
            self.left_out.append(part)

    def _add(self, part: Constraint) -> None:
        match part:
            case AllDifferent():
                self._add_counts(self._pairs(part.operands), [], 1)
            case Cardinality():
                most = len(part.variables) if part.others_most is None else part.others_most
                self._add_counts([(each, 0) for each in part.variables], part.counts, most)
            case Reified():
                self._define(part.control, self._truth(part.row))
            case Element():
                self._add_element(part)
            case Pack():
                self._add_pack(part)
            case Extensional():
                self._add_table(part)
            case Lexicographic():
                self._add_order(part)
            case Linear():
                self._add_row(part)
            case _:
                if (decomposition := part.decompose(self)) is None:
                    raise Unsuitable
                for simpler in decomposition:
                    self._add(simpler)

    def new_variable(self, lower: int, upper: int) -> int:
        self._variables.add(node := self._new_node(lower, upper))
        return node

    def _new_node(self, low: int, high: int, formula: _Formula | None = None) -> int:
        self._tick(2)
        if len(self.lower) > _MOST_NODES:
            raise Unsuitable
        self.lower.append(max(-INFINITY, min(low, _LARGEST)))
        self.upper.append(max(-_LARGEST, min(high, INFINITY)))
        if formula:
            self._formulas[len(self.lower) - 1] = formula
        return len(self.lower) - 1

    def _width(self, node: int) -> int:
        return self.upper[node] - self.lower[node]

    def _pairs(self, operands: Sequence[Operand]) -> list[tuple[int, int]]:
        if any(abs(offset) > _LARGEST for _, offset in operands):
            raise Unsuitable
        return [(self._zero if each is None else each, offset) for each, offset in operands]

    def _sum(self, terms: Iterable[tuple[int, int]], constant: int = 0) -> _Formula:
        pairs = list(terms)
        size = sum(abs(c) * max(-self.lower[node], self.upper[node], 1) for node, c in pairs)
        if size + abs(constant) > _LARGEST:
            raise Unsuitable
        return _Formula(SUM, pairs, constant)

    def _truth(self, linear: Linear) -> _Formula:
        row = integer_row(linear)
        if isinstance(row, Disequality):
            ends = [-INFINITY, row.rhs, row.rhs + 1]
        else:
            ends = [row.low, max(row.low, row.high + 1)]
        intervals = [max(-INFINITY, min(end, INFINITY)) for end in ends]
        return self._sum(row.terms.items())._replace(kind=TRUTH, intervals=intervals)

    def _may_define(self, variable: int) -> bool:
        return variable not in self._formulas and variable not in self._kept_free

    def _define(self, variable: int, formula: _Formula) -> None:
        """Lets the variable follow the formula if it can, and otherwise asks them to be equal."""
        if self._may_define(variable):
            self._formulas[variable] = formula
        else:
            copy = self._new_node(self.lower[variable], self.upper[variable], formula)
            self._new_node(0, 0, self._sum([(copy, 1), (variable, -1)]))

    def _add_element(self, part: Element) -> None:
        selector, count = part.selector, len(part.entries)
        if not 1 <= self.lower[selector] <= self.upper[selector] <= count:
            selector = self._new_node(1, max(count, 1), self._sum([(selector, 1)]))
        entries = self._pairs(part.entries) or [(self._zero, 0)]
        self._define(part.result, _Formula(PICK, [(selector, 0), *entries]))

    def _add_pack(self, part: Pack) -> None:
        for item in part.items:
            last = part.first_bin + len(part.loads) - 1
            self._new_node(part.first_bin, last, self._sum([(item, 1)]))
        for number, load in enumerate(part.loads, part.first_bin):
            held = (_Formula(TRUTH, [(it, 1)], 0, (number, number + 1)) for it in part.items)
            flags = [self._new_node(0, 1, formula) for formula in held]
            self._define(load, self._sum(zip(flags, part.sizes, strict=True)))

    def _add_table(self, part: Extensional) -> None:
        """Each combination of values has a number, and the listed ones are the intervals."""
        sizes = [self._width(variable) + 1 for variable in part.variables]
        strides = list(accumulate([1, *sizes], operator.mul))[:-1]
        formula = self._sum(zip(part.variables, strides, strict=True))
        ranges = [range(self.lower[each], self.upper[each] + 1) for each in part.variables]
        fitting = (row for row in part.tuples if all(map(operator.contains, ranges, row)))
        codes = sorted(sum(map(operator.mul, row, strides)) for row in fitting)
        self._tick(2 * len(part.tuples))
        intervals = [end for code in codes for end in (code, code + 1)]
        self._new_node(1, 1, formula._replace(kind=TRUTH, intervals=intervals))

    def _add_order(self, part: Lexicographic) -> None:
        """From the last place back, a node says whether the order holds from there on."""
        holds = self._new_node(int(not part.strict), int(not part.strict))
        for left, right in zip(reversed(part.left), reversed(part.right), strict=True):
            lead = self._sum([(right, 2), (left, -2), (holds, 1)])
            holds = self._new_node(0, 1, lead._replace(kind=TRUTH, intervals=[1]))
        self._new_node(1, 1, self._sum([(holds, 1)]))

    def _add_row(self, linear: Linear) -> None:
        row = integer_row(linear)
        if isinstance(row, Disequality) or row.low > row.high:
            self._new_node(1, 1, self._truth(linear))
            return
        terms = row.terms
        if row.low == row.high and (target := self._defined_by(terms)) is not None:
            sign = terms.pop(target)
            rest = ((variable, -sign * c) for variable, c in terms.items())
            self._define(target, self._sum(rest, sign * row.low))
            return
        node = self._new_node(row.low, row.high, self._sum(terms.items()))
        is_choice = row.low == row.high and set(terms.values()) == {1} and 0 < row.low < len(terms)
        if is_choice and all((self.lower[each], self.upper[each]) == (0, 1) for each in terms):
            values = [int(place < row.low) for place in range(len(terms))]
            self._rings.append(_Ring(list(terms), values, range(node, node + 1)))

    def _defined_by(self, terms: Terms) -> int | None:
        """The variable that an equality defines: its widest, and a tie counts only in a pair."""
        widths = sorted(map(self._width, terms))
        least = widths[-2] + (len(terms) > 2) if len(terms) > 1 else INFINITY
        units = (each for each, c in terms.items() if abs(c) == 1 and self._may_define(each))
        return max((each for each in units if self._width(each) >= least), default=None)

    def _add_counts(
        self, pairs: list[tuple[int, int]], counts: Sequence[tuple[int, int, int]], usual: int
    ) -> None:
        if not pairs:
            return
        least = min(self.lower[node] + offset for node, offset in pairs)
        span = range(least, max(self.upper[node] + offset for node, offset in pairs) + 1)
        if span.stop - span.start > _SPARSEST * len(pairs):
            raise Unsuitable
        limits = {value: (low, high) for value, low, high in counts if value in span}
        first = len(self.lower)
        for value in span:
            self._new_node(*limits.get(value, (0, usual)))
        nodes = range(first, len(self.lower))
        self._counts.append(_Counts(nodes, pairs, least))
        # Exchanges are enough where the counts can hardly vary.
        ends = (self.upper, self.lower)
        tight = next((end for end in ends if sum(end[first:]) == len(pairs)), None)
        if tight and not any(offset for _, offset in pairs):
            values = Counter(dict(zip(span, tight[first:], strict=True))).elements()
            self._rings.append(_Ring([node for node, _ in pairs], list(values), nodes))
            self._kept_free.update(self._rings[-1].members)

    def _break_cycles(self) -> None:
        """A variable whose formula depends on itself becomes free, and must equal the formula."""
        is_open: dict[int, bool] = {}
        looped = set()
        for root in self._formulas:
            self._tick(3)
            path = [] if root in is_open else [(root, iter(self._formulas[root].pairs))]
            while path:
                node, inputs = path[-1]
                is_open[node] = True
                for other, _ in inputs:
                    if is_open.get(other):
                        looped.add(other)
                    elif other not in is_open and other in self._formulas:
                        path.append((other, iter(self._formulas[other].pairs)))
                        break
                else:
                    is_open[path.pop()[0]] = False
        self._kept_free |= looped
        for node in sorted(looped):
            self._define(node, self._formulas.pop(node))

    def start(self, random: Random) -> tuple[Invariants, Breakout]:
        """At a random point that keeps the rings, as far as their members' domains allow."""
        network = Invariants(to_ints(self.lower), to_ints(self.upper))
        for node, (kind, pairs, constant, intervals) in self._formulas.items():
            self._tick(3 + len(pairs) // 4)
            network.define(node, kind, to_ints(chain(*pairs)), constant, to_ints(intervals))
            if kind == SUM and pairs:
                network.weights[node] = len(pairs) / max(sum(abs(c) for _, c in pairs), 1)
        for nodes, pairs, least in self._counts:
            network.define_counts(nodes.start, len(nodes), to_ints(chain(*pairs)), least)
        free = self._variables.difference(self._formulas)
        for node in sorted(free):
            network.assign(node, self.lower[node] + random.below(min(self._width(node), _FAR) + 1))
        search = Breakout(network, random)
        for members, values, rules in self._rings:
            if len(free.intersection(members)) == len(members):
                free.difference_update(members)
                search.add_ring(to_ints(members))
                self._deal(network, members, sorted(values, key=lambda _: random.fraction()))
                for node in rules:
                    search.is_ring_rule[node] = 1
        network.settle()
        return network, search

    def _deal(self, network: Invariants, members: Sequence[int], values: list[int]) -> None:
        for member in sorted(members, key=self._width):
            self._tick(1 + len(values) // 20)
            domain = range(self.lower[member], self.upper[member] + 1)
            if (value := next(filter(domain.__contains__, values), None)) is not None:
                values.remove(value)
                network.assign(member, value)
