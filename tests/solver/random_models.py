"""Seeded random models, small enough for brute force, with the structures that presolve seeks."""

import math
import random
from fractions import Fraction

from clp_cli.model import AllDifferent, Linear, Model, Objective, Operand, Reified, Variable

RELATIONS = ("<=", "<=", ">=", ">=", "=", "<>", "<", ">")


def _variables(rng, most_points):
    variables, points = [], 1
    boolean_share = rng.choice((0, 0.5, 1))
    for place in range(rng.randint(1, 12)):
        lower = rng.randint(-4, 3)
        bounds = (0, 1) if rng.random() < boolean_share else (lower, lower + rng.randint(0, 6))
        points *= bounds[1] - bounds[0] + 1
        if points > most_points:
            break
        variables.append(Variable(f"x{place}", *bounds))
    return variables


def _coefficient(rng, style):
    whole = rng.choice((-9, -5, -3, -2, -1, 1, 1, 2, 3, 4, 7, 12))
    match style:
        case "ones":
            return 1
        case "signs":
            return rng.choice((-1, 1))
        case "fractions":
            return Fraction(whole, rng.choice((1, 2, 3, 10)))
        case "large":
            return whole * 10 ** rng.randint(0, 9) + rng.randint(-3, 3)
        case "roots":
            return Fraction(repr(math.copysign(math.sqrt(abs(whole)), whole))) / 10 ** rng.choice(
                (0, 0, 6)
            )
    return whole


def _terms(rng, variables, size):
    style = rng.choice(
        ("ones", "ones", "signs", "signs", "small", "small", "fractions", "large", "roots")
    )
    chosen = rng.sample(range(len(variables)), min(size, len(variables)))
    if rng.random() < 0.05:
        chosen.append(chosen[0])
    return chosen, [_coefficient(rng, style) for _ in chosen]


def _row(rng, variables, point):
    """Usually holds at `point`, so that the model has a fair chance of being feasible."""
    row = Linear(
        *_terms(rng, variables, rng.choice((1, 2, 2, 3, 3, 4, 6, 12))), rng.choice(RELATIONS), 0
    )
    margin = rng.choice((0, 0, 1, 2, -1)) * {"<": 1, ">": -1, "=": 0}[row.relation[0]]
    return row._replace(
        rhs=row.activity(point) + margin + (row.relation == "<") - (row.relation == ">")
    )


def _structure(rng, variables, point, rows):
    count = len(variables)
    chosen = rng.sample(range(count), min(count, rng.randint(2, 5)))
    booleans = [v for v in range(count) if variables[v][1:3] == (0, 1)]
    kind = rng.randrange(7)
    if kind == 0 and count > 1:
        step = rng.randint(-1, 1)
        pairs = [(a, b) for a in chosen for b in chosen if a < b and rng.random() < 0.9]
        return [Linear((a, b), (1, -1), "<>", step * (b - a)) for a, b in pairs]
    if kind == 1:
        return [AllDifferent([Operand(variable, rng.randint(-1, 1)) for variable in chosen])]
    if kind == 2 and booleans:
        return [Reified(rng.choice(booleans), _row(rng, variables, point))]
    if kind == 3 and booleans and count > 1:
        switch, big = rng.choice(booleans), rng.choice((4, 20, 1000))
        first, second = chosen[:2]
        return [
            Linear((first, second, switch), (1, -1, big), ">=", rng.randint(0, 3)),
            Linear((second, first, switch), (1, -1, -big), ">=", rng.randint(0, 3) - big),
        ]
    if kind == 4 and booleans:
        groups = [rng.sample(booleans, rng.randint(1, min(4, len(booleans)))) for _ in range(3)]
        relation = rng.choice(("<=", ">=", ">=", "="))
        return [Linear(group, [1] * len(group), relation, 1) for group in groups]
    if kind == 5 and rows and isinstance(twin := rng.choice(rows), Linear):
        factor = rng.choice((-2, -1, 1, 3))
        scaled = [factor * coefficient for coefficient in twin.coefficients]
        return [
            Linear(
                twin.variables,
                scaled,
                rng.choice(RELATIONS),
                factor * twin.rhs + rng.randint(-1, 1),
            )
        ]
    row = Linear(chosen[:2], [rng.choice((-1, 1)) for _ in chosen[:2]], "=", 0)
    return [row._replace(rhs=row.activity(point))]


