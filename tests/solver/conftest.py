import pytest

from clp_cli.solver.search import (
    branch_and_cut,
    dives,
    enumeration,
    narrowing,
    portfolio,
    shared_search,
    subproblem,
    walks,
)
from clp_cli.solver.search.parallel import listing
from clp_cli.solver.search.strategies import (
    cores,
    feasibility_jump,
    lns,
    local_search,
    symmetry,
    tree_search,
)


def shrink_slices(patch):
    for module, name in (
        (portfolio, "SLICE"),
        (enumeration, "SLICE"),
        (branch_and_cut, "STEP_WORK"),
        (dives, "STEP_WORK"),
        (symmetry, "_IDLE_WORK"),
        (narrowing, "_FIRST_CHECK"),
        (lns, "STEP_WORK"),
        (cores, "STEP_WORK"),
        (listing, "SLICE"),
        (local_search, "_STEP"),
        (local_search, "_IDLE_WORK"),
        (feasibility_jump, "_STEP_WORK"),
    ):
        patch.setattr(module, name, 300)
    patch.setattr(shared_search, "_FIRST_LEAD", 1)
    patch.setattr(cores, "_PARTIAL_CONFLICTS", 2)
    patch.setattr(walks, "SLICES_BEFORE_ESCALATING", 2)
    patch.setattr(lns, "_FIRST_BUDGET", 3000)
    patch.setattr(lns, "_SETUP_WORK", 100)
    patch.setattr(subproblem, "_SETUP_WORK", 100)
    patch.setattr(portfolio, "_FIRST_RESTART", 1000)
    patch.setattr(tree_search.TreeSearch, "probe_budget", 500)
    patch.setattr(tree_search.Backtracking, "probe_budget", 300)
    patch.setattr(tree_search.SasOrder, "_BUDGET", 3)
    patch.setattr(tree_search.Named, "_LP_AFTER", 300)


@pytest.fixture
def short_slices(monkeypatch):
    """Makes the strategies interleave, and hand over to each other, even on a tiny model."""
    shrink_slices(monkeypatch)
