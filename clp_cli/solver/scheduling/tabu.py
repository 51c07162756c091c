"""Drives the tabu search, for machine shops.

It knows only machines and precedences that look forward. Any other rule is left out of its search,
and put back by timing each of its better orders again.
"""

from operator import sub
from typing import NamedTuple

from clp_cli.engine.arithmetic import Random
from clp_cli.engine.arrays import Lists
from clp_cli.engine.scheduling.tabu import TabuSearch
from clp_cli.solver.lowering.program import to_ints
from clp_cli.solver.scheduling.flattening import flattened
from clp_cli.solver.scheduling.heuristic import Incumbent, Specialist
from clp_cli.solver.scheduling.network import NEVER, Network, Plan, Poll

#: How many results are kept, and after how many runs without a better one they are thrown away.
_ELITE = 8
_MOST_IDLE_RUNS = 48
#: Moves without a gain after which a tabu run ends: at first, and at most.
_FIRST_IDLE_MOVES = 2000
_MOST_IDLE_MOVES = 100_000
#: The work that may lie between two gains is this times the cube of the number of options.
_LONG_IDLE_FACTOR = 5
#: A shop with no more options than this is often proven within seconds.
_OFTEN_PROVEN = 250
#: The work that timing a plan again counts as, for each activity.
_RETIMING_WORK = 1500


class Option(NamedTuple):
    """One way for an activity to be done."""

    #: -1 is none.
    machine: int
    duration: int
    mode: int
    choice: int


class _Result(NamedTuple):
    makespan: int
    starts: list[int]
    #: By activity, the number of its option.
    picks: list[int]


class Shop(NamedTuple):
    network: Network
    #: By activity, its quickest way on each machine.
    options: list[list[Option]]
    #: Whether no rule was left out.
    is_plain: bool


def find_shop(network: Network, poll: Poll) -> Shop | None:
    """None unless each activity needs one machine at most."""
    options = [own for modes in network.modes_of if (own := _options(network, modes))]
    if len(options) < network.count:
        return None
    leading = network.leading_arcs()
    arcs = {
        arc: gap
        for arc, gap in network.arcs.items()
        if arc[:2] in leading
        and gap + arc.from_finish * network.durations[arc.tail] >= 0
        and (arc.from_finish, arc.to_finish) == (network.varies(arc.tail), False)
    }
    has_dates = min(*network.latest, *network.latest_finish) < NEVER or any(
        date and network.varies(activity) for activity, date in enumerate(network.earliest_finish)
    )
    is_plain = network.is_classic and len(arcs) == len(network.arcs) and not has_dates
    return Shop(network.with_arcs(arcs, poll), options, is_plain)


def _options(network: Network, modes: range) -> list[Option] | None:
    options: dict[int, Option] = {}
    for mode in sorted(modes, key=lambda mode: network.modes[mode].duration):
        duration, demands, _ = network.modes[mode]
        if duration == 0 or not demands:
            return None if options else [Option(-1, duration, mode, 0)]
        if len(demands) > 1:
            return None
        for choice, (resource, quantity) in enumerate(network.demands[demands[0]].uses):
            if 2 * quantity <= network.capacities[resource]:
                return None
            options.setdefault(resource, Option(resource, duration, mode, choice))
    return list(options.values())


