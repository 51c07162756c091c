"""A model as a file states it, and the integer model that this stands for."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, repeat
from math import ceil, floor

from clp_cli.base.deadline import polling
from clp_cli.base.errors import DataError, SemanticError
from clp_cli.base.limits import MAX_COLUMNS
from clp_cli.base.numerals import Infinite, Number, simplest
from clp_cli.base.text import counted, listed, printable
from clp_cli.inputs.bulk import records
from clp_cli.model import Constraint, Linear, Model, Objective, Origin, Reified, Relation, Variable
from clp_cli.tables.table import ReadOptions

ABOVE_ALL = Infinite.with_sign(1)
BELOW_ALL = Infinite.with_sign(-1)

_STAND_INS = ("ONE_VAR_CONSTANT", "__dummy")


def rows_between(
    variables: Sequence[int],
    coefficients: Sequence[Number],
    least: Number,
    most: Number,
    origin: Origin,
) -> list[Linear]:
    """The rows that hold a sum between two sides. They share its terms."""
    if least == ABOVE_ALL or most == BELOW_ALL:
        return [Linear((), (), ">=", 1, origin)]
    sides: dict[Relation, Number] = {"=": least} if least == most else {">=": least, "<=": most}
    return [
        Linear(variables, coefficients, relation, simplest(side), origin)
        for relation, side in sides.items()
        if type(side) is not Infinite
    ]


class Draft:
    """A reader fills the lists, which have an item per column, and the rows."""

    def __init__(self, name: str, options: ReadOptions) -> None:
        self._name = name
        self._options = options
        self.names: list[str] = []
        self.lower: list[Number] = []
        self.upper: list[Number] = []
        self.is_integer: list[int] = []
        #: The columns that may be 0 as well as within their bounds.
        self.semi: set[int] = set()
        self.rows: list[Linear] = []
        self.objective: Objective | None = None

    def model(self) -> Model:
        if not self.names:
            raise DataError(f"{self._name} has no variables.")
        if len(self.names) > MAX_COLUMNS:
            raise DataError(f"{self._name} has over {MAX_COLUMNS:,} variables, which is the limit.")
        if not all(self.is_integer):
            self._fix_stand_ins()
            self._fold_range_columns()
            self._refuse_continuous()
        variables = self._variables()
        switches = list(self._semi_integers(variables))
        objective = self.objective
        if objective and not (objective.variables or objective.constant):
            # Both formats need an objective, so this is how they say that there is none.
            objective = None
        return Model(variables, [*self.rows, *switches] if switches else self.rows, objective)

    def warn_of_replaced_bounds(self, columns: Iterable[int]) -> None:
        if names := [self.names[column] for column in dict.fromkeys(columns)]:
            self._options.warning(
                f"{self._name}: a bound is given twice, and the later one counts, for "
                f"{listed(names)}."
            )

    def _continuous(self) -> list[int]:
        """One that can only take a whole value is as good as an integer."""
        columns = enumerate(zip(self.is_integer, self.lower, self.upper, strict=True))
        return [
            column
            for column, (is_integer, lower, upper) in columns
            if not (is_integer or (lower == upper and lower.denominator == 1))
        ]

    def _refuse_continuous(self) -> None:
        if names := [self.names[column] for column in self._continuous()]:
            raise SemanticError(
                f"{self._name} has {counted(len(names), 'continuous variable')}: {listed(names)}. "
                "clp solves only for integers. If whole values will do, declare them integer: "
                "under General in an LP file; in MPS, between INTORG and INTEND markers, and with "
                "a PL bound if they have no other, since they would then be 0 or 1."
            )

    def _fix_stand_ins(self) -> None:
        """For a constant or an empty row, Pyomo and PuLP add a column that its own row fixes."""
        columns = {at for at in self._continuous() if self.names[at] in _STAND_INS}
        for variables, coefficients, relation, value, _ in self.rows if columns else ():
            if len(variables) == 1 and variables[0] in columns and relation == "=":
                self.is_integer[variables[0]] |= coefficients[0] == 1 and value.denominator == 1

    def _fold_range_columns(self) -> None:
        """CPLEX, Gurobi and GLPK write a ranged row as an equality with a slack column."""
        slacks = {at for at in self._continuous() if self.names[at].startswith(("Rg", "~r_"))}
        if not slacks:
            return
        uses = Counter(chain.from_iterable(row.variables for row in self.rows))
        uses.update(self.objective.variables if self.objective else ())
        slacks = {column for column in slacks - self.semi if uses[column] == 1}
        rows, folded = [], set()
        for row in self.rows:
            self._options.poll()
            own = slacks.intersection(row.variables)
            if row.relation == "=" and len(own) == 1:
                folded |= own
                rows += self._without_slack(row, own.pop())
            else:
                rows.append(row)
        self.rows = rows
        self._keep_columns([at for at in range(len(self.names)) if at not in folded])

    def _without_slack(self, row: Linear, slack: int) -> list[Linear]:
        terms = dict(zip(row.variables, row.coefficients, strict=True))
        weight = -terms.pop(slack)
        ends = [
            Infinite.with_sign(1 if weight * bound > 0 else -1)
            if type(bound) is Infinite
            else row.rhs + weight * bound
            for bound in (self.lower[slack], self.upper[slack])
        ]
        least, most = ends if weight > 0 else ends[::-1]
        return rows_between(tuple(terms), tuple(terms.values()), least, most, row.origin)

    def _keep_columns(self, kept: list[int]) -> None:
        moved = {old: new for new, old in enumerate(kept)}

        def renumbered(variables: Sequence[int]) -> tuple[int, ...]:
            self._options.poll()
            return tuple(map(moved.__getitem__, variables))

        self.rows = [row._replace(variables=renumbered(row.variables)) for row in self.rows]
        if self.objective:
            self.objective = self.objective._replace(variables=renumbered(self.objective.variables))
        self.semi = set(renumbered(list(self.semi)))
        self.names = [self.names[column] for column in kept]
        self.lower = [self.lower[column] for column in kept]
        self.upper = [self.upper[column] for column in kept]
        self.is_integer = [self.is_integer[column] for column in kept]

    def _variables(self) -> list[Variable]:
        origin = Origin(f"the bounds in {self._name}")
        for bounds, wrong in ((self.lower, ABOVE_ALL), (self.upper, BELOW_ALL)):
            if wrong in bounds:
                name = printable(self.names[bounds.index(wrong)])
                raise DataError(f"{self._name}: {name} has an infinite bound of the wrong sign.")
        least = {it: None if it == BELOW_ALL else ceil(it) for it in set(self.lower)}
        most = {it: None if it == ABOVE_ALL else floor(it) for it in set(self.upper)}
        lowers, uppers = map(least.__getitem__, self.lower), map(most.__getitem__, self.upper)
        made = records(Variable, self.names, lowers, uppers, repeat(origin), repeat(origin))
        return list(polling(made, self._options.poll))

    def _semi_integers(self, variables: list[Variable]) -> Iterator[Constraint]:
        """Widens each one's domain to 0. Where that leaves a gap, a new 0/1 variable bridges it."""
        taken, added = {name.upper() for name in self.names} if self.semi else set(), []
        for column in sorted(self.semi):
            self._options.poll()
            name, lower, upper, origin, _ = variable = variables[column]
            if lower is not None and upper is not None and lower > upper:
                variables[column] = variable._replace(lower=0, upper=0)
                continue
            variables[column] = variable._replace(
                lower=lower and min(lower, 0), upper=upper and max(upper, 0)
            )
            sign, near, far = (1, lower, upper) if (lower or 0) > 0 else (-1, upper, lower)
            if near is None or sign * near <= 1:
                continue
            switch_name = f"{name}_on"
            while switch_name.upper() in taken:
                switch_name += "_"
            taken.add(switch_name.upper())
            added.append(switch_name)
            pair = (column, len(variables))
            variables.append(Variable(switch_name, 0, 1, origin, origin))
            origin = Origin(origin.place, switch_name)
            yield Linear(pair, (sign, -sign * near), ">=", 0, origin)
            if far is None:
                yield Reified(pair[1], Linear((column,), (sign,), ">=", 1, origin), origin)
            else:
                yield Linear(pair, (sign, -sign * far), "<=", 0, origin)
        if added:
            self._options.note(
                f"{self._name}: a semi-integer variable gets a 0/1 variable that says whether it "
                f"is other than 0: {listed(added)}."
            )
