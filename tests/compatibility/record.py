"""Has a release answer the commands in its `commands.txt`, and keeps the files that it writes.

    python -m tests.compatibility.record RELEASE FOLDER

FOLDER holds the `clp_cli` of RELEASE, such as 0.2.0. Run this only to add a command: a test that
fails means that a user's script would, and is never mended by recording a later version.

No release promises which of several equally good answers it gives. So a command must have only one
right answer, which `--findallsolns` shows.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).parent
INPUTS = HERE / "inputs"
RELEASES = ("0.1.0", "0.2.0")


def recorded(release):
    """Each command's arguments, and its `outcome`."""
    text = (HERE / release / "commands.txt").read_text("utf-8")
    return re.findall(r"^\$ clp (.*)\n((?:[^$].*\n)*)", text, re.MULTILINE)


def timeless(text):
    return re.sub(r'(_TIME"?[=:] ?)[\d.]+', r"\1_", text)


def outcome(code, printed):
    return f"{timeless(printed)}[exit {code}]\n"


def record(release, source):
    written = HERE / release / "written"
    shutil.rmtree(written, ignore_errors=True)
    shutil.copytree(INPUTS, written)

    def run(arguments):
        return subprocess.run(
            [sys.executable, "-m", "clp_cli", *shlex.split(arguments)],
            cwd=written,
            env={**os.environ, "PYTHONPATH": str(source.resolve())},
            stdout=subprocess.PIPE,
            encoding="utf-8",
        )

    assert run("--version").stdout.startswith(f"clp {release} ")
    text = ""
    for arguments, _ in recorded(release):
        done = run(arguments)
        text += f"$ clp {arguments}\n{outcome(done.returncode, done.stdout)}"
    (HERE / release / "commands.txt").write_text(text, "utf-8")
    for path in INPUTS.iterdir():
        (written / path.name).unlink()


if __name__ == "__main__":
    record(sys.argv[1], Path(sys.argv[2]))
