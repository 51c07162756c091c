"""Whole programs whose answers are known from elsewhere, or are checked here from first rules."""

from collections import Counter
from itertools import combinations, pairwise, product

import pytest

from tests.inputs.statements.running import SAMPLES, clp


def solved(name, *flags):
    run = clp(SAMPLES / f"{name}.sas", *flags)
    assert run.code == 0, run.log
    return run


def row(solution, stem, length):
    return [solution[f"{stem}{number}"] for number in range(1, length + 1)]


def test_send_more_money_has_one_solution():
    run = solved("send_more_money")
    assert run.solutions == [dict(zip("sendmory", (9, 5, 6, 7, 1, 0, 8, 2), strict=True))]
    assert run.terms["SOLUTION_STATUS"] == "ALL_SOLUTIONS"


@pytest.mark.parametrize(
    ("name", "count"), [("queens", 92), ("magic_square", 7040), ("block_design", 30)]
)
def test_number_of_solutions(name, count):
    solutions = solved(name, "--findallsolns").solutions
    assert len({tuple(solution.values()) for solution in solutions}) == len(solutions) == count


def test_a_small_model_gives_the_answer_that_minr_gives():
    assert solved("queens").solutions == solved("queens", "--varselect", "minr").solutions


def test_fifo_gives_solutions_in_dictionary_order():
    boards = solved("queens", "--varselect", "fifo", "--findallsolns").solutions
    boards = [tuple(board.values()) for board in boards]
    assert boards[0] == (1, 5, 8, 6, 3, 7, 2, 4)
    assert boards == sorted(boards)


def test_the_shortest_ruler_with_ten_marks_has_length_55():
    pairs = list(combinations(range(1, 11), 2))
    gaps = " ".join(f"d{first}_{last}" for first, last in pairs)
    text = f"var m1=[0] (m2-m10 {gaps})=[1,100]; alldiff ({gaps}); minimize m10;"
    text += "".join(f"lincon d{first}_{last} = m{last} - m{first};" for first, last in pairs)
    run = clp("-e", text, "--lincon", "d1_2 < d9_10")
    assert (run.terms["SOLUTION_STATUS"], run.terms["OBJECTIVE"]) == ("OPTIMAL", "55")
    assert row(run.solutions[0], "m", 10) == [0, 1, 6, 10, 23, 26, 34, 41, 53, 55]


def test_41_pigeons_do_not_fit_40_holes():
    assert clp("-e", "var (p1-p41)=[1,40]; alldiff ();", "--maxtime", 30).code == 3


def test_sudoku_has_one_solution():
    run = solved("sudoku")
    assert run.terms["SOLUTION_STATUS"] == "ALL_SOLUTIONS"
    (solution,) = run.solutions
    grid = [row(solution, letter, 9) for letter in "abcdefghi"]
    boxes = [
        [grid[top + down][left + across] for down in range(3) for across in range(3)]
        for top, left in product((0, 3, 6), repeat=2)
    ]
    for unit in (*grid, *zip(*grid, strict=True), *boxes):
        assert sorted(unit) == list(range(1, 10))


def test_block_design_pairs_every_two_wines_once():
    solution = solved("block_design").solutions[0]
    blocks = zip(*(row(solution, letter, 7) for letter in "abc"), strict=True)
    met = [pair for block in blocks for pair in combinations(block, 2)]
    assert sorted(met) == list(combinations(range(1, 8), 2))


def sequences(line, left):
    """Every way to finish an assembly line, straight from the sample's rules."""
    for models, most, window in (({1, 2}, 1, 2), ({2, 3}, 1, 3), ({1, 3, 4}, 2, 3)):
        if sum(car in models for car in line[-window:]) > most:
            return
    if not left:
        yield line
    for car in left:
        yield from sequences([*line, car], left - Counter([car]))


def test_car_sequencing_finds_every_sequence():
    found = [row(line, "car", 12) for line in solved("car_sequencing", "--findallsolns").solutions]
    assert sorted(found) == list(sequences([], Counter({1: 3, 2: 2, 3: 2, 4: 3, 5: 2})))


def test_roster_keeps_the_rules_and_grants_five_requests():
    run = solved("roster")
    weeks = [row(run.solutions[0], name, 7) for name in ("ana", "ben", "cho", "dev", "eva")]
    assert all(sorted(day) == [0, 0, 1, 1, 2] for day in zip(*weeks, strict=True))
    assert all(week.count(0) in (2, 3) and (2, 1) not in pairwise(week) for week in weeks)
    # Only two can be off at the weekend, and Dev's two requests exclude each other.
    assert (run.terms["SOLUTION_STATUS"], run.terms["OBJECTIVE"]) == ("OPTIMAL", "5")


def test_bin_packing_needs_no_more_vans_than_the_total_weight_does():
    run = solved("bin_packing")
    weights = (610, 540, 480, 430, 390, 350, 280, 260, 210, 180, 140, 110)
    loads = Counter()
    for van, weight in zip(row(run.solutions[0], "van", 12), weights, strict=True):
        loads[van] += weight
    assert max(loads.values()) <= 1000
    assert len(loads) == -(-sum(weights) // 1000) == int(run.terms["OBJECTIVE"])
