import re
from typing import NamedTuple

import pytest

from tests.command.running import clp, saved


class Job(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def said(self):
        """What %PUT and PUT wrote."""
        messages = r"^(?:NOTE|WARNING|ERROR): .*\n(?: {6}.*\n)*"
        return re.sub(messages, "", self.err, flags=re.M).splitlines()

    @property
    def printed(self):
        return [line for line in self.out.splitlines() if not line.startswith("_ORCLP")]

    @property
    def statuses(self):
        """Each status line's SOLUTION_STATUS, or else its STATUS."""
        return re.findall(r"^_ORCLP_ .*STATUS=(\w+)", self.out, flags=re.M)


@pytest.fixture
def job(tmp_path, monkeypatch):
    """Runs a program that lies in `tmp_path`, from another folder."""
    (tmp_path / "elsewhere").mkdir()
    monkeypatch.chdir(tmp_path / "elsewhere")

    def run(program, *flags):
        return Job(*clp(saved(tmp_path, program, "job.sas"), *flags))

    return run


@pytest.fixture
def clean(job):
    """As `job`, for a program that must give no warning or error."""

    def run(program, *flags):
        ran = job(program, *flags)
        assert not re.search("^(WARNING|ERROR)", ran.err, flags=re.M), ran.err
        return ran

    return run
