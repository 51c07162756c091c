"""Runs a sample of the engine's tests on its source, where every overflow and bad index traps."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from clp_cli.engine import is_compiled

pytestmark = pytest.mark.skipif(not is_compiled(), reason="this run is interpreted already")


@pytest.mark.parametrize(
    "selection",
    [
        ["test_brute_force.py"],
        ["../engine/test_lp.py", "lowering/test_global_constraints.py"],
        ["search/test_search.py", "-k", "interleaved"],
        [
            "search/test_cores_and_local_search.py",
            "search/test_workers.py",
            "lowering/test_logic.py",
        ],
        ["scheduling/test_extensions.py", "-k", "not heuristic and not cp_sat"],
    ],
    ids=["brute force", "propagators", "strategies", "logic and workers", "planning"],
)
def test_interpreted(selection):
    result = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "-x", "-p", "no:cacheprovider", *selection],
        cwd=Path(__file__).parent,
        env={**os.environ, "CLP_INTERPRETED": "1"},
        capture_output=True,
        text=True,
        check=False,
    )
    assert result.returncode == 0, result.stdout[-3000:]
