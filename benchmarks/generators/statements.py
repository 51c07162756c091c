"""Models that use global constraints, and so are written as PROC CLP statements."""

from itertools import combinations, pairwise, product
from math import dist
from random import Random

from benchmarks.generators.logistics import scattered
from benchmarks.generators.puzzles import columns_of, weighted
from benchmarks.linear_model import Problem, Row


def send_more_money() -> Problem:
    problem = Problem()
    digits = {letter: problem.variable(int(letter in "SM"), 9) for letter in "SENDMORY"}
    problem.post("alldiff", list(digits.values()), 0)
    terms = [
        (digits[letter], sign * 10**place)
        for word, sign in (("SEND", 1), ("MORE", 1), ("MONEY", -1))
        for place, letter in enumerate(reversed(word))
    ]
    problem.add(terms, "EQ", 0)
    return problem


def pigeons(holes: int) -> Problem:
    problem = Problem()
    problem.post("alldiff", problem.variables(holes + 1, 1, holes), 0)
    return problem


def sudoku(rng: Random, box: int, clue_share: float) -> Problem:
    """Clues from a shuffled full grid, so there is at least one solution."""
    size = box * box

    def shuffled_lines() -> list[int]:
        bands = rng.sample(range(box), box)
        return [band * box + line for band in bands for line in rng.sample(range(box), box)]

    symbols, rows, columns = (
        rng.sample(range(1, size + 1), size),
        shuffled_lines(),
        shuffled_lines(),
    )
    problem = Problem()
    grid = problem.grid(size, size, 1, size)
    for row, column in product(range(size), repeat=2):
        if rng.random() < clue_share:
            clue = symbols[(rows[row] % box * box + rows[row] // box + columns[column]) % size]
            problem.add_sum([grid[row][column]], "EQ", clue)
    boxes = [
        [grid[top + row][left + column] for row, column in product(range(box), repeat=2)]
        for top, left in product(range(0, size, box), repeat=2)
    ]
    for unit in (*grid, *columns_of(grid), *boxes):
        problem.post("alldiff", unit, 0)
    return problem


def block_design(points: int, block_size: int, meetings: int) -> Problem:
    """A balanced incomplete block design, as an incidence matrix with ordered rows and columns."""
    per_point = meetings * (points - 1) // (block_size - 1)
    problem = Problem()
    matrix = problem.grid(points, points * per_point // block_size)
    for lines, count in ((matrix, per_point), (columns_of(matrix), block_size)):
        for line in lines:
            problem.add_sum(line, "EQ", count)
        for earlier, later in pairwise(lines):
            problem.post("lexico", later, earlier)
    for first, second in combinations(matrix, 2):
        shared = problem.variables(len(first))
        for both, a, b in zip(shared, first, second, strict=True):
            problem.post("reify", both, Row([(a, 1), (b, 1)], "GE", 2))
        problem.add_sum(shared, "EQ", meetings)
    return problem


def car_sequencing(rng: Random, cars: int, appetite: float) -> Problem:
    """Demands come from a line built to respect each station, so there is a solution."""
    stations = [(1, 2), (2, 3), (1, 3), (2, 5), (1, 5)]
    line: list[tuple[int, ...]] = []
    for _ in range(cars):
        line.append(
            tuple(
                int(sum(car[at] for car in line[1 - span :]) < most and rng.random() < appetite)
                for at, (most, span) in enumerate(stations)
            )
        )
    classes = sorted(set(line))
    rng.shuffle(classes)
    problem = Problem()
    slots = problem.variables(cars, 1, len(classes))
    counts = [
        (number, line.count(each), line.count(each)) for number, each in enumerate(classes, 1)
    ]
    problem.post("gcc", slots, counts)
    for at, (most, span) in enumerate(stations):
        fitted = problem.variables(cars)
        for slot, has_option in zip(slots, fitted, strict=True):
            problem.post("element", slot, [each[at] for each in classes], has_option)
        for start in range(cars - span + 1):
            problem.add_sum(fitted[start : start + span], "LE", most)
        problem.add_sum(fitted, "EQ", sum(car[at] for car in line))
    return problem


def rostering(rng: Random, nurses: int, days: int, with_costs: bool) -> Problem:
    """Shifts are 1 early, 2 late, 3 night and 4 off, under daily cover and rules of rest."""
    problem = Problem()
    roster = problem.grid(nurses, days, 1, 4)
    quarter = nurses // 4
    for day in columns_of(roster):
        early, late = quarter + rng.randint(0, 1), quarter
        night = max(1, quarter - rng.randint(0, 1))
        cover = [(1, early, early + 1), (2, late, late + 1), (3, night, night), (4, 0, nurses)]
        problem.post("gcc", day, cover)
    allowed = [
        (a, b, c)
        for a, b, c in product((1, 2, 3, 4), repeat=3)
        if all(4 in pair or pair[0] <= pair[1] for pair in ((a, b), (b, c)))
        and (a, b, c) not in ((3, 3, 3), (3, 4, 1))
        and not (a == c == 4 != b)
    ]
    costs = []
    for shifts in roster:
        problem.post("gcc", shifts, [(3, 1, days // 4 + 1), (4, days // 5, days // 3 + 1)])
        for start in range(days - 2):
            problem.post("table", shifts[start : start + 3], allowed)
        for start in range(days - 5):
            problem.post("gcc", shifts[start : start + 6], [(4, 1, 6)])
        for shift in shifts if with_costs else ():
            costs.append((problem.variable(0, 9), 1))
            problem.post("element", shift, [rng.randrange(10) for _ in range(4)], costs[-1][0])
    if with_costs:
        problem.optimise("MIN", costs)
    return problem


def fewest_bins(rng: Random, count: int, smallest: int, largest: int) -> Problem:
    problem = Problem()
    sizes = sorted((rng.randint(smallest, largest) for _ in range(count)), reverse=True)
    bins = sum(sizes) // 150 + 4
    items = [problem.variable(1, min(bins, item + 1)) for item in range(count)]
    problem.post("pack", items, sizes, problem.variables(bins, 0, 150))
    last = problem.variable(1, bins)
    for item in items:
        problem.add_difference(item, last, "LE")
    problem.optimise("MIN", [(last, 1)])
    return problem


def balanced_loads(rng: Random, count: int, bins: int) -> Problem:
    problem = Problem()
    sizes = sorted((rng.randint(20, 200) for _ in range(count)), reverse=True)
    items = [problem.variable(1, min(bins, item + 1)) for item in range(count)]
    *loads, heaviest = problem.variables(bins + 1, 0, sum(sizes))
    problem.post("pack", items, sizes, loads)
    for load in loads:
        problem.add_difference(load, heaviest, "LE")
    problem.optimise("MIN", [(heaviest, 1)])
    return problem


def steel_mill(rng: Random, orders: int, slabs: int) -> Problem:
    """The least waste when slabs come in three sizes and hold at most two colours."""
    problem = Problem()
    sizes = sorted((rng.randint(2, 26) for _ in range(orders)), reverse=True)
    colours = [rng.randrange(orders * 2 // 3) for _ in sizes]
    items = [problem.variable(1, min(slabs, item + 1)) for item in range(orders)]
    loads, wastes = problem.variables(slabs, 0, 44), problem.variables(slabs, 0, 44)
    problem.post("pack", items, sizes, loads)
    spare = [min(size for size in (0, 17, 29, 44) if size >= load) - load for load in range(45)]
    for number, (load, waste) in enumerate(zip(loads, wastes, strict=True), 1):
        position = problem.variable(1, 45)
        problem.add_difference(position, load, "EQ", 1)
        problem.post("element", position, spare, waste)
        present = {colour: problem.variable() for colour in sorted(set(colours))}
        inside = problem.variables(orders)
        for item, is_inside in zip(items, inside, strict=True):
            problem.post("reify", is_inside, Row([(item, 1)], "EQ", number))
        for colour, is_present in present.items():
            alike = [(inside[order], 1) for order in range(orders) if colours[order] == colour]
            problem.post("reify", is_present, Row(alike, "GE", 1))
        problem.add_sum(present.values(), "LE", 2)
    problem.optimise("MIN", [(waste, 1) for waste in wastes])
    return problem


def cheapest_assignment(rng: Random, workers: int) -> Problem:
    """A permutation with costs, and one budget on the side."""
    problem = Problem()
    tasks = problem.variables(workers, 1, workers)
    costs, hours = problem.grid(2, workers, 1, 100)
    problem.post("alldiff", tasks, 0)
    for task, cost, time in zip(tasks, costs, hours, strict=True):
        for result in (cost, time):
            problem.post("element", task, [rng.randint(1, 100) for _ in tasks], result)
    problem.add_sum(hours, "LE", 25 * workers)
    problem.optimise("MIN", [(cost, 1) for cost in costs])
    return problem


def shortest_tour(rng: Random, cities: int) -> Problem:
    """Each city names the next, and following them from the first visits them all."""
    problem = Problem()
    places = scattered(rng, cities)
    successors = problem.variables(cities, 1, cities)
    visits = [problem.variable(1, 1), *problem.variables(cities - 1, 2, cities)]
    legs = problem.variables(cities, 0, 1500)
    problem.post("alldiff", successors, 0)
    problem.post("alldiff", visits, 0)
    for here, there in pairwise([*visits, visits[0]]):
        problem.post("element_of_variables", here, successors, there)
    for city, place in enumerate(places):
        problem.add_sum([successors[city]], "NE", city + 1)
        distances = [round(dist(place, other)) for other in places]
        problem.post("element", successors[city], distances, legs[city])
    problem.optimise("MIN", weighted(legs, [1] * cities))
    return problem


def random_tables(rng: Random, count: int, values: int, tables: int, share: float) -> Problem:
    """Ternary tables that each allow about `share` of their tuples."""
    problem = Problem()
    variables = problem.variables(count, 1, values)
    for _ in range(tables):
        tuples = product(range(1, values + 1), repeat=3)
        problem.post("table", rng.sample(variables, 3), [t for t in tuples if rng.random() < share])
    return problem


def round_robin(teams: int) -> Problem:
    """Every pair meets once, a team plays once a week, and at most twice in any period."""
    problem = Problem()
    periods, weeks = teams // 2, teams - 1
    home, away = (problem.grid(periods, weeks, 1, teams) for _ in range(2))
    pairs = list(combinations(range(1, teams + 1), 2))
    matches = [(*pair, number) for number, pair in enumerate(pairs, 1)]
    games = problem.grid(periods, weeks, 1, len(pairs))
    for period, week in product(range(periods), range(weeks)):
        problem.post("table", [part[period][week] for part in (home, away, games)], matches)
    problem.post("alldiff", [game for row in games for game in row], 0)
    for week_teams in columns_of(home + away):
        problem.post("alldiff", week_teams, 0)
    for period in range(periods):
        at_most_twice = [(team, 1, 2) for team in range(1, teams + 1)]
        problem.post("gcc", home[period] + away[period], at_most_twice)
        problem.add_sum([home[period][0]], "EQ", 2 * period + 1)
        problem.add_sum([away[period][0]], "EQ", 2 * period + 2)
    return problem


def social_golfers(groups: int, size: int, weeks: int) -> Problem:
    """Each golfer has a group each week, and no two share one twice. The first week is given."""
    problem = Problem()
    plan = problem.grid(groups * size, weeks, 1, groups)
    for week in columns_of(plan):
        problem.post("gcc", week, [(group, size, size) for group in range(1, groups + 1)])
    for golfer, rounds in enumerate(plan):
        problem.add_sum(rounds[:1], "EQ", golfer // size + 1)
    for first, second in combinations(plan, 2):
        meetings = problem.variables(weeks)
        for meets, a, b in zip(meetings, first, second, strict=True):
            problem.post("reify", meets, Row([(a, 1), (b, -1)], "EQ", 0))
        problem.add_sum(meetings, "LE", 1)
    return problem
