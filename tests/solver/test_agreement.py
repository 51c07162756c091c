"""Mid-sized models against CP-SAT. Set CLP_AGREEMENT_MODELS for a longer run."""

import os

import pytest

from clp_cli.solver.interface import Verdict
from tests.solver.harness import run
from tests.solver.random_models import medium_model
from tests.solver.test_search import LP_ONLY

cpsat = pytest.importorskip("tests.oracles.cpsat")

COUNT = int(os.environ.get("CLP_AGREEMENT_MODELS", "120"))
MANNERS = (
    {},
    {"disabled": LP_ONLY, "preprocess": False},
    {"disabled": frozenset({"branch and bound", "backtracking"})},
)


@pytest.mark.parametrize("half", [0, 1])
def test_optima_agree(half):
    compared = 0
    for seed in range(half, COUNT, 2):
        model = medium_model(seed)
        try:
            expected = cpsat.optimum(model, seconds=2)
        except cpsat.Undecided:
            continue
        for manner in MANNERS:
            outcome, heard = run(model, tolerance=0, work_limit=10**8, **manner)
            if outcome.verdict is not Verdict.STOPPED:
                found = model.objective.value(heard.found[0]) if heard.found else None
                assert found == expected, (seed, manner)
                compared += 1
    print(f"{compared} runs agree")
    assert compared > 0.9 * len(MANNERS) * COUNT / 2
