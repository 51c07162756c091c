"""The finite-domain engine: typed Python over integers, which Cython compiles at install time.

Setting CLP_INTERPRETED=1 runs the source even where compiled modules exist. That is about a
hundred times slower, but traps every overflow and bad index.
"""

import os
import sys
from importlib import import_module
from importlib.machinery import SOURCE_SUFFIXES, FileFinder, SourceFileLoader


def is_compiled() -> bool:
    return not str(import_module("clp_cli.engine.arrays").__file__).endswith(".py")


def _prefer_source() -> None:
    for folder, _, _ in os.walk(__path__[0]):
        sys.path_importer_cache[folder] = FileFinder(folder, (SourceFileLoader, SOURCE_SUFFIXES))


if os.environ.get("CLP_INTERPRETED") == "1":
    _prefer_source()
