"""The build backend: setuptools' own, which also asks for ziglang where no compiler works."""

from typing import Any

from setuptools import build_meta
from setuptools.build_meta import *  # noqa: F403

from toolchain import compilers, index, zig


def get_requires_for_build_wheel(config_settings: dict[str, Any] | None = None) -> list[str]:
    requirements = build_meta.get_requires_for_build_wheel(config_settings)
    # A requirement that cannot be met would end the install, rather than leave it interpreted.
    if compilers.needs_zig() and index.may_offer(zig.PACKAGE, zig.OLDEST):
        requirements.append(f"{zig.PACKAGE}>={zig.OLDEST}")
    return requirements


get_requires_for_build_editable = get_requires_for_build_wheel
