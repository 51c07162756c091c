"""A worker runs no file of the current folder."""

import os
import sys

import pytest

from clp_cli.engine import is_compiled
from tests.command.running import clp


@pytest.mark.skipif(not is_compiled(), reason="lists enough solutions to need a worker")
@pytest.mark.parametrize("folder_in_pythonpath", [False, True])
def test_a_worker_imports_nothing_from_the_folder(tmp_path, monkeypatch, folder_in_pythonpath):
    # This process has these modules already. Python 3.13 imports linecache before a `-c` command.
    for name in {"linecache", "clp_cli", "sitecustomize"} | (
        sys.stdlib_module_names & set(sys.modules)
    ):
        (tmp_path / f"{name}.py").write_text(f"open('{name}.ran', 'w').close()")
    monkeypatch.chdir(tmp_path)
    # As `python -c` and `python -m` leave the path.
    monkeypatch.setattr(sys, "path", ["", str(tmp_path), *sys.path])
    monkeypatch.setenv("PYTHONPATH", f"{os.pathsep}." if folder_in_pythonpath else "")
    queens = "array q[12] (q1-q12); var (q1-q12)=[1,12];"
    queens += "foreach(q, diff, 0); foreach(q, diff, 1); foreach(q, diff, -1);"
    ran = clp("-e", queens, "--findallsolns", "--nthreads", 2)
    assert ran.terms["SOLUTIONS_FOUND"] == "14200"
    assert "worker" not in ran.err
    assert list(tmp_path.glob("*.ran")) == []
