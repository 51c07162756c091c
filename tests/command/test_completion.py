"""Shell completion, as bash gets it from the line in the manual."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from tests.command.running import ENVIRONMENT, ROOT, real

MANUAL = (ROOT / "docs" / "installing.md").read_text(encoding="utf-8")
#: `compopt` works only while a key is being handled, so here it shows what it was asked.
PRESS_TAB = """
compopt() { echo "<$2>"; }
COMP_WORDS=(clp "$@") COMP_CWORD=$#
$(complete -p clp | sed 's/.*-F \\([^ ]*\\).*/\\1/') clp
echo "${COMPREPLY[@]}"
"""
FILES = ["<default>"]


@pytest.mark.skipif(not shutil.which("bash"), reason="needs bash")
@pytest.mark.parametrize(
    ("words", "offered"),
    [
        (["--maxt"], ["--maxtime"]),
        (["plan.csv", "--nopre"], ["--nopreprocess"]),
        (["--format", ""], ["csv", "table", "json"]),
        (["--varselect", "minr"], ["minr", "minrmaxc"]),
        (["--maxtime", ""], []),
        (["--maxtime", "soon", "--out", "be"], FILES),
        (["--explain", "pl"], FILES),
    ],
)
def test_bash_completes(tmp_path, words, offered):
    launcher = tmp_path / "clp"
    launcher.write_text(f'#!/bin/sh\nexec "{sys.executable}" -m clp_cli "$@"\n')
    launcher.chmod(0o755)
    (line,) = re.findall(r"`(eval .*bash_source.*?)`", MANUAL)
    done = subprocess.run(
        ["bash", "-c", line + PRESS_TAB, "bash", *words],
        env={**ENVIRONMENT, "PATH": f"{tmp_path}{os.pathsep}{os.environ['PATH']}"},
        capture_output=True,
        text=True,
    )
    assert (done.stdout.split(), done.stderr) == (offered, "")


def test_an_unknown_shell_is_refused():
    ran = real(env={**ENVIRONMENT, "_CLP_COMPLETE": "csh_source"})
    assert (ran.code, ran.out, "bash_source" in ran.err) == (2, "", True)