class Tabu(Specialist):
    """Tabu runs, each from a point between two of the best results so far (Glover, 1998).

    A blend of two schedules' start times respects the precedences, so it gives a valid order.
    """

    name = "tabu search"

    def __init__(self, incumbent: Incumbent, seed: int, shop: Shop) -> None:
        super().__init__(incumbent, seed)
        self.network, self._options, self._is_plain = shop
        size = sum(map(len, shop.options))
        self._long_idle_work = _LONG_IDLE_FACTOR * size**3
        self.long_idle_work = self._long_idle_work if shop.is_plain else 0
        self.head_start *= 10 if size <= _OFTEN_PROVEN else 1
        pool = Lists(self.network.count)
        for activity, own in enumerate(shop.options):
            for option in own:
                pool.add_pair(activity, option.machine, option.duration)
        self._flexible = [activity for activity, own in enumerate(shop.options) if len(own) > 1]
        instance = incumbent.schedule.instance if shop.is_plain else flattened(self.network)
        self._search = TabuSearch(instance, pool, seed)
        self._random = Random(seed + 1)
        self._elite: list[_Result] = []
        self._idle_moves = _FIRST_IDLE_MOVES + 10 * self.network.count
        self._idle_runs = 0
        self._known: Plan | None = None
        #: The makespan of this run that was last offered.
        self._offered = NEVER

    def improve(self, work: int) -> int:
        incumbent, search = self.incumbent, self._search
        before = search.sequences.work
        if incumbent.best is None:
            return work
        if incumbent.best is not self._known:
            self._known = incumbent.best
            self._restart(list(incumbent.best.starts), self._picks_of(incumbent.best))
        elif search.idle >= self._idle_moves:
            self._retire(_Result(search.makespan, list(search.starts), list(search.picks)))
            self._restart(*self._blend())
        search.run(work, self._idle_moves, incumbent.target if self._is_plain else -1)
        if search.makespan < min(incumbent.best.makespan, self._offered):
            self._offered = search.makespan
            self._offer(self._plan())
            self._known = incumbent.best
        return search.sequences.work - before or work

    def _offer(self, plan: Plan) -> None:
        timed: Plan | None = plan
        if not self._is_plain:
            timed = self.incumbent.retimed(plan)
            self._search.sequences.work += _RETIMING_WORK * self.network.count
            self.incumbent.acts_as_shop = timed is not None and timed.makespan <= plan.makespan
            self.long_idle_work = self._long_idle_work if self.incumbent.acts_as_shop else 0
        if timed:
            self.incumbent.offer(timed)

    def _picks_of(self, plan: Plan) -> list[int]:
        network, picks = self.network, [0] * len(self._options)
        for activity in self._flexible:
            demand = network.modes[plan.modes[activity]].demands[0]
            machine, _ = network.demands[demand].uses[plan.choices[demand]]
            picks[activity] = [it.machine for it in self._options[activity]].index(machine)
        return picks

    def _plan(self) -> Plan:
        network, search = self.network, self._search
        taken = list(map(list.__getitem__, self._options, search.picks))
        choices = [0] * len(network.demands)
        for option in taken:
            if option.choice:
                choices[network.modes[option.mode].demands[0]] = option.choice
        return network.plan(list(search.starts), [option.mode for option in taken], choices)

    def _restart(self, keys: list[int], picks: list[int]) -> None:
        order = sorted(self.network.order, key=keys.__getitem__)
        self._search.restart(to_ints(order), to_ints(picks))
        self._offered = NEVER
        self._search.sequences.work += 200 * len(keys)

    def _retire(self, result: _Result) -> None:
        """Keeps a run's result, in place of one that is much like it or else of the worst."""
        elite = self._elite
        is_best = all(result.makespan < other.makespan for other in elite)
        self._idle_runs = 0 if is_best else self._idle_runs + 1
        if self._idle_runs > _MOST_IDLE_RUNS:
            self._idle_moves = min(2 * self._idle_moves, _MOST_IDLE_MOVES)
            self._idle_runs = 0
            elite.clear()
        near = sum(self.network.durations) // 3
        rivals = [other for other in elite if _distance(result, other) < near]
        if not rivals and len(elite) == _ELITE:
            rivals = [max(elite, key=lambda other: other.makespan)]
        if all(result.makespan <= rival.makespan for rival in rivals):
            elite[:] = [*(other for other in elite if other not in rivals), result]

    def _blend(self) -> tuple[list[int], list[int]]:
        elite, random = self._elite, self._random
        first = random.below(len(elite))
        if len(elite) == _ELITE:
            other = elite[(first + 1 + random.below(_ELITE - 1)) % _ELITE]
        else:
            other = self._random_result()
        weight = 3 + random.below(5)
        picks = list(elite[first].picks)
        for activity in self._flexible:
            if random.below(10) >= weight:
                picks[activity] = other.picks[activity]
        pairs = zip(elite[first].starts, other.starts, strict=True)
        return [weight * one + (10 - weight) * two for one, two in pairs], picks

    def _random_result(self) -> _Result:
        """Times that respect the precedences and ignore the machines, and mostly quick options."""
        network, random = self.network, self._random
        stretch = 2 * self._search.makespan / max(1, max(network.tails))
        starts = [0] * network.count
        for tail in network.order:
            starts[tail] += int(2 * stretch * network.durations[tail] * random.fraction())
            for head, _ in network.leaving[tail]:
                starts[head] = max(starts[head], starts[tail])
        picks = [0] * network.count
        for activity in self._flexible:
            options = self._options[activity]
            pair = random.below(len(options)), random.below(len(options))
            picks[activity] = min(pair, key=lambda pick: options[pick].duration)
        return _Result(0, starts, picks)


def _distance(one: _Result, other: _Result) -> int:
    return sum(map(abs, map(sub, one.starts, other.starts)))
