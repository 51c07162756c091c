"""What the schedule heuristics share: the best plan, and the rule for their share of the time."""

from array import array
from operator import le
from typing import Protocol

from clp_cli.engine.arithmetic import INFINITY
from clp_cli.engine.arrays import Ints
from clp_cli.engine.scheduling.serial import SerialScheduler
from clp_cli.engine.search.depth_first import SOLVED, Search
from clp_cli.engine.search.ordered import IN_ORDER
from clp_cli.model import Values
from clp_cli.solver.lowering.program import to_ints
from clp_cli.solver.lowering.views import view_of
from clp_cli.solver.scheduling.lowering import Schedule
from clp_cli.solver.scheduling.network import LONGEST, Plan
from clp_cli.solver.search.state import State
from clp_cli.solver.search.strategies import branchers
from clp_cli.solver.search.strategies.base import Strategy

#: The work that making a solution of a plan counts as: for each activity, and each variable.
_WORK_PER_ACTIVITY = 600
_WORK_PER_VARIABLE = 40
#: The conflicts in which the engine must complete a plan. Before it is asked again, the heuristics
#: work this many times as long as that took.
_COMPLETION_CONFLICTS = 200
_COMPLETION_PAUSE = 4

#: The work for each activity that a heuristic may spend in vain before its share is halved.
_IDLE_WORK = 40_000
#: A heuristic that keeps improving for long gains one share for each so much work that the other
#: searches do without a proof, at this relative gap or more. The most leaves them about a tenth of
#: the time, since a unit of the engine's work takes several times as long.
_WORK_PER_SHARE = 6_000_000
_WIDE_GAP = 0.06
_MOST_SHARE = 45.0


class Finder(Protocol):
    """A compiled heuristic, with the best plan that it has found."""

    cost: int
    starts: Ints
    modes: Ints
    choices: Ints


def confine(bounds: Ints, variable: int, least: int, most: int) -> None:
    bounds[view_of(variable)] = max(bounds[view_of(variable)], least)
    bounds[view_of(variable, -1)] = max(bounds[view_of(variable, -1)], -most)


