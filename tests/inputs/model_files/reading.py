"""Reads model files from text, and shows models as plain values."""

from clp_cli.inputs.model_files.reading import read_model_file
from clp_cli.tables.table import ReadOptions
from tests.command.running import saved


def read(folder, text, name, log=None, **options):
    log = [] if log is None else log
    reading = ReadOptions(note=log.append, warning=log.append, **options)
    return read_model_file(str(saved(folder, text, name)), reading)


def terms(model, part):
    pairs = zip(part.variables, part.coefficients, strict=True)
    return {model.variables[index].name: value for index, value in pairs}


def rows(model):
    return [(it.origin.name, terms(model, it), it.relation, it.rhs) for it in model.constraints]
