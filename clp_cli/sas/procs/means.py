"""PROC MEANS and PROC SUMMARY."""

from collections.abc import Sequence

from clp_cli.sas.builtins.numbers import FUNCTIONS
from clp_cli.sas.builtins.values import Value
from clp_cli.sas.data.datasets import DataSet, Ordering, Record, Variable, check_size, polled
from clp_cli.sas.procs.means_output import Output
from clp_cli.sas.procs.parsing import Step
from clp_cli.sas.procs.printing import show
from clp_cli.sas.procs.summaries import (
    KEYWORDS,
    Classes,
    Group,
    analysed_positions,
    groups,
    spelling,
)
from clp_cli.sas.session import Session
from clp_cli.sas.syntax.namelists import needed_items, positions_of, read_ordering
from clp_cli.sas.syntax.tokens import Cursor

_SWITCHES = ("MISSING", "NOLABELS", "NONOBS", "NOPRINT", "NOTHREADS", "NWAY", "PRINT", "THREADS")
#: The options that are supported only with their default values.
_DEFAULTS = {"ORDER": ("INTERNAL", "UNFORMATTED"), "VARDEF": ("DF",)}


def run_means(cursor: Cursor, session: Session) -> None:
    _Means(cursor, session, "MEANS").run()


def run_summary(cursor: Cursor, session: Session) -> None:
    _Means(cursor, session, "SUMMARY").run()


class _Means:
    def __init__(self, cursor: Cursor, session: Session, procedure: str) -> None:
        self._session, self._procedure = session, procedure
        values, switches = ("FW", "MAXDEC", *_DEFAULTS), (*_SWITCHES, *KEYWORDS)
        step = Step(
            cursor, session, procedure, data_sets=("DATA",), values=values, switches=switches
        )
        for option, allowed in _DEFAULTS.items():
            if step.value(option, allowed[0]).upper() not in allowed:
                raise cursor.error(f"{option}= takes only {allowed[0]}.", step.values[option])
        step.defer("BY", "CLASS", "VAR", "OUTPUT", repeats=True)
        self._step, self._data = step, step.read()
        self._by = Ordering((), ())
        for body in step.revisit("BY"):
            self._by = read_ordering(body, self._data.variables)
        self._classes = self._read_classes()
        self._heading = [*self._by.positions(self._data), *self._classes.positions]
        self._analysed = self._read_analysed()

    def run(self) -> None:
        step, session = self._step, self._session
        outputs = [Output(it, self._data, self._analysed) for it in step.revisit("OUTPUT")]
        prints = "PRINT" in step.switches or self._procedure == "MEANS"
        classes = self._classes._replace(nway=self._classes.nway or not outputs)
        found = list(groups(self._data, self._by, classes, session))
        heading = [self._data.variables[at] for at in self._heading]
        results = [output.result(heading, found, session) for output in outputs]
        if prints and "NOPRINT" not in step.switches:
            finest = 2 ** len(classes.positions) - 1
            show(self._report([it for it in found if it.kind == finest]), session, self._procedure)
        for output, result in zip(outputs, results, strict=True):
            output.target.write(result, session)

    def _read_classes(self) -> Classes:
        switches = self._step.switches
        positions: list[int] = []
        with_missing: set[int] = set()
        for cursor in self._step.revisit("CLASS"):
            positions += (listed := positions_of(cursor, needed_items(cursor), self._data))
            own = cursor.accept("/") and cursor.keyword(("MISSING",), "an option of CLASS")
            with_missing.update(listed if own or "MISSING" in switches else ())
            cursor.expect(";")
        return Classes(list(dict.fromkeys(positions)), with_missing, "NWAY" in switches)

    def _read_analysed(self) -> list[int]:
        positions: list[int] = []
        for cursor in self._step.revisit("VAR"):
            positions += analysed_positions(cursor, self._data)
            cursor.expect(";")
        if "VAR" in self._step.deferred or self._procedure == "SUMMARY":
            return list(dict.fromkeys(positions))
        numeric = (at for at, it in enumerate(self._data.variables) if not it.is_text)
        return [at for at in numeric if at not in self._heading]

    def _report(self, found: Sequence[Group]) -> DataSet:
        """A row for each group and variable."""
        step, stored = self._step, self._data.variables
        asked = [KEYWORDS[it] for it in step.switches if it in KEYWORDS]
        names = list(dict.fromkeys(asked)) or ["N", "MEAN", "STD", "MIN", "MAX"]
        places = step.values["MAXDEC"].number if "MAXDEC" in step.values else None
        counts = not self._analysed or (self._classes.positions and "NONOBS" not in step.switches)
        variables = [stored[at] for at in self._heading] + ([Variable("NObs")] if counts else [])
        if self._analysed:
            variables += [
                Variable("Variable", 32),
                *(Variable(spelling(it)) for it in names),
            ]
        check_size("The report", len(found) * len(self._analysed), len(variables))
        rows: list[Record] = []
        for group in polled(found, self._session.poll):
            start = [*group.heading, float(len(group.rows))] if counts else group.heading
            if not self._analysed:
                rows.append(start)
            for at in self._analysed:
                values: list[Value] = [group.measure(name, at, self._session) for name in names]
                if places is not None:
                    values = [
                        FUNCTIONS["ROUND"].compute(it, 10 ** -min(places, 8)) for it in values
                    ]
                rows.append([*start, stored[at].name, *values])
        return DataSet("", variables, rows)
