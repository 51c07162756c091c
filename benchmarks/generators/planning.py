"""Production planning and machine scheduling as plain rows."""

from itertools import combinations, pairwise
from math import pi, sin
from random import Random

from benchmarks.generators.selection import decimal
from benchmarks.linear_model import Number, Problem


def job_shop(rng: Random, jobs: int, machines: int) -> Problem:
    """A start per operation, and a 0/1 variable with two big-M rows per pair on a machine."""
    problem = Problem()
    durations = [rng.randint(1, 99) for _ in range(jobs * machines)]
    horizon = sum(durations)
    starts = problem.grid(jobs, machines, 0, horizon)
    makespan = problem.variable(0, horizon)
    queues: list[list[int]] = [[] for _ in range(machines)]
    for job in starts:
        for earlier, later in pairwise([*job, makespan]):
            problem.add_difference(later, earlier, "GE", durations[earlier])
        for operation, queue in zip(job, rng.sample(queues, machines), strict=True):
            queue.append(operation)
    for queue in queues:
        for a, b in combinations(queue, 2):
            a_first = problem.variable()
            problem.add([(b, 1), (a, -1), (a_first, -horizon)], "GE", durations[a] - horizon)
            problem.add([(a, 1), (b, -1), (a_first, horizon)], "GE", durations[b])
    problem.optimise("MIN", [(makespan, 1)])
    return problem


def weighted_tardiness(rng: Random, jobs: int) -> Problem:
    """One machine, with a 0/1 variable per job and start time."""
    problem = Problem()
    durations = [rng.randint(1, 8) for _ in range(jobs)]
    horizon = sum(durations) * 5 // 4
    running: list[list[int]] = [[] for _ in range(horizon)]
    costs = []
    for duration in durations:
        release, weight = rng.randrange(horizon // 5), rng.randint(1, 10)
        due = release + duration + rng.randrange(horizon // 3)
        choices = {start: problem.variable() for start in range(release, horizon - duration + 1)}
        problem.add_sum(choices.values(), "EQ", 1)
        for start, choice in choices.items():
            costs.append((choice, weight * max(0, start + duration - due)))
            for time in range(start, start + duration):
                running[time].append(choice)
    for rivals in filter(None, running):
        problem.add_sum(rivals, "LE", 1)
    problem.optimise("MIN", costs)
    return problem


def unrelated_machines(rng: Random, jobs: int, machines: int) -> Problem:
    problem = Problem()
    placed = problem.grid(jobs, machines)
    makespan = problem.variable(0, None)
    sizes = [rng.randint(10, 100) for _ in placed]
    for choices in placed:
        problem.add_sum(choices, "EQ", 1)
    for machine in range(machines):
        work = [(placed[job][machine], sizes[job] + rng.randint(0, 40)) for job in range(jobs)]
        problem.add([*work, (makespan, -1)], "LE", 0)
    problem.optimise("MIN", [(makespan, 1)])
    return problem


def lot_sizing(rng: Random, items: int, periods: int) -> Problem:
    """Shared capacity with set-up times. Overtime is dear, and keeps the model feasible."""
    problem = Problem()
    usage: list[list[tuple[int, Number]]] = [[] for _ in range(periods)]
    costs: list[tuple[int, Number]] = []
    for _ in range(items):
        demands = [rng.randint(20, 120) if rng.random() < 0.8 else 0 for _ in range(periods)]
        holding, setup_cost = decimal(rng.uniform(1, 4), 1), rng.randint(200, 1000)
        setup_time = rng.randint(10, 50)
        carried: list[tuple[int, Number]] = []
        for period, demand in enumerate(demands):
            made, stock = problem.variables(2, 0, None)
            is_set_up = problem.variable()
            problem.add([*carried, (made, 1), (stock, -1)], "EQ", demand)
            problem.add([(made, 1), (is_set_up, -sum(demands[period:]))], "LE", 0)
            usage[period] += [(made, 1), (is_set_up, setup_time)]
            costs += [(stock, holding), (is_set_up, setup_cost)]
            carried = [(stock, 1)]
    for terms in usage:
        overtime = problem.variable(0, None)
        problem.add([*terms, (overtime, -1)], "LE", 85 * items)
        costs.append((overtime, 50))
    problem.optimise("MIN", costs)
    return problem


def unit_commitment(rng: Random, units: int, hours: int) -> Problem:
    """Whole megawatts, start-up costs, least running times and a spinning reserve."""
    problem = Problem()
    ratings = [rng.randint(50, 450) for _ in range(units)]
    output, running = problem.grid(units, hours, 0, None), problem.grid(units, hours)
    costs: list[tuple[int, Number]] = []
    for power, is_on, rating in zip(output, running, ratings, strict=True):
        starts, least_run = problem.variables(hours), rng.randint(2, 6)
        fuel, idle = decimal(rng.uniform(15, 28), 2), decimal(rating * rng.uniform(1.5, 4), 1)
        start_cost = rating * rng.randint(3, 12)
        for hour in range(hours):
            problem.add([(power[hour], 1), (is_on[hour], -rating)], "LE", 0)
            problem.add([(power[hour], 1), (is_on[hour], -decimal(0.35 * rating, 2))], "GE", 0)
            problem.add([(starts[hour], 1), (is_on[hour], -1), (is_on[hour - 1], 1)], "GE", 0)
            recent = [(starts[hour - back], 1) for back in range(least_run)]
            problem.add([*recent, (is_on[hour], -1)], "LE", 0)
            costs += [(power[hour], fuel), (is_on[hour], idle), (starts[hour], start_cost)]
    for hour in range(hours):
        load = int(sum(ratings) * (0.6 + 0.22 * sin(2 * pi * hour / 24) + rng.uniform(-0.04, 0.04)))
        problem.add_sum([power[hour] for power in output], "EQ", load)
        spinning = [(is_on[hour], rating) for is_on, rating in zip(running, ratings, strict=True)]
        problem.add(spinning, "GE", decimal(1.1 * load, 1))
    problem.optimise("MIN", costs)
    return problem


def diet(rng: Random, foods: int, nutrients: int) -> Problem:
    """Whole servings within dense two-sided rows, each in a unit of its own."""
    problem = Problem()
    servings = problem.variables(foods, 0, 8)
    planted = [rng.choice((0, 0, 1, 2)) for _ in servings]
    for _ in range(nutrients):
        unit = 10 ** rng.uniform(-1.5, 3)
        amounts = [decimal(unit * rng.expovariate(1), 4) * (rng.random() < 0.7) for _ in servings]
        target = float(sum(amount * count for amount, count in zip(amounts, planted, strict=True)))
        problem.add(zip(servings, amounts, strict=True), "GE", decimal(0.9 * target, 3))
        problem.add(zip(servings, amounts, strict=True), "LE", decimal(1.15 * target, 3))
    problem.optimise("MIN", [(serving, decimal(rng.uniform(0.3, 6), 2)) for serving in servings])
    return problem
