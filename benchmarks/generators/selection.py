"""Knapsacks, and covering, packing and partitioning of sets."""

from fractions import Fraction
from itertools import combinations, product
from random import Random

from benchmarks.generators.puzzles import weighted
from benchmarks.linear_model import Number, Problem, total


def decimal(value: float, places: int) -> Fraction:
    return Fraction(round(value * 10**places), 10**places)


def multidimensional_knapsack(
    rng: Random, rows: int, items: int, tightness: float, copies: int = 1, places: int = 0
) -> Problem:
    """Profits follow weights, as in Chu and Beasley's instances, to `places` decimals."""
    problem = Problem()
    taken = problem.variables(items, 0, copies)
    weights = [[rng.randint(1, 1000) for _ in taken] for _ in range(rows)]
    for row in weights:
        problem.add(weighted(taken, row), "LE", int(tightness * copies * sum(row)))
    means = [sum(column) / rows for column in zip(*weights, strict=True)]
    profits = [decimal(mean + 500 * rng.random(), places) for mean in means]
    problem.optimise("MAX", zip(taken, profits, strict=True))
    return problem


def correlated_knapsack(rng: Random, items: int) -> Problem:
    """One row, with each profit a constant above its weight: LP bounds alone are weak."""
    problem = Problem()
    taken = problem.variables(items)
    weights = [rng.randint(1, 1000) for _ in taken]
    problem.add(weighted(taken, weights), "LE", sum(weights) // 2)
    problem.optimise("MAX", weighted(taken, [weight + 100 for weight in weights]))
    return problem


def equality_knapsack(rng: Random, rows: int, items: int, largest: int) -> Problem:
    """Equations with large coefficients in unbounded integers, around a planted solution."""
    problem = Problem()
    amounts = problem.variables(items, 0, None)
    planted = [rng.randint(0, 6) for _ in amounts]
    for _ in range(rows):
        terms = weighted(amounts, [rng.randint(largest // 10, largest) for _ in amounts])
        problem.add(terms, "EQ", total(terms, planted))
    problem.optimise("MIN", [(amount, rng.randint(1, 100)) for amount in amounts])
    return problem


def capital_budgeting(rng: Random, projects: int, budgets: int) -> Problem:
    """Sparse knapsacks of very uneven sizes, with alternatives and prerequisites."""
    problem = Problem()
    variants = [problem.variables(rng.randint(2, 6)) for _ in range(projects)]
    size = {each: round(10 ** rng.uniform(1, 3.5)) for group in variants for each in group}
    planted = dict.fromkeys(size, 0) | {rng.choice(group): 1 for group in variants}
    values = list(planted.values())
    for group in variants:
        problem.add_sum(group, "EQ" if rng.random() < 0.3 else "LE", 1)
    for _ in range(projects // 2):
        later, earlier = rng.sample(range(len(size)), 2)
        if planted[later] <= planted[earlier]:
            problem.add_difference(later, earlier, "LE")
    for number in range(budgets):
        members = rng.sample(range(len(size)), rng.randint(8, 30))
        terms = [(each, round(size[each] * rng.uniform(0.7, 1.3))) for each in members]
        if number % 3:
            problem.add(terms, "GE", total(terms, values) * 9 // 10)
        else:
            problem.add(terms, "LE", total(terms, values) * 11 // 10)
    problem.optimise("MIN", [(each, round(size[each] * rng.uniform(0.8, 1.2))) for each in size])
    return problem


def badly_scaled(rng: Random, rows: int, columns: int) -> Problem:
    """Decimal rows of mixed sign and sense, whose scales span seven powers of ten."""
    problem = Problem()
    ranges = [rng.choice((1, 1, 1, 5, 20, 100)) for _ in range(columns)]
    amounts = [problem.variable(-upper if rng.random() < 0.1 else 0, upper) for upper in ranges]
    planted = [rng.randint(0, upper) for upper in ranges]
    for _ in range(rows):
        scale = Fraction(10) ** rng.randint(-2, 3)
        terms: list[tuple[int, Number]] = [
            (each, decimal(rng.uniform(-30, 100) / ranges[each], 2) * scale)
            for each in rng.sample(amounts, rng.randint(4, 12))
        ]
        slack = decimal(rng.uniform(0, 30), 1) * scale
        if rng.random() < 0.5:
            problem.add(terms, "LE", total(terms, planted) + slack)
        else:
            problem.add(terms, "GE", total(terms, planted) - slack)
    costs = [decimal(rng.uniform(-200, 1000) / upper, 3) for upper in ranges]
    problem.optimise("MIN", zip(amounts, costs, strict=True))
    return problem


def precedence_knapsack(rng: Random, width: int, depth: int, periods: int) -> Problem:
    """An open pit: a block is dug by some period only if the three above it are."""
    problem = Problem()
    blocks = list(product(range(depth), range(width)))
    dug = {block: problem.variables(periods) for block in blocks}
    tonnes = [rng.randint(80, 120) for _ in blocks]
    worth = [rng.expovariate(1 / (20 + 15 * level)) - 45 for level, _ in blocks]
    for (level, place), period in product(blocks, range(periods)):
        later = dug[level, place][period + 1 : period + 2]
        above = [dug.get((level - 1, place + side)) for side in (-1, 0, 1)]
        for needed in (*later, *(block[period] for block in above if block)):
            problem.add_difference(dug[level, place][period], needed, "LE")
    profits: list[tuple[int, Number]] = []
    for period in range(periods):
        by_then = [dug[block][period] for block in blocks]
        problem.add(weighted(by_then, tonnes), "LE", sum(tonnes) * (period + 1) // (2 * periods))
        share = 0.9**period - (0.9 ** (period + 1) if period + 1 < periods else 0)
        profits += zip(by_then, [decimal(each * share, 2) for each in worth], strict=True)
    problem.optimise("MAX", profits)
    return problem


def set_covering(rng: Random, rows: int, columns: int, density: float, dearest: int) -> Problem:
    problem = Problem()
    chosen = problem.variables(columns)
    covers = [set(rng.sample(chosen, 2)) for _ in range(rows)]
    for column in chosen:
        rng.choice(covers).add(column)
    for _ in range(int(density * rows * columns) - columns - 2 * rows):
        rng.choice(covers).add(rng.choice(chosen))
    for cover in covers:
        problem.add_sum(sorted(cover), "GE", 1)
    problem.optimise(
        "MIN", zip(chosen, sorted(rng.randint(1, dearest) for _ in chosen), strict=True)
    )
    return problem


def steiner_cover(dimension: int) -> Problem:
    """The fewest points that meet every line of the affine space over three elements."""
    problem = Problem()
    points = {point: problem.variable() for point in product(range(3), repeat=dimension)}
    for first, second in combinations(points, 2):
        third = tuple(-(a + b) % 3 for a, b in zip(first, second, strict=True))
        if third > second:
            problem.add_sum([points[first], points[second], points[third]], "GE", 1)
    problem.optimise("MIN", [(point, 1) for point in points.values()])
    return problem


def crew_pairing(rng: Random, flights: int, pairings: int) -> Problem:
    """Set partitioning. Columns are paths along connections, and a dear partition is planted."""
    onward = [
        [later for later in range(flight + 1, min(flights, flight + 25)) if rng.random() < 0.3]
        for flight in range(flights)
    ]
    costs: dict[tuple[int, ...], int] = {}
    free = set(range(flights))
    while len(costs) < pairings:
        path = [min(free) if free else rng.randrange(flights)]
        for _ in range(rng.randint(1, 7)):
            if choices := [each for each in onward[path[-1]] if not free or each in free]:
                path.append(rng.choice(choices))
        cost = 1000 + 150 * len(path) + 20 * (path[-1] - path[0]) + rng.randint(0, 800)
        costs.setdefault(tuple(path), cost + (1000 if free else 0))
        free -= set(path)
    problem = Problem()
    columns = {path: problem.variable() for path in sorted(costs)}
    for flight in range(flights):
        problem.add_sum([columns[path] for path in columns if flight in path], "EQ", 1)
    problem.optimise("MIN", [(columns[path], costs[path]) for path in columns])
    return problem


def combinatorial_auction(rng: Random, goods: int, bids: int) -> Problem:
    """Set packing, with prices in cents."""
    problem = Problem()
    worth = [rng.uniform(5, 100) for _ in range(goods)]
    bundles = {problem.variable(): rng.sample(range(goods), rng.randint(2, 6)) for _ in range(bids)}
    for good in range(goods):
        if rivals := [bid for bid, bundle in bundles.items() if good in bundle]:
            problem.add_sum(rivals, "LE", 1)
    prices = [
        decimal(sum(worth[good] for good in bundle) * rng.uniform(0.6, 1.4), 2)
        for bundle in bundles.values()
    ]
    problem.optimise("MAX", zip(bundles, prices, strict=True))
    return problem


def independent_set(rng: Random, vertices: int, density: float, heaviest: int) -> Problem:
    """A row per edge, which leaves the cliques for the solver to find."""
    problem = Problem()
    chosen = problem.variables(vertices)
    for edge in combinations(chosen, 2):
        if rng.random() < density:
            problem.add_sum(edge, "LE", 1)
    problem.optimise("MAX", [(vertex, rng.randint(1, heaviest)) for vertex in chosen])
    return problem


def cutting_stock(rng: Random, widths: int, patterns: int) -> Problem:
    problem = Problem()
    sizes = [rng.randint(120, 480) for _ in range(widths)]
    rolls = problem.variables(patterns, 0, None)
    yields: list[list[tuple[int, int]]] = [[] for _ in sizes]
    for roll in rolls:
        room, piece = 1000, roll % widths
        while True:
            yields[piece].append((roll, 1))
            room -= sizes[piece]
            if not (fitting := [each for each in range(widths) if sizes[each] <= room]):
                break
            piece = rng.choice(fitting)
    for terms in yields:
        problem.add(terms, "GE", rng.randint(5, 120))
    problem.optimise("MIN", [(roll, 1) for roll in rolls])
    return problem


def shift_cover(rng: Random, periods: int, lengths: tuple[int, ...], breaks: bool) -> Problem:
    """How many staff start each kind of shift in each period of a cyclic day."""
    problem = Problem()
    on_duty: list[list[int]] = [[] for _ in range(periods)]
    costs = []
    for length, start in product(lengths, range(periods)):
        staff = problem.variable(0, None)
        pause = rng.randint(2, length - 2) if breaks else -1
        for offset in range(length):
            if offset != pause:
                on_duty[(start + offset) % periods].append(staff)
        costs.append((staff, 10 + length * rng.randint(7, 10)))
    for working in on_duty:
        problem.add_sum(working, "GE", rng.randint(5, 40))
    problem.optimise("MIN", costs)
    return problem
