"""The build, on a stand-in with an engine of one function, with no network and no real ziglang."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tomllib
from importlib.util import find_spec
from pathlib import Path

import pytest

from toolchain import index, zig

ROOT = Path(__file__).parents[1]
SETTINGS = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
COMPILER = shutil.which(sysconfig.get_config_var("CC").split()[0])
NO_COMPILER = {"CC": "no-such-compiler"}
COPIED = (
    "setup.py",
    "cython_source.py",
    "clp_cli/command/interpreted.py",
    "clp_cli/command/version.py",
    "clp_cli/engine/__init__.py",
)
#: Takes ziglang's place, and hands the system's compiler the flags that it knows.
FAKE_ZIG = f"""
import os, sys
arguments = [it for it in sys.argv[2:] if not it.startswith(("-target", "native-", "-mcpu"))]
with open("calls", "a") as calls:
    print(os.path.basename(arguments[0]), file=calls)
if arguments[0].endswith(os.environ.get("FAILS_ON", "nothing")):
    sys.exit("error: out of luck")
if "LINKS_BADLY" in os.environ:
    arguments.append("-DPyModuleDef_Init=nowhere")
os.execv({COMPILER!r}, [{COMPILER!r}, *arguments, "-O0"])
"""
NO_HEADERS = """
import sysconfig
import setuptools.command.build_ext
sysconfig.get_path = lambda name: "/nowhere"
"""

needs_pip = pytest.mark.skipif(not find_spec("pip"), reason="asks pip")
pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or not COMPILER or find_spec("ziglang"),
    reason="needs Linux with a compiler of its own, and no ziglang",
)


class Project:
    def __init__(self, folder):
        self.folder = folder
        shutil.copytree(ROOT / "toolchain", folder / "toolchain")
        for name in COPIED:
            self.write(name, (ROOT / name).read_text(encoding="utf-8"))
        self.write("setup.cfg", "[metadata]\nname = stand-in\n[options]\npackages = clp_cli\n")
        self.write("clp_cli/__init__.py", "__version__ = '1'\n")
        self.write("clp_cli/engine/arrays.py", "def twice(n: int) -> int:\n    return 2 * n\n")
        (folder / "wheels").mkdir()

    def write(self, name, text=""):
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_text(text, encoding="utf-8")

    def python(self, *arguments, **variables):
        kept = {
            name: value
            for name, value in os.environ.items()
            if not name.startswith(("PIP_", "UV", "CLP_", "PYTHONPATH"))
        }
        offline = {"PIP_CONFIG_FILE": os.devnull, "PIP_NO_INDEX": "1"}
        done = subprocess.run(
            [sys.executable, *arguments],
            cwd=self.folder,
            env=kept | offline | variables,
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    def asks_for_zig(self, *flags, first="", hook="wheel", **variables):
        """The hook runs as the child of an installer that was given the flags."""
        call = f"from toolchain import backend\nprint(backend.get_requires_for_build_{hook}())"
        installer = (
            f"import subprocess as s, sys; s.check_call([sys.executable, '-c', {first + call!r}])"
        )
        return "ziglang>=" in self.python("-c", installer, *flags, **variables).splitlines()[-1]

    def build(self, first="", **variables):
        """Returns what `clp --version` then says."""
        script = f"{first}\nimport runpy; runpy.run_path('setup.py', run_name='__main__')"
        self.python("-c", script, "-q", "build_ext", "--inplace", **variables)
        return self.python("-c", "from clp_cli.command.version import version; print(version())")


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path)


@needs_pip
def test_ziglang_is_asked_for_only_where_it_is_needed_and_can_help(project):
    project.write("wheels/ziglang-0.14.1-py3-none-any.whl")
    offered = {"PIP_FIND_LINKS": "wheels"}
    assert project.asks_for_zig(**offered, **NO_COMPILER)
    assert project.asks_for_zig(hook="editable", LDSHARED="false", **offered)
    assert not project.asks_for_zig(**offered)
    assert not project.asks_for_zig(hook="sdist", **offered, **NO_COMPILER)
    assert not project.asks_for_zig(first=NO_HEADERS, **offered, **NO_COMPILER)
    assert not project.asks_for_zig(CLP_INTERPRETED="1", **offered, **NO_COMPILER)


@needs_pip
@pytest.mark.parametrize(
    ("file", "is_asked_for"),
    [
        ("ziglang-1.0.0-py3-none-any.whl", True),
        ("ziglang-0.9.1-py3-none-any.whl", False),
        ("ziglang-0.14.1-py3-none-aix_7_2.whl", False),
    ],
)
def test_ziglang_is_asked_for_only_if_the_installer_can_get_it(project, file, is_asked_for):
    project.write(f"wheels/{file}")
    assert project.asks_for_zig("install", "-f", "wheels", ".", **NO_COMPILER) == is_asked_for


def test_only_the_installers_flags_for_sources_are_repeated():
    arguments = ["pip", "install", "-q", "--no-index", "-f", "a b", "--cert=c", "-e", ".[test]"]
    assert index.source_flags(arguments) == ["--no-index", "-f", "a b", "--cert=c"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (NO_COMPILER, "no working C compiler, and could not get ziglang"),
        ({"first": NO_HEADERS, **NO_COMPILER}, "Python's headers (/nowhere/Python.h)"),
        ({"CLP_INTERPRETED": "1"}, "installed with CLP_INTERPRETED=1"),
    ],
)
def test_the_last_resort_names_what_is_missing(project, options, cause):
    first, second = project.build(**options).splitlines()
    assert first == "clp 1 (interpreted engine)"
    assert cause in second


def test_a_ziglang_whose_modules_do_not_load_is_not_used(project):
    project.write("ziglang.py", FAKE_ZIG)
    said = project.build(LINKS_BADLY="1", **NO_COMPILER)
    assert re.search(r"interpreted.*\n.*ziglang failed .*undefined symbol: nowhere", said)


def test_ziglang_builds_what_changed_and_leaves_nothing_if_it_fails(project):
    project.write("ziglang.py", FAKE_ZIG)
    # As on Windows and macOS.
    unforked = "import multiprocessing; multiprocessing.set_start_method('spawn')"
    assert project.build(unforked, **NO_COMPILER) == "clp 1 (compiled engine)\n"

    project.write("calls")
    project.write("clp_cli/engine/arrays.py", "def thrice(n: int) -> int:\n    return 3 * n\n")
    said = project.build(FAILS_ON="arrays.c", **NO_COMPILER)
    assert (project.folder / "calls").read_text().split() == ["probe.c", "arrays.c"]
    assert re.search(r"interpreted.*\n.*ziglang failed \(error: out of luck\)", said)
    assert list(project.folder.rglob("*.so")) == []


@pytest.mark.parametrize(
    ("platform", "expected"),
    [
        ("win-amd64", r"-DMS_WIN64 -target x86_64-windows-gnu .*libs.python3\d+\.lib"),
        ("macosx-11.0-arm64", "-undefined dynamic_lookup"),
    ],
)
def test_a_module_finds_python_on_other_platforms(platform, expected):
    assert re.search(expected, " ".join(zig.platform_flags(platform)))


def test_every_file_names_the_same_pythons():
    project = SETTINGS["project"]
    tested = re.findall(r"Python :: (3\.\d+)", "\n".join(project["classifiers"]))
    oldest = project["requires-python"].removeprefix(">=")
    assert tested[0] == oldest
    assert f"Python {oldest} or later" in (ROOT / "README.md").read_text(encoding="utf-8")
    wheels = [f"cp{version.replace('.', '')}-*" for version in tested]
    assert SETTINGS["tool"]["cibuildwheel"]["build"] == wheels


def test_the_lowest_versions_that_are_tested_include_those_of_the_build():
    tested = SETTINGS["project"]["optional-dependencies"]["test"]
    assert set(SETTINGS["build-system"]["requires"]) <= set(tested)
