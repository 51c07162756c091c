"""--explain: reports a set of constraints and bounds that cannot hold together."""

from collections.abc import Sequence

from clp_cli.base.text import counted
from clp_cli.model import Constraint
from clp_cli.procedure.answers.constraint_text import ConstraintText, labelled
from clp_cli.procedure.answers.delegation import DelegatingProblem
from clp_cli.procedure.context import Context
from clp_cli.procedure.problem import Problem
from clp_cli.report.status import Result
from clp_cli.solver.interface import Monitor, Outcome, Settings, Verdict


class Explained(DelegatingProblem):
    def __init__(self, inner: Problem, context: Context) -> None:
        super().__init__(inner)
        self._context = context
        self._details: tuple[tuple[str, object], ...] = ()
        self._lines: list[str] = []

    def solve(self, settings: Settings, monitor: Monitor) -> Outcome:
        outcome = self.inner.solve(settings, monitor)
        if outcome.verdict is Verdict.INFEASIBLE:
            self._explain(settings, monitor, outcome.work)
        return outcome

    def _explain(self, settings: Settings, monitor: Monitor, work: int) -> None:
        from clp_cli.solver.conflicts.irreducible_set import find_conflict

        conflict = find_conflict(self.model, settings, monitor, work=work)
        if conflict.rests_on_limit:
            monitor.note(
                "Where the conflict leaves a variable unbounded, it is proven for values within "
                "the solver's limit."
            )
        notation = ConstraintText(self.model)
        groups: dict[str, Sequence[Constraint]] = {
            "constraint": conflict.constraints,
            "bound": conflict.bounds,
        }
        sizes = " and ".join(counted(len(parts), kind) for kind, parts in groups.items() if parts)
        if conflict.irreducible:
            self._lines.append(f"Conflict of {sizes}; without any one, the others can hold:")
        else:
            cause = "the run was stopped" if monitor.should_stop() else "some trials were too hard"
            if not conflict.doubtful[0]:
                cause += f" (only {conflict.doubtful[1]:,} of the bounds may be needless)"
            self._lines.append(f"Conflict of {sizes}; it is not proven minimal, as {cause}:")
        members = []
        for kind, parts in groups.items():
            for part in parts:
                origin, text = part.origin, notation.constraint(part)
                self._lines.append(f"  {labelled(origin, text)}")
                members.append(
                    {"kind": kind, "name": origin.name, "place": origin.place, "text": text}
                )
        self._details = (("conflict", {"minimal": conflict.irreducible, "members": members}),)

    def conclude(self, result: Result) -> Result:
        result = self.inner.conclude(result)
        if not self._details:
            return result
        for line in self._lines:
            self._context.log.line(line)
        signal = self._context.deadline.signal
        return result._replace(details=result.details + self._details, signal=signal)
