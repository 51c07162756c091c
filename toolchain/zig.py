"""Builds extension modules with the C compiler in the ziglang package.

It brings its own linker and the C library's headers, so it needs only Python's headers.
"""

import os
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

PACKAGE = "ziglang"
OLDEST = "0.13"
#: For GCC and Clang, and so for Zig. Fused multiply-add would make the LP, and so the answer found
#: first, depend on the processor.
UNIX_FLAGS = ["-O2", "-g0", "-ftree-vectorize", "-fstrict-aliasing", "-ffp-contract=off"]
#: What setuptools would add, and no instruction that another machine on the same disk may lack.
_OWN_FLAGS = ["-shared", "-s", "-fPIC", "-fwrapv", "-DNDEBUG", "-mcpu=baseline", "-w"]
_WINDOWS_PROCESSORS = {"win-amd64": "x86_64", "win-arm64": "aarch64", "win32": "x86"}


class Failure(Exception):
    """Holds the line of a program's output that best says why it failed."""


class Compiler:
    def __init__(self, cache: Path) -> None:
        """Zig's own cache is in the home folder, which a service account may not have."""
        self._cache = cache.resolve()
        self._cache.mkdir(parents=True, exist_ok=True)

    def build(self, source: Path, target: Path) -> None:
        caches = dict.fromkeys(("ZIG_GLOBAL_CACHE_DIR", "ZIG_LOCAL_CACHE_DIR"), str(self._cache))
        # On Windows the linker leaves other files beside the module, which must not be installed.
        with TemporaryDirectory(dir=self._cache) as folder:
            built = Path(folder, target.name)
            flags = [*UNIX_FLAGS, *_OWN_FLAGS, *platform_flags(sysconfig.get_platform())]
            run([sys.executable, "-m", PACKAGE, "cc", source, *flags, "-o", built], caches)
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.move(built, target)


def platform_flags(platform: str) -> list[str]:
    """Naming the target makes Zig use its own C library files, and not look for the system's."""
    flags = [f"-I{sysconfig.get_path(name)}" for name in ("include", "platinclude")]
    if platform in _WINDOWS_PROCESSORS:
        library = Path(sys.base_prefix, "libs", "python{}{}.lib".format(*sys.version_info))
        # Python 3.11's headers define this for Microsoft's compiler alone.
        flags += ["-DMS_WIN64"] * (platform != "win32")
        return [*flags, "-target", f"{_WINDOWS_PROCESSORS[platform]}-windows-gnu", str(library)]
    if platform.startswith("macosx"):
        return [*flags, "-target", "native-macos", "-undefined", "dynamic_lookup"]
    if platform.startswith("linux"):
        is_musl = "musl" in (sysconfig.get_config_var("HOST_GNU_TYPE") or "")
        # Debian's pyconfig.h includes another, which it expects to find from the folder above.
        flags += ["-idirafter", str(Path(sysconfig.get_path("include")).parent)]
        return [*flags, "-target", f"native-native-{'musl' if is_musl else 'gnu'}"]
    return flags


def run(command: Sequence[str | Path], variables: Mapping[str, str] = {}) -> None:
    done = subprocess.run(
        command, env={**os.environ, **variables}, capture_output=True, text=True, errors="replace"
    )
    if done.returncode:
        print(done.stderr, file=sys.stderr)
        lines = [line for line in done.stderr.splitlines() if "error:" in line.lower()]
        raise Failure(lines[0].strip() if lines else f"exit code {done.returncode}")
