"""A case: a small model, what is done to it, and how the solver is asked."""

import random
from typing import NamedTuple

from clp_cli.model import Model
from tests.fuzz.brute_force import each_solution
from tests.fuzz.cores import core_model
from tests.fuzz.disguises import DISGUISES
from tests.fuzz.project_cases import project_case
from tests.fuzz.schedule_forms import schedule_model
from tests.fuzz.settings import (
    asked_more_simply,
    random_disguises,
    random_settings,
    random_start,
    without_each,
)


class Case(NamedTuple):
    core: Model
    #: Bounds that are simply left out, as (variable, side). Brute force then knows only some of
    #: the solutions, and a second run under other settings may add to them.
    dropped: tuple
    #: As (name, seed).
    disguises: tuple
    settings: dict
    #: None, or as (kind, seed).
    start: tuple | None
    #: Whether strategies hand over after a few steps, so that all of them get a turn.
    short_slices: bool

    def build(self):
        """The model to solve, and the solutions of it that are known."""
        model, solutions = self.core, list(each_solution(self.core))
        variables = list(model.variables)
        for place, side in self.dropped:
            variables[place] = variables[place]._replace(**{side: None})
        model = model._replace(variables=variables)
        for name, seed in self.disguises:
            model, solutions = DISGUISES[name](random.Random(seed), model, solutions)
        return model, solutions

    def given(self, model, solutions):
        """The values to start from."""
        if self.start is None:
            return None
        kind, seed = self.start
        rng = random.Random(seed)
        values = rng.choice(solutions or [[0] * len(model.variables)])
        if kind == "broken":
            return [value + rng.choice((0, 0, 1, -1, 1000)) for value in values]
        return [None if kind == "partial" and rng.random() < 0.5 else value for value in values]

    def simpler(self):
        """Cases that each have one thing less."""
        core = self.core
        yield from asked_more_simply(self)
        yield from (self._replace(dropped=rest) for rest in without_each(self.dropped))
        for rest in without_each(core.constraints):
            yield self._replace(core=core._replace(constraints=list(rest)))
        if core.objective:
            yield self._replace(core=core._replace(objective=None))
        for place, variable in enumerate(core.variables):
            for side, step in (("lower", 1), ("upper", -1)):
                if variable.lower < variable.upper:
                    variables = list(core.variables)
                    variables[place] = variable._replace(**{side: getattr(variable, side) + step})
                    yield self._replace(core=core._replace(variables=variables))


def _bounded_objective(rng, model):
    objective = model.objective
    if objective is None or rng.random() < 0.8:
        return model
    if rng.random() < 0.2:
        objective = objective._replace(coefficients=[c * 10**20 for c in objective.coefficients])
    value = objective.value([rng.randint(v.lower, v.upper) for v in model.variables])
    return model._replace(objective=objective._replace(**{rng.choice(("lower", "upper")): value}))


def _model_case(rng, core, disguise_counts):
    core, dropped = _bounded_objective(rng, core), ()
    if rng.random() < 0.25:
        sides = rng.choice((("upper",), ("upper",), ("upper", "lower")))
        places = range(len(core.variables))
        dropped = tuple((place, side) for place in places for side in sides if rng.random() < 0.6)
    disguises = random_disguises(rng, list(DISGUISES), disguise_counts)
    settings = random_settings(rng, can_list_all=not dropped)
    return Case(core, dropped, disguises, settings, random_start(rng), rng.random() < 0.5)


#: Most schedules that are written as models stay undisguised, so that the solver recognises them.
KINDS = {
    "models": lambda rng: _model_case(rng, core_model(rng), (0, 1, 2, 3, 5)),
    "schedules": lambda rng: _model_case(rng, schedule_model(rng), (0, 0, 0, 0, 1, 2)),
    "projects": project_case,
}


def random_case(seed, kind=None):
    """A seed gives the same case whether its kind is named or drawn."""
    kind = kind or random.Random(f"kind {seed}").choices(list(KINDS), (3, 1, 2))[0]
    return KINDS[kind](random.Random(f"case {seed}"))
