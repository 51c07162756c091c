"""--verify: checks given solutions against the model."""

from collections.abc import Iterator, Sequence

from clp_cli.base.deadline import Stopped
from clp_cli.base.errors import DataError
from clp_cli.base.numerals import format_number
from clp_cli.base.text import counted
from clp_cli.inputs.solutions import Candidate
from clp_cli.model import Linear, Model, Number, Origin, Values, Variable
from clp_cli.model.check import each_violation
from clp_cli.model.notation import Notation, labelled
from clp_cli.procedure.context import Context
from clp_cli.procedure.problem import Dataset, Problem
from clp_cli.report.status import EXIT_INFEASIBLE, Result
from clp_cli.solver.interface import Monitor, Outcome, Settings, Verdict

#: A broken bound or constraint: its origin, its algebra, and how it is broken.
_Breach = tuple[Origin, str, str]


class Verification(Problem):
    """Its only data set, if any, is the table of slacks."""

    def __init__(
        self,
        model: Model,
        datasets: Sequence[Dataset],
        candidates: Sequence[Candidate],
        context: Context,
    ) -> None:
        if not candidates:
            raise DataError("The data set to verify holds no solution.")
        super().__init__(model, datasets)
        self._candidates = candidates
        self._log = context.log
        self._notation = Notation(model.variables, model.clock)
        self._poll = context.deadline.poll
        self._starts = {activity.start for activity in model.activities}
        self._reports: list[dict[str, object]] = []
        self._failed = 0
        #: The objective values of the solutions that hold, and of those that do not.
        self._objectives: dict[bool, list[Number]] = {True: [], False: []}

    def check(self, batch: Sequence[Values]) -> None:
        """A broken solution has slacks too."""

    def solve(self, settings: Settings, monitor: Monitor) -> Outcome:
        for number, candidate in enumerate(self._candidates, 1):
            if monitor.should_stop():
                return Outcome(Verdict.STOPPED)
            values = candidate.values
            broken = [(Origin(), "", fault) for fault in candidate.faults]
            if values is not None and candidate.unknown:
                values, broken = self._complete(values, candidate.unknown, settings, monitor)
            self._verify(number, values, broken)
            if self.datasets and values is not None:
                monitor.solutions([values])
        return Outcome(Verdict.ENOUGH)

    def _complete(
        self, given: Values, unknown: frozenset[int], settings: Settings, monitor: Monitor
    ) -> tuple[Values | None, list[_Breach]]:
        """Best values for the unknown variables too, or else why there are none."""
        from clp_cli.solver.conflicts.irreducible_set import Trial, find_conflict
        from clp_cli.solver.run import solve

        variables = list(enumerate(self.model.variables))
        settled = Model(
            [Variable(old.name, None) if index in unknown else old for index, old in variables],
            [part for part in self.model.requirements() if unknown.isdisjoint(part.scope())],
        )
        if broken := list(self._broken(settled, given)):
            return None, broken
        fixed = [
            old if index in unknown else Variable(old.name, given[index], given[index])
            for index, old in variables
        ]
        model, trial = self.model._replace(variables=fixed), Trial(monitor)
        outcome = solve(model, settings._replace(max_solutions=1), trial)
        if trial.solution is not None:
            return trial.solution, []
        if outcome.verdict is not Verdict.INFEASIBLE:
            raise Stopped
        conflict = find_conflict(model, settings, monitor, work=outcome.work)
        bounds = [bound for bound in conflict.bounds if bound.variables[0] in unknown]
        why = "no values of the missing variables satisfy this and the others listed"
        parts = (*conflict.constraints, *bounds)
        return None, [(part.origin, part.text(self._notation), why) for part in parts]

    def _verify(self, number: int, values: Values | None, broken: list[_Breach]) -> None:
        objective = None
        if values is not None:
            broken += self._broken(self.model, values)
            if self.model.objective:
                objective = self.model.objective.value(values)
                self._objectives[not broken].append(objective)
        worth = "" if objective is None else f" (objective {format_number(objective)})"
        if broken:
            self._failed += 1
            self._log.line(f"Solution {number}{worth} has {counted(len(broken), 'violation')}:")
        elif worth:
            self._log.note(f"Solution {number}{worth} holds.")
        for origin, text, why in broken:
            self._log.line(f"  {labelled(origin, text or why)}")
            if text:
                self._log.line(f"    {why}")
        listed = [
            {"name": origin.name, "place": origin.place, "text": text, "why": why}
            for origin, text, why in broken
        ]
        self._reports.append({"solution": number, "objective": objective, "violations": listed})

    def _broken(self, model: Model, values: Values) -> Iterator[_Breach]:
        notation = self._notation
        index_of: dict[str, int] = {}
        for part in each_violation(model, values, self._poll):
            if not isinstance(part, Variable):
                for it in part.broken_parts(values):
                    self._poll()
                    dates = self._dates(it.variables, values) if isinstance(it, Linear) else ""
                    why = it.violation(values, notation) + (dates and f" ({dates})")
                    yield it.origin, it.text(notation), why
                continue
            index_of = index_of or {name: index for index, name in enumerate(notation.names)}
            name, value = part.name, values[index_of[part.name]]
            why = self._dates([index_of[name]], values) or f"{name} is {value}"
            if part.lower is not None and value < part.lower:
                yield part.lower_origin, f"{name} >= {part.lower}", why
            if part.upper is not None and value > part.upper:
                yield part.upper_origin, f"{name} <= {part.upper}", why

    def _dates(self, variables: Sequence[int], values: Values) -> str:
        """Of those that are starts, if the project has real dates."""
        names, clock = self._notation.names, self.model.clock
        starts = filter(self._starts.__contains__, variables)
        return ", ".join(f"{names[it]} is {clock.text(values[it])}" for it in starts if clock)

    def conclude(self, result: Result) -> Result:
        checked, details = len(self._reports), (("verification", self._reports),)
        total = counted(len(self._candidates), "solution")
        self._log.note(f"Checked {checked:,} of {total}; {self._failed:,} failed.")
        if checked < len(self._candidates) and not self._failed:
            return result._replace(solutions_found=0, objective=None, details=details)
        best = max if self.model.objective and self.model.objective.maximize else min
        objectives = self._objectives[True] or self._objectives[False]
        return Result(
            solution_status="VIOLATED" if self._failed else "VERIFIED",
            objective=best(objectives) if objectives else None,
            signal=result.signal,
            forced_exit_code=EXIT_INFEASIBLE if self._failed and not result.signal else None,
            details=details,
        )
