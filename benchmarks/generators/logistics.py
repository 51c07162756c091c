"""Assignment, location, routing and network design."""

from itertools import combinations, permutations, product
from math import dist
from random import Random

from benchmarks.generators.puzzles import columns_of, weighted
from benchmarks.generators.selection import decimal
from benchmarks.linear_model import Number, Problem


def scattered(rng: Random, count: int) -> list[tuple[int, int]]:
    return [(rng.randrange(1000), rng.randrange(1000)) for _ in range(count)]


def _assignment(problem: Problem, hosts: int, guests: int) -> list[list[int]]:
    """A 0/1 variable per host and guest, with each guest at exactly one host."""
    placed = problem.grid(hosts, guests)
    for choices in columns_of(placed):
        problem.add_sum(choices, "EQ", 1)
    return placed


def generalised_assignment(rng: Random, agents: int, jobs: int, kind: str) -> Problem:
    """Kinds "B", "C" and "D" follow the usual classes of that name; "profit" is C, maximised."""
    problem = Problem()
    placed = _assignment(problem, agents, jobs)
    least, most = (1, 100) if kind == "D" else (5, 25)
    needs = {each: rng.randint(least, most) for row in placed for each in row}
    if kind == "D":
        costs = {each: 111 - need + rng.randint(-10, 10) for each, need in needs.items()}
    else:
        least, most = (15, 25) if kind == "profit" else (10, 50)
        costs = {each: rng.randint(least, most) for each in needs}
    cheapest = {min(choices, key=costs.__getitem__) for choices in columns_of(placed)}
    greediest = max(sum(needs[each] for each in row if each in cheapest) for row in placed)
    for row in placed:
        capacity = 0.8 * sum(needs[each] for each in row) / agents
        if kind == "B":
            capacity = 0.7 * (9 * jobs / agents + 0.4 * greediest)
        problem.add([(each, needs[each]) for each in row], "LE", int(capacity))
    problem.optimise("MAX" if kind == "profit" else "MIN", costs.items())
    return problem


