"""Small random projects, brute force on them, and a way to solve them."""

import itertools

from clp_cli.model.scheduling.project import (
    ALIGNMENT_TYPES,
    LAG_TYPES,
    Activity,
    Alignment,
    Limit,
    Link,
    Need,
    Project,
    Resource,
    Schedule,
    Use,
    holdings,
    violations,
)
from clp_cli.model.scheduling.project_model import ProjectModel
from clp_cli.model.scheduling.search_options import Strategy
from clp_cli.solver.interface import Settings
from clp_cli.solver.scheduling.run import SchedulingSolve
from tests.solver.harness import Recorder

ENGINE_ONLY = frozenset({"schedule heuristics"})


def random_project(rng, count, longest=3, horizon=None, links=None):
    """Has every feature: lags of all types, dates, zero durations and alternatives."""
    resources = [Resource(f"r{k}", rng.choice((1, 1, 2, 3))) for k in range(rng.randint(1, 3))]
    span = horizon or count * longest // 2

    def need():
        choices = rng.sample(range(len(resources)), min(len(resources), rng.choice((1, 1, 1, 2))))
        extra = rng.random() < 0.02
        return Need(tuple(Use(r, rng.randint(1, resources[r].capacity) + extra) for r in choices))

    def activity(number):
        needs = [need() for _ in range(rng.choice((0, 1, 1, 1, 2)))]
        if len(needs) == 2 and len(needs[0].alternatives + needs[1].alternatives) == 2:
            needs = needs[: 1 + (needs[0].alternatives[0][0] != needs[1].alternatives[0][0])]
        dates = [Alignment(rng.choice(ALIGNMENT_TYPES), rng.randint(span // 4, span))]
        duration = rng.randint(1, longest) if rng.random() < 0.9 else 0
        is_dated = rng.random() < 0.6 / count
        return Activity(
            f"a{number}", duration, tuple(needs), tuple(dates * is_dated), rng.choice((None, 1, 2))
        )

    def link():
        before, after = sorted(rng.sample(range(count), 2))
        if rng.random() < 0.15:
            return Link(
                after, rng.choice((before, after)), rng.choice(LAG_TYPES[:4]), -rng.randint(0, span)
            )
        if rng.random() < 0.4:
            return Link(before, after, rng.choice(LAG_TYPES), rng.randint(-2, 2))
        return Link(before, after)

    chosen = [link() for _ in range(rng.randint(0, count) if links is None else links)]
    start = rng.choice((0, 0, 1))
    finish = None if horizon is None else Limit(start + horizon)
    return Project([activity(k) for k in range(count)], resources, chosen, Limit(start), finish)


def as_written(project, schedule):
    pairs = zip(project.activities, schedule.choices, strict=True)
    return tuple(schedule.starts), tuple(tuple(sorted(holdings(*pair).items())) for pair in pairs)


def all_schedules(project, finish):
    """Every schedule that is over by `finish`, extending valid ones an activity at a time."""
    partial = [Schedule((), ())]
    for count, activity in enumerate(project.activities, 1):
        links = [link for link in project.links if max(link.before, link.after) < count]
        part = project._replace(activities=project.activities[:count], links=links)
        ways = list(itertools.product(*(range(len(need.alternatives)) for need in activity.needs)))
        longer = (
            Schedule((*starts, start), (*choices, way))
            for starts, choices in partial
            for start in range(project.start.time, finish - activity.duration + 1)
            for way in ways
        )
        partial = [
            schedule for schedule in longer if next(violations(part, schedule), None) is None
        ]
    return partial


def solve_project(project, strategy=None, **settings):
    """The outcome, the checked schedules, and what the monitor heard."""
    strategy = strategy or Strategy()
    layout, recorder = ProjectModel(project, minimize=strategy.minimize), Recorder()
    outcome = SchedulingSolve(layout, strategy, Settings(**settings), recorder).run()
    schedules = [layout.schedule(values) for values in recorder.found]
    for schedule in schedules:
        assert list(violations(project, schedule)) == [], project
    return outcome, schedules, recorder
