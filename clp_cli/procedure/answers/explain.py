"""--explain: reports a set of constraints and bounds that cannot hold together."""

from collections import Counter
from collections.abc import Iterator, Sequence

from clp_cli.base.text import counted, listed
from clp_cli.model import Calendar, Constraint, Model, Origin
from clp_cli.model.notation import LONG_LIST, Notation, labelled
from clp_cli.procedure.context import Context
from clp_cli.procedure.problem import Problem
from clp_cli.report.status import Result
from clp_cli.solver.interface import Monitor, Outcome, Settings, Verdict

#: Beyond so many tasks times periods, only a calendar's first member in JSON lists the tasks.
_MOST_REPEATED = 100_000


class Explained(Problem):
    def __init__(self, inner: Problem, context: Context) -> None:
        super().__init__(inner.model, inner.datasets, inner.tolerance)
        self._inner = inner
        self._context = context
        self._details: tuple[tuple[str, object], ...] = ()
        self._lines: list[str] = []

    def solve(self, settings: Settings, monitor: Monitor) -> Outcome:
        outcome = self._inner.solve(settings, monitor)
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
        kinds: dict[str, Sequence[Constraint]] = {
            "constraint": conflict.constraints,
            "bound": conflict.bounds,
        }
        notation = Notation(self.model.variables)
        members = [
            {"kind": kind, "name": name, "place": place, "text": member.text(notation)}
            for kind, parts in kinds.items()
            for part in parts
            for member in _members(part)
            for place, name in [member.origin]
        ]
        counts = Counter(member["kind"] for member in members)
        sizes = " and ".join(counted(count, kind) for kind, count in counts.items())
        lines = [f"  {line}" for parts in kinds.values() for line in _lines(parts, self.model)]
        claim = "without any one, the others can hold"
        if not conflict.irreducible:
            cause = "it is so large" if len(lines) < len(members) else "some trials were too hard"
            cause = "the run was stopped" if monitor.should_stop() else cause
            claim = f"it is not proven minimal, as {cause}"
            if not conflict.doubtful[0]:
                doubts = zip(conflict.doubtful[1:], ("periods", "bounds"), strict=True)
                some = " and ".join(f"{count:,} of the {kind}" for count, kind in doubts if count)
                claim += f" (only {some} may be needless)"
        self._lines = [f"Conflict of {sizes}; {claim}:", *lines]
        self._details = (("conflict", {"minimal": conflict.irreducible, "members": members}),)

    def conclude(self, result: Result) -> Result:
        result = self._inner.conclude(result)
        if not self._details:
            return result
        for line in self._lines:
            self._context.log.line(line)
        signal = self._context.deadline.signal
        return result._replace(details=result.details + self._details, signal=signal)


def _members(part: Constraint) -> list[Constraint]:
    """Each period of a calendar is a member of its own."""
    if not isinstance(part, Calendar):
        return [part]
    rest = part._replace(tasks=()) if len(part.tasks) * len(part.periods) > _MOST_REPEATED else part
    return [(rest if position else part).member(position) for position in range(len(part.periods))]


def _lines(parts: Sequence[Constraint], model: Model) -> Iterator[str]:
    """In a project, a long list of periods, or of members with one origin, takes one line."""
    notation = Notation(model.variables, is_brief=bool(model.activities))
    groups: dict[object, list[Constraint]] = {}
    for part in parts:
        groups.setdefault((part.origin, getattr(part, "relation", None)), []).append(part)
    for part in parts:
        group = groups[part.origin, getattr(part, "relation", None)]
        if notation.is_brief and len(group) > LONG_LIST:
            if part is group[0]:
                yield labelled(part.origin, listed([it.text(notation) for it in group], 3))
        elif isinstance(part, Calendar) and len(part.periods) > LONG_LIST:
            names = [period.origin.name or "the usual capacity" for period in part.periods]
            place = next((it.origin.place for it in part.periods if it.origin.place), "")
            yield labelled(Origin(place and f"from {place} on", part.origin.name), listed(names, 3))
        else:
            yield from (labelled(it.origin, it.text(notation)) for it in _members(part))
