"""Puzzles and counting problems as plain rows, the way a CONDATA table has to state them."""

from collections.abc import Iterable, Sequence
from itertools import combinations, pairwise
from random import Random

from benchmarks.linear_model import Problem


def all_different(
    problem: Problem, variables: Sequence[int], as_global: bool, step: int = 0
) -> None:
    """Each variable plus `step` times its position differs: one constraint, or a row per pair."""
    if as_global:
        problem.post("alldiff", variables, step)
        return
    for (first, left), (second, right) in combinations(enumerate(variables), 2):
        problem.add_difference(left, right, "NE", step * (second - first))


def columns_of(grid: Sequence[Sequence[int]]) -> list[list[int]]:
    return [list(column) for column in zip(*grid, strict=True)]


def weighted(variables: Iterable[int], weights: Iterable[int]) -> list[tuple[int, int]]:
    return list(zip(variables, weights, strict=True))


def queens(size: int, as_global: bool = False) -> Problem:
    problem = Problem()
    rows = problem.variables(size, 1, size)
    for step in (0, 1, -1):
        all_different(problem, rows, as_global, step)
    return problem


def magic_square(size: int, as_global: bool = False) -> Problem:
    problem = Problem()
    grid = problem.grid(size, size, 1, size * size)
    all_different(problem, [cell for row in grid for cell in row], as_global)
    diagonals = [[grid[at][at] for at in range(size)], [grid[at][~at] for at in range(size)]]
    for line in (*grid, *columns_of(grid), *diagonals):
        problem.add_sum(line, "EQ", size * (size * size + 1) // 2)
    return problem


def golomb_ruler(count: int, as_global: bool = False) -> Problem:
    problem = Problem()
    marks = [problem.variable(0, 0), *problem.variables(count - 1, 1, count * count)]
    gaps = {pair: problem.variable(1, count * count) for pair in combinations(marks, 2)}
    for (left, right), gap in gaps.items():
        problem.add([(right, 1), (left, -1), (gap, -1)], "EQ", 0)
    all_different(problem, list(gaps.values()), as_global)
    problem.add_difference(gaps[marks[0], marks[1]], gaps[marks[-2], marks[-1]], "LT")
    problem.optimise("MIN", [(marks[-1], 1)])
    return problem


def langford_pairs(count: int, as_global: bool = False) -> Problem:
    problem = Problem()
    first, second = problem.grid(2, count, 1, 2 * count)
    all_different(problem, first + second, as_global)
    for number in range(count):
        problem.add_difference(second[number], first[number], "EQ", number + 2)
    return problem


def costas_array(size: int, as_global: bool = False) -> Problem:
    problem = Problem()
    dots = problem.variables(size, 1, size)
    all_different(problem, dots, as_global)
    for distance in range(1, size - 1):
        steps = problem.variables(size - distance, 1 - size, size - 1)
        for at, step in enumerate(steps):
            problem.add([(dots[at + distance], 1), (dots[at], -1), (step, -1)], "EQ", 0)
        all_different(problem, steps, as_global)
    return problem


def graph_colouring(rng: Random, vertices: int, density: float) -> Problem:
    problem = Problem()
    colours = [problem.variable(1, vertex + 1) for vertex in range(vertices)]
    used = problem.variable(1, vertices)
    for colour in colours:
        problem.add_difference(colour, used, "LE")
    for left, right in combinations(colours, 2):
        if rng.random() < density:
            problem.add_difference(left, right, "NE")
    problem.optimise("MIN", [(used, 1)])
    return problem


def market_split(rng: Random, products: int, retailers: int) -> Problem:
    """Cornuéjols and Dawande's dense equations, which defeat LP bounds."""
    problem = Problem()
    chosen = problem.variables(retailers)
    for _ in range(products):
        demands = [rng.randrange(100) for _ in chosen]
        problem.add(weighted(chosen, demands), "EQ", sum(demands) // 2)
    return problem


def coin_change(amount: int, coins: Sequence[int]) -> Problem:
    problem = Problem()
    problem.add(weighted(problem.variables(len(coins), 0, None), coins), "EQ", amount)
    return problem


def lights_out(rng: Random, size: int) -> Problem:
    """The fewest presses that clear a board. Each parity takes a general integer."""
    problem = Problem()
    presses = problem.grid(size, size)
    neighbours = {cell: [cell] for row in presses for cell in row}
    for line in (*presses, *columns_of(presses)):
        for left, right in pairwise(line):
            neighbours[left].append(right)
            neighbours[right].append(left)
    planted = [rng.randrange(2) for _ in neighbours]
    for around in neighbours.values():
        terms = [*((cell, 1) for cell in around), (problem.variable(0, 2), -2)]
        problem.add(terms, "EQ", sum(planted[cell] for cell in around) % 2)
    problem.optimise("MIN", [(cell, 1) for cell in neighbours])
    return problem
