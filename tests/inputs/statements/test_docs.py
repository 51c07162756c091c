"""Runs the examples in the docs, and compares what they print with what the page shows."""

import os
import re
import subprocess
import sys
from itertools import pairwise

import pytest

from tests.inputs.statements.running import ROOT, clp


def blocks(page):
    """Each fenced block: its language, the file name after that if any, and its text."""
    text = (ROOT / "docs" / page).read_text()
    return re.findall(r"^```(\w*) ?(\S*)\n(.*?)^```$", text, re.DOTALL | re.MULTILINE)


def examples(page, *languages):
    """Each block in one of the languages that is followed by its output."""
    found = blocks(page)
    return [
        pytest.param(page, language, text, output, id=f"{page}-{number}")
        for number, ((language, _, text), (kind, _, output)) in enumerate(pairwise(found))
        if language in languages and kind == "text"
    ]


def commands(session):
    """Each command of a console block, and what it prints."""
    return re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", session, re.MULTILINE)


def timeless(text):
    text = re.sub(r"^(NOTE: |WARNING: .*not compiled).*\n", "", text, flags=re.MULTILINE)
    return re.sub(r" SOLUTION_TIME=\S+", "", text)


@pytest.fixture
def run_in_page(tmp_path, monkeypatch):
    """Runs a command in a folder that holds the page's tables, with `clp` on the path."""
    monkeypatch.chdir(tmp_path)
    launcher = tmp_path / "clp"
    launcher.write_text(f'#!/bin/sh\nexec "{sys.executable}" -m clp_cli "$@"\n')
    launcher.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    monkeypatch.setenv("PYTHONPATH", str(ROOT), prepend=os.pathsep)

    def run(page, *command):
        for language, name, text in blocks(page):
            if language == "csv":
                (tmp_path / name).write_text(text)
        done = subprocess.run(command, capture_output=True, text=True, timeout=60)
        return timeless(done.stderr + done.stdout)

    return run


@pytest.mark.parametrize(("page", "language", "text", "output"), examples("statements.md", "sas"))
def test_program(page, language, text, output, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "job.sas").write_text(text)
    run = clp("job.sas")
    printed, shown = timeless(run.log + run.output).splitlines(), output.splitlines()
    assert printed[0] == shown[0]
    assert sorted(printed) == sorted(shown)


@pytest.mark.parametrize(
    ("page", "language", "text", "output"),
    examples("recipes.md", "sh", "python") + examples("python.md", "python"),
)
def test_script(page, language, text, output, run_in_page):
    assert run_in_page(page, "sh" if language == "sh" else sys.executable, "-c", text) == output


@pytest.mark.parametrize(
    "session",
    [text for language, _, text in blocks("answers.md") if language == "console"],
    ids=lambda text: re.findall(r"--(?:explain|verify|slacks|export)", text)[0],
)
def test_session(session, run_in_page):
    for command, output in commands(session):
        assert run_in_page("answers.md", "sh", "-c", command) == output


def test_tutorial(run_in_page):
    sessions = [text for language, _, text in blocks("tutorial.md") if language == "console"]
    steps = commands("".join(sessions))
    assert any("--explain" in command for command, _ in steps)
    for command, output in steps:
        assert run_in_page("tutorial.md", "sh", "-c", command) == output
