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
    """Whether it has a version for this platform. True too if there is no installer to ask."""
    try:
        # -E undoes the isolation of the build, which hides pip. A build by uv has no pip at all.
        answer = _ask([sys.executable, "-E", "-P", "-m", "pip", "index", "versions", package])
        if "No module named pip" not in answer.stderr:
            newest = re.search(rf"(?m)^{package} \((\d+(?:\.\d+)*)", answer.stdout)
            return newest is not None and _numbers(newest[1]) >= _numbers(oldest)
        if uv := os.environ.get("UV"):
            trial = [uv, "pip", "install", "--dry-run", "--python", sys.executable]
            return _ask([*trial, f"{package}>={oldest}"]).returncode == 0
    except (OSError, subprocess.TimeoutExpired):
        return False
    return True


def source_flags(arguments: Sequence[str]) -> list[str]:
    """Those of an installer's arguments that say where packages come from."""
    return [
        argument
        for before, argument in zip(["", *arguments], arguments, strict=False)
        if before in _VALUED or argument.partition("=")[0] in (*_SWITCHES, *_VALUED)
    ]


def _ask(command: Sequence[str]) -> subprocess.CompletedProcess[str]:
    try:
        # Only Linux shows the installer's own flags, and the folder that their paths start from.
        installer = Path("/proc", str(os.getppid()))
        flags = source_flags(os.fsdecode((installer / "cmdline").read_bytes()).split("\0"))
        folder = os.readlink(installer / "cwd")
    except OSError:
        flags, folder = [], None
    return subprocess.run(
        [*command, *flags],
        cwd=folder,
        env={**os.environ, "PIP_QUIET": "0"},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        errors="replace",
        timeout=_PATIENCE_SECONDS,
    )


def _numbers(version: str) -> list[int]:
    return [int(part) for part in version.split(".")]
