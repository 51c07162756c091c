"""Builds models from text, and solves tiny ones by trying every assignment."""

from itertools import product

from clp_cli.inputs.assembly import assemble
from clp_cli.inputs.statements.reader import command_line_statements
from clp_cli.model.check import violations
from clp_cli.solver.interface import Monitor


class Messages(Monitor):
    def __init__(self):
        self.notes = []
        self.warnings = []

    def note(self, text):
        self.notes.append(text)

    def warning(self, text):
        self.warnings.append(text)


def model_of(text, condata=None, **options):
    return assemble(condata, command_line_statements([], [], [text]), **options).model


def domains(model):
    return {variable.name: (variable.lower, variable.upper) for variable in model.variables}


def assignments(model):
    return product(*(range(variable.lower, variable.upper + 1) for variable in model.variables))


def brute_force(model):
    return [values for values in assignments(model) if not violations(model, values)]
