"""Lowers a model as any other, and adds what the schedule in it implies."""

from functools import cached_property
from itertools import pairwise

from clp_cli.engine.arrays import Ints
from clp_cli.engine.scheduling.instance import Instance
from clp_cli.model import Model, Operand, Origin, Values
from clp_cli.solver.control import Control, Infeasible
from clp_cli.solver.lowering.constraints.cumulative import add_resource
from clp_cli.solver.lowering.constraints.task_orders import ONE, interval_at, order_table
from clp_cli.solver.lowering.domains import Domains
from clp_cli.solver.lowering.passes import Lowering
from clp_cli.solver.lowering.program import Program, to_ints
from clp_cli.solver.scheduling.activities import with_finishes
from clp_cli.solver.scheduling.bounds import implied_loads
from clp_cli.solver.scheduling.flattening import flattened
from clp_cli.solver.scheduling.network import Network, Plan
from clp_cli.solver.scheduling.structure import Structure

_ORIGIN = Origin(name="the schedule")


class Schedule:
    """What is known of a model's schedule. It goes with the program to every worker."""

    def __init__(self, structure: Structure, view: Network, *, is_whole: bool) -> None:
        self.structure = structure
        #: The network that the heuristics work on, without the rules that cannot bind.
        self.view = view
        #: Whether the model is nothing but this schedule, and is searched as one.
        self.is_whole = is_whole
        #: No plan costs less.
        self.least = 0
        #: The best plan before the search, which may end too late; and the best solution.
        self.guide: Plan | None = None
        self.known: Values | None = None
        #: Whether the log has said which heuristics run.
        self.is_announced = False
        #: By 0/1 variable of the program, an activity and the duration that it says is reached.
        self.lengths: dict[int, tuple[int, int]] = {}
        #: By 0/1 variable of the program, the tardiness variable that it says is above its least.
        self.lateness: dict[int, int] = {}

    def __getstate__(self) -> dict[str, object]:
        return {name: it for name, it in vars(self).items() if name != "instance"}

    @cached_property
    def instance(self) -> Instance:
        return flattened(self.view)

    def finish(self, activity: int) -> tuple[int, int]:
        """A variable of the program, and what must be added to it."""
        variable, lead = self.structure.starts[activity]
        if variable in self.structure.finishes:
            return self.structure.finishes[variable][0], 0
        return variable, self.structure.origin - lead + self.view.durations[activity]

    @cached_property
    def _ends(self) -> list[tuple[int, int]]:
        return list(map(self.finish, range(self.view.count)))

    def tighten(self, values: list[int]) -> None:
        """The rows only keep the makespan from being too low, so a search may leave it higher."""
        if self.is_whole and (last := self.structure.makespan) is not None:
            floor = self.structure.lower[last]
            values[last] = max(floor, *(values[variable] + rest for variable, rest in self._ends))

    def program_values(self, program: Program, given: Values, plan: Plan) -> Ints:
        """For a whole schedule's values in the model, which settle all the other variables."""
        structure, values = self.structure, to_ints([*given, *program.lower[len(given) :]])
        if program.structure is None:
            return values
        durations = [self.view.modes[mode].duration for mode in plan.modes]
        for start, (finish, _) in structure.finishes.items():
            values[finish] = values[start] + durations[structure.points[start].activity]
        for variable, (activity, duration) in self.lengths.items():
            values[variable] = durations[activity] >= duration
        for variable, tardiness in self.lateness.items():
            values[variable] = values[tardiness] > structure.lower[tardiness]
        order_table(program).settle(values)
        return values


def domains_within(
    structure: Structure, horizon: int, cost: int | None, control: Control
) -> Domains:
    """For an exact structure: those of the schedules that end by a time, and cost no more."""
    network, origin = structure.network, structure.origin
    latest = network.latest if cost is None else network.timely_starts(control.poll, cost)
    spans = {}
    for variable, (activity, is_finish, offset) in structure.points.items():
        least, most = network.earliest[activity], horizon - network.tails[activity]
        if not is_finish:
            spans[variable] = origin + offset + least, origin + offset + min(most, latest[activity])
    for activity, variable in structure.tardiness.items():
        floor = structure.lower[variable]
        spans[variable] = floor, floor + max(0, horizon - structure.due_dates[activity])
    if structure.makespan is not None:
        floor = structure.lower[structure.makespan]
        spans[structure.makespan] = max(floor, origin), max(floor, origin + horizon)
    variables = list(structure.model.variables)
    for variable, (least, most) in spans.items():
        least, most = max(least, structure.lower[variable]), min(most, structure.upper[variable])
        if least > most:
            raise Infeasible
        variables[variable] = variables[variable]._replace(lower=least, upper=most)
    return Domains(variables)


