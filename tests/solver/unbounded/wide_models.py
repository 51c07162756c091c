"""Seeded models on the default domain, 0 and up, each with an answer worked out without search."""

import heapq
import itertools
import math
import random

from clp_cli.model import Linear, Model, Objective, Variable

PRIMES = [p for p in range(101, 3000) if all(p % d for d in range(2, math.isqrt(p) + 1))]


def naturals(count):
    return [Variable(f"x{place}") for place in range(count)]


def remainder_system(seed):
    """The least t with given remainders, which the Chinese remainder theorem gives."""
    rng = random.Random(seed)
    moduli = rng.sample(PRIMES, rng.randint(2, 4))
    least = rng.randrange(math.prod(moduli))
    rows = [Linear((0, at), (1, -m), "=", least % m) for at, m in enumerate(moduli, 1)]
    return Model(naturals(1 + len(moduli)), rows, Objective((0,), (1,))), least


def _cheapest_by_residue(weights, costs):
    """Shortest paths through the residues of the first weight (Nijenhuis, 1979)."""
    modulus, cheapest, heap = weights[0], {}, [(0, 0)]
    while heap:
        cost, residue = heapq.heappop(heap)
        if residue not in cheapest:
            cheapest[residue] = cost
            for weight, step in zip(weights[1:], costs[1:], strict=True):
                if (residue + weight) % modulus not in cheapest:
                    heapq.heappush(heap, (cost + step, (residue + weight) % modulus))
    return cheapest


def knapsack_weights(rng, count, size):
    """At random, or close to multiples of one number, which defeats branching on the variables."""
    while True:
        base = rng.randrange(size // 9, size // 8)
        near = [rng.randint(1, 8) * base + rng.randint(0, 12) for _ in range(count)]
        weights = rng.choice((near, [rng.randrange(size // 10, size) for _ in range(count)]))
        if math.gcd(*weights) == 1:
            return sorted(weights)


def frobenius_knapsack(seed, count, size):
    """An equality with the largest total that cannot be reached."""
    weights = knapsack_weights(random.Random(seed), count, size)
    total = max(_cheapest_by_residue(weights, weights).values()) - weights[0]
    return Model(naturals(count), [Linear(range(count), weights, "=", total)])


def priced_knapsack(seed, count, size):
    """An equality with a total so large that the item of best value fills up any residue."""
    rng = random.Random(seed)
    items = [(weight, rng.randint(1, 999)) for weight in knapsack_weights(rng, count, size)]
    weights, costs = zip(*sorted(items, key=lambda item: item[1] / item[0]), strict=True)
    total = size * size + rng.randrange(size)
    excesses = [
        cost * weights[0] - weight * costs[0] for weight, cost in zip(weights, costs, strict=True)
    ]
    excess = _cheapest_by_residue(weights, excesses)[total % weights[0]]
    row, objective = Linear(range(count), weights, "=", total), Objective(range(count), costs)
    return Model(naturals(count), [row], objective), (excess + total * costs[0]) // weights[0]


def ordered_tasks(seed, count):
    """Big-M rows for one machine, with a prize for each order of two tasks."""
    rng = random.Random(seed)
    lengths, big = [rng.randint(1, 9) for _ in range(count)], rng.choice((1000, 10**6, 10**9))
    pairs = list(itertools.combinations(range(count), 2))
    prizes = [rng.randint(-9, 9) for _ in pairs]
    rows = []
    for switch, pair in enumerate(pairs, count):
        rows.append(Linear((*pair, switch), (1, -1, big), "<=", big - lengths[pair[0]]))
        rows.append(Linear((*pair, switch), (-1, 1, -big), "<=", -lengths[pair[1]]))
    best = max(
        sum(prize for (a, b), prize in zip(pairs, prizes, strict=True) if rank[a] < rank[b])
        for rank in itertools.permutations(range(count))
    )
    variables = [*naturals(count), *(Variable(f"y{a}{b}", 0, 1) for a, b in pairs)]
    return Model(variables, rows, Objective(range(count, len(variables)), prizes, True)), best


def market_split(seed, rows):
    """Cornuejols and Dawande's (1999) equalities over 0/1 variables, with one planted solution."""
    rng = random.Random(seed)
    count = 10 * (rows - 1)
    planted = [rng.randint(0, 1) for _ in range(count)]
    sums = [
        Linear(range(count), [rng.randrange(100) for _ in planted], "=", 0) for _ in range(rows)
    ]
    variables = [Variable(f"x{place}", 0, 1) for place in range(count)]
    return Model(variables, [row._replace(rhs=row.activity(planted)) for row in sums]), planted
