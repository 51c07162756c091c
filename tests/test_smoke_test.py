"""The release's check of an installed `clp` notices a worker that cannot start."""

import os
import runpy

import pytest

from clp_cli.engine import is_compiled
from tests.command.running import ENVIRONMENT, ROOT

pytestmark = pytest.mark.skipif(not is_compiled(), reason="the script checks compiled wheels")


@pytest.fixture
def check_workers(tmp_path, monkeypatch):
    """Python runs the `sitecustomize.py` of `tmp_path`, if there is one, before `clp`."""
    monkeypatch.setenv("PYTHONPATH", ENVIRONMENT["PYTHONPATH"])
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    return runpy.run_path(str(ROOT / ".ci" / "check_install.py"))["check_workers"]


def test_it_passes_with_a_sound_worker(check_workers, capsys):
    check_workers()
    assert "SOLUTIONS_FOUND=73712" in capsys.readouterr().out


@pytest.mark.parametrize(
    "damage",
    [
        "import sys; sys.executable = 'no-such-python'",
        "from clp_cli.solver.search.parallel import processes; processes._BOOTSTRAP = 'import no'",
    ],
)
def test_it_fails_if_a_worker_cannot_start(check_workers, tmp_path, damage):
    (tmp_path / "sitecustomize.py").write_text(damage)
    with pytest.raises(SystemExit, match="A worker could not start"):
        check_workers()
