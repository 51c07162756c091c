"""Adds cutting planes to an LP: in rounds at the root, and one round at a time at nodes.

Cuts raise the bound but slow every later node, so rounds end once they close little of the gap.
"""

from collections.abc import Iterator

from clp_cli.engine.cuts.clique import CliqueCuts
from clp_cli.engine.cuts.cover import CoverCuts
from clp_cli.engine.cuts.mixed_integer_rounding import RoundingCuts
from clp_cli.engine.cuts.pool import CutPool
from clp_cli.engine.cuts.zero_half import ZeroHalfCuts
from clp_cli.engine.lp.relaxation import KEEP_BINDING, KEEP_NONE, KEEP_USED, Relaxation
from clp_cli.engine.lp.simplex import OPTIMAL, UNFINISHED
from clp_cli.engine.matrix import Matrix
from clp_cli.solver.control import Control

#: The work that each kind of cut may take in one round.
_ROUND_WORK = 3_000_000
#: The most terms, in all, of the cuts that left the LP and are kept in case they bind again.
_MOST_RETIRED_TERMS = 20_000
#: Rounds end after this many in a row that each close less than this share of the gap.
_MOST_STALLS = 3
_STALL = 0.005
#: A costly round must also close the gap at a rate that would finish within this much work. If it
#: does not, each tenth of this work that it took counts as a further stall.
_WORK_FOR_THE_GAP = 500_000_000
#: The engine and the LP can raise each other's bounds for ever. The root gets this many turns.
_MOST_TURNS = 50
_MOST_ROOT_SLICES = 2000
#: The most terms in a zero-half cut. Longer ones slow the LP more than they raise its bound.
_LONGEST_ZERO_HALF = 30


def solve_root(relaxation: Relaxation) -> Iterator[None]:
    """Runs the engine and the LP to their common fixed point, pausing between slices."""
    engine, trail = relaxation.engine, relaxation.trail
    turns = 0
    for _ in range(_MOST_ROOT_SLICES):
        if turns >= _MOST_TURNS:
            break
        if not engine.propagate():
            return
        if not relaxation.propagate():
            engine.is_infeasible = True
            return
        if relaxation.status != UNFINISHED and trail.size == 0:
            return
        turns += relaxation.status != UNFINISHED
        yield
    engine.propagate()


def add_cuts(relaxation: Relaxation, control: Control, rounds: int) -> Iterator[None]:
    """Adds cuts while they move the bound, and keeps them if they are worth the slower LP."""
    trail, goal = relaxation.trail, relaxation.goal
    first_bound = relaxation.problem.bound()
    given_terms = relaxation.problem.rows.starts.items[relaxation.first_cut]
    stalls = 0
    for _ in range(rounds):
        if relaxation.engine.is_infeasible or relaxation.status != OPTIMAL:
            break
        before, start = relaxation.problem.bound(), trail.work
        cuts = _separate(relaxation, control, given_terms)
        if cuts.count == 0 or not relaxation.engine.propagate():
            break
        relaxation.reload(cuts, KEEP_BINDING)
        yield
        yield from solve_root(relaxation)
        gain = relaxation.problem.bound() - before
        # Before a good solution is known the gap says little, so the gain so far stands in for it.
        total_gain = before + gain - first_bound
        gap = min(trail.upper(goal) - before, 10 * total_gain) if goal >= 0 else 1
        price = (trail.work - start) / _WORK_FOR_THE_GAP
        is_stalled = gain <= (_STALL + price) * gap + 1e-6
        stalls = stalls + 1 + int(10 * price) if is_stalled else 0
        if stalls >= _MOST_STALLS:
            break
    if relaxation.problem.rows.count > relaxation.first_cut and relaxation.engine.propagate():
        keeps = _are_worth_keeping(relaxation, first_bound)
        relaxation.reload(Matrix(), KEEP_BINDING if keeps else KEEP_NONE)
        yield from solve_root(relaxation)


def add_node_cuts(relaxation: Relaxation, control: Control) -> float:
    """Cuts off a node's point with short cuts that hold everywhere. Returns the bound's rise."""
    problem = relaxation.problem
    pool = CutPool(problem)
    pool.longest = 30 + problem.variables.size // 10
    _separate_rows(pool, relaxation, control)
    given_terms = problem.rows.starts.items[relaxation.first_cut]
    room = 3 * given_terms // 2 - (problem.rows.variables.size - given_terms)
    cuts = pool.select(10 + relaxation.first_cut // 5, room)
    before = problem.bound()
    relaxation.reload(cuts, KEEP_USED)
    return relaxation.estimate() - before


def _separate_rows(pool: CutPool, relaxation: Relaxation, control: Control) -> RoundingCuts:
    """Offers the pool the retired cuts, and those that come from the LP's own rows."""
    relaxation.retired_cuts = pool.review(relaxation.retired_cuts, _MOST_RETIRED_TERMS)
    if control.uses("cover cuts"):
        CoverCuts(pool).separate(relaxation.first_cut)
    rounding = RoundingCuts(pool)
    if control.uses("rounding cuts"):
        rounding.separate_rows(relaxation.trail.work + _ROUND_WORK)
    return rounding


def _separate(relaxation: Relaxation, control: Control, given_terms: int) -> Matrix:
    problem, trail = relaxation.problem, relaxation.trail
    pool = CutPool(problem)
    rounding = _separate_rows(pool, relaxation, control)
    if control.uses("clique cuts"):
        CliqueCuts(pool, relaxation.engine).separate(trail.work + _ROUND_WORK)
    if control.uses("zero-half cuts"):
        pool.longest = _LONGEST_ZERO_HALF
        ZeroHalfCuts(pool).separate(trail.work + _ROUND_WORK)
    if control.uses("gomory cuts"):
        pool.longest = 100 + problem.variables.size // 5
        rounding.separate_tableau(50 + relaxation.first_cut // 4, trail.work + _ROUND_WORK)
    return pool.select(50 + relaxation.first_cut // 2, 1000 + given_terms // 2)


def _are_worth_keeping(relaxation: Relaxation, first_bound: float) -> bool:
    """A tree grows exponentially with its gap, and a node's cost about linearly with the rows."""
    problem = relaxation.problem
    if relaxation.goal < 0:
        return False
    gain = problem.bound() - first_bound
    closed = gain / max(relaxation.trail.upper(relaxation.goal) - first_bound, 1e-9)
    given = problem.rows.starts.items[relaxation.first_cut] + problem.variables.size
    binding = filter(problem.is_binding, range(relaxation.first_cut, problem.rows.count))
    added = sum(map(problem.rows.length, binding))
    return closed >= 0.15 or closed > 0.1 * added / given
