"""Asks the installer that runs this build whether it can get a package.

A backend has no way to name an optional requirement, and is not told which index is in use. So the
installer is run once more, and finds the index in its own settings and environment variables.
"""

import os
import re
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

#: The flags of pip and uv that say where packages come from.
_SWITCHES = ("--no-index", "--isolated", "--offline", "--no-config", "--native-tls")
_VALUED = (
    *("-i", "--index-url", "--extra-index-url", "--index", "--default-index"),
    *("-f", "--find-links", "--config-file"),
    *("--trusted-host", "--allow-insecure-host", "--proxy", "--cert", "--client-cert"),
)
#: Behind a firewall that drops packets, an index never answers.
_PATIENCE_SECONDS = 60


def may_offer(package: str, oldest: str) -> bool:
    """Whether it has a wheel for this platform. True too if there is no installer to ask."""
    if uv := os.environ.get("UV"):
        command = [uv, "pip", "install", "--dry-run", "--python", sys.executable]
        answer = _ask([*command, f"{package}>={oldest}"])
        return answer is not None and answer.returncode == 0
    # -E undoes the isolation of the build, which hides pip.
    answer = _ask([sys.executable, "-E", "-P", "-m", "pip", "index", "versions", package])
    if answer is None:
        return False
    newest = re.search(rf"(?m)^{package} \((\d+(?:\.\d+)*)", answer.stdout)
    if newest is None:
        return "No module named pip" in answer.stderr
    return _numbers(newest[1]) >= _numbers(oldest)


def source_flags(arguments: Sequence[str]) -> list[str]:
    """Those of an installer's arguments that say where packages come from."""
    return [
        argument
        for before, argument in zip(["", *arguments], arguments, strict=False)
        if before in _VALUED or argument.partition("=")[0] in (*_SWITCHES, *_VALUED)
    ]


def _ask(command: Sequence[str]) -> subprocess.CompletedProcess[str] | None:
    try:
        # Only Linux shows the installer's own flags, and the folder that their paths start from.
        installer = Path("/proc", str(os.getppid()))
        flags = source_flags(os.fsdecode((installer / "cmdline").read_bytes()).split("\0"))
        folder = os.readlink(installer / "cwd")
    except OSError:
        flags, folder = [], None
    try:
        return subprocess.run(
            [*command, "--only-binary", ":all:", *flags],
            cwd=folder,
            env={**os.environ, "PIP_QUIET": "0"},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=_PATIENCE_SECONDS,
        )
    except (OSError, subprocess.TimeoutExpired):
        return None


def _numbers(version: str) -> list[int]:
    return [int(part) for part in version.split(".")]
