import re
from collections import Counter
from itertools import combinations, pairwise, product

from tests.command.running import ROOT

SAMPLES = ROOT / "samples" / "programs"


def sample(name):
    return (SAMPLES / f"{name}.sas").read_text(encoding="utf-8")


def test_sudoku(clean):
    grid = [line.split(",") for line in clean(sample("sudoku")).printed[-9:]]
    blocks = [
        [grid[top + row][left + column] for row in range(3) for column in range(3)]
        for top, left in product((0, 3, 6), repeat=2)
    ]
    for group in (*grid, *zip(*grid, strict=True), *blocks):
        assert sorted(group) == list("123456789")
    givens = sample("sudoku").split("datalines;")[1].split(";")[0].split()
    assert re.fullmatch("".join(givens), "".join(map("".join, grid)))


def test_tasting(clean):
    for wines, flights in ((7, 7), (9, 12)):
        ran = clean(sample("tasting"), "--set", f"wines={wines}")
        rows = [line.split(",")[1].split() for line in ran.printed[-flights:]]
        pairs = Counter(pair for row in rows for pair in combinations(row, 2))
        assert list(pairs.values()) == [1] * (wines * (wines - 1) // 2)


def test_hamper(clean):
    goods = [line.split(",") for line in re.findall(r"^\w+,\d.*", sample("hamper"), re.M)]

    def total(counts, column):
        return sum(n * float(good[column]) for n, good in zip(counts, goods, strict=True))

    choices = product(*(range(int(good[4]) + 1) for good in goods))
    best = max(total(it, 1) for it in choices if total(it, 2) <= 2500 and total(it, 3) <= 40)
    ran = clean(sample("hamper"))
    packed = dict(line.split(",") for line in ran.printed[3:])
    assert total([int(packed.get(good[0], 0)) for good in goods], 1) == best
    assert ran.statuses == ["OPTIMAL"]


def test_printshop(clean):
    rows = [line.split(",") for line in clean(sample("printshop")).printed[1:]]
    spans = {name: (int(start), int(finish)) for _, name, _, start, finish in rows}
    machines = {}
    for line in sample("printshop").split("datalines;")[1].split(";")[0].strip().splitlines():
        order, *route = line.split()
        steps = [spans[f"{order}{step}"] for step in range(1, 5)]
        assert [finish - start for start, finish in steps] == list(map(int, route[1::2]))
        for machine, span in zip(route[::2], steps, strict=True):
            machines.setdefault(machine, []).append(span)
        assert all(first[1] <= second[0] for first, second in pairwise(steps))
    for uses in machines.values():
        assert all(first[1] <= second[0] for first, second in pairwise(sorted(uses)))


def test_ruler(clean):
    ran = clean(sample("ruler"))
    assert ran.said == ["The shortest ruler with 6 marks has length 17."]
    assert (ran.statuses[-1], ran.code) == ("INFEASIBLE", 3)
    marks = list(map(int, ran.printed[-1].split(",")))
    assert len({b - a for a, b in combinations(marks, 2)}) == 15


def test_vans(clean):
    assert clean(sample("vans")).printed[-3:] == ["Mon,6,2", "Tue,5,3", "Wed,2,1"]


def test_bakery(clean):
    stock, cost = (6500, 1500, 1000), (700 / 6500, 1260 / 1500, 110 / 1000)
    uses = {3.2: (500, 20, 0), 11.5: (300, 250, 250), 4.8: (350, 90, 40)}
    margins = [round(price - dot(use, cost) / 100, 2) for price, use in uses.items()]
    limits = list(zip(zip(*uses.values(), strict=True), stock, strict=True))
    plans = [it for it in product(range(19), repeat=3) if all(dot(it, a) <= b for a, b in limits)]
    ran = clean(sample("bakery"))
    baked = dict(zip(*(line.split(",") for line in ran.printed), strict=True))
    plan = tuple(int(baked[name]) for name in ("bread", "cake", "scones"))
    assert plan == max(plans, key=lambda it: dot(it, margins))


def dot(first, second):
    return sum(a * b for a, b in zip(first, second, strict=True))
