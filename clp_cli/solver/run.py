"""One solve, from a model to its verdict."""

from contextlib import suppress
from functools import cached_property, partial
from typing import TYPE_CHECKING, cast

from clp_cli.base.deadline import Stopped
from clp_cli.base.errors import DataError
from clp_cli.base.numerals import format_number
from clp_cli.model import Cumulative, Model, Values
from clp_cli.model.check import each_violation
from clp_cli.solver.control import Control, GaveUp, Infeasible
from clp_cli.solver.findings import Conclusion, Findings
from clp_cli.solver.interface import Monitor, Outcome, Settings, Verdict
from clp_cli.solver.lowering.domains import WIDEST_LIMIT
from clp_cli.solver.lowering.passes import Lowering
from clp_cli.solver.search.bounded_solve import BoundedSolve
from clp_cli.solver.search.state import State
from clp_cli.solver.search.strategies.base import Strategy

if TYPE_CHECKING:
    from clp_cli.solver.scheduling.lowering import Schedule
    from clp_cli.solver.scheduling.structure import Structure

#: The work that may go into refuting a model within its horizon, before the solve proper.
_HORIZON_WORK = 30_000_000
#: The most solutions that wait in memory to see whether their list turns out to be whole.
_MOST_HELD = 10_000


def solve(model: Model, settings: Settings, monitor: Monitor) -> Outcome:
    """Gives the monitor the solutions, and returns what is proven."""
    bounded = BoundedSolve(model, settings, monitor, choose_strategies)
    findings, control, has_given_up = bounded.findings, bounded.control, False
    try:
        conclusion = _Course(bounded).decide()
    except Infeasible as reason:
        assert findings.best is None
        if str(reason) and model.activities:
            findings.note(str(reason))
        conclusion = Conclusion(Verdict.INFEASIBLE, None)
    except Stopped as stop:
        has_given_up = isinstance(stop, GaveUp)
        has_bound = findings.reportable_bound is not None
        conclusion = Conclusion(Verdict.STOPPED, findings.limit if has_bound else None)
    if findings.best is not None and not findings.has_listed:
        monitor.solutions([findings.best])
    _disclose(conclusion, findings)
    bound = findings.reportable_bound if conclusion.verdict is Verdict.STOPPED else None
    return Outcome(conclusion.verdict, bound, control.max_depth, control.work, has_given_up)


def _disclose(conclusion: Conclusion, findings: Findings) -> None:
    """Tells the user if the result depends on a working limit, or on the tolerance."""
    is_stopped = conclusion.verdict is Verdict.STOPPED
    if conclusion.limit is not None:
        findings.warning(
            f"This {'bound' if is_stopped else 'verdict'} holds for values up to"
            f" {conclusion.limit:.0e} in size, because no bound could be derived for"
            f" {findings.unbounded_names}. Give bounds to make it unconditional."
        )
    bound = findings.bound
    if not is_stopped and bound is not None and findings.value not in (None, bound):
        findings.note(
            f"The objective is optimal within the tolerance. No solution is better than"
            f" {format_number(bound)}."
        )


def choose_strategies(model: Model, state: State, worker: int) -> list[Strategy]:
    """A schedule, in whatever form it was written, adds its heuristics to the portfolio."""
    control, program = state.control, state.program
    seed = control.settings.seed + 1000 * worker
    own: list[Strategy] = []
    if program.structure:
        from clp_cli.solver.scheduling.choice import schedule_strategies

        schedule = cast("Schedule", program.structure)
        own = schedule_strategies(state, schedule, seed)
        if schedule.is_whole:
            return own
    from clp_cli.solver.lowering.presolve.machines import machines_in
    from clp_cli.solver.search.choice import general_strategies, searches_for

    machines = None if own or control.has_named_branching else machines_in(program)
    if machines:
        from clp_cli.solver.scheduling.choice import strategies_for_rows

        own = strategies_for_rows(model, state, machines, seed)
    # The LP of nothing but big-M rows and precedences is too weak to be of use.
    if (
        own
        and machines
        and machines.precedences is not None
        and state.goal
        and control.uses("learning")
    ):
        return [*own, searches_for(state, seed).learning()]
    return [*general_strategies(state, model, seed), *own]


