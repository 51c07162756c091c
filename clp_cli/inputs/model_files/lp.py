"""Gives the sections of an LP file, in CPLEX's format, their meaning."""

import re

from clp_cli.base.errors import DataError
from clp_cli.base.numerals import Number, simplest
from clp_cli.base.text import listed, quoted
from clp_cli.inputs.model_files.draft import ABOVE_ALL, BELOW_ALL, Draft, rows_between
from clp_cli.inputs.model_files.lp_headings import LISTS
from clp_cli.inputs.model_files.lp_scanner import LpScanner, shifted
from clp_cli.inputs.model_files.text import Text
from clp_cli.inputs.model_files.writers import writer_of
from clp_cli.model import Model, Objective, Origin, Relation
from clp_cli.tables.table import ReadOptions

_MIRRORED: dict[Relation, Relation] = {"<=": ">=", ">=": "<=", "=": "="}
_GLPK_CONSTANT = re.compile(r"^\\\* constant term = ([-+]?[0-9][0-9.e+-]*) \*\\", re.MULTILINE)
_AFTER_COMMENT = re.compile(r"\\\*[^\n\\]*\*\\[ \t]*+([^\s\\][^\r\n]*)")
#: OR-Tools calls the objective's constant `Constant`, even if that is one of the model's variables.
_TWO_CONSTANTS = re.compile(
    r"(\n Obj: \S+) Constant( .*?\nBounds\s+) 1 <= Constant <= 1(?=\s.*\sConstant [<>=])", re.DOTALL
)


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
        self._writer = writer_of(text.data)
        self._scanner = LpScanner(
            text.name, self._as_meant(text), options.poll, is_generated=self._writer is not None
        )
        self._draft = Draft(text.name, options)
        self._lowers: dict[int, Number] = {}
        self._uppers: dict[int, Number] = {}
        self._replaced: list[int] = []
        #: The columns that a row or the objective names.
        self._used: set[int] = set()
        #: The variables that are called free after they were given an upper bound.
        self._freed: list[str] = []
        self._lists: dict[str, set[int]] = {kind: set() for kind in LISTS}

    def _as_meant(self, text: Text) -> str:
        """Corrects the objective's constant for the two programs that write it in their own way."""
        source = text.data.decode(text.encoding)
        if self._writer == "OR-Tools":
            source = _TWO_CONSTANTS.sub(r"\1\2", source, count=1)
        elif self._writer == "GLPK" and (found := _GLPK_CONSTANT.search(source)):
            source = f"{source[: found.start()]} + {found[1]}{source[found.end() :]}"
            self._note(f"the objective has the constant {found[1]}, as GLPK's comment says.")
        if hidden := _AFTER_COMMENT.search(source):
            line = source.count("\n", 0, hidden.start()) + 1
            self._options.warning(
                f"{self._name}, line {line}: a comment runs to the end of its line, so "
                f"{quoted(hidden[1])} is not read. Give that a line of its own."
            )
        return source

    def _note(self, message: str) -> None:
        self._options.note(f"{self._name}: {message}")

    def _warn(self, message: str) -> None:
        self._options.warning(f"{self._name}: {message}")

    def model(self) -> Model:
        scanner = self._scanner
        self._objective()
        while (kind := self._heading()) != "end":
            while not scanner.at_heading():
                if kind in ("rows", "lazy"):
                    self._row()
                elif kind == "bounds":
                    self._bound()
                elif kind == "sos":
                    raise scanner.error(
                        "clp does not solve special ordered sets. Restate them as linear rows"
                    )
                else:
                    self._member(kind)
        if not scanner.is_finished():
            raise scanner.error("more follows End. If it is part of the model, move End after it")
        scanner.numerals.remark(self._name, self._options)
        self._set_columns()
        self._tell_readings()
        self._warn_of_idle_input()
        return self._draft.model()

    def _heading(self) -> str:
        scanner = self._scanner
        place = scanner.place()
        if not (heading := scanner.heading()):
            raise scanner.unexpected("+, - or a heading such as Subject To")
        kind, words = heading.kind, heading.words
        if kind in ("max", "min"):
            raise DataError(f"{place}: this is a second objective. Keep one.")
        if kind == "unsupported":
            raise DataError(
                f"{place}: clp does not solve a {quoted(words)} section. Restate it as linear rows."
            )
        return "semi general" if "-integer" in words.lower() else kind

    def _objective(self) -> None:
        scanner = self._scanner
        heading = scanner.heading()
        if not heading or heading.kind not in ("max", "min"):
            scanner.at = 0
            raise scanner.unexpected("Minimize or Maximize, with which CPLEX's LP format starts")
        origin = Origin(scanner.place(), scanner.label())
        if not scanner.at_heading():
            terms, constant = scanner.sum()
            self._used.update(terms)
            self._draft.objective = Objective(
                *_nonzero(terms), heading.kind == "max", simplest(constant), origin
            )

    def _row(self) -> None:
        """`[label:] [number relation] sum relation number`"""
        scanner = self._scanner
        origin = Origin(scanner.place(), scanner.label())
        sides = self._leading_side()
        terms, constant = scanner.sum()
        self._used.update(terms)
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
        if not self._at_variable_named_infinity() and (value := scanner.limit()) is not None:
            if (relation := scanner.relation()) is None:
                raise scanner.unexpected("<=, >= or =, since a bound has no coefficient")
            sides.append((_MIRRORED[relation], value))
        name = scanner.variable()
        column = scanner.columns[name]
        scanner.bounded.add(name)
        if relation := scanner.relation():
            if sides and (relation == "=" or sides[0][0] != _MIRRORED[relation]):
                raise scanner.error("the two comparisons of a bound must point the same way")
            sides.append((relation, self._number("a number")))
        elif not sides:
            start = scanner.at
            if (scanner.word() or "").lower() != "free":
                scanner.at = start
                raise scanner.unexpected("<=, >=, = or free")
            # Cbc writes an upper bound and then `Free`, for a variable with no lower bound.
            sides = [(">=", BELOW_ALL)]
            if self._uppers.get(column, ABOVE_ALL) != ABOVE_ALL:
                self._freed.append(name)
        for relation, value in sides:
            for other, known in (("<=", self._lowers), (">=", self._uppers)):
                if relation != other:
                    if known.get(column, value) not in (value, BELOW_ALL, ABOVE_ALL):
                        self._replaced.append(column)
                    known[column] = value

    def _at_variable_named_infinity(self) -> bool:
        """As in `inf <= 5` and `inf free`, but not in `inf >= x`."""
        scanner = self._scanner
        start, is_variable = scanner.at, False
        if (scanner.word() or "").lower() in ("inf", "infinity"):
            is_variable = not scanner.relation() or scanner.limit() is not None
        scanner.at = start
        return is_variable

    def _member(self, lists: str) -> None:
        name = self._scanner.variable()
        for kind in lists.split():
            self._lists[kind].add(self._scanner.columns[name])
        if lists != "semi":
            self._scanner.headings.declared.add(name)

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

    def _tell_readings(self) -> None:
        """Notes each place that another solver could read differently."""
        scanner = self._scanner
        for offset, (word, is_heading) in scanner.headings.doubts.items():
            scanner.at = offset
            taken, other = ("heading", "variable") if is_heading else ("variable", "heading")
            self._options.note(
                f"{scanner.place()}: {quoted(word)} is read as a {taken}, and not as a {other}."
            )
        if scanner.has_strict_relation:
            self._note("< is read as <=, and > as >=, as the format has it.")
        if self._writer is not None:
            return
        if self._freed:
            self._note(
                "`free` after an upper bound removes only the lower bound, as in Cbc, SCIP and "
                f"Gurobi: {listed(self._freed)}. Other solvers remove both."
            )
        lower, upper = self._draft.lower, self._draft.upper
        if tight := [at for at in self._lists["binary"] if lower[at] > 0 or upper[at] < 1]:
            self._note(
                "a binary variable keeps a bound that is tighter than 0 or 1: "
                f"{self._listed(tight)}. Some solvers drop it."
            )

    def _warn_of_idle_input(self) -> None:
        lowers, uppers = self._lowers, self._uppers
        if negative := [at for at, upper in uppers.items() if upper < 0 and at not in lowers]:
            self._warn(
                "the lower bound is 0 even where the upper one is negative: "
                f"{self._listed(negative)}. To have none, write -inf <= before the variable."
            )
        if wide := [
            at
            for at in self._lists["binary"]
            if BELOW_ALL < lowers.get(at, 0) <= -1 or 2 <= uppers.get(at, 1) < ABOVE_ALL
        ]:
            self._warn(
                f"a binary variable is 0 or 1, whatever its wider bounds say: {self._listed(wide)}."
            )
        if self._writer is None and (strays := self._strays()):
            self._warn(
                f"no row or objective has {self._listed(strays)}. Check the spelling; names are "
                "case-sensitive."
            )

    def _strays(self) -> list[int]:
        """Unused variables that look like slips: one is undeclared, or another but for case."""
        names, is_integer = self._draft.names, self._draft.is_integer
        unused = set(range(len(names))) - self._used
        spellings = {names[column].lower() for column in self._used} if unused else ()
        return [at for at in unused if not is_integer[at] or names[at].lower() in spellings]

    def _listed(self, columns: list[int]) -> str:
        return listed([self._draft.names[column] for column in sorted(columns)])
