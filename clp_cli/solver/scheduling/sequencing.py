"""Drives the tabu search, for machine shops."""

from operator import sub
from typing import NamedTuple

from clp_cli.engine.arithmetic import Random
from clp_cli.engine.arrays import Lists
from clp_cli.engine.scheduling.tabu import TabuSearch
from clp_cli.solver.lowering.program import to_ints
from clp_cli.solver.scheduling.network import NO_DEADLINE, Network, Plan
from clp_cli.solver.scheduling.search_state import Improver, SearchState

_ELITE = 8
#: Moves without a gain after which a tabu run ends: at first, and at most.
_FIRST_PATIENCE = 2000
_MOST_PATIENCE = 100_000
#: Times the cube of the number of options.
_STAMINA = 5
#: A shop with no more options than this is often proven within seconds.
_OFTEN_PROVEN = 250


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


def shop_options(network: Network) -> list[list[Option]] | None:
    """Each activity's quickest way on each machine, if the project is a shop."""
    has_cycle = len(set(network.components)) < network.count
    if has_cycle or min(network.gaps.values(), default=0) < 0 or min(network.latest) < NO_DEADLINE:
        return None
    is_tied = any(
        to_finish or tail == head or from_finish != network.varies(tail)
        for tail, head, from_finish, to_finish in network.arcs
    )
    if is_tied or not network.is_timeless:
        return None
    shop = []
    for activity, modes in enumerate(network.modes_of):
        options = _options(network, modes)
        if options is None or (network.varies(activity) and network.earliest_finish[activity]):
            return None
        shop.append(options)
    return shop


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


class Sequencing(Improver):
    """Tabu runs, each from a point between two of the best results so far (Glover, 1998).

    A blend of two schedules' start times respects the precedences, so it gives a valid order.
    """

    def __init__(self, shared: SearchState, seed: int, options: list[list[Option]]) -> None:
        super().__init__(shared, seed)
        self._options = options
        size = sum(map(len, options))
        self.stamina = _STAMINA * size**3
        self.head_start *= 10 if size <= _OFTEN_PROVEN else 1
        pool = Lists(len(options))
        for activity, own in enumerate(options):
            for option in own:
                pool.add_pair(activity, option.machine, option.duration)
        self._flexible = [activity for activity, own in enumerate(options) if len(own) > 1]
        self._search = TabuSearch(shared.instance, pool, seed)
        self._random = Random(seed + 1)
        self._elite: list[_Result] = []
        self._patience = _FIRST_PATIENCE + 10 * shared.network.count
        self._barren = 0
        self._known: Plan | None = None

    def improve(self, work: int) -> int:
        shared, search = self.shared, self._search
        before = search.sequences.work
        if shared.best is not None and shared.best is not self._known:
            self._known = shared.best
            self._restart(list(shared.best.starts), self._picks_of(shared.best))
        elif search.idle >= self._patience:
            self._retire(_Result(search.makespan, list(search.starts), list(search.picks)))
            self._restart(*self._blend())
        search.run(work, self._patience, shared.target)
        if shared.best is None or search.makespan < shared.best.makespan:
            self._known = self._plan()
            shared.offer(self._known)
        return search.sequences.work - before

    def _picks_of(self, plan: Plan) -> list[int]:
        network, picks = self.shared.network, [0] * len(self._options)
        for activity in self._flexible:
            demand = network.modes[plan.modes[activity]].demands[0]
            machine, _ = network.demands[demand].uses[plan.choices[demand]]
            picks[activity] = [it.machine for it in self._options[activity]].index(machine)
        return picks

    def _plan(self) -> Plan:
        network, search = self.shared.network, self._search
        taken = list(map(list.__getitem__, self._options, search.picks))
        choices = [0] * len(network.demands)
        for option in taken:
            if option.choice:
                choices[network.modes[option.mode].demands[0]] = option.choice
        return network.plan(list(search.starts), [option.mode for option in taken], choices)

    def _restart(self, keys: list[int], picks: list[int]) -> None:
        order = sorted(self.shared.network.order, key=keys.__getitem__)
        self._search.restart(to_ints(order), to_ints(picks))
        self._search.sequences.work += 200 * len(keys)

    def _retire(self, result: _Result) -> None:
        """Keeps a run's result, in place of one that is much like it or else of the worst."""
        elite = self._elite
        is_best = all(result.makespan < other.makespan for other in elite)
        self._barren = 0 if is_best else self._barren + 1
        if self._barren > 6 * _ELITE:
            self._patience = min(2 * self._patience, _MOST_PATIENCE)
            self._barren = 0
            elite.clear()
        near = sum(self.shared.network.durations) // 3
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
            other = self._stranger()
        weight = 3 + random.below(5)
        picks = list(elite[first].picks)
        for activity in self._flexible:
            if random.below(10) >= weight:
                picks[activity] = other.picks[activity]
        pairs = zip(elite[first].starts, other.starts, strict=True)
        return [weight * one + (10 - weight) * two for one, two in pairs], picks

    def _stranger(self) -> _Result:
        """Times that respect the precedences and ignore the machines, and mostly quick options."""
        network, random = self.shared.network, self._random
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
