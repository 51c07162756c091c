"""Restates a model with only =, <= and >= rows, whose numbers a double can hold."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from math import ceil, floor, gcd, lcm
from typing import NamedTuple

from clp_cli.base.errors import SemanticError
from clp_cli.base.numerals import LARGEST_EXACT_DOUBLE, decimal_places
from clp_cli.base.text import listed
from clp_cli.model import Linear, Model, Number, Origin, Variable
from clp_cli.model.notation import Notation
from clp_cli.procedure.answers.export.names import Names
from clp_cli.procedure.context import Context

#: Solvers take a value within about 1e-6 of an integer for that integer. With a larger
#: coefficient on a switch, that slip is enough to let a disequality's two sides be equal.
_LARGEST_SAFE_SWITCH = 10**6
_BOUND_PASSES = 20

_Terms = dict[int, Number]


class Row(NamedTuple):
    name: str
    terms: _Terms
    #: "=", "<=" or ">=".
    relation: str
    rhs: Number


class Program(NamedTuple):
    """Every column is an integer, and no column's bounds cross."""

    columns: list[Variable]
    rows: list[Row]
    objective_name: str
    costs: _Terms
    maximize: bool


def integer_program(model: Model, names: Names, context: Context) -> Program:
    rows = _linear_rows(model)
    objective = model.objective
    wanted = [objective.origin.name if objective else "", *(row.origin.name for row in rows)]
    objective_name, *row_names = names.users("row", wanted)
    builder = _Builder(model, names, context)
    plain: list[Row] = []
    for number, (row, name) in enumerate(zip(rows, row_names, strict=True), 1):
        context.deadline.poll()
        plain.append(_plain(row, name or names.fresh("row", f"row{number}")))
    if any(row.relation == "<>" for row in plain):
        builder.derive_bounds(plain, context.deadline.poll)
    for row, restated in zip(rows, plain, strict=True):
        context.deadline.poll()
        builder.add(restated, row.origin)
    builder.uncross_bounds()
    costs = _merged(objective.variables, objective.coefficients) if objective else {}
    constant = objective.constant if objective else 0
    _require_doubles([*costs.values(), constant], "the objective")
    if constant:
        # Readers drop the formats' own ways to give a constant, refuse them or flip the sign.
        costs[len(builder.columns)] = constant
        builder.columns.append(Variable(names.fresh("variable", "objective_constant"), 1, 1))
    name = objective_name or names.fresh("row", "objective")
    maximize = bool(objective and objective.maximize)
    return Program(builder.columns, builder.rows, name, costs, maximize)


def _linear_rows(model: Model) -> list[Linear]:
    others = [part for part in model.constraints if not isinstance(part, Linear)]
    if others:
        notation = Notation(model.variables)
        kinds = [part.text(notation).split()[0].upper() for part in others]
        refused = [f"{kind} at {part.origin}" for kind, part in zip(kinds, others, strict=True)]
        raise SemanticError(f"Only linear rows can be exported, and not {listed(refused)}.")
    return [part for part in model.requirements() if isinstance(part, Linear)]


def _merged(variables: Sequence[int], coefficients: Sequence[Number]) -> _Terms:
    terms: _Terms = {}
    for variable, coefficient in zip(variables, coefficients, strict=True):
        terms[variable] = terms.get(variable, 0) + coefficient
    return {variable: value for variable, value in terms.items() if value}


def _plain(row: Linear, name: str) -> Row:
    """The row as written if decimals can say it, else in coprime integers with no strictness."""
    terms = _merged(row.variables, row.coefficients)
    numbers = [*terms.values(), row.rhs]
    if row.relation in ("=", "<=", ">=") and None not in map(decimal_places, numbers):
        return Row(name, terms, row.relation, row.rhs)
    common = lcm(*(value.denominator for value in terms.values()))
    scale = Fraction(common, gcd(*(int(value * common) for value in terms.values())) or 1)
    if row.relation == "=":
        scale *= (row.rhs * scale).denominator
    terms = {variable: int(value * scale) for variable, value in terms.items()}
    rhs = row.rhs * scale
    if row.relation in ("<", "<="):
        return Row(name, terms, "<=", ceil(rhs) - 1 if row.relation == "<" else floor(rhs))
    if row.relation in (">", ">="):
        return Row(name, terms, ">=", floor(rhs) + 1 if row.relation == ">" else ceil(rhs))
    return Row(name, terms, row.relation, rhs)


def _require_doubles(numbers: Sequence[Number], what: str) -> None:
    if any(not -LARGEST_EXACT_DOUBLE <= value <= LARGEST_EXACT_DOUBLE for value in numbers):
        raise SemanticError(
            f"{what[0].upper()}{what[1:]} cannot be exported: stated exactly, it needs a number "
            f"above 2^53, which other solvers would round. Use smaller numbers or fewer decimals."
        )


