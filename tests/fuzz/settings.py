"""Draws the solver's settings for a case, and takes them away again for shrinking."""

from fractions import Fraction

from clp_cli.solver import techniques
from clp_cli.solver.interface import VARIABLE_SELECTIONS

#: About ten milliseconds. A run that needs more is stopped, and must still tell the truth.
WORK_LIMIT = 4_000_000
STARTS = ("valid", "broken", "partial")


def drawn(rng, choices):
    """`choices` has, by name, the chance that it is set and the values that it may have."""
    return {
        key: rng.choice(some) for key, (chance, some) in choices.items() if rng.random() < chance
    }


def random_settings(rng, *, can_list_all):
    choices = {
        "max_solutions": (0.35, (None, None, 2, 5) if can_list_all else (2, 5)),
        "tolerance": (0.4, (0, 0, Fraction(1, 2), 1, 5)),
        "preprocess": (0.2, (False,)),
        "variable_selection": (0.08, VARIABLE_SELECTIONS),
        "value_selection": (0.03, ("min", "max")),
        "seed": (0.3, range(100)),
        "threads": (0.2, (2, 2, 3, 4)),
        "work_limit": (0.15, range(1, 50_000)),
        "disabled": (0.3, [frozenset(rng.sample(sorted(techniques.ALL), rng.randint(1, 12)))]),
    }
    return {"work_limit": WORK_LIMIT, **drawn(rng, choices)}


def random_start(rng):
    """None, or one of STARTS and a seed."""
    return (rng.choice(STARTS), rng.randrange(10**6)) if rng.random() < 0.25 else None


def random_disguises(rng, names, counts):
    return tuple((name, rng.randrange(10**6)) for name in rng.choices(names, k=rng.choice(counts)))


def without_each(items):
    return ((*items[:at], *items[at + 1 :]) for at in range(len(items)))


def asked_more_simply(case):
    """The case with one disguise or setting less, for either kind of case."""
    yield from (case._replace(disguises=rest) for rest in without_each(case.disguises))
    for key in sorted(case.settings.keys() - {"work_limit"}):
        yield case._replace(settings={k: v for k, v in case.settings.items() if k != key})
    for rest in without_each(sorted(case.settings.get("disabled", ()))):
        yield case._replace(settings={**case.settings, "disabled": frozenset(rest)})
    if case.start:
        yield case._replace(start=None)
    if case.short_slices:
        yield case._replace(short_slices=False)
