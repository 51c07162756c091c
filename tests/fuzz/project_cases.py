"""A case that is a project: its rules, what is done to them, and how the solver is asked."""

import math
import random
from fractions import Fraction
from typing import NamedTuple

from clp_cli.model.planning.project import Project
from clp_cli.model.planning.schedule import Schedule
from clp_cli.model.planning.search_options import ACTIVITY_SELECTIONS, SearchOptions
from tests.fuzz.project_disguises import DISGUISES
from tests.fuzz.settings import (
    asked_more_simply,
    drawn,
    random_disguises,
    random_settings,
    random_start,
    without_each,
)
from tests.oracles.schedules import all_schedules, ways_to_place
from tests.solver.scheduling.projects import FEATURES, as_shop, extended, random_project

#: The most ways to place all the activities that brute force is given.
_MOST_POINTS = 3000


class ProjectCase(NamedTuple):
    core: Project
    #: Brute force lists the schedules that are over by then. With None it lists none, and only a
    #: second run under other settings can contradict the first.
    horizon: int | None
    #: As (name, seed).
    disguises: tuple
    options: SearchOptions
    settings: dict
    #: None, or as (kind, seed).
    start: tuple | None
    short_slices: bool

    def build(self):
        """The project to solve, and the schedules of it that are known."""
        project = self.core
        schedules = [] if self.horizon is None else all_schedules(project, self.horizon)
        for name, seed in self.disguises:
            project, schedules = DISGUISES[name](random.Random(seed), project, schedules)
        return project, schedules

    def given(self, project, schedules):
        """The schedule to start from, and the activities that it leaves out."""
        if self.start is None:
            return None, ()
        kind, seed = self.start
        rng, count = random.Random(seed), len(project.activities)
        choices = [[0] * len(activity.modes[0].demands) for activity in project.activities]
        all_at_once = Schedule([project.start.time] * count, [0] * count, choices)
        schedule = rng.choice(schedules or [all_at_once])
        if kind == "broken":
            starts = [start + rng.choice((0, 0, 1, -1, -2, 1000)) for start in schedule.starts]
            schedule = schedule._replace(starts=starts)
        return schedule, rng.sample(
            range(count), rng.randint(1, count)
        ) if kind == "partial" else ()

    def simpler(self):
        """Cases that each have one thing less."""
        yield from asked_more_simply(self)
        for field, default in SearchOptions._field_defaults.items():
            if getattr(self.options, field) != default:
                yield self._replace(options=self.options._replace(**{field: default}))
        yield from (self._replace(core=core) for core in _simpler_projects(self.core))


def _simpler_projects(project):
    if len(project.activities) > 1:
        yield from (_without_activity(project, at) for at in range(len(project.activities)))
    yield from (project._replace(links=rest) for rest in without_each(project.links))
    for field, simpler in (("activities", _simpler_activities), ("resources", _simpler_resources)):
        parts = getattr(project, field)
        for at, part in enumerate(parts):
            for less in simpler(part):
                yield project._replace(**{field: [*parts[:at], less, *parts[at + 1 :]]})


def _without_activity(project, at):
    links = [
        link._replace(before=link.before - (link.before > at), after=link.after - (link.after > at))
        for link in project.links
        if at not in (link.before, link.after)
    ]
    activities = [*project.activities[:at], *project.activities[at + 1 :]]
    return project._replace(activities=activities, links=links)


def _simpler_activities(activity):
    yield from (activity._replace(alignments=rest) for rest in without_each(activity.alignments))
    for field in ("priority", "family", "due"):
        if getattr(activity, field) is not None:
            yield activity._replace(**{field: None})
    modes = activity.modes
    yield from (activity._replace(modes=rest) for rest in without_each(modes) if rest)
    for at, mode in enumerate(modes):
        for rest in without_each(mode.demands):
            yield activity._replace(
                modes=(*modes[:at], mode._replace(demands=rest), *modes[at + 1 :])
            )


def _simpler_resources(resource):
    yield from (resource._replace(calendar=rest) for rest in without_each(resource.calendar))
    if resource.setups:
        yield resource._replace(setups=None)


def _drawn_project(rng, count, span, criterion):
    """Its dates lie within `span`, and half the time so must the schedule."""
    project = random_project(rng, count, horizon=span)
    features = {feature for feature in FEATURES if rng.random() < 0.4}
    if criterion == "tardiness":
        features.add("due dates")
    project = extended(rng, project, features, span)
    horizon = project.finish.time
    if rng.random() < 0.5:
        project = project._replace(finish=None)
    return as_shop(project) if rng.random() < 0.2 else project, horizon


def _core(rng, criterion):
    if rng.random() < 0.15:
        count = rng.randint(5, 9)
        return _drawn_project(rng, count, 3 * count, criterion)[0], None
    while True:
        project, horizon = _drawn_project(rng, rng.randint(2, 5), rng.randint(4, 9), criterion)
        sizes = (len(ways_to_place(project, it, horizon)) for it in project.activities)
        if math.prod(sizes) <= _MOST_POINTS:
            return project, horizon


def _options(rng):
    choices = {"criterion": (0.8, ("makespan", "tardiness"))}
    if rng.random() < 0.35:
        choices |= {
            "selection": (0.6, ACTIVITY_SELECTIONS),
            "assignment": (0.3, ("RAND", "MAXTW")),
            "evaluate": (0.1, [tuple(rng.sample(ACTIVITY_SELECTIONS, rng.randint(1, 3)))]),
            "edge_finder": (0.3, ("FIRST", "LAST", "BOTH")),
            "not_first": (0.2, (True,)),
            "not_last": (0.2, (True,)),
            "dead_end_multiplier": (0.15, (Fraction(1, 10), 1, 3)),
            "dead_ends_per_restart": (0.15, (1, 2, 20)),
            "restarts": (0.15, (0, 1, 3)),
        }
    return SearchOptions(**drawn(rng, choices))


def project_case(rng):
    options = _options(rng)
    core, horizon = _core(rng, options.criterion)
    disguises = random_disguises(rng, list(DISGUISES), (0, 0, 1, 2, 3))
    is_finite = horizon is not None and (core.finish or options.criterion == "makespan")
    can_list_all = is_finite and all(name != "finer_unit" for name, _ in disguises)
    settings = random_settings(rng, can_list_all=can_list_all)
    for key in ("tolerance", "variable_selection", "value_selection"):
        settings.pop(key, None)
    if rng.random() < 0.15:
        settings["disabled"] = frozenset({*settings.get("disabled", ()), "schedule heuristics"})
    start, short_slices = random_start(rng), rng.random() < 0.5
    return ProjectCase(core, horizon, disguises, options, settings, start, short_slices)
