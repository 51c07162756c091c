"""Models that are mostly logic: REIFY statements and 0/1 rows around a few global constraints."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import combinations, pairwise, product
from random import Random

from benchmarks.generators.puzzles import columns_of
from benchmarks.linear_model import Problem, Row

#: The value that says a photograph is taken by the front and the rear camera at once.
_STEREO = 13
#: By law, two words in a, b and the product that must be equal (Bennett's numbering).
_QUASIGROUP_LAWS = {
    3: ((("a", "b"), ("b", "a")), "a"),
    4: ((("b", "a"), ("a", "b")), "a"),
    5: (((("b", "a"), "b"), "b"), "a"),
    6: ((("a", "b"), "b"), ("a", ("a", "b"))),
    7: ((("b", "a"), "b"), ("a", ("b", "a"))),
}


def _truth(problem: Problem, terms: Iterable[tuple[int, int]], relation: str, rhs: int) -> int:
    control = problem.variable()
    problem.post("reify", control, Row(list(terms), relation, rhs))
    return control


def photographs(rng: Random, count: int, crowding: float) -> Problem:
    """A satellite's day. A photograph is dropped (0), or gets one of three cameras, or a pair.

    A camera needs time to turn between targets, and three large images overflow the link.
    """
    problem = Problem()
    times = sorted(rng.uniform(0, count) for _ in range(count))
    angles = [rng.uniform(-1, 1) for _ in times]
    domains = [(0, _STEREO) if rng.random() < 0.4 else (0, 1, 2, 3) for _ in times]
    cameras = [problem.variable(0, domain[-1]) for domain in domains]
    uses = {0: set(), 1: {1}, 2: {2}, 3: {3}, _STEREO: {1, 3}}
    for camera, domain in zip(cameras, domains, strict=True):
        problem.post("table", [camera], [(value,) for value in domain])
    for a, b in combinations(range(count), 2):
        if times[b] - times[a] < crowding * (0.1 + abs(angles[a] - angles[b])):
            pairs = product(domains[a], domains[b])
            allowed = [pair for pair in pairs if not uses[pair[0]] & uses[pair[1]]]
            problem.post("table", [cameras[a], cameras[b]], allowed)
    for _ in range(count // 3):
        first = rng.randrange(count - 8)
        trio = sorted(rng.sample(range(first, first + 8), 3))
        banned = tuple(rng.choice(domains[each][1:]) for each in trio)
        allowed = [row for row in product(*(domains[each] for each in trio)) if row != banned]
        problem.post("table", [cameras[each] for each in trio], allowed)
    dropped = [_truth(problem, [(camera, 1)], "EQ", 0) for camera in cameras]
    problem.optimise("MIN", [(it, rng.choice((1, 1, 2, 2, 5, 1000, 2000))) for it in dropped])
    return problem


def _apart(
    problem: Problem, corners: Sequence[Sequence[int]], sizes: Sequence[Sequence[int]]
) -> dict[tuple[int, int], list[int]]:
    """For each two rectangles, whether one is left of, right of, below or above the other."""
    return {
        (a, b): [
            _truth(problem, [(corners[i][axis], 1), (corners[j][axis], -1)], "LE", -sizes[i][axis])
            for axis in (0, 1)
            for i, j in ((a, b), (b, a))
        ]
        for a, b in combinations(range(len(sizes)), 2)
    }


def rectangle_bins(rng: Random, count: int, side: int) -> Problem:
    problem = Problem()
    sizes = [(rng.randint(1, side * 3 // 4), rng.randint(1, side * 3 // 4)) for _ in range(count)]
    corners = [[problem.variable(0, side - extent) for extent in size] for size in sizes]
    bins = problem.variables(count, 1, count)
    for (a, b), ways in _apart(problem, corners, sizes).items():
        differ = _truth(problem, [(bins[a], 1), (bins[b], -1)], "NE", 0)
        problem.add_sum([*ways, differ], "GE", 1)
    area = sum(width * height for width, height in sizes)
    used = problem.variable(-(-area // side**2), count)
    for each in bins:
        problem.add_difference(each, used, "LE")
    problem.optimise("MIN", [(used, 1)])
    return problem


def strip_packing(rng: Random, count: int, width: int) -> Problem:
    problem = Problem()
    sizes = [(rng.randint(2, width * 2 // 3), rng.randint(2, width * 2 // 3)) for _ in range(count)]
    tallest = sum(height for _, height in sizes)
    corners = [[problem.variable(0, width - w), problem.variable(0, tallest - h)] for w, h in sizes]
    for ways in _apart(problem, corners, sizes).values():
        problem.add_sum(ways, "GE", 1)
    length = problem.variable(-(-sum(w * h for w, h in sizes) // width), tallest)
    for (_, bottom), (_, height) in zip(corners, sizes, strict=True):
        problem.add_difference(bottom, length, "LE", -height)
    problem.optimise("MIN", [(length, 1)])
    return problem


def _some_round_robin(rng: Random, teams: int) -> list[tuple[int, int, int]]:
    """Each game's host, guest and week, by the circle method."""
    (centre, *circle), games = rng.sample(range(teams), teams), []
    for week in rng.sample(range(teams - 1), teams - 1):
        pairs = [(centre, circle[0]), *((circle[at], circle[-at]) for at in range(1, teams // 2))]
        games += [(*(pair if rng.randrange(2) else pair[::-1]), week) for pair in pairs]
        circle.append(circle.pop(0))
    return games


def league(rng: Random, teams: int, wishes: int) -> Problem:
    """A round robin with the fewest breaks: two games running at home, or two away.

    Some teams must be at home or away in given weeks, and some games have their week.
    """
    problem = Problem()
    weeks = teams - 1
    rivals, homes = problem.grid(teams, weeks, 1, teams), problem.grid(teams, weeks)
    for team, week in product(range(teams), range(weeks)):
        rival, guest = rivals[team][week], problem.variable()
        problem.add_sum([rival], "NE", team + 1)
        itself = problem.variable(team + 1, team + 1)
        problem.post("element_of_variables", rival, columns_of(rivals)[week], itself)
        problem.post("element_of_variables", rival, columns_of(homes)[week], guest)
        problem.add_sum([homes[team][week], guest], "EQ", 1)
    for line in (*rivals, *columns_of(rivals)):
        problem.post("alldiff", line, 0)
    for week in columns_of(homes):
        problem.add_sum(week, "EQ", teams // 2)
    games = _some_round_robin(rng, teams)
    for host, guest, week in rng.sample(games, wishes):
        is_home = rng.randrange(2)
        problem.add_sum([homes[host if is_home else guest][week]], "EQ", is_home)
    for host, guest, week in rng.sample(games, teams // 2):
        problem.add_sum([rivals[host][week]], "EQ", guest + 1)
    pairs = (pair for row in homes for pair in pairwise(row))
    breaks = [_truth(problem, [(a, 1), (b, -1)], "EQ", 0) for a, b in pairs]
    problem.optimise("MIN", [(each, 1) for each in breaks])
    return problem


def quasigroup(rng: Random, law: int, order: int) -> Problem:
    """An idempotent Latin square that obeys a law. The seed only shuffles the statements."""
    problem = Problem()
    square = problem.grid(order, order, 0, order - 1)
    cells = [cell for row in square for cell in row]
    for line in rng.sample([*square, *columns_of(square)], 2 * order):
        problem.post("alldiff", line, 0)
    for a in range(order):
        problem.add_sum([square[a][a]], "EQ", a)
        problem.add_sum([square[a][-1]], "GE", a - 1)

    def evaluate(word: object, letters: dict[object, int], result: int | None = None) -> int:
        if not isinstance(word, tuple):
            return problem.variable(letters[word], letters[word])
        if not any(isinstance(part, tuple) for part in word):
            return square[letters[word[0]]][letters[word[1]]]
        place, terms, start = problem.variable(1, order * order), [], 1
        for part, stride in zip(word, (order, 1), strict=True):
            if isinstance(part, tuple):
                terms.append((evaluate(part, letters), -stride))
            else:
                start += stride * letters[part]
        problem.add([(place, 1), *terms], "EQ", start)
        result = problem.variable(0, order - 1) if result is None else result
        problem.post("element_of_variables", place, cells, result)
        return result

    left, right = _QUASIGROUP_LAWS[law]
    for a, b in rng.sample(list(product(range(order), repeat=2)), order * order):
        evaluate(left, {"a": a, "b": b}, evaluate(right, {"a": a, "b": b}))
    return problem


def _difference_counts(box: Sequence[int]) -> Counter[tuple[int, int]]:
    return Counter((a ^ b, box[a] ^ box[b]) for a, b in product(range(16), repeat=2))


def cipher_trail(rng: Random, boxes: int, rounds: int) -> Problem:
    """The likeliest differential trail through rounds of 4-bit S-boxes and a shuffle of the bits.

    A box's weight is minus the binary logarithm of its step's probability.
    """

    def is_strong(box: Sequence[int]) -> bool:
        counts = _difference_counts(box)
        one_to_one = sum((a, b) in counts for a, b in product((1, 2, 4, 8), repeat=2))
        return one_to_one <= 1 and sorted(counts.values())[-2] <= 4

    while not is_strong(box := rng.sample(range(16), 16)):
        pass
    steps = [
        (*(a >> bit & 1 for bit in range(4)), *(b >> bit & 1 for bit in range(4)), weight)
        for (a, b), count in sorted(_difference_counts(box).items())
        for weight in [{16: 0, 4: 2, 2: 3}[count]]
    ]
    problem = Problem()
    bits = problem.variables(4 * boxes)
    problem.add_sum(bits, "GE", 1)
    weights = problem.grid(rounds, boxes, 0, 3)
    for row in weights:
        after = problem.variables(4 * boxes)
        for at, weight in enumerate(row):
            nibble = slice(4 * at, 4 * at + 4)
            problem.post("table", [*bits[nibble], *after[nibble], weight], steps)
        bits = [bit for first in range(4) for bit in after[first::4]]
    problem.optimise("MIN", [(weight, 1) for row in weights for weight in row])
    return problem


def template_design(rng: Random, designs: int, templates: int, slots: int) -> Problem:
    """The fewest sheets that print each order, give or take a tenth. Products are by ELEMENT."""
    problem = Problem()
    runs = [rng.randint(20, 200) for _ in range(templates)]
    planted = [Counter(place % designs for place in range(slots))]
    planted += [Counter(rng.choices(range(designs), k=slots)) for _ in runs[1:]]
    orders = sorted(
        round(
            rng.uniform(0.95, 1.05)
            * sum(run * it[design] for run, it in zip(runs, planted, strict=True))
        )
        for design in range(designs)
    )
    sheets = problem.variables(templates, 1, 2 * sum(orders) // slots)
    layouts = problem.grid(templates, designs, 0, slots // 2)
    printed = problem.grid(templates, designs, 0, 2 * max(orders))
    for layout, copies, count in zip(layouts, printed, sheets, strict=True):
        problem.add_sum(layout, "EQ", slots)
        multiples = problem.variables(slots // 2 + 1, 0, slots * sum(orders))
        for number, multiple in enumerate(multiples):
            problem.add([(multiple, 1), (count, -number)], "EQ", 0)
        for places, total in zip(layout, copies, strict=True):
            position = problem.variable(1, len(multiples))
            problem.add_difference(position, places, "EQ", 1)
            problem.post("element_of_variables", position, multiples, total)
    for order, copies in zip(orders, columns_of(printed), strict=True):
        problem.add_sum(copies, "GE", order * 9 // 10)
        problem.add_sum(copies, "LE", order * 11 // 10)
    for shorter, longer in pairwise(sheets):
        problem.add_difference(shorter, longer, "LE")
    problem.optimise("MIN", [(count, 1) for count in sheets])
    return problem
