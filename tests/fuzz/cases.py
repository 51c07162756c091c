"""A case: a small model, what is done to it, and how the solver is asked."""

import random
from fractions import Fraction
from typing import NamedTuple

from clp_cli.model import Model
from clp_cli.solver import techniques
from clp_cli.solver.interface import VARIABLE_SELECTIONS
from tests.fuzz.cores import core_model
from tests.fuzz.disguises import DISGUISES
from tests.solver.harness import brute_force

#: About ten milliseconds. A run that needs more is stopped, and must still tell the truth.
WORK_LIMIT = 4_000_000


class Case(NamedTuple):
    core: Model
    #: Bounds that are simply left out, as (variable, side). Brute force then knows only some of
    #: the solutions, and a second run under other settings may add to them.
    dropped: tuple
    #: As (name, seed).
    disguises: tuple
    settings: dict
    #: Whether strategies hand over after a few steps, so that all of them get a turn.
    short_slices: bool

    def build(self):
        """The model to solve, and the solutions of it that are known."""
        model, solutions = self.core, brute_force(self.core)
        variables = list(model.variables)
        for place, side in self.dropped:
            variables[place] = variables[place]._replace(**{side: None})
        model = model._replace(variables=variables)
        for name, seed in self.disguises:
            model, solutions = DISGUISES[name](random.Random(seed), model, solutions)
        return model, solutions


def _bounded_objective(rng, model):
    objective = model.objective
    if objective is None or rng.random() < 0.8:
        return model
    if rng.random() < 0.2:
        objective = objective._replace(coefficients=[c * 10**20 for c in objective.coefficients])
    value = objective.value([rng.randint(v.lower, v.upper) for v in model.variables])
    return model._replace(objective=objective._replace(**{rng.choice(("lower", "upper")): value}))


def _settings(rng, is_open):
    choices = {
        "max_solutions": (0.35, (2, 5) if is_open else (None, None, 2, 5)),
        "tolerance": (0.4, (0, 0, Fraction(1, 2), 1, 5)),
        "preprocess": (0.2, (False,)),
        "variable_selection": (0.08, VARIABLE_SELECTIONS),
        "value_selection": (0.03, ("min", "max")),
        "seed": (0.3, range(100)),
        "threads": (0.2, (2, 2, 3, 4)),
        "work_limit": (0.15, range(1, 50_000)),
        "disabled": (0.3, [frozenset(rng.sample(sorted(techniques.ALL), rng.randint(1, 12)))]),
    }
    chosen = {key: rng.choice(some) for key, (p, some) in choices.items() if rng.random() < p}
    return {"work_limit": WORK_LIMIT, **chosen}


def random_case(seed):
    rng = random.Random(f"case {seed}")
    core = _bounded_objective(rng, core_model(rng))
    dropped = ()
    if rng.random() < 0.25:
        sides = rng.choice((("upper",), ("upper",), ("upper", "lower")))
        places = range(len(core.variables))
        dropped = tuple((place, side) for place in places for side in sides if rng.random() < 0.6)
    names = rng.choices(list(DISGUISES), k=rng.choice((0, 1, 2, 3, 5)))
    disguises = tuple((name, rng.randrange(10**6)) for name in names)
    return Case(core, dropped, disguises, _settings(rng, bool(dropped)), rng.random() < 0.5)


def simpler_cases(case):
    """Cases that each have one thing less."""
    core = case.core

    def without_each(items):
        return ([*items[:at], *items[at + 1 :]] for at in range(len(items)))

    yield from (case._replace(disguises=tuple(rest)) for rest in without_each(case.disguises))
    yield from (case._replace(dropped=tuple(rest)) for rest in without_each(case.dropped))
    for rest in without_each(core.constraints):
        yield case._replace(core=core._replace(constraints=rest))
    if core.objective:
        yield case._replace(core=core._replace(objective=None))
    for key in case.settings.keys() - {"work_limit"}:
        yield case._replace(settings={k: v for k, v in case.settings.items() if k != key})
    for rest in without_each(sorted(case.settings.get("disabled", ()))):
        yield case._replace(settings={**case.settings, "disabled": frozenset(rest)})
    if case.short_slices:
        yield case._replace(short_slices=False)
    for place, variable in enumerate(core.variables):
        for side, step in (("lower", 1), ("upper", -1)) * (variable.lower < variable.upper):
            variables = list(core.variables)
            variables[place] = variable._replace(**{side: getattr(variable, side) + step})
            yield case._replace(core=core._replace(variables=variables))
