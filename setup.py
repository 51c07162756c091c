"""Compiles the engine. Where nothing can, the install goes on, and runs interpreted."""

import os
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

sys.path.insert(0, str(Path(__file__).parent))
import cython_source
from toolchain import compilers, zig

GENERATED = Path("build/cython")
#: Installers hide what a build prints, so the command reads this file and repeats it.
NOTICE = Path("clp_cli/not_compiled.txt")
#: Each takes a few hundred megabytes, and Windows allows a pool only 61.
WORKERS = min(os.cpu_count() or 1, 16)


class BuildEngine(build_ext):
    zig_compiler: zig.Compiler | None = None

    def run(self) -> None:
        folders = [Path(self.build_lib), *[Path()] * bool(self.inplace)]
        for folder in folders:
            (folder / NOTICE).unlink(missing_ok=True)
        try:
            self.zig_compiler = compilers.choose_zig(self.compiler, Path(self.build_temp, "zig"))
            super().run()
        except compilers.CannotCompile as error:
            self._leave_interpreted(folders, str(error))
        except zig.Failure as error:
            self._leave_interpreted(
                folders,
                f"The install found no working C compiler, and {zig.PACKAGE} failed ({error}). "
                "Mend that or provide a compiler, then reinstall.",
            )

    def build_extensions(self) -> None:
        from Cython.Build import cythonize

        cython_source.write_sources(GENERATED)
        translated = cythonize(
            engine_extensions(),
            include_path=[str(GENERATED)],
            compiler_directives=cython_source.DIRECTIVES,
            shared_utility_qualified_name=cython_source.SHARED_UTILITY,
            nthreads=WORKERS,
            quiet=True,
        )
        sources = {extension.name: extension.sources for extension in translated}
        for extension in self.extensions:
            extension.sources = sources[extension.name]
            if self.compiler.compiler_type == "unix":
                extension.extra_compile_args = zig.UNIX_FLAGS
        self.parallel = WORKERS
        super().build_extensions()

    def build_extension(self, extension: Extension) -> None:
        source, target = Path(extension.sources[0]), Path(self.get_ext_fullpath(extension.name))
        if self.zig_compiler is None:
            super().build_extension(extension)
        elif self.force or not target.exists() or target.stat().st_mtime < source.stat().st_mtime:
            self.zig_compiler.build(source, target)

    def get_source_files(self) -> list[str]:
        """The generated files stay out of the source distribution."""
        return []

    def _leave_interpreted(self, folders: list[Path], reason: str) -> None:
        self.warn(f"clp will run interpreted, about a hundred times slower. {reason}")
        for folder in folders:
            # A module left from this build or an earlier one would be loaded instead of its source.
            for extension in self.extensions:
                (folder / self.get_ext_filename(extension.name)).unlink(missing_ok=True)
            (folder / NOTICE).parent.mkdir(parents=True, exist_ok=True)
            (folder / NOTICE).write_text(reason, encoding="utf-8")
        self.extensions = []


def engine_extensions() -> list[Extension]:
    shared = GENERATED.joinpath(*cython_source.SHARED_UTILITY.split(".")).with_suffix(".c")
    return [Extension(cython_source.SHARED_UTILITY, [str(shared)])] + [
        Extension(".".join(path.with_suffix("").parts), [str(GENERATED / path.with_suffix(".pyx"))])
        for path in cython_source.engine_sources()
    ]


# Where Cython's workers are not forked, each imports this script.
if __name__ == "__main__":
    setup(ext_modules=engine_extensions(), cmdclass={"build_ext": BuildEngine})
