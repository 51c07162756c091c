import pytest

from clp_cli.solver import enumeration, lp_search, portfolio
from clp_cli.solver.strategies import improving, jumping, searching


def shrink_slices(patch):
    for module, name in (
        (portfolio, "SLICE"),
        (enumeration, "SLICE"),
        (lp_search, "_STEP"),
        (improving, "_STEP"),
        (jumping, "_STEP"),
    ):
        patch.setattr(module, name, 300)
    patch.setattr(enumeration, "_PATIENCE", 2)
    patch.setattr(improving, "_FIRST_BUDGET", 3000)
    patch.setattr(searching.Searching, "probe_budget", 500)
    patch.setattr(searching.Backtracking, "probe_budget", 300)
    patch.setattr(searching.SasOrder, "_BUDGET", 3)
    patch.setattr(searching.Named, "_LP_AFTER", 300)


@pytest.fixture
def short_slices(monkeypatch):
    """Makes the strategies interleave, and hand over to each other, even on a tiny model."""
    shrink_slices(monkeypatch)
