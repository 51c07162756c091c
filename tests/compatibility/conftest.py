import shutil

import pytest

from tests.compatibility.record import HERE, INPUTS


@pytest.fixture(autouse=True)
def folder(release, tmp_path, monkeypatch):
    """Holds the inputs, and in old/ the files that the release wrote."""
    shutil.copytree(INPUTS, tmp_path, dirs_exist_ok=True)
    shutil.copytree(HERE / release / "written", tmp_path / "old")
    monkeypatch.chdir(tmp_path)
