"""The generated sets. A name that ends in "-all" asks for every solution."""

from collections.abc import Callable
from random import Random
from typing import NamedTuple

from benchmarks.generators import logic, logistics, planning, puzzles, selection, statements
from benchmarks.linear_model import Problem


class Entry(NamedTuple):
    name: str
    make: Callable[[Random], Problem]
    #: What is known for every seed: see `folders.Instance.answer`.
    answer: str = ""

    @property
    def task(self) -> str:
        return "all" if self.name.endswith("-all") else "solve"


def _drawn(name: str, make: Callable[..., Problem], *sizes: object, answer: str = "") -> Entry:
    return Entry(name, lambda rng: make(rng, *sizes), answer)


def _fixed(name: str, make: Callable[..., Problem], *sizes: object, answer: object = "") -> Entry:
    return Entry(name, lambda _: make(*sizes), str(answer))


_FAMILIES = [
    _drawn("mknap10x20", selection.multidimensional_knapsack, 10, 20, 0.5, 1, 1),
    _drawn("mknap5x50", selection.multidimensional_knapsack, 5, 50, 0.5),
    _drawn("mknap10x50", selection.multidimensional_knapsack, 10, 50, 0.25),
    _drawn("mknap5x100a", selection.multidimensional_knapsack, 5, 100, 0.25),
    _drawn("mknap5x100b", selection.multidimensional_knapsack, 5, 100, 0.5),
    _drawn("mknap5x100c", selection.multidimensional_knapsack, 5, 100, 0.75),
    _drawn("cover200x1000", selection.set_covering, 200, 1000, 0.02, 100),
    _drawn("cover200x2000", selection.set_covering, 200, 2000, 0.02, 100),
    _drawn("cover200x1000dense", selection.set_covering, 200, 1000, 0.05, 100),
    _drawn("cover300x3000", selection.set_covering, 300, 3000, 0.02, 100),
    _drawn("cover300x3000dense", selection.set_covering, 300, 3000, 0.05, 100),
    _drawn("cover50x500unit", selection.set_covering, 50, 500, 0.22, 1),
    _drawn("gap8x40", logistics.generalised_assignment, 8, 40, "profit"),
    _drawn("gap10x60", logistics.generalised_assignment, 10, 60, "profit"),
    _drawn("gap5x100b", logistics.generalised_assignment, 5, 100, "B"),
    _drawn("gap10x100b", logistics.generalised_assignment, 10, 100, "B"),
    _drawn("gap5x200c", logistics.generalised_assignment, 5, 200, "C"),
    _drawn("gap10x100c", logistics.generalised_assignment, 10, 100, "C"),
    _drawn("gap20x100c", logistics.generalised_assignment, 20, 100, "C"),
    _drawn("jobshop7x7", planning.job_shop, 7, 7),
    _drawn("jobshop10x5", planning.job_shop, 10, 5),
    _drawn("jobshop15x5", planning.job_shop, 15, 5),
    _drawn("jobshop10x10", planning.job_shop, 10, 10),
    _fixed("queens10-all", puzzles.queens, 10, answer=724),
    _fixed("queens12-all", puzzles.queens, 12, answer=14200),
    _fixed("queens30", puzzles.queens, 30, answer="feasible"),
    _fixed("queens60", puzzles.queens, 60, answer="feasible"),
    _fixed("magic5", puzzles.magic_square, 5, answer="feasible"),
    _fixed("magic7", puzzles.magic_square, 7, answer="feasible"),
    _fixed("golomb7", puzzles.golomb_ruler, 7, answer=25),
    _fixed("golomb9", puzzles.golomb_ruler, 9, answer=44),
    _fixed("costas9-all", puzzles.costas_array, 9, answer=760),
    _drawn("colour40", puzzles.graph_colouring, 40, 0.5),
    _drawn("colour70", puzzles.graph_colouring, 70, 0.25),
    _fixed("langford8-all", puzzles.langford_pairs, 8, answer=300),
    _fixed("langford10", puzzles.langford_pairs, 10, answer="infeasible"),
    _fixed("langford16", puzzles.langford_pairs, 16, answer="feasible"),
    _drawn("split3x20", puzzles.market_split, 3, 20),
    _drawn("split4x30", puzzles.market_split, 4, 30),
    _fixed("change300-all", puzzles.coin_change, 300, (1, 5, 10, 25, 50, 100)),
    _fixed("change230-all", puzzles.coin_change, 230, (1, 2, 5, 10, 20, 50, 100)),
    _drawn("shifts72", selection.shift_cover, 72, (6, 8, 10, 12), False),
    _drawn("shifts48breaks", selection.shift_cover, 48, (6, 8, 10), True),
    _drawn("bins24", logistics.bin_packing, 24, 3),
    _drawn("bins40", logistics.bin_packing, 40, 3),
    _drawn("sites12x40", logistics.facility_location, 12, 40),
    _drawn("sites15x60", logistics.facility_location, 15, 60),
    _drawn("tour15", logistics.travelling_salesman, 15),
    _drawn("tour22", logistics.travelling_salesman, 22),
]