def small_model(seed, most_points=600):
    rng = random.Random(seed)
    variables = _variables(rng, most_points)
    point = [rng.randint(variable.lower, variable.upper) for variable in variables]
    rows = []
    for _ in range(rng.randint(0, 5)):
        is_plain = rng.random() < 0.6
        rows += (
            [_row(rng, variables, point)] if is_plain else _structure(rng, variables, point, rows)
        )
    objective = None
    if rng.random() < 0.6:
        terms = _terms(rng, variables, rng.choice((1, 3, 12, 12)))
        objective = Objective(*terms, maximize=rng.random() < 0.5, constant=rng.randint(-2, 2))
        if rng.random() < 0.1:
            objective = objective._replace(lower=objective.value(point) - rng.randint(0, 2))
    return Model(variables, rows, objective)


def medium_model(seed):
    """Too large for brute force, and hard enough to need search, cuts and learning."""
    rng = random.Random(seed)
    boolean_share = rng.choice((0.3, 0.8, 1))
    variables = []
    for place in range(rng.randint(12, 30)):
        lower = rng.choice((0, 0, 0, -5, 2))
        bounds = (
            (0, 1) if rng.random() < boolean_share else (lower, lower + rng.choice((2, 5, 9, 40)))
        )
        variables.append(Variable(f"x{place}", *bounds))
    point = [rng.randint(variable.lower, variable.upper) for variable in variables]
    style = rng.choice(("small", "small", "fractions", "large"))
    rows = []
    for _ in range(rng.randint(4, 14)):
        if rng.random() < 0.2:
            extra = _structure(rng, variables, point, rows)
            rows += [part for part in extra if part.holds(point) or rng.random() < 0.3]
            continue
        chosen = rng.sample(range(len(variables)), rng.randint(3, 12))
        weights = [_coefficient(rng, rng.choice((style, style, "small"))) for _ in chosen]
        if rng.random() < 0.5:
            weights = [abs(weight) for weight in weights]
        row = Linear(chosen, weights, rng.choice(("<=", "<=", "<=", ">=", ">=", "=")), 0)
        rows.append(row._replace(rhs=row.activity(point) + rng.choice((0, 0, 0, 0, 1, -1))))
    rows = [row for row in rows if not _has_roots(row)]
    costs = [_coefficient(rng, rng.choice((style, "small"))) for _ in variables]
    return Model(variables, rows, Objective(range(len(variables)), costs, rng.random() < 0.5))


def _has_roots(constraint):
    row = constraint.row if isinstance(constraint, Reified) else constraint
    return isinstance(row, Linear) and any(c.denominator > 1000 for c in row.coefficients)


def knapsack_model(seed, most_points=1500):
    """Tight weighted rows, switches and conflicts: small, but with a fractional LP."""
    rng = random.Random(seed)
    variables, points = [], 1
    while True:
        lower = rng.choice((0, 0, 0, 0, -2, 3))
        width = rng.choice((1, 1, 1, 3, 6))
        points *= width + 1
        if points > most_points:
            break
        variables.append(Variable(f"x{len(variables)}", lower, lower + width))
    count = len(variables)
    point = [rng.randint(variable.lower, variable.upper) for variable in variables]
    rows = []
    for _ in range(rng.randint(2, 4)):
        chosen = rng.sample(range(count), rng.randint(3, count))
        scale = rng.choice((1, 1, 1, 1000))
        weights = [rng.choice((1, 1, 1, -1)) * rng.randint(1, 20 * scale) for _ in chosen]
        row = Linear(chosen, weights, rng.choice(("<=", "<=", "<=", ">=", ">=", "=")), 0)
        rows.append(row._replace(rhs=row.activity(point)))
    for _ in range(rng.randint(0, 6)):
        pair = rng.sample(range(count), 2)
        row = Linear(pair, rng.choice(((1, 1), (1, 1), (1, -rng.randint(2, 7)))), "<=", 0)
        rows.append(row._replace(rhs=row.activity(point) + rng.choice((0, 0, 1))))
    costs = [rng.randint(-5, 30) for _ in variables]
    return Model(variables, rows, Objective(range(count), costs, rng.random() < 0.7))


