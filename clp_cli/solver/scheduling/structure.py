"""Finds the activities, resources, precedences and objective of a schedule in any model.

A project declares its activities. Elsewhere they are the tasks of the resources, and the variables
that rows hold some way before or after those. What is not understood is left out, so the network
is a relaxation of the model. If nothing is left out, the structure is *exact*.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from clp_cli.base.text import printable
from clp_cli.model import Linear, Model, Values
from clp_cli.solver.control import Control, Infeasible
from clp_cli.solver.lowering.constraints.resources import Resource, split_resources
from clp_cli.solver.lowering.objective import integer_objective
from clp_cli.solver.lowering.program import Row, Terms
from clp_cli.solver.lowering.scaling import integer_row
from clp_cli.solver.scheduling.activities import Activities, Unreadable
from clp_cli.solver.scheduling.network import NEVER, Arc, Network, Plan
from clp_cli.solver.scheduling.paths import PositiveCycle

_MOST_NAMED = 12


class Difference(NamedTuple):
    """`later - earlier >= gap`, for two variables."""

    earlier: int
    later: int
    gap: int


def find_structure(
    model: Model, control: Control, machines: Sequence[Resource] = ()
) -> "Structure | None":
    """`machines` are resources that the model's rows imply. Raises `Infeasible`, with a reason."""
    try:
        return Structure(model, control, machines)
    except Unreadable:
        return None


