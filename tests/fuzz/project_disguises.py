"""Changes to a project whose effect on its schedules is known.

Each takes a project and some of its schedules, and returns another project and some of that one's.
"""

from clp_cli.model.planning.project import (
    Alignment,
    Alternative,
    Demand,
    Limit,
    Link,
    Period,
    Resource,
)
from tests.oracles.schedules import is_valid, makespan


def _retimed(project, schedules, unit, shift):
    def at(time):
        return unit * time + shift

    def activity(old):
        return old._replace(
            modes=tuple(mode._replace(duration=unit * mode.duration) for mode in old.modes),
            alignments=tuple(it._replace(date=at(it.date)) for it in old.alignments),
            due=old.due and old.due._replace(date=at(old.due.date)),
        )

    def resource(old):
        calendar = [Period(at(it.start), at(it.finish), it.capacity) for it in old.calendar]
        if old.setups is None:
            return old._replace(calendar=calendar)
        durations = {pair: unit * time for pair, time in old.setups.durations.items()}
        return old._replace(calendar=calendar, setups=old.setups._replace(durations=durations))

    project = project._replace(
        activities=list(map(activity, project.activities)),
        resources=list(map(resource, project.resources)),
        links=[link._replace(lag=unit * link.lag) for link in project.links],
        start=Limit(at(project.start.time)),
        finish=project.finish and Limit(at(project.finish.time)),
    )
    return project, [it._replace(starts=tuple(map(at, it.starts))) for it in schedules]


def finer_unit(rng, project, schedules):
    """This adds schedules between the known ones, but none that is better."""
    return _retimed(project, schedules, rng.choice((2, 7, 60, 3600)), 0)


def shifted(rng, project, schedules):
    return _retimed(project, schedules, 1, rng.choice((1, -1)) * rng.choice((2, 5, 1000, 10**9)))


def _with_one(items, at, **changes):
    return [it._replace(**changes) if place == at else it for place, it in enumerate(items)]


def _with_rule_at(rng, project, time):
    """With one more rule, which every schedule that is over by `time` keeps."""
    kind = rng.choice(("holiday", "holiday", "deadline", "lag", "finish"))
    first, second = (rng.randrange(len(project.activities)) for _ in range(2))
    if kind == "holiday":
        at = rng.randrange(len(project.resources))
        calendar = project.resources[at].calendar
        start = max([time, *(period.finish for period in calendar)])
        calendar = [*calendar, Period(start, start + rng.choice((1, 3, 1000)))]
        return project._replace(resources=_with_one(project.resources, at, calendar=calendar))
    if kind == "deadline":
        dates = (*project.activities[first].alignments, Alignment(rng.choice(("FLE", "SLE")), time))
        return project._replace(activities=_with_one(project.activities, first, alignments=dates))
    if kind == "lag":
        link = Link(first, second, rng.choice(("FS", "SS", "FF")), project.start.time - time)
        return project._replace(links=[*project.links, link])
    return project._replace(
        finish=Limit(min(time, project.finish.time) if project.finish else time)
    )


def far_rule(rng, project, schedules):
    latest = max((makespan(project, it) for it in schedules), default=project.start.time)
    return _with_rule_at(rng, project, latest + rng.choice((100, 10**4, 10**7))), schedules


def near_rule(rng, project, schedules):
    """A rule just beyond the best makespan. It cuts off other schedules, so it must be kept."""
    if not schedules:
        return project, schedules
    shortest = min(makespan(project, it) for it in schedules)
    project = _with_rule_at(rng, project, shortest + rng.randint(0, 2))
    return project, [it for it in schedules if is_valid(project, it)]


def ample_resource(rng, project, schedules):
    """Every activity takes some of a resource that has enough for all at once."""
    count, quantity = len(project.activities), rng.randint(1, 3)
    demand = Demand((Alternative(len(project.resources), quantity),))
    activities = [
        it._replace(
            modes=tuple(mode._replace(demands=(*mode.demands, demand)) for mode in it.modes)
        )
        for it in project.activities
    ]
    resources = [*project.resources, Resource(f"r{len(project.resources)}", count * quantity)]
    schedules = [it._replace(choices=[(*way, 0) for way in it.choices]) for it in schedules]
    return project._replace(activities=activities, resources=resources), schedules


DISGUISES = {
    disguise.__name__: disguise
    for disguise in (finer_unit, shifted, far_rule, near_rule, ample_resource)
}
