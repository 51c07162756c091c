"""Mid-sized models against CP-SAT. Set CLP_AGREEMENT_MODELS for a longer run."""

import os

import pytest

from clp_cli.solver.interface import Verdict
from tests.solver.harness import run
from tests.solver.random_models import medium_model
from tests.solver.search.test_search import LP_ONLY

cpsat = pytest.importorskip("tests.oracles.cpsat")

COUNT = int(os.environ.get("CLP_AGREEMENT_MODELS", "120"))
MANNERS = (
    {},
    {"disabled": LP_ONLY, "preprocess": False},
    {"disabled": frozenset({"branch and bound", "backtracking"})},
)


def is_better(model, found, expected):
    if found is None or expected is None:
        return expected is None
    return found > expected if model.objective.maximize else found < expected


@pytest.mark.parametrize("half", [0, 1])
def test_optima_agree(half):
    compared = overruled = 0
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
                # CP-SAT errs now and then. A better solution that passed the exact check shows it.
                assert found == expected or is_better(model, found, expected), (seed, manner)
                compared += found == expected
                overruled += found != expected
    print(f"{compared} runs agree; {overruled} found a better solution than CP-SAT's optimum")
    assert compared > 0.9 * len(MANNERS) * COUNT / 2