class Structure:
    """A model's network, and the way between that network's plans and the model's values."""

    def __init__(self, model: Model, control: Control, machines: Sequence[Resource]) -> None:
        self.model = model
        resources, others = split_resources(model.requirements())
        self._activities = activities = Activities(model, control)
        #: Times in the model, by variable. A finish that varies gets a number beyond the model's.
        self.points = activities.points
        self.finishes = activities.finishes
        self.selectors = activities.selectors
        self.resources = resources
        self.lower, self.upper = activities.lower, activities.upper
        self._differences: list[Difference] = []
        # The long rows of a model with implied machines are mostly their big-M rows.
        longest = 2 if machines else math.inf
        linears = (it for it in others if isinstance(it, Linear) and len(it.variables) <= longest)
        rows = list(map(integer_row, control.ticking(linears, 5)))
        others_left = len(others) - len(rows)
        rest = activities.read([it for it in rows if isinstance(it, Row)], [*resources, *machines])
        others_left += sum(not isinstance(it, Row) for it in rows)
        others_left += sum(not self._read_row(row) for row in control.ticking(rest, 3))
        self._add_aliases()
        #: The model's cost is `weight` times the network's, plus `offset`. 0 if they are unrelated.
        self.weight = self.offset = 0
        #: The variable that is the makespan, and by activity the one that is its tardiness.
        self.makespan: int | None = None
        self.tardiness: dict[int, int] = {}
        #: By activity, also those of no weight.
        self.due_dates: dict[int, int] = {}
        costs = integer_objective(model.objective)[0] if model.objective else {}
        if model.activities and model.objective:
            costs = dict.fromkeys(model.objective.variables, 0) | costs
        self._choose_roles(costs)
        self.network = self._network(control)
        if model.objective:
            self._add_objective(costs)
        known = {*self.points, *activities.selectors, *self.tardiness.values(), self.makespan}
        #: Whether the network's schedules are just the model's solutions, and its cost the model's.
        self.is_exact = (
            activities.is_exact
            and not (others_left or machines)
            and all(v in known or activities.is_fixed(v) for v in range(len(model.variables)))
            and bool(self.weight or not model.objective)
        )

    def _read_row(self, row: Row) -> bool:
        """Returns whether it is a bound or a difference."""
        terms, low, high = self._activities.simplified(row)
        if not terms and not low <= 0 <= high:
            raise Infeasible(self._loop(row))
        if not self.selectors.isdisjoint(terms):
            return False
        signs = sorted(terms.values())
        if signs in ([1], [-1]):
            (variable,), (low, high) = terms, (low, high) if signs == [1] else (-high, -low)
            self.lower[variable] = max(self.lower[variable], low)
            self.upper[variable] = min(self.upper[variable], high)
        elif signs == [-1, 1]:
            minus, plus = sorted(terms, key=terms.__getitem__)
            sides = (Difference(minus, plus, low), Difference(plus, minus, -high))
            self._differences += (side for side in sides if side.gap > -NEVER)
        return signs in ([], [1], [-1], [-1, 1])

    def _neighbours(self, differences: Sequence[Difference]) -> Iterator[tuple[int, int, int]]:
        """Spreads out from the known times: each other variable, a known one, and their gap."""
        beside = defaultdict(list)
        for earlier, later, gap in differences:
            if earlier not in self.points or later not in self.points:
                beside[earlier].append((later, gap))
                beside[later].append((earlier, -gap))
        reached = [variable for variable in beside if variable in self.points]
        seen = set(reached)
        for known in reached:
            for other, gap in beside[known]:
                if other not in seen:
                    seen.add(other)
                    reached.append(other)
                    yield other, known, gap

    def _add_aliases(self) -> None:
        """A variable that is a known time plus a constant, such as an end, is no new activity."""
        exact = [
            one for one, two in pairwise(self._differences) if one == (two[1], two[0], -two[2])
        ]
        for alias, known, gap in self._neighbours(exact):
            point = self.points[known]
            self.points[alias] = point._replace(offset=point.offset + gap)

    def _choose_roles(self, costs: Terms) -> None:
        """Makes an activity of each further time, but for those that only measure the cost."""
        further = [variable for variable, *_ in self._neighbours(self._differences)]
        feeds: dict[int, list[Difference]] = {
            it: [] for it in further if costs.get(it, -1) >= 0 and self.lower[it] > -NEVER
        }
        for difference in self._differences:
            feeds.pop(difference.earlier, None)
            feeds.get(difference.later, []).append(difference)
        for variable in further:
            if variable not in feeds:
                self._activities.add_milestone(variable)
        own = {self.points[it].activity for it in costs if it in self.points}
        for variable, arcs in feeds.items():
            activity, is_finish, _ = self.points[arcs[0].earlier]
            is_due = len(arcs) == 1 and activity not in own and activity not in self.tardiness
            if len(costs) == 1 and costs[variable] and self._is_makespan(arcs):
                self.makespan = variable
            elif is_due and is_finish == self._activities.varies(activity):
                self.tardiness[activity] = variable
            else:
                self._activities.add_milestone(variable)

    def _lag(self, earlier: int, gap: int) -> int:
        """A gap after a variable, counted from the latest finish that its activity then has."""
        activity, is_finish, offset = self.points[earlier]
        return gap + offset - (0 if is_finish else max(self._activities.durations[activity]))

    def _is_makespan(self, feeds: Sequence[Difference]) -> bool:
        lasts = [self.points[earlier].activity for earlier, *_ in feeds]
        return not any(self._lag(it.earlier, it.gap) for it in feeds) and self._end_all(lasts)

    def _end_all(self, lasts: list[int]) -> bool:
        """Whether every activity finishes no later than one of these."""
        before, reached = defaultdict(list), set(lasts)
        for earlier, later, gap in (
            self._differences if len(reached) < self._activities.count else ()
        ):
            if later in self.points and earlier in self.points:
                head, is_finish, offset = self.points[later]
                length = 0 if is_finish else min(self._activities.durations[head])
                if self._lag(earlier, gap) - offset + length >= 0:
                    before[head].append(self.points[earlier].activity)
        for activity in lasts:
            fresh = set(before.pop(activity, ())) - reached
            reached |= fresh
            lasts += fresh
        return len(reached) == self._activities.count

    def _network(self, control: Control) -> Network:
        points, lower, upper = self.points, self.lower, self.upper
        for earlier, later, gap in self._differences:
            if later not in points and earlier in points:
                upper[earlier] = min(upper[earlier], upper[later] - gap)
        releases = [lower[variable] + offset for variable, offset in self._activities.starts]
        for variable, (activity, is_finish, offset) in points.items():
            if not is_finish:
                releases[activity] = max(releases[activity], lower[variable] - offset)
        #: The model's time at the network's 0.
        self.origin = origin = min(releases)
        if origin < -NEVER:
            raise Unreadable
        #: By activity, a variable and how far it lies beyond the start in the network.
        self.starts = [(variable, origin - offset) for variable, offset in self._activities.starts]
        network = self._activities.network(origin)
        for variable, (activity, is_finish, offset) in points.items():
            most = NEVER if upper[variable] > NEVER else upper[variable] - offset - origin
            network.limit(activity, is_finish, lower[variable] - offset - origin, most)
        for earlier, later, gap in control.ticking(self._differences, 2):
            if earlier in points and later in points:
                tail, head = points[earlier], points[later]
                arc = Arc(tail.activity, head.activity, tail.is_finish, head.is_finish)
                network.add_arc(arc, gap + tail.offset - head.offset)
        try:
            parents = network.trace_paths(control.poll)
        except PositiveCycle as cycle:
            first = cycle.nodes.index(min(cycle.nodes))
            nodes = cycle.nodes[first:] + cycle.nodes[: first + 1]
            length = sum(map(network.gaps.__getitem__, pairwise(nodes)))
            raise Infeasible(self._cycle(nodes, length)) from None
        for activity in network.order:
            if network.earliest[activity] > network.latest[activity]:
                raise Infeasible(self._too_late(network, activity, parents))
        network.settle(control.poll)
        return network

    def _cycle(self, nodes: Sequence[int], length: int) -> str:
        return (
            f"The precedences form a cycle, {self._chain(nodes)}, in which each activity would "
            f"have to start {length} later than itself."
        )

    def _loop(self, row: Row) -> str:
        """For a row whose terms cancel, as they do in a link from an activity to itself."""
        given = (it for it in self.model.constraints if it.origin == row.origin)
        starts = [self.points[v].activity for it in given for v in it.scope() if v in self.points]
        return self._cycle(starts[:1] * 2, max(row.low, -row.high)) if starts else ""

    def _too_late(self, network: Network, activity: int, parents: Sequence[int]) -> str:
        chain, duration = [activity], network.durations[activity]
        while parents[chain[-1]] >= 0:
            chain.append(parents[chain[-1]])
        path = f" (by way of {self._chain(chain[::-1])})" if len(chain) > 1 else ""
        return (
            f"{self._chain([activity])} cannot finish before "
            f"{self.when(network.earliest[activity] + duration)}{path}, but must by "
            f"{self.when(network.latest[activity] + duration)}."
        )

    def _chain(self, nodes: Sequence[int]) -> str:
        names = [printable(self._activities.names[node]) for node in nodes]
        if len(names) > 2 * _MOST_NAMED:
            names[_MOST_NAMED:-_MOST_NAMED] = [f"({len(names) - 2 * _MOST_NAMED:,} more)"]
        return " -> ".join(names)

    def when(self, time: int) -> str:
        clock = self.model.clock
        return clock.text(self.origin + time) if clock else str(self.origin + time)

    def _add_objective(self, costs: Terms) -> None:
        """Only one for which earlier is never worse, as horizons, units and tidying assume."""
        network, points = self.network, self.points
        fixed = {v: c for v, c in costs.items() if self._activities.is_fixed(v)}
        costs = {v: c for v, c in costs.items() if v not in fixed}
        measured = {self.makespan, *self.tardiness.values(), *points}
        if min(costs.values(), default=0) < 0 or not measured.issuperset(costs):
            return
        self.offset = sum(c * self.lower[v] for v, c in fixed.items())
        last = self.makespan
        if last is None and len(costs) == 1 and (sole := min(costs)) in points:
            last = sole if self._end_all([points[sole].activity]) else None
        if last is not None and costs[last]:
            self.weight = costs[last]
            self.offset += self.weight * (
                self.origin + (self._lag(last, 0) if last in points else 0)
            )
            return
        self.weight, network.counts_tardiness = 1, True
        feeds = {it.later: it for it in self._differences}
        for variable, weight in costs.items():
            if variable in points:
                activity = points[variable].activity
                due = network.durations[activity]
                self.offset += weight * (self.origin + self._lag(variable, 0) + due)
                if network.varies(activity):
                    self.weight = 0
            else:
                earlier, _, gap = feeds[variable]
                activity = points[earlier].activity
                due = self.lower[variable] - self._lag(earlier, gap) - self.origin
                self.offset += weight * self.lower[variable]
            self.due_dates[activity] = due
            if weight:
                network.dues[activity] = due, weight + network.dues.get(activity, (0, 0))[1]

    def values(self, plan: Plan) -> list[int]:
        """A variable that is no part of the network is left at its lower bound, or 0."""
        network, size = self.network, len(self.model.variables)
        values = [0 if low < -NEVER else low for low in self.lower]
        modes = list(map(network.modes.__getitem__, plan.modes))
        for variable, (activity, is_finish, offset) in self.points.items():
            length = modes[activity].duration if is_finish else 0
            values[variable] = self.origin + plan.starts[activity] + length + offset
        for mode in modes if self.selectors else ():
            chosen = (network.demands[it].selectors[plan.choices[it]] for it in mode.demands)
            for selector in (mode.selector, *chosen):
                if selector >= 0:
                    values[selector] = 1
        if self.makespan is not None:
            values[self.makespan] = max(values[self.makespan], self.origin + plan.makespan)
        for activity, variable in self.tardiness.items() if self.weight else ():
            finish = plan.starts[activity] + modes[activity].duration
            values[variable] += max(0, finish - self.due_dates[activity])
        return values[:size]

    def plan(self, values: Values) -> Plan:
        """For a solution of the model."""
        network = self.network
        modes = [own.start for own in network.modes_of]
        choices = [0] * len(network.demands)
        for activity, own in enumerate(network.modes_of if self.selectors else ()):
            modes[activity] = max(own, key=lambda mode: values[network.modes[mode].selector])
            for demand in network.modes[modes[activity]].demands:
                taken = [values[selector] for selector in network.demands[demand].selectors]
                choices[demand] = taken.index(max(taken))
        return network.plan([values[v] - lead for v, lead in self.starts], modes, choices)
