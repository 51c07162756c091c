"""Chooses between the system's compiler and Zig's, or says why neither can build the engine."""

import os
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from setuptools import Distribution, Extension
from setuptools.command.build_ext import build_ext
from setuptools.errors import BaseError, CCompilerError

from toolchain import zig

_PROBE = """\
#include <Python.h>
static struct PyModuleDef probe = {PyModuleDef_HEAD_INIT, "probe"};
PyMODINIT_FUNC PyInit_probe(void) { return PyModuleDef_Init(&probe); }
"""


class CannotCompile(Exception):
    """The message names what is missing and the remedy. The installed command repeats it."""


def needs_zig() -> bool:
    """Where Zig could not help either, it is not needed."""
    try:
        return not _system_suffices(None)
    except CannotCompile:
        return False


def choose_zig(system_compiler: str | None, cache: Path) -> zig.Compiler | None:
    """None stands for the system's compiler. Raises `CannotCompile` or `zig.Failure`."""
    if _system_suffices(system_compiler):
        return None
    if find_spec(zig.PACKAGE) is None:
        raise CannotCompile(
            f"The install found no working C compiler, and could not get {zig.PACKAGE} "
            f"{zig.OLDEST} or later from the package index. Provide either, then reinstall."
        )
    compiler = zig.Compiler(cache)
    with _probe(cache) as source:
        compiler.build(source, source.with_suffix(sysconfig.get_config_var("EXT_SUFFIX")))
        # A module that links but does not load would leave the command with no engine at all.
        load = f"import sys; sys.path.insert(0, {str(source.parent)!r}); import probe"
        zig.run([sys.executable, "-c", load])
    return compiler


def _system_suffices(name: str | None) -> bool:
    """Raises `CannotCompile` if no other compiler would do better."""
    if os.environ.get("CLP_INTERPRETED") == "1":
        raise CannotCompile("It was installed with CLP_INTERPRETED=1. Reinstall without that.")
    if _system_builds_probe(name):
        return True
    header = Path(sysconfig.get_path("include"), "Python.h")
    if not header.exists():
        raise CannotCompile(
            f"The install did not find Python's headers ({header}). Add them (python3-dev on "
            "Debian, python3-devel on Red Hat) or use a Python that has them, then reinstall."
        )
    return False


def _system_builds_probe(name: str | None) -> bool:
    """Links too, since a compiler may be there without the linker or the C library's files."""
    with _probe(None) as source:
        command = build_ext(Distribution({"ext_modules": [Extension("probe", [str(source)])]}))
        command.compiler = name
        command.build_lib = command.build_temp = str(source.parent)
        command.ensure_finalized()
        try:
            command.run()
        except (CCompilerError, BaseError, OSError):
            return False
    return True


@contextmanager
def _probe(parent: Path | None) -> Iterator[Path]:
    with TemporaryDirectory(dir=parent, ignore_cleanup_errors=True) as folder:
        source = Path(folder, "probe.c")
        source.write_text(_PROBE)
        yield source
