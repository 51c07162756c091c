"""Lists a bounded model's solutions from the meaning of its constraints alone."""

import itertools


class TooHard(Exception):
    """The listing has used up its steps."""


def each_solution(model, most_steps=None):
    """In lexicographic order. A constraint is checked once its last variable has a value."""
    due = [[] for _ in range(len(model.variables) + 1)]
    for part in model.requirements():
        due[max(part.scope(), default=-1) + 1].append(part)

    steps = itertools.count()

    def extensions(values):
        if next(steps) == most_steps:
            raise TooHard
        if not all(part.holds(values) for part in due[len(values)]):
            return
        if len(values) == len(model.variables):
            yield values
            return
        variable = model.variables[len(values)]
        for value in range(variable.lower, variable.upper + 1):
            yield from extensions((*values, value))

    return extensions(())