_MIP = [
    _drawn("crew50x1500", selection.crew_pairing, 50, 1500),
    _drawn("crew100x3000", selection.crew_pairing, 100, 3000),
    _drawn("auction60x300", selection.combinatorial_auction, 60, 300),
    _drawn("auction100x500", selection.combinatorial_auction, 100, 500),
    _drawn("stable80", selection.independent_set, 80, 0.15, 1),
    _drawn("stable150", selection.independent_set, 150, 0.06, 100),
    _fixed("steiner27", selection.steiner_cover, 3, answer=18),
    _drawn("budget30", selection.capital_budgeting, 30, 30),
    _drawn("budget120", selection.capital_budgeting, 120, 120),
    _drawn("budget600", selection.capital_budgeting, 600, 400),
    _drawn("scaled40x60", selection.badly_scaled, 40, 60),
    _drawn("scaled80x150", selection.badly_scaled, 80, 150),
    _drawn("intknap5x40", selection.multidimensional_knapsack, 5, 40, 0.3, 10, 2),
    _drawn("knap200", selection.correlated_knapsack, 200),
    _drawn("eqknap1x10", selection.equality_knapsack, 1, 10, 100_000),
    _drawn("eqknap2x14", selection.equality_knapsack, 2, 14, 500),
    _drawn("pit20x8x3", selection.precedence_knapsack, 20, 8, 3),
    _drawn("cutstock25x400", selection.cutting_stock, 25, 400),
    _drawn("fleet12x17", logistics.fleet_allocation, 12, 17),
    _drawn("transport8x12", logistics.fixed_charge_transport, 8, 12),
    _drawn("transport12x20", logistics.fixed_charge_transport, 12, 20),
    _drawn("flow25", logistics.fixed_charge_flow, 25),
    _drawn("flow50", logistics.fixed_charge_flow, 50),
    _drawn("loading10x12", logistics.network_loading, 10, 12),
    _drawn("medians40", logistics.capacitated_medians, 40, 5),
    _drawn("depots30x40", logistics.uncapacitated_location, 30, 40),
    _drawn("ordering18", logistics.linear_ordering, 18),
    _drawn("lots3x12", planning.lot_sizing, 3, 12),
    _drawn("lots8x15", planning.lot_sizing, 8, 15),
    _drawn("units10x24", planning.unit_commitment, 10, 24),
    _drawn("tardiness25", planning.weighted_tardiness, 25),
    _drawn("machines30x5", planning.unrelated_machines, 30, 5),
    _drawn("diet50x10", planning.diet, 50, 10),
    _drawn("lights9", puzzles.lights_out, 9),
]

_LARGE = [
    _drawn("mknap30x250", selection.multidimensional_knapsack, 30, 250, 0.25),
    _drawn("mknap10x500", selection.multidimensional_knapsack, 10, 500, 0.5),
    _drawn("cover500x5000", selection.set_covering, 500, 5000, 0.1, 100),
    _drawn("cover400x2000unit", selection.set_covering, 400, 2000, 0.02, 1),
    _fixed("steiner243", selection.steiner_cover, 5),
    _drawn("auction300x2000", selection.combinatorial_auction, 300, 2000),
    _drawn("stable400", selection.independent_set, 400, 0.04, 100),
    _drawn("crew250x5000", selection.crew_pairing, 250, 5000),
    _drawn("scaled600x800", selection.badly_scaled, 600, 800),
    _drawn("gap20x200d", logistics.generalised_assignment, 20, 200, "D"),
    _drawn("bins120", logistics.bin_packing, 120, 8),
    _drawn("sites40x120", logistics.facility_location, 40, 120),
    _drawn("tour60", logistics.travelling_salesman, 60),
    _drawn("transport30x40", logistics.fixed_charge_transport, 30, 40),
    _drawn("loading20x40", logistics.network_loading, 20, 40),
    _drawn("jobshop20x15", planning.job_shop, 20, 15),
    _drawn("lots25x30", planning.lot_sizing, 25, 30),
    _drawn("colour150", puzzles.graph_colouring, 150, 0.3),
    _fixed("golomb13", puzzles.golomb_ruler, 13, answer=106),
]

