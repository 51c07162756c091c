"""Commands written for a release print and write what it did."""

import json
import shlex
from pathlib import Path

import pandas as pd
import pyreadstat
import pytest

from tests.command.running import clp
from tests.compatibility.record import RELEASES, outcome, recorded, timeless

#: Read without `clp`, as a user's next program would.
READERS = {
    ".xlsx": lambda path: pd.read_excel(path).to_csv(),
    ".xpt": lambda path: pyreadstat.read_xport(str(path))[0].to_csv(),
    ".sas7bdat": lambda path: pyreadstat.read_sas7bdat(str(path))[0].to_csv(),
}
#: For people and other solvers, so their form may change.
FREE_FORMS = (".svg", ".lp", ".mps")


def content(path):
    return READERS.get(path.suffix, lambda path: timeless(path.read_text("utf-8")))(path)


def promised(arguments, text):
    """An outcome without what the manual leaves open: the order of a listing, or of a conflict."""
    lines = [document(line) if line.startswith("{") else line for line in text.splitlines()]
    if "--findallsolns" in arguments and "--nthreads" in arguments:
        lines[1:-2] = sorted(lines[1:-2])
    return lines


def document(line):
    parts = json.loads(line.replace('_TIME": _', '_TIME": 0'))
    # Later releases add an error's message beside its status.
    parts.pop("error", None)
    if "conflict" in parts:
        parts["conflict"]["members"].sort(key=str)
    return json.dumps(parts)


@pytest.mark.parametrize("release", RELEASES)
def test_each_command_prints_and_writes_the_same(release):
    commands = recorded(release)
    assert commands
    for arguments, expected in commands:
        ran = clp(*shlex.split(arguments))
        printed = outcome(ran.code, ran.out)
        assert promised(arguments, printed) == promised(arguments, expected), arguments
    for old in Path("old").iterdir():
        new = Path(old.name)
        assert new.stat().st_size > 0
        if old.suffix not in FREE_FORMS:
            assert content(new) == content(old), old.name