class _Builder:
    def __init__(self, model: Model, names: Names, context: Context) -> None:
        self._model = model
        self._names = names
        self._log = context.log
        self._warned = False
        given = names.users("variable", [variable.name for variable in model.variables])
        self.columns: list[Variable] = []
        self.rows: list[Row] = []
        for variable, name in zip(model.variables, given, strict=True):
            context.deadline.poll()
            self.columns.append(variable._replace(name=name))
            sides = [variable.lower or 0, variable.upper or 0]
            _require_doubles(sides, f"the domain of {variable.name}")
        #: The declared bounds, and then those that the rows imply where none is declared.
        self._lower = [variable.lower for variable in model.variables]
        self._upper = [variable.upper for variable in model.variables]

    def derive_bounds(self, rows: Sequence[Row], poll: Callable[[], None]) -> None:
        for _ in range(_BOUND_PASSES):
            unknown = self._lower.count(None) + self._upper.count(None)
            for terms, rhs in _upper_limits(rows) if unknown else ():
                poll()
                self._derive_from(terms, rhs)
            if self._lower.count(None) + self._upper.count(None) == unknown:
                return

    def _derive_from(self, terms: _Terms, rhs: Number) -> None:
        least = {variable: self._least(variable, value) for variable, value in terms.items()}
        endless = [variable for variable, value in least.items() if value is None]
        room = rhs - sum(value for value in least.values() if value is not None)
        for variable in terms if not endless else endless if len(endless) == 1 else ():
            limit = Fraction(room + (least[variable] or 0)) / terms[variable]
            if terms[variable] > 0 and self._upper[variable] is None:
                self._upper[variable] = floor(limit)
            elif terms[variable] < 0 and self._lower[variable] is None:
                self._lower[variable] = ceil(limit)

    def _least(self, variable: int, coefficient: Number) -> Number | None:
        bound = (self._lower if coefficient > 0 else self._upper)[variable]
        return None if bound is None else coefficient * bound

    def _extreme(self, terms: _Terms, sign: int) -> Number | None:
        """The row's least activity for a sign of 1, and its greatest for -1."""
        parts = [self._least(variable, sign * value) for variable, value in terms.items()]
        return None if None in parts else sign * sum(filter(None, parts))

    def add(self, row: Row, origin: Origin) -> None:
        for new in self._disequality(row, origin) if row.relation == "<>" else [row]:
            _require_doubles([*new.terms.values(), new.rhs], f"the row {origin}")
            self.rows.append(new)

    def _disequality(self, row: Row, origin: Origin) -> list[Row]:
        """A 0/1 switch picks the side: 0 holds the sum below the value, and 1 above it."""
        name, terms, _, value = row
        if value.denominator != 1:
            return []
        least, most = self._extreme(terms, 1), self._extreme(terms, -1)
        if least is not None and least >= value:
            return [Row(name, terms, ">=", value + 1)]
        if most is not None and most <= value:
            return [Row(name, terms, "<=", value - 1)]
        if least is None or most is None:
            endless = [
                self._model.variables[variable].name
                for variable in terms
                if None in (self._lower[variable], self._upper[variable])
            ]
            raise SemanticError(
                f"The disequality at {origin} cannot be exported while its variables are "
                f"unbounded. Give both bounds to {listed(endless)}."
            )
        if most - least > _LARGEST_SAFE_SWITCH and not self._warned:
            self._warned = True
            self._log.warning(
                f"The disequality at {origin} ranges so widely that another solver's tolerance may "
                f"let it be broken. Tighten its bounds, or check the answer with --verify."
            )
        switch = len(self.columns)
        self.columns.append(Variable(self._names.fresh("variable", f"{name}_side"), 0, 1))
        below, above = (self._names.fresh("row", f"{name}_{side}") for side in ("below", "above"))
        return [
            Row(below, terms | {switch: value - 1 - most}, "<=", value - 1),
            Row(above, terms | {switch: least - 1 - value}, ">=", least),
        ]

    def uncross_bounds(self) -> None:
        """Readers reject or repair crossed bounds, so one of the two becomes a row."""
        for index, (name, lower, upper, *_) in enumerate(self.columns):
            if lower is not None and upper is not None and lower > upper:
                self.columns[index] = Variable(name, lower, None)
                row_name = self._names.fresh("row", f"{name}_upper")
                self.rows.append(Row(row_name, {index: 1}, "<=", upper))


def _upper_limits(rows: Sequence[Row]) -> Iterator[tuple[_Terms, Number]]:
    """Each row's `sum <= rhs` forms."""
    for _, terms, relation, rhs in rows:
        if relation in ("=", "<="):
            yield terms, rhs
        if relation in ("=", ">="):
            yield {variable: -value for variable, value in terms.items()}, -rhs