def covering_model(seed):
    """Set covering, packing and partitioning, with rows and columns that contain others."""
    rng = random.Random(seed)
    count = rng.randint(4, 8)
    relations = rng.choice(((">=",), (">=",), (">=", "<=", "=")))
    groups = [rng.sample(range(count), rng.randint(2, 4)) for _ in range(rng.randint(2, 5))]
    groups.append(sorted({*groups[0], rng.randrange(count)}))
    rows = [
        Linear(g, [1] * len(g), rng.choice(relations), rng.choice((1, 1, 1, 2))) for g in groups
    ]
    costs = [rng.randint(-1, 4) for _ in range(count)]
    variables = [Variable(f"x{place}", 0, rng.choice((1, 1, 1, 2))) for place in range(count)]
    return Model(variables, rows, Objective(range(count), costs))


def _plain_row(rng, variables, point):
    chosen = rng.sample(range(len(variables)), rng.randint(min(2, len(variables)), len(variables)))
    weights = [rng.choice((1, 1, 1, -1, 2, 3, -4)) for _ in chosen]
    row = Linear(chosen, weights, rng.choice(("<=", "<=", ">=", ">=", "=")), 0)
    return row._replace(rhs=row.activity(point) + rng.choice((0, 0, 0, 1, -1)))


def symmetric_model(seed):
    """A grid of variables whose columns, and perhaps whose lines, can be permuted in some ways.

    One model in four has a flaw in a row, a bound or a cost, which breaks some of the symmetry.
    """
    rng = random.Random(seed)
    height, width, upper = rng.choice(((2, 4, 1), (3, 3, 1), (4, 2, 1), (2, 3, 2), (1, 5, 2)))
    cells = [(line, column) for line in range(height) for column in range(width)]
    variables = [Variable(f"x{line}_{column}", 0, upper) for line, column in cells]
    moves = [lambda line, column: (line, (column + 1) % width)]
    if rng.random() < 0.6:
        moves.append(lambda line, column: (line, 1 - column if column < 2 else column))
    if turns_lines := rng.random() < 0.3:
        moves.append(lambda line, column: ((line + 1) % height, column))
    permutations = [[cells.index(move(*cell)) for cell in cells] for move in moves]
    rows = []
    for _ in range(rng.randint(1, 3)):
        row = _plain_row(rng, variables, [rng.randint(0, upper) for _ in cells])
        terms = list(zip(row.variables, row.coefficients, strict=True))[: rng.randint(2, 4)]
        orbit = [tuple(sorted(terms))]
        for member in orbit:
            images = {tuple(sorted((image[v], c) for v, c in member)) for image in permutations}
            orbit += sorted(images - set(orbit))
        rhs = (
            sum(c for _, c in terms) * upper // 2 + (row.relation == "<=") - (row.relation == ">=")
        )
        rows += [Linear(*zip(*member, strict=True), row.relation, rhs) for member in orbit]
    by_line = [rng.randint(-3, 3) for _ in range(height)]
    costs = [by_line[0 if turns_lines else line] for line, _ in cells]
    match rng.randrange(12):
        case 0:
            rows[-1] = rows[-1]._replace(rhs=rows[-1].rhs + rng.choice((-1, 1)))
        case 1:
            variables[0] = variables[0]._replace(upper=upper - 1)
        case 2:
            costs[0] += 1
    return Model(variables, rows, Objective(range(len(cells)), costs) if seed % 4 else None)


def separable_model(seed):
    """Several small models side by side, with their variables shuffled together."""
    rng = random.Random(seed)
    sizes = rng.choice(((2, 2, 2), (3, 3), (2, 3, 1), (2, 2, 1, 1)))
    lowers = [rng.choice((0, 0, -1, 2)) for _ in range(sum(sizes))]
    variables = [Variable(f"x{v}", low, low + rng.randint(1, 3)) for v, low in enumerate(lowers)]
    unused = rng.sample(range(len(variables)), len(variables))
    rows = []
    for size in sizes:
        own = [unused.pop() for _ in range(size)]
        point = [rng.randint(variables[v].lower, variables[v].upper) for v in own]
        for _ in range(rng.randint(1, 2)):
            row = _plain_row(rng, own, point)
            rows.append(row._replace(variables=[own[place] for place in row.variables]))
    priced = rng.sample(range(len(variables)), rng.choice((1, 4, 6)))
    objective = Objective(priced, [rng.randint(-9, 9) for _ in priced], rng.random() < 0.5)
    return Model(variables, rows, objective if seed % 4 else None)
