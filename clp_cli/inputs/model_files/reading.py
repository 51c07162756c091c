"""From the path of an MPS or LP file to its model."""

from clp_cli.inputs.model_files import model_file_format
from clp_cli.inputs.model_files.text import read_text
from clp_cli.model import Model
from clp_cli.tables.table import ReadOptions


def read_model_file(path: str, options: ReadOptions) -> Model:
    if model_file_format(path) == "lp":
        from clp_cli.inputs.model_files.lp import read_lp

        return read_lp(read_text(path, options), options)
    from clp_cli.inputs.model_files.mps import read_mps

    return read_mps(read_text(path, options), options)
