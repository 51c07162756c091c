import os
from importlib import import_module
from pathlib import Path

import pytest

import clp_cli.engine
from cython_source import engine_sources, source_digest

pytest_plugins = ["tests.command.scheduling"]


def pytest_sessionstart(session):
    """Refuses to test compiled modules that were built from other source."""
    package = Path(clp_cli.engine.__file__).parent
    if not clp_cli.engine.is_compiled():
        if os.environ.get("CLP_INTERPRETED") != "1":
            pytest.exit("The engine is not compiled: `clp --version` says why.", 1)
        return
    for path in engine_sources(package):
        name = ".".join(path.relative_to(package.parents[1]).with_suffix("").parts)
        if getattr(import_module(name), "SOURCE_DIGEST", None) != source_digest(path):
            pytest.exit(f"{name} changed since it was compiled: run `pip install -e .` again.", 1)
