"""Gives the sections of an LP file, in CPLEX's format, their meaning."""

from clp_cli.base.errors import DataError
from clp_cli.base.numerals import Number, simplest
from clp_cli.base.text import quoted
from clp_cli.inputs.model_files.draft import ABOVE_ALL, BELOW_ALL, Draft, rows_between
from clp_cli.inputs.model_files.lp_scanner import LpScanner, shifted
from clp_cli.inputs.model_files.text import Text
from clp_cli.model import Model, Objective, Origin, Relation
from clp_cli.tables.table import ReadOptions

_MIRRORED: dict[Relation, Relation] = {"<=": ">=", ">=": "<=", "=": "="}


def read_lp(text: Text, options: ReadOptions) -> Model:
    reader = _Reader(text, options)
    text.data.clear()
    return reader.model()


def _nonzero(terms: dict[int, Number]) -> tuple[tuple[int, ...], tuple[Number, ...]]:
    if not all(terms.values()):
        terms = {column: value for column, value in terms.items() if value}
    return tuple(terms), tuple(map(simplest, terms.values()))


class _Reader:
    def __init__(self, text: Text, options: ReadOptions) -> None:
        self._name = text.name
        self._options = options
        self._scanner = LpScanner(text, options.poll)
        self._draft = Draft(text.name, options)
        self._lowers: dict[int, Number] = {}
        self._uppers: dict[int, Number] = {}
        self._replaced: list[int] = []
        self._lists: dict[str, set[int]] = {"general": set(), "binary": set(), "semi": set()}

    def model(self) -> Model:
        scanner = self._scanner
        self._objective()
        while (kind := self._heading()) != "end":
            while not scanner.at_heading():
                if kind == "rows":
                    self._row()
                elif kind == "bounds":
                    self._bound()
                elif kind == "sos":
                    raise scanner.error(
                        "clp does not solve special ordered sets. Restate them as linear rows"
                    )
                else:
                    column = scanner.variable()
                    for member in kind.split():
                        self._lists[member].add(column)
        if not scanner.is_finished():
            raise scanner.error("more follows End. Remove it; or if `end` is a variable, rename it")
        scanner.numerals.remark(self._name, self._options)
        self._set_columns()
        return self._draft.model()

    def _heading(self) -> str:
        scanner = self._scanner
        place = scanner.place()
        kind, words = scanner.heading()
        if not kind:
            raise scanner.unexpected("+, - or a heading such as Subject To")
        if kind in ("max", "min"):
            raise DataError(f"{place}: this is a second objective. Keep one.")
        if kind == "unsupported":
            raise DataError(
                f"{place}: clp does not solve a {quoted(words)} section. Restate it as linear "
                "rows, or remove it."
            )
        return "semi general" if "-integer" in words.lower() else kind

    def _objective(self) -> None:
        scanner = self._scanner
        sense, _ = scanner.heading()
        if sense not in ("max", "min"):
            scanner.at = 0
            raise scanner.unexpected("Minimize or Maximize, with which CPLEX's LP format starts")
        origin = Origin(scanner.place(), scanner.label())
        if not scanner.at_heading():
            terms, constant = scanner.sum()
            self._draft.objective = Objective(
                *_nonzero(terms), sense == "max", simplest(constant), origin
            )

    def _row(self) -> None:
        """`[label:] [number relation] sum relation number`"""
        scanner = self._scanner
        origin = Origin(scanner.place(), scanner.label())
        sides = self._leading_side()
        terms, constant = scanner.sum()
        relation = scanner.relation()
        if relation is None:
            raise scanner.unexpected("+, -, <=, >= or =")
        if sides and (relation in sides or relation == "="):
            raise scanner.error("the two comparisons of a ranged row must point the same way")
        sides[relation] = self._number("a number as the right-hand side")
        if not (scanner.at_line_end() or scanner.at_label() or scanner.at_heading()):
            raise scanner.unexpected("the end of the row, whose variables belong on the left")
        least = shifted(sides.get("=", sides.get(">=", BELOW_ALL)), constant)
        most = shifted(sides.get("=", sides.get("<=", ABOVE_ALL)), constant)
        self._draft.rows += rows_between(*_nonzero(terms), least, most, origin)

    def _leading_side(self) -> dict[Relation, Number]:
        """The `2 <=` of a ranged row. In `2 <= 3` it is a sum with no variables instead."""
        scanner = self._scanner
        start = scanner.at
        side = scanner.limit()
        if side is not None and (relation := scanner.relation()) not in (None, "="):
            after = scanner.at
            if scanner.limit() is None or not scanner.at_line_end():
                scanner.at = after
                return {_MIRRORED[relation or "="]: side}
        scanner.at = start
        return {}

    def _number(self, wanted: str) -> Number:
        if (value := self._scanner.limit()) is None:
            raise self._scanner.unexpected(wanted)
        return value

    def _bound(self) -> None:
        """`[number relation] name [relation number]`, or `name free`"""
        scanner = self._scanner
        sides: list[tuple[Relation, Number]] = []
        if (value := scanner.limit()) is not None:
            if (relation := scanner.relation()) is None:
                raise scanner.unexpected("<=, >= or =, since a bound has no coefficient")
            sides.append((_MIRRORED[relation], value))
        column = scanner.variable()
        if relation := scanner.relation():
            if sides and (relation == "=" or sides[0][0] != _MIRRORED[relation]):
                raise scanner.error("the two comparisons of a bound must point the same way")
            sides.append((relation, self._number("a number")))
        elif not sides:
            start = scanner.at
            if (scanner.word() or "").lower() != "free":
                scanner.at = start
                raise scanner.unexpected("<=, >=, = or free")
            sides = [(">=", BELOW_ALL), ("<=", ABOVE_ALL)]
        for relation, value in sides:
            for other, known in (("<=", self._lowers), (">=", self._uppers)):
                if relation != other:
                    if known.get(column, value) not in (value, BELOW_ALL, ABOVE_ALL):
                        self._replaced.append(column)
                    known[column] = value

    def _set_columns(self) -> None:
        draft, binary = self._draft, self._lists["binary"]
        draft.names = list(self._scanner.columns)
        columns, integers = range(len(draft.names)), binary | self._lists["general"]
        draft.lower = [self._lowers.get(column, 0) for column in columns]
        draft.upper = [self._uppers.get(column, ABOVE_ALL) for column in columns]
        draft.is_integer = [column in integers for column in columns]
        draft.semi = self._lists["semi"]
        for column in binary:
            draft.lower[column] = max(draft.lower[column], 0)
            draft.upper[column] = min(draft.upper[column], 1)
        draft.warn_of_replaced_bounds(self._replaced)