def bin_packing(rng: Random, items: int, spare: int) -> Problem:
    problem = Problem()
    sizes = [rng.randint(20, 100) for _ in range(items)]
    placed = _assignment(problem, sum(sizes) // 150 + 1 + spare, items)
    used = problem.variables(len(placed))
    for row, is_used in zip(placed, used, strict=True):
        problem.add([*weighted(row, sizes), (is_used, -150)], "LE", 0)
    problem.optimise("MIN", [(is_used, 1) for is_used in used])
    return problem


def facility_location(rng: Random, sites: int, customers: int) -> Problem:
    """Single sourcing, with only the capacity rows to tie customers to open sites."""
    problem = Problem()
    served = _assignment(problem, sites, customers)
    homes, demands = scattered(rng, customers), [rng.randint(5, 35) for _ in range(customers)]
    costs = []
    for row, place in zip(served, scattered(rng, sites), strict=True):
        is_open = problem.variable()
        capacity = int(sum(demands) / sites * rng.uniform(2, 4))
        problem.add([*weighted(row, demands), (is_open, -capacity)], "LE", 0)
        costs.append((is_open, rng.randint(300, 700)))
        costs += weighted(row, [round(dist(place, home) / 10) for home in homes])
    problem.optimise("MIN", costs)
    return problem


def capacitated_medians(rng: Random, towns: int, medians: int) -> Problem:
    problem = Problem()
    served = _assignment(problem, towns, towns)
    places, demands = scattered(rng, towns), [rng.randint(1, 20) for _ in range(towns)]
    capacity = int(sum(demands) / medians / 0.85)
    for town, row in enumerate(served):
        problem.add([*weighted(row, demands), (row[town], -capacity)], "LE", 0)
    problem.add_sum([row[town] for town, row in enumerate(served)], "EQ", medians)
    pairs = product(range(towns), repeat=2)
    problem.optimise(
        "MIN", [(served[a][b], round(dist(places[a], places[b]) / 10)) for a, b in pairs]
    )
    return problem


def uncapacitated_location(rng: Random, sites: int, customers: int) -> Problem:
    """Costs are not distances, so the LP is fractional despite a row per link."""
    problem = Problem()
    costs = []
    for row in _assignment(problem, sites, customers):
        is_open = problem.variable()
        costs.append((is_open, rng.randint(1000, 2000)))
        for link in row:
            problem.add_difference(link, is_open, "LE")
            costs.append((link, rng.randint(1000, 2000)))
    problem.optimise("MIN", costs)
    return problem


def travelling_salesman(rng: Random, cities: int) -> Problem:
    """Miller, Tucker and Zemlin's model: each city but the first has a position in the tour."""
    problem = Problem()
    places = scattered(rng, cities)
    legs = {pair: problem.variable() for pair in permutations(range(cities), 2)}
    positions = [problem.variable(0, 0), *problem.variables(cities - 1, 1, cities - 1)]
    for city, end in product(range(cities), (0, 1)):
        problem.add_sum([leg for pair, leg in legs.items() if pair[end] == city], "EQ", 1)
    for (start, end), leg in legs.items():
        if end:
            terms = [(positions[start], 1), (positions[end], -1), (leg, cities)]
            problem.add(terms, "LE", cities - 1)
    problem.optimise(
        "MIN", [(leg, round(dist(places[a], places[b]))) for (a, b), leg in legs.items()]
    )
    return problem


def linear_ordering(rng: Random, count: int) -> Problem:
    problem = Problem()
    before = {pair: problem.variable() for pair in combinations(range(count), 2)}
    for a, b, c in combinations(range(count), 3):
        cycle = [(before[a, b], 1), (before[b, c], 1), (before[a, c], -1)]
        problem.add(cycle, "LE", 1)
        problem.add(cycle, "GE", 0)
    problem.optimise("MAX", [(each, rng.randint(-50, 50)) for each in before.values()])
    return problem


def fixed_charge_transport(rng: Random, sources: int, sinks: int) -> Problem:
    problem = Problem()
    demands = [rng.randint(5, 40) for _ in range(sinks)]
    supplies = [int(sum(demands) / sources * rng.uniform(1.05, 1.5)) + 1 for _ in range(sources)]
    flows = problem.grid(sources, sinks, 0, None)
    costs = []
    for row, supply in zip(flows, supplies, strict=True):
        problem.add_sum(row, "LE", supply)
        for flow, demand in zip(row, demands, strict=True):
            is_open = problem.variable()
            problem.add([(flow, 1), (is_open, -min(supply, demand))], "LE", 0)
            costs += [(flow, rng.randint(3, 8)), (is_open, rng.randint(50, 200))]
    for column, demand in zip(columns_of(flows), demands, strict=True):
        problem.add_sum(column, "EQ", demand)
    problem.optimise("MIN", costs)
    return problem


def _road_map(rng: Random, nodes: int) -> dict[tuple[int, int], float]:
    """The lengths of two-way links: each node to its nearest three, and to an earlier one."""
    places = scattered(rng, nodes)
    lengths = {}
    for node, place in enumerate(places):
        others = sorted(set(range(nodes)) - {node}, key=lambda other: dist(place, places[other]))
        for other in (*others[:3], *[each for each in others if each < node][:1]):
            lengths[node, other] = lengths[other, node] = dist(place, places[other]) + 1
    return lengths


def _conserve(problem: Problem, flows: dict[tuple[int, int], int], supplies: list[int]) -> None:
    for node, supply in enumerate(supplies):
        touching = [
            (flow, 1 if arc[0] == node else -1) for arc, flow in flows.items() if node in arc
        ]
        problem.add(touching, "EQ", supply)


def fixed_charge_flow(rng: Random, nodes: int) -> Problem:
    """One source, and a loose big-M on every arc."""
    problem = Problem()
    lengths = _road_map(rng, nodes)
    demands = [rng.randint(1, 20) if rng.random() < 0.5 else 0 for _ in range(nodes - 1)]
    flows = {arc: problem.variable(0, None) for arc in lengths}
    _conserve(problem, flows, [sum(demands), *(-demand for demand in demands)])
    costs: list[tuple[int, Number]] = []
    for arc, flow in flows.items():
        is_open = problem.variable()
        problem.add([(flow, 1), (is_open, -sum(demands))], "LE", 0)
        costs += [(flow, decimal(lengths[arc] / 100, 2)), (is_open, round(lengths[arc]))]
    problem.optimise("MIN", costs)
    return problem


def network_loading(rng: Random, nodes: int, commodities: int) -> Problem:
    """Unsplit routes over links whose capacity is bought in modules of two sizes."""
    problem = Problem()
    lengths = _road_map(rng, nodes)
    routes = [{arc: problem.variable() for arc in lengths} for _ in range(commodities)]
    volumes = [rng.randint(3, 30) for _ in routes]
    for route in routes:
        start, end = rng.sample(range(nodes), 2)
        _conserve(problem, route, [(node == start) - (node == end) for node in range(nodes)])
    costs = []
    for (a, b), length in lengths.items():
        if a < b:
            small, large = problem.variables(2, 0, 10)
            traffic = [
                (route[arc], volume)
                for route, volume in zip(routes, volumes, strict=True)
                for arc in ((a, b), (b, a))
            ]
            problem.add([*traffic, (small, -16), (large, -63)], "LE", 0)
            costs += [(small, round(length)), (large, round(2.7 * length))]
    problem.optimise("MIN", costs)
    return problem


def fleet_allocation(rng: Random, types: int, routes: int) -> Problem:
    """General integers: how many vehicles of each type serve each route."""
    problem = Problem()
    sent = problem.grid(types, routes, 0, 12)
    seats = [rng.randint(20, 400) for _ in sent]
    fleet = [rng.randint(4, 12) for _ in sent]
    carried = {
        each: decimal(size * rng.uniform(0.6, 1.4), 1)
        for row, size in zip(sent, seats, strict=True)
        for each in row
    }
    for row, owned in zip(sent, fleet, strict=True):
        problem.add_sum(row, "LE", owned)
    share = sum(size * owned for size, owned in zip(seats, fleet, strict=True)) / routes
    for column in columns_of(sent):
        demand = int(share * rng.uniform(0.3, 1.2))
        problem.add([(each, carried[each]) for each in column], "GE", demand)
    costs = [(each, round(load**0.8 * rng.uniform(20, 40))) for each, load in carried.items()]
    problem.optimise("MIN", costs)
    return problem