_STATEMENTS = [
    _fixed("money-all", statements.send_more_money, answer=1),
    _fixed("queens8-all", puzzles.queens, 8, True, answer=92),
    _fixed("queens12-all", puzzles.queens, 12, True, answer=14200),
    _fixed("queens100", puzzles.queens, 100, True, answer="feasible"),
    _fixed("magic4-all", puzzles.magic_square, 4, True, answer=7040),
    _fixed("magic7", puzzles.magic_square, 7, True, answer="feasible"),
    _fixed("golomb10", puzzles.golomb_ruler, 10, True, answer=55),
    _fixed("pigeons41", statements.pigeons, 40, answer="infeasible"),
    _drawn("sudoku9", statements.sudoku, 3, 0.3, answer="feasible"),
    _drawn("sudoku25", statements.sudoku, 5, 0.45, answer="feasible"),
    _fixed("design7-3-2-all", statements.block_design, 7, 3, 2),
    _fixed("design13-3-1", statements.block_design, 13, 3, 1, answer="feasible"),
    _fixed("design10-4-2", statements.block_design, 10, 4, 2, answer="feasible"),
    _drawn("cars30", statements.car_sequencing, 30, 0.8, answer="feasible"),
    _drawn("cars50", statements.car_sequencing, 50, 0.7, answer="feasible"),
    _drawn("roster16x28", statements.rostering, 16, 28, False),
    _drawn("roster8x7costs", statements.rostering, 8, 7, True),
    _drawn("bins30", statements.fewest_bins, 30, 30, 100),
    _drawn("bins60", statements.fewest_bins, 60, 20, 100),
    _drawn("balance22x6", statements.balanced_loads, 22, 6),
    _drawn("slabs15", statements.steel_mill, 15, 9),
    _drawn("assign25", statements.cheapest_assignment, 25),
    _drawn("tour13", statements.shortest_tour, 13),
    _drawn("tables30", statements.random_tables, 30, 8, 80, 0.5),
    _fixed("golfers5-3-5", statements.social_golfers, 5, 3, 5, answer="feasible"),
    _fixed("league8", statements.round_robin, 8, answer="feasible"),
]

_LOGIC = [
    _drawn("photos250", logic.photographs, 250, 35),
    _drawn("photos350", logic.photographs, 350, 25),
    _drawn("photos500", logic.photographs, 500, 20),
    _drawn("rectangles36", logic.rectangle_bins, 36, 10),
    _drawn("rectangles44", logic.rectangle_bins, 44, 10),
    _drawn("strip14", logic.strip_packing, 14, 20),
    _drawn("strip15", logic.strip_packing, 15, 16),
    _drawn("league10a", logic.league, 10, 14),
    _drawn("league10b", logic.league, 10, 20),
    _drawn("league12", logic.league, 12, 36),
    _drawn("quasigroup5-12", logic.quasigroup, 5, 12, answer="infeasible"),
    _drawn("quasigroup6-11", logic.quasigroup, 6, 11, answer="infeasible"),
    _drawn("quasigroup7-10", logic.quasigroup, 7, 10, answer="infeasible"),
    _drawn("quasigroup7-11", logic.quasigroup, 7, 11, answer="infeasible"),
    _drawn("cipher4", logic.cipher_trail, 16, 4),
    _drawn("cipher6", logic.cipher_trail, 16, 6),
    _drawn("cipher8", logic.cipher_trail, 16, 8),
    _drawn("cars100", statements.car_sequencing, 100, 0.7, answer="feasible"),
    _drawn("templates", logic.template_design, 30, 2, 42),
    _fixed("costas16", puzzles.costas_array, 16, True, answer="feasible"),
    _drawn("strip132", logic.strip_packing, 132, 100),
]

_LISTINGS = [
    _fixed("queens14-all", puzzles.queens, 14, True, answer=365596),
    _fixed("costas11-all", puzzles.costas_array, 11, True, answer=4368),
    _fixed("langford12-all", puzzles.langford_pairs, 12, True, answer=216288),
    _fixed("change450-all", puzzles.coin_change, 450, (1, 2, 5, 10, 20, 50)),
]

#: So small that starting the process is all that they cost.
TINY = [
    _drawn("mknap3x10", selection.multidimensional_knapsack, 3, 10, 0.5),
    _fixed("queens6", puzzles.queens, 6, answer="feasible"),
    _fixed("money", statements.send_more_money, answer="feasible"),
]

SETS = {
    "families": _FAMILIES,
    "mip": _MIP,
    "large": _LARGE,
    "statements": _STATEMENTS,
    "logic": _LOGIC,
    "listings": _LISTINGS,
}
