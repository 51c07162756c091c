"""Compiles the engine. Without a working C compiler the install goes on, and runs interpreted."""

import os
import sys
import tempfile
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CCompilerError, ExecError, PlatformError

sys.path.insert(0, str(Path(__file__).parent))
import cython_source

GENERATED = Path("build/cython")
#: Fused multiply-add would make the LP, and so the answer found first, depend on the processor.
UNIX_FLAGS = ["-O2", "-g0", "-ftree-vectorize", "-fstrict-aliasing", "-ffp-contract=off"]


class BuildEngine(build_ext):
    def build_extensions(self) -> None:
        if not self._compiler_works():
            self.warn("no working C compiler: clp will run interpreted, about 100 times slower")
            self.extensions = []
            return
        from Cython.Build import cythonize

        cython_source.write_sources(GENERATED)
        translated = cythonize(
            engine_extensions(),
            include_path=[str(GENERATED)],
            compiler_directives=cython_source.DIRECTIVES,
            shared_utility_qualified_name=cython_source.SHARED_UTILITY,
            # Other ways of starting workers would run this script again in each.
            nthreads=os.cpu_count() if sys.platform == "linux" else 0,
            quiet=True,
        )
        sources = {extension.name: extension.sources for extension in translated}
        for extension in self.extensions:
            extension.sources = sources[extension.name]
            if self.compiler.compiler_type == "unix":
                extension.extra_compile_args = UNIX_FLAGS
        self.parallel = os.cpu_count()
        super().build_extensions()

    def get_source_files(self) -> list[str]:
        """The generated files stay out of the source distribution."""
        return []

    def _compiler_works(self) -> bool:
        with tempfile.TemporaryDirectory() as folder:
            probe = Path(folder, "probe.c")
            probe.write_text("#include <Python.h>\nint probe(void) { return 0; }\n")
            try:
                self.compiler.compile([str(probe)], output_dir=folder)
            except (CCompilerError, ExecError, PlatformError, OSError):
                return False
        return True


def engine_extensions() -> list[Extension]:
    shared = GENERATED.joinpath(*cython_source.SHARED_UTILITY.split(".")).with_suffix(".c")
    return [Extension(cython_source.SHARED_UTILITY, [str(shared)])] + [
        Extension(".".join(path.with_suffix("").parts), [str(GENERATED / path.with_suffix(".pyx"))])
        for path in cython_source.engine_sources()
    ]


setup(ext_modules=engine_extensions(), cmdclass={"build_ext": BuildEngine})
