"""Has a release answer the commands in `commands.txt`, and keeps the files that it writes.

    python -m tests.compatibility.record FOLDER

FOLDER holds the `clp_cli` of release 0.1.0. Run this only to add a command: a test that fails
means that a user's script would, and is never mended by recording a later version.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).parent
INPUTS, WRITTEN, COMMANDS = HERE / "inputs", HERE / "written", HERE / "commands.txt"


def recorded():
    """Each command's arguments, and its `outcome`."""
    return re.findall(r"^\$ clp (.*)\n((?:[^$].*\n)*)", COMMANDS.read_text("utf-8"), re.MULTILINE)


def timeless(text):
    return re.sub(r'(_TIME"?[=:] ?)[\d.]+', r"\1_", text)


def outcome(code, printed):
    return f"{timeless(printed)}[exit {code}]\n"


def record(release):
    shutil.rmtree(WRITTEN, ignore_errors=True)
    shutil.copytree(INPUTS, WRITTEN)

    def run(arguments):
        return subprocess.run(
            [sys.executable, "-m", "clp_cli", *shlex.split(arguments)],
            cwd=WRITTEN,
            env={**os.environ, "PYTHONPATH": str(release.resolve())},
            stdout=subprocess.PIPE,
            encoding="utf-8",
        )

    assert run("--version").stdout.startswith("clp 0.1.0 ")
    text = ""
    for arguments, _ in recorded():
        done = run(arguments)
        text += f"$ clp {arguments}\n{outcome(done.returncode, done.stdout)}"
    COMMANDS.write_text(text, "utf-8")
    for path in INPUTS.iterdir():
        (WRITTEN / path.name).unlink()


if __name__ == "__main__":
    record(Path(sys.argv[1]))
