"""Eliminates variables from the rows, to settle what no search through their values could.

Equalities are solved exactly over the integers, as in Pugh's Omega test (1991). The variables left
are projected out of the inequalities (Fourier-Motzkin), which can only add solutions.
"""

import math
from collections import defaultdict
from typing import Literal, NamedTuple

from clp_cli.model import Constraint, Linear, Model, Variable
from clp_cli.solver.control import Infeasible
from clp_cli.solver.lowering.passes import Lowering
from clp_cli.solver.lowering.program import Terms, add_term, negated

#: Terms that elimination may write: before any search, and when a verdict depends on it.
_QUICK_BUDGET = 10_000
_FULL_BUDGET = 300_000
_MOST_BITS = 500


class _Fact(NamedTuple):
    terms: Terms
    relation: Literal["=", "<=", "<>"]
    rhs: int


class _TooLarge(Exception):
    pass


class _System:
    """Raises Infeasible as soon as it holds a fact that is plainly false."""

    def __init__(self, lowering: Lowering, targets: set[int], budget: int) -> None:
        self.facts: dict[int, _Fact] = {}
        self._targets = targets
        self._budget = budget
        self._control = lowering.control
        self._uses: dict[int, list[int]] = defaultdict(list)
        self._count = 0

    def add(self, fact: _Fact) -> None:
        terms, relation, rhs = fact
        self._budget -= 2 + len(terms)
        if self._budget < 0 or max(map(abs, [rhs, *terms.values()])).bit_length() > _MOST_BITS:
            raise _TooLarge
        if not terms:
            if not {"=": rhs == 0, "<=": rhs >= 0, "<>": rhs != 0}[relation]:
                raise Infeasible
            return
        divisor = math.gcd(*terms.values())
        if rhs % divisor and relation != "<=":
            self.add(_Fact({}, relation, 1))
            return
        self._count += 1
        whole = {variable: coefficient // divisor for variable, coefficient in terms.items()}
        self.facts[self._count] = _Fact(whole, relation, rhs // divisor)
        for variable in self._targets.intersection(terms):
            self._uses[variable].append(self._count)

    def _take(self, variable: int) -> list[_Fact]:
        self._control.poll()
        return [self.facts.pop(key) for key in self._uses.pop(variable, ()) if key in self.facts]

    def solve_equalities(self) -> None:
        key = 0
        while key < self._count:
            key += 1
            fact = self.facts.get(key)
            if fact is None or fact.relation != "=":
                continue
            free = sorted(self._targets.intersection(fact.terms), key=lambda v: abs(fact.terms[v]))
            size = fact.terms[free[0]] if free else 0
            if abs(size) == 1:
                self._substitute(
                    free[0], {v: -size * c for v, c in fact.terms.items()}, size * fact.rhs
                )
            elif len(free) > 1:
                # A step of Euclid's algorithm: a change of variables that loses no integer point.
                self._substitute(free[0], {v: -(fact.terms[v] // size) for v in free[1:]}, 0)

    def _substitute(self, variable: int, change: Terms, constant: int) -> None:
        """Replaces the variable by itself plus `change` plus the constant."""
        for terms, relation, rhs in self._take(variable):
            self.add(
                _Fact(
                    _combined(terms, 1, change, terms[variable]),
                    relation,
                    rhs - terms[variable] * constant,
                )
            )

    def project(self) -> None:
        for variable in sorted(self._targets, key=lambda v: (len(self._uses[v]), v)):
            sides = [fact for fact in self._take(variable) if fact.relation != "<>"]
            sides += [_Fact(negated(f.terms), "<=", -f.rhs) for f in sides if f.relation == "="]
            falling = [side for side in sides if side.terms[variable] < 0]
            for first in (side for side in sides if side.terms[variable] > 0):
                for second in falling:
                    up, down = first.terms[variable], -second.terms[variable]
                    terms = _combined(first.terms, down, second.terms, up)
                    self.add(_Fact(terms, "<=", down * first.rhs + up * second.rhs))


def _combined(first: Terms, first_weight: int, second: Terms, second_weight: int) -> Terms:
    terms = {variable: first_weight * coefficient for variable, coefficient in first.items()}
    for variable, coefficient in second.items():
        add_term(terms, variable, second_weight * coefficient)
    return terms


def _load(system: _System, lowering: Lowering, targets: set[int], *, inequalities: bool) -> None:
    for row in lowering.known_rows:
        if row.low == row.high:
            system.add(_Fact(row.terms, "=", row.high))
            continue
        if inequalities and row.has_high:
            system.add(_Fact(row.terms, "<=", row.high))
        if inequalities and row.has_low:
            system.add(_Fact(negated(row.terms), "<=", -row.low))
    for terms, rhs, _ in lowering.disequalities:
        system.add(_Fact(terms, "<>", rhs))
    for variable in sorted(targets) if inequalities else ():
        if (lower := lowering.domains.lower[variable]) is not None:
            system.add(_Fact({variable: -1}, "<=", -lower))
        if (upper := lowering.domains.upper[variable]) is not None:
            system.add(_Fact({variable: 1}, "<=", upper))


def refute_quickly(lowering: Lowering) -> None:
    """Raises Infeasible on a contradiction that a little elimination shows."""
    everything = set(range(len(lowering.domains.lower)))
    is_small = sum(len(row.terms) for row in lowering.known_rows) < _QUICK_BUDGET // 20
    system = _System(lowering, everything, _QUICK_BUDGET)
    try:
        _load(system, lowering, everything, inequalities=is_small)
        system.solve_equalities()
        system.project()
    except _TooLarge:
        return


def bounded_projection(lowering: Lowering) -> Model | None:
    """A model with no unbounded variable that has a solution if the given one has.

    None means that it grew too large. Raises Infeasible if it plainly has no solution.
    """
    domains = lowering.domains
    endless = set(domains.unbounded())
    size = sum(2 + len(row.terms) for row in lowering.known_rows) + 4 * len(lowering.disequalities)
    system = _System(lowering, endless, _FULL_BUDGET + 2 * size)
    try:
        _load(system, lowering, endless, inequalities=True)
        system.solve_equalities()
        system.project()
    except _TooLarge:
        return None
    constraints: list[Constraint] = [
        Linear(tuple(terms), tuple(terms.values()), relation, rhs)
        for terms, relation, rhs in system.facts.values()
    ]
    constraints += [other for other in lowering.others if endless.isdisjoint(other.scope())]
    variables = [
        Variable("", 0, 0) if place in endless else Variable("", lower, upper)
        for place, (lower, upper) in enumerate(zip(domains.lower, domains.upper, strict=True))
    ]
    return Model(variables, constraints)
