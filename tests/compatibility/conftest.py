import shutil

import pytest

from tests.compatibility.record import INPUTS, WRITTEN


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Holds the inputs, and in old/ the files that release 0.1.0 wrote."""
    shutil.copytree(INPUTS, tmp_path, dirs_exist_ok=True)
    shutil.copytree(WRITTEN, tmp_path / "old")
    monkeypatch.chdir(tmp_path)
