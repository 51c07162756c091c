"""The README and the manual say what the command does."""

import re
import shlex

import pytest

from clp_cli.base import limits
from tests.command.running import ROOT, clp

README = (ROOT / "README.md").read_text(encoding="utf-8")
EXAMPLES = re.findall(
    r"^clp ((?:samples|-).*)$",
    README + (ROOT / "docs" / "command-line.md").read_text(encoding="utf-8"),
    re.MULTILINE,
)


@pytest.mark.parametrize("example", EXAMPLES)
def test_each_example_runs(example, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "samples").symlink_to(ROOT / "samples")
    ran = clp(*shlex.split(example))
    assert ran.code == (3 if "--explain" in example else 0), ran.err


def test_the_readme_shows_the_real_output():
    shown = clp(ROOT / "samples" / "workshop.csv").out.partition("SOLUTION_TIME")[0]
    assert "OPTIMAL" in shown
    assert shown in README


def test_the_manual_shows_the_real_sample():
    manual = (ROOT / "docs" / "condata.md").read_text(encoding="utf-8")
    assert (ROOT / "samples" / "workshop.csv").read_text() in manual


def test_the_manual_gives_each_limit():
    manual = (ROOT / "docs" / "files.md").read_text(encoding="utf-8")
    for name, value in vars(limits).items():
        if name.isupper():
            assert (f"{value >> 20} MiB" if "BYTES" in name else f"{value:,}") in manual, name