class Incumbent:
    """The heuristics' best plan, which it trades with the state's best solution."""

    def __init__(self, state: State, schedule: Schedule) -> None:
        self.state = state
        self.schedule = schedule
        self.network = schedule.view
        #: A plan that ends too late, or breaks a constraint outside the network, still guides.
        self.best = schedule.guide
        #: Whether the engine could make no solution of the latest plan.
        self.was_refused = False
        #: Whether the rules that tabu search ignores left its latest plan as short as it was.
        self.acts_as_shop = False
        self._pause = 0
        self._solutions_seen = 0
        structure, goal = schedule.structure, state.goal
        if goal and structure.weight:
            least = structure.weight * schedule.least + structure.offset
            state.raise_low(goal.most_steps(least - goal.error - 1) + 1)
        if schedule.is_whole and schedule.known is not None:
            self._offer_values(schedule.known, structure.plan(schedule.known))
        self._is_pending = self.best is not None and state.best is None

    @property
    def target(self) -> int:
        """The cost that would end the search."""
        structure, network = self.schedule.structure, self.network
        if self.state.goal and structure.weight:
            return max((self.state.least_cost() - structure.offset) // structure.weight, -1)
        return min(network.finish, network.holds_until, LONGEST)

    def offer(self, plan: Plan) -> None:
        if self.best is None or plan.cost < self.best.cost:
            self.best, self._is_pending = plan, True

    def offer_found(self, search: Finder) -> None:
        if search.cost < (self.best.cost if self.best else INFINITY):
            self.offer(self.network.plan(*map(list, (search.starts, search.modes, search.choices))))

    def retimed(self, plan: Plan) -> Plan | None:
        """The plan with everything as early as its order and the network's rules allow."""
        scheduler = SerialScheduler(self.schedule.instance, lambda: False)
        built = scheduler.bookings
        built.modes[:], built.choices[:] = to_ints(plan.modes), to_ints(plan.choices)
        built.picks_choices = False
        if not scheduler.build(array("d", plan.starts), 0) or scheduler.lateness:
            return None
        return self.network.plan(list(built.starts), list(built.modes), list(built.choices))

    def pull(self) -> None:
        state = self.state
        if state.best is not None and state.solution_count != self._solutions_seen:
            self._solutions_seen = state.solution_count
            plan = self.schedule.structure.plan(state.program.model_values(state.best))
            is_better = self.best is None or plan.cost < self.best.cost
            if (is_better or self.was_refused) and plan.makespan <= LONGEST:
                self.best, self._is_pending = plan, False

    def push(self, work: int = 0) -> int:
        """Hears of the heuristics' work, and returns that of giving the state a better plan."""
        self._pause -= work
        plan, state = self.best, self.state
        if plan is None or not self._is_pending or (self._pause > 0 and plan.cost > self.target):
            return 0
        self._is_pending = False
        if not self.network.admits(plan):
            return 0
        values = self.schedule.structure.values(plan)
        done = _WORK_PER_ACTIVITY * self.network.count + _WORK_PER_VARIABLE * len(
            state.program.lower
        )
        if self.schedule.is_whole:
            self._offer_values(values, plan)
            self._solutions_seen, self._pause = state.solution_count, done
        else:
            done += self._complete(values, plan)
            self._pause = _COMPLETION_PAUSE * done
        return done

    def _offer_values(self, values: Values, plan: Plan) -> None:
        """The horizon holds a best schedule, but not every one, and the state knows no others."""
        program = self.state.program
        if all(map(le, program.lower, values)) and all(map(le, values, program.upper)):
            self.state.offer(list(self.schedule.program_values(program, values, plan)))

    def _complete(self, values: Values, plan: Plan) -> int:
        """Has the engine find the other variables: at the plan's times, or else near them."""
        state, structure, done = self.state, self.schedule.structure, 0
        order = sorted(range(self.network.count), key=plan.starts.__getitem__)
        given = [*sorted(structure.selectors), *(structure.starts[it][0] for it in order)]
        # Presolve may have replaced variables of big-M rows that are on no machine.
        given = [variable for variable in given if variable in state.program.frozen]
        phases = state.optimistic_values()
        for is_strict in (True, False):
            bounds = state.facts[:]
            for variable in given:
                phases[variable] = values[variable]
                if is_strict:
                    confine(bounds, variable, values[variable], values[variable])
            engine = state.builder.engine(bounds, is_brief=True)
            search = Search(
                engine, branchers.ordered_brancher(state.program, engine, given, IN_ORDER)
            )
            search.brancher.set_phases(phases)
            search.conflict_limit = _COMPLETION_CONFLICTS
            self.was_refused = engine.is_infeasible or search.run(INFINITY) != SOLVED
            done += engine.trail.work + 300 * len(phases)
            if not self.was_refused:
                state.offer(engine.trail.values())
                break
        return done


class Heuristic(Strategy):
    """Looks for better plans, and proves nothing."""

    #: Its share of the time, however long it has found nothing.
    least_share = 0.03
    #: If it goes on finding better plans in a long run, about how much work may lie between two.
    long_idle_work = 0
    #: The work that the other searches get before that counts.
    head_start = 80_000_000

    def __init__(self, incumbent: Incumbent, seed: int) -> None:
        super().__init__(incumbent.state)
        self.incumbent = incumbent
        self.network = incumbent.network
        self.seed = seed
        self._work_at_success = 0

    def improve(self, work: int) -> int:
        """Does about that much work, and returns how much it did."""
        raise NotImplementedError

    def advance(self, work: int) -> int:
        incumbent, state = self.incumbent, self.state
        incumbent.pull()
        before, count = incumbent.best, state.solution_count
        done = self.improve(work)
        done += incumbent.push(done)
        if state.solution_count != count or not (incumbent.best is before or incumbent.was_refused):
            self._work_at_success = self.work + done
        return done

    def _promise(self, patience: int) -> float:
        """From 1 down to 0, as it goes on for longer than its last success took."""
        idle = self.work - self._work_at_success
        return 1 / (1 + (idle / (patience + self._work_at_success)) ** 2)

    @property
    def is_gaining(self) -> bool:
        return self._promise(_IDLE_WORK * self.network.count) > 0.5

    def share(self) -> float:
        share = self._promise(_IDLE_WORK * self.network.count)
        if self.incumbent.was_refused:
            return max(share, Heuristic.least_share)
        if self.long_idle_work:
            share = max(share, self._share_of_failed_proof() * self._promise(self.long_idle_work))
        return max(share, self.least_share)

    def _share_of_failed_proof(self) -> float:
        """It grows while the other searches prove nothing, and the faster the wider the gap."""
        state, gap = self.state, _WIDE_GAP
        if state.best is not None and self.incumbent.best:
            cost = self.incumbent.best.cost
            gap = (cost - 1 - self.incumbent.target) / max(1, cost - 1)
        shares = (state.control.work - self.work - self.head_start) / _WORK_PER_SHARE
        return min(_MOST_SHARE, shares * min(max(gap / _WIDE_GAP, 0.25), 1) ** 2)


class Specialist(Heuristic):
    """Works on the network alone, so it has nothing to add once a solution exists whose cost the
    network does not know.
    """

    def advance(self, work: int) -> int:
        done = super().advance(work)
        self.is_retired = (
            self.state.best is not None and not self.incumbent.schedule.structure.weight
        )
        return done