class ScheduleLowering(Lowering):
    def __init__(
        self, model: Model, control: Control, schedule: Schedule, known: Domains | None = None
    ) -> None:
        super().__init__(model, control, known)
        self.schedule = schedule
        self.is_exact = schedule.is_whole

    def _add_rows(self, program: Program) -> None:
        structure = self.schedule.structure
        network = structure.network
        program.structure = self.schedule
        usable = {it.selector for it in network.modes}.union(
            *(it.selectors for it in network.demands)
        )
        for selector in structure.selectors - usable:
            program.restrict(selector, 0, 0)
        if not structure.finishes:
            return super()._add_rows(program)
        for start in structure.finishes:
            activity = structure.points[start].activity
            least, most = network.durations[activity], network.longest[activity]
            program.new_variable(program.lower[start] + least, program.upper[start] + most)
        for row in self._integer_rows(self._linears):
            program.add_row(
                with_finishes(row.terms, structure.finishes), row.low, row.high, row.origin
            )
        for start, (finish, _) in structure.finishes.items():
            self._tie_finish(program, start, finish)

    def _tie_finish(self, program: Program, start: int, finish: int) -> None:
        """Unlike a sum of weighted selectors, these arcs act as soon as the short modes are out."""
        structure = self.schedule.structure
        activity = structure.points[start].activity
        modes = [structure.network.modes[it] for it in structure.network.modes_of[activity]]
        durations = sorted({mode.duration for mode in modes})
        program.add_row({finish: 1, start: -1}, durations[0], durations[-1], _ORIGIN)
        for shorter, duration in pairwise(durations):
            lasts = program.new_boolean()
            self.schedule.lengths[lasts] = activity, duration
            quick = [mode.selector for mode in modes if mode.duration < duration]
            slow = [mode.selector for mode in modes if mode.duration >= duration]
            program.add_row(dict.fromkeys([lasts, *quick], 1), 1, 1, _ORIGIN)
            program.add_row({**dict.fromkeys(slow, 1), lasts: -1}, 0, 0, _ORIGIN)
            program.add_implication(lasts, 1, {start: 1, finish: -1}, -duration, _ORIGIN)
            program.add_implication(lasts, 0, {finish: 1, start: -1}, shorter, _ORIGIN)

    def _simplify(self, program: Program, *, keeps_solutions: bool) -> None:
        schedule = self.schedule
        structure, network = schedule.structure, schedule.structure.network
        # Which mode, or member of a pool, is taken is no matter to whether there is enough.
        for total, quantities, *_ in implied_loads(network):
            self.control.poll()
            intervals = [
                interval_at(
                    Operand(variable, structure.origin - lead), network.durations[a], q, ONE
                )
                for a, q in quantities.items()
                for variable, lead in [structure.starts[a]]
            ]
            add_resource(program, intervals, Operand(None, total), _ORIGIN, is_implied=True)
        if not schedule.is_whole:
            # The heuristics need the times as they are, but are of no use if no resource binds.
            if program.is_linear:
                program.structure = None
            else:
                program.frozen.update(structure.points, structure.selectors)
            return super()._simplify(program, keeps_solutions=keeps_solutions)
        # Presolve finds nothing here that the paths did not. Each tardiness is made exact, so that
        # a schedule is just one solution.
        for activity, late in structure.tardiness.items():
            (finish, rest), floor = schedule.finish(activity), structure.lower[late]
            most = floor + rest - structure.origin - structure.due_dates[activity]
            is_late = program.new_boolean()
            program.add_implication(is_late, 1, {late: 1, finish: -1}, most, _ORIGIN)
            program.add_equivalence(is_late, {late: -1}, -floor - 1, _ORIGIN)
            schedule.lateness[is_late] = late
