"""What a project's rules mean, and brute force on them. It shares no code with the solver, nor with
the compilation of a project to a model.
"""

import itertools
from collections import Counter
from typing import NamedTuple

from clp_cli.model.planning.schedule import Schedule


class Placed(NamedTuple):
    activity: object
    start: int
    finish: int
    #: How much of each resource it holds. Two demands may fall on one resource.
    held: Counter


def _placed(project, schedule):
    placed = []
    for activity, start, position, choices in zip(project.activities, *schedule, strict=True):
        mode, held = activity.modes[position], Counter()
        for demand, choice in zip(mode.demands, choices, strict=True):
            resource, quantity = demand.alternatives[choice]
            held[resource] += quantity
        placed.append(Placed(activity, start, start + mode.duration, held))
    return placed


def makespan(project, schedule):
    return max(it.finish for it in _placed(project, schedule))


def weighted_tardiness(project, schedule):
    dues = ((it.finish, it.activity.due) for it in _placed(project, schedule))
    return sum(max(0, finish - due.date) * due.weight for finish, due in dues if due)


MEASURES = {"makespan": makespan, "tardiness": weighted_tardiness}


def violations(project, schedule):
    """Says what the schedule breaks."""
    placed = _placed(project, schedule)
    ends = [{"S": it.start, "F": it.finish} for it in placed]
    for activity, end in zip(project.activities, ends, strict=True):
        if end["S"] < project.start.time:
            yield f"{activity.name} starts before the schedule does"
        if project.finish and end["F"] > project.finish.time:
            yield f"{activity.name} finishes after the schedule does"
        for kind, date, _ in activity.alignments:
            time = end[kind[0]]
            if not {"EQ": time == date, "GE": time >= date, "LE": time <= date}[kind[1:]]:
                yield f"{activity.name} breaks {kind}={date}"
    for link in project.links:
        slack = ends[link.after][link.kind[1]] - ends[link.before][link.kind[0]] - link.lag
        if slack < 0 or (slack and link.kind.endswith("E")):
            before, after = project.activities[link.before], project.activities[link.after]
            yield f"the {link.kind} link from {before.name} to {after.name} is broken"
    for index, resource in enumerate(project.resources):
        users = [it for it in placed if it.held.get(index) and it.start < it.finish]
        if users and (overload := _first_overload(resource, index, users)) is not None:
            yield f"{resource.name} is over its capacity at time {overload}"
        if resource.setups:
            for earlier, later in itertools.pairwise(sorted(users, key=lambda it: it.start)):
                families = earlier.activity.family, later.activity.family
                if later.start - earlier.finish < resource.setups.durations.get(families, 0):
                    names = f"from {earlier.activity.name} to {later.activity.name}"
                    yield f"{resource.name} has no time to change over {names}"


def is_valid(project, schedule):
    return next(violations(project, schedule), None) is None


def _first_overload(resource, index, users):
    changes = Counter()
    for user in users:
        changes[user.start] -= user.held[index]
        changes[user.finish] += user.held[index]
    for start, finish, capacity, _ in resource.calendar:
        changes[start] += capacity - resource.capacity
        changes[finish] -= capacity - resource.capacity
    free = resource.capacity
    for time in sorted(changes):
        free += changes[time]
        if free < 0:
            return time
    return None


def as_written(project, schedule):
    """What the output shows of a schedule. Two that differ only in other ways count as one."""
    held = (tuple(sorted(it.held.items())) for it in _placed(project, schedule))
    return tuple(schedule.starts), tuple(schedule.modes), tuple(held)


def ways_to_place(project, activity, finish):
    """Each start, mode and choice of alternatives with which it is over by `finish`."""
    return [
        (start, position, way)
        for position, (duration, demands, _) in enumerate(activity.modes)
        for start in range(project.start.time, finish - duration + 1)
        for way in itertools.product(*(range(len(demand.alternatives)) for demand in demands))
    ]


def all_schedules(project, finish):
    """Every schedule that is over by `finish`, extending valid ones an activity at a time.

    Changeovers wait for the end, since a later activity may come between two neighbours.
    """
    partial = [Schedule((), (), ())]
    resources = [resource._replace(setups=None) for resource in project.resources]
    for count, activity in enumerate(project.activities, 1):
        links = [link for link in project.links if max(link.before, link.after) < count]
        part = project._replace(activities=project.activities[:count], links=links)
        part = part._replace(resources=resources) if count < len(project.activities) else part
        ways = ways_to_place(project, activity, finish)
        longer = (
            Schedule((*starts, start), (*modes, mode), (*choices, way))
            for starts, modes, choices in partial
            for start, mode, way in ways
        )
        partial = [schedule for schedule in longer if is_valid(part, schedule)]
    return partial
