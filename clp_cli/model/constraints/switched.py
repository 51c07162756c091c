"""Half reification: `control` is 0 or 1, and while it equals `when`, the constraint holds.

A row is switched by a big M, and a kind with a decomposition part by part. Any other kind holds
on copies of its variables, which equal them while it is on and else rest on a known solution.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, Self, cast

from clp_cli.base.numerals import Number
from clp_cli.model.base import Operand, Origin, Values, variables_among
from clp_cli.model.constraints import Comparisons, Constraint, Space
from clp_cli.model.constraints.linear import COMPARISONS, Linear, Relation
from clp_cli.model.constraints.reified import Reified
from clp_cli.model.notation import Notation


class _Fields(NamedTuple):
    control: int
    constraint: Constraint
    when: int = 1
    origin: Origin = Origin()


class Switched(_Fields, Constraint):
    def scope(self) -> Sequence[int]:
        return (self.control, *self.constraint.scope())

    def holds(self, values: Values) -> bool:
        state = values[self.control]
        return self.constraint.holds(values) if state == self.when else state == 1 - self.when

    def renumbered(self, new: Mapping[int, int]) -> Self:
        return self._replace(control=new[self.control], constraint=self.constraint.renumbered(new))

    def implied_rows(self) -> list[Linear]:
        return [self._row([self.control], [1], ">=", 0), self._row([self.control], [1], "<=", 1)]

    def decompose(self, space: Space) -> Iterator[Constraint]:
        if space.lower[self.control] < 0 or space.upper[self.control] > 1:
            yield from self.implied_rows()
        first = len(space.lower)
        if isinstance(self.constraint, Linear):
            yield from self._big_m(self.constraint, space)
        elif (decomposition := self.constraint.decompose(space)) is not None:
            parts = list(decomposition)
            # While it is off nothing else settles the new variables, and listings would repeat.
            idle = [self._off(it, space.lower[it]) for it in range(first, len(space.lower))]
            yield from (*idle, *(self._replace(constraint=part) for part in parts))
        else:
            yield from self._through_copies(space)

    def _row(
        self, variables: Sequence[int], weights: Sequence[Number], relation: Relation, rhs: Number
    ) -> Linear:
        return Linear(variables, weights, relation, rhs, self.origin)

    def _off(self, variable: int, value: int) -> Self:
        """Holds the variable at the value while the switch is off."""
        return self._replace(constraint=self._row([variable], [1], "=", value), when=1 - self.when)

    def _big_m(self, row: Linear, space: Space) -> Iterator[Constraint]:
        sign = 1 if self.when else -1
        if row.relation == "<>":
            truth = space.new_variable(0, 1)
            yield Reified(truth, row, self.origin)
            yield self._row([truth, self.control], [1, -sign], ">=", 1 - self.when)
            return
        terms = zip(row.variables, row.coefficients, strict=True)
        ends = [(weight * space.lower[it], weight * space.upper[it]) for it, weight in terms]
        least, most = sum(map(min, ends)), sum(map(max, ends))
        sides: Sequence[Relation] = ("<=", ">=") if row.relation == "=" else (row.relation,)
        for side in sides:
            worst = most if side[0] == "<" else least
            if not COMPARISONS[side](worst, row.rhs):
                # While the switch is off, the right-hand side moves by this much.
                move = worst - row.rhs + {"<": 1, ">": -1}.get(side, 0)
                weights, rhs = [*row.coefficients, sign * move], row.rhs + self.when * move
                yield self._row([*row.variables, self.control], weights, side, rhs)

    def _through_copies(self, space: Space) -> list[Constraint]:
        links: list[Constraint] = []
        rests: dict[int, int] = defaultdict(int)

        def copy(operand: Operand, rest: int) -> int:
            old, offset = operand
            if old is None and (offset, rest) == (self.when, 1 - self.when):
                rests[self.control] = rest
                return self.control
            low, high = (0, 0) if old is None else (space.lower[old], space.upper[old])
            new = space.new_variable(min(low + offset, rest), max(high + offset, rest))
            pair = [new, *variables_among([operand])]
            equal = self._row(pair, [1, -1][: len(pair)], "=", offset)
            links.extend((self._replace(constraint=equal), self._off(new, rest)))
            rests[new] = rest
            return new

        copied = self.constraint.on_copies(copy)
        assert copied is not None, "a kind needs `decompose` or `on_copies`"
        if copied.holds(cast(Values, rests)):
            return [*links, copied]
        # Nothing satisfies the constraint, so the switch is off.
        return [*links, self._row([self.control], [1], "=", 1 - self.when)]

    def comparisons(self) -> Comparisons:
        return self.constraint.comparisons()

    def text(self, notation: Notation) -> str:
        return (
            f"if {notation.names[self.control]} = {self.when}: ({self.constraint.text(notation)})"
        )

    def violation(self, values: Values, notation: Notation) -> str:
        state = f"{notation.names[self.control]} is {values[self.control]}"
        if values[self.control] != self.when:
            return f"{state}, outside 0 to 1"
        return f"{state}, and {self.constraint.violation(values, notation)}"