class _Course:
    """The steps of a solve, which ends in a `Conclusion`, `Infeasible` or `Stopped`."""

    def __init__(self, bounded: BoundedSolve) -> None:
        self._bounded, self._model = bounded, bounded.model
        self._control, self._findings = bounded.control, bounded.findings
        self._structure: Structure | None = None

    def decide(self) -> Conclusion:
        model, control, findings = self._model, self._control, self._findings
        if (start := _feasible_start(model, control)) is not None:
            findings.offer(start)
            if model.objective is None and control.settings.max_solutions == 1:
                return Conclusion(Verdict.ENOUGH, None)
        has_resources = model.activities or Cumulative in map(type, model.constraints)
        if has_resources and control.has_named_branching:
            findings.detail("No schedule heuristics: VARSELECT= or VARASSIGN= names the search")
        elif has_resources:
            from clp_cli.solver.scheduling.structure import find_structure

            self._structure = find_structure(model, control)
            if self._structure is None:
                findings.detail("No schedule heuristics: they need lower bounds on all starts")
        for name, lower, upper, _, _ in model.variables:
            if lower is not None and upper is not None and lower > upper:
                findings.note(
                    f"{name} has no possible value: its lower bound {lower} is above"
                    f" its upper bound {upper}."
                )
                raise Infeasible
        if control.settings.max_solutions == 1:
            return self._find_best()
        if model.objective or self._is_project:
            return self._list_optima()
        return self._settle(self._narrowed(self._whole, is_listing=True), lists=True)

    @cached_property
    def _whole(self) -> Lowering:
        return Lowering(self._model, self._control)

    @property
    def _is_project(self) -> bool:
        return bool(self._model.activities and self._structure and self._structure.is_exact)

    def _find_best(self) -> Conclusion:
        bounded, model, control = self._bounded, self._model, self._control
        structure = self._structure
        if structure is None or (not self._is_project and structure.network.excess()):
            return self._settle(self._narrowed(self._whole, is_listing=False), lists=False)
        from clp_cli.solver.scheduling.head_start import HeadStart, bounded_schedule
        from clp_cli.solver.scheduling.lowering import ScheduleLowering

        if self._is_project and (conclusion := self._find_best_in_coarser_unit(structure)):
            return conclusion
        # With no objective, statements keep the first solution that PROC CLP's order gives.
        if structure.is_exact and (model.activities or model.objective):
            head_start = HeadStart(structure, self._findings, control)
            try:
                whole = head_start.run()
                return bounded.find_best(whole, None) if whole else bounded.conclusion()
            finally:
                head_start.tidy()
        schedule = bounded_schedule(structure, structure.network.horizon(), control, is_whole=False)
        lowering = ScheduleLowering(model, control, schedule)
        return self._settle(self._narrowed(lowering, is_listing=False), lists=False)

    def _find_best_in_coarser_unit(self, structure: "Structure") -> Conclusion | None:
        from clp_cli.solver.scheduling.units import coarsest_grid

        control, findings = self._control, self._findings
        if (grid := coarsest_grid(structure, findings, control)) is None:
            return None
        given = findings.best or control.settings.start
        start = grid.coarse(given, is_guide=findings.best is None) if given else None
        settings = control.settings._replace(max_solutions=1, start=start)
        coarse = BoundedSolve(grid.model, settings, grid, choose_strategies)
        try:
            return _Course(coarse).decide()
        finally:
            control.work, control.max_depth = coarse.control.work, coarse.control.max_depth
            if coarse.findings.best is not None:
                findings.prefer(grid.fine(coarse.findings.best))

    def _list_optima(self) -> Conclusion:
        """A list that is called whole must hold the optimum, so it gets no tolerance."""
        control, findings = self._control, self._findings
        wanted, tolerance = control.settings.max_solutions, control.settings.tolerance
        if tolerance and (wanted is None or wanted > _MOST_HELD):
            if tolerance > Settings().tolerance:
                findings.warning(
                    "The objective's tolerance is not used, as a whole list must hold the optimum."
                )
            control.settings = control.settings._replace(tolerance=0)
        optimum = self._find_best()
        if findings.best is None:
            return optimum
        if findings.bound == findings.value or not control.settings.tolerance:
            listing = self._list_ties()
        else:
            with findings.holding_back() as held:
                listing = self._list_ties()
            if listing.verdict is Verdict.EXHAUSTED:
                control.settings = control.settings._replace(tolerance=0)
                return self._list_optima()
            findings.solutions(held)
        return listing._replace(limit=optimum.limit or listing.limit)

    def _list_ties(self) -> Conclusion:
        bounded, control, findings = self._bounded, self._control, self._findings
        if not (self._structure and self._is_project):
            ties = Lowering(findings.tied_model(), control, self._whole.domains)
            return self._settle(ties, lists=True)
        from clp_cli.solver.scheduling.head_start import listing_lowering
        from clp_cli.solver.scheduling.tree_search import ScheduleWalk

        if lowering := listing_lowering(self._structure, findings, control):
            return bounded.list_solutions(lowering, None, partial(ScheduleWalk, lowering.schedule))
        findings.warning(
            "FINDALLSOLNS is ignored: with no limit on the finish, there is no end to the "
            "schedules. Give FINISH=, or MAXSOLNS=."
        )
        return bounded.conclusion()

    def _narrowed(self, whole: Lowering, *, is_listing: bool) -> Lowering:
        """Narrows wide domains. The result keeps a best solution, and all if they are listed."""
        if not whole.domains.has_wide_domain():
            return whole
        from clp_cli.solver.unbounded.fourier_motzkin import refute_quickly
        from clp_cli.solver.unbounded.horizon import within_horizon

        refute_quickly(whole)
        control = self._control
        if not control.uses("horizon"):
            return whole
        narrowed = within_horizon(whole, whole.model.objective)
        if narrowed and not (is_listing or control.has_named_branching):
            return narrowed
        # A listing or a named branching must see the solutions beyond the horizon too. But if
        # there is none within it there is none at all, and that is often quick to prove.
        if narrowed := narrowed or (whole.model.objective and within_horizon(whole, None)):
            plain = Model(whole.model.variables, whole.model.requirements())
            if not narrowed.domains.unbounded():
                with suppress(DataError):
                    if self._bounded.ask(plain, None, _HORIZON_WORK, narrowed)[0].is_refutation:
                        raise Infeasible
        return whole

    def _settle(self, lowering: Lowering, *, lists: bool) -> Conclusion:
        if not lowering.domains.unbounded():
            return (self._bounded.list_solutions if lists else self._bounded.find_best)(
                lowering, None
            )
        from clp_cli.solver.unbounded.working_limit import WorkingLimit

        limited = WorkingLimit(self._bounded, lowering)
        return limited.list_solutions() if lists else limited.find_best()


def _feasible_start(model: Model, control: Control) -> Values | None:
    """The start if it is a solution. It is checked here, since a verdict may depend on it."""
    start = control.settings.start
    known = [value for value in start or () if value is not None and abs(value) <= WIDEST_LIMIT]
    is_whole = start is not None and len(known) == len(model.variables)
    return known if is_whole and not any(each_violation(model, known, control.poll)) else None
