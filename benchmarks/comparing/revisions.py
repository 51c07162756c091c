"""Builds a revision outside the checkout, and runs the clp of a given folder."""

import io
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

import click

from benchmarks.processes import CLP, Run, clean_environment, run_timed
from benchmarks.solvers import GRACE_SECONDS

CHECKOUT = Path(__file__).resolve().parents[2]
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "clp-benchmarks")
_LAUNCHER = (sys.executable, "-I", "-S", str(Path(__file__).with_name("launcher.py")))


class Build(NamedTuple):
    name: str
    #: It holds the package `clp_cli`.
    folder: Path

    def run(self, arguments: Sequence[str], limit: float) -> tuple[Run, float]:
        """The run, and its peak memory in MiB."""
        command = [*_LAUNCHER, str(limit + GRACE_SECONDS), *CLP, *arguments]
        run = run_timed(command, limit + 2 * GRACE_SECONDS, {"PYTHONPATH": str(self.folder)})
        if run.exit_code:
            raise click.ClickException(f"Cannot measure {self.name}: {run.complaint()}")
        errors, _, figures = run.errors.rstrip().rpartition("\n")
        seconds, mebibytes, exit_code = figures.split()
        run = run._replace(seconds=float(seconds), exit_code=int(exit_code), errors=errors)
        return run, float(mebibytes)

    def is_compiled(self) -> bool:
        return "(compiled engine)" in self.run(["--version"], 0)[0].output


def this_checkout() -> Build:
    from cython_source import engine_sources, source_digest

    build = Build("this checkout", CHECKOUT)
    sources = {
        ".".join(path.relative_to(CHECKOUT).with_suffix("").parts): source_digest(path)
        for path in engine_sources(CHECKOUT / "clp_cli" / "engine")
    }
    if not build.is_compiled() or any(
        getattr(import_module(name), "SOURCE_DIGEST", None) != digest
        for name, digest in sources.items()
    ):
        raise click.ClickException(
            "This checkout's engine is not compiled, or has changed since: run `pip install -e .`."
        )
    return build


def built_revision(revision: str, cache: Path, repository: Path = CHECKOUT) -> Build:
    """Compiles a commit only if the cache lacks it."""
    git = ("git", "-C", str(repository))
    found = _output([*git, "rev-parse", "--verify", f"{revision}^{{commit}}"], f"find {revision}")
    commit = found.decode().strip()
    build = Build(revision, cache.resolve() / f"{commit}-{sys.implementation.cache_tag}")
    if build.folder.is_dir():
        return build
    click.echo(f"Building {revision} in {build.folder}.", err=True)
    cache.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=cache) as scratch:
        draft = build._replace(folder=Path(scratch, "source").resolve())
        archive = _output([*git, "archive", commit], f"read {revision}")
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(draft.folder, filter="data")
        setup = [sys.executable, "-E", "setup.py", "build_ext", "--inplace"]
        _output(setup, f"build {revision}, which takes setuptools and Cython", draft.folder)
        if not draft.is_compiled():
            raise click.ClickException(f"{revision} was not compiled. Install a C compiler.")
        shutil.rmtree(draft.folder / "build", ignore_errors=True)
        # Only a finished build gets the name, unless another run has finished its own first.
        if not build.folder.is_dir():
            draft.folder.rename(build.folder)
    return build


def write_bytecode(build: Build) -> None:
    """Otherwise the first run that imports a module would pay for compiling it."""
    _output([sys.executable, "-m", "compileall", "clp_cli"], f"read {build.name}", build.folder)


def _output(command: Sequence[str], purpose: str, folder: Path | None = None) -> bytes:
    try:
        done = subprocess.run(command, capture_output=True, cwd=folder, env=clean_environment())
    except OSError as error:
        raise click.ClickException(f"Cannot {purpose}: {error}") from error
    if done.returncode:
        said = (done.stderr or done.stdout).decode(errors="replace").strip().splitlines()
        raise click.ClickException(f"Cannot {purpose}: " + "\n".join(said[-5:]))
    return done.stdout
