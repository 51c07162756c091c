"""Small random projects, and the one way to solve them."""

import itertools
from fractions import Fraction
from random import Random

from clp_cli.model.planning.compile import CompiledProject
from clp_cli.model.planning.project import (
    ALIGNMENT_TYPES,
    LAG_TYPES,
    Activity,
    Alignment,
    Alternative,
    Demand,
    DueDate,
    Limit,
    Link,
    Mode,
    Period,
    Project,
    Resource,
    Setups,
)
from clp_cli.model.planning.search_options import ACTIVITY_SELECTIONS, SearchOptions
from clp_cli.procedure.scheduling.mode import project_settings
from clp_cli.solver.interface import Settings, Verdict
from clp_cli.solver.run import solve
from tests.oracles.schedules import MEASURES, as_written, violations
from tests.solver.harness import Recorder

ENGINE_ONLY = frozenset({"schedule heuristics"})
FEATURES = ("modes", "calendars", "changeovers", "due dates")
#: Each mix of at least one of them.
MIXES = [mix for size in (1, 2, 3, 4) for mix in itertools.combinations(FEATURES, size)]


def random_project(rng, count, longest=3, horizon=None, links=None):
    """Has every feature: lags of all types, dates, zero durations and alternatives."""
    resources = [Resource(f"r{k}", rng.choice((1, 1, 2, 3))) for k in range(rng.randint(1, 3))]
    span = horizon or count * longest // 2

    def demand():
        choices = rng.sample(range(len(resources)), min(len(resources), rng.choice((1, 1, 1, 2))))
        extra = rng.random() < 0.02
        return Demand(
            tuple(Alternative(r, rng.randint(1, resources[r].capacity) + extra) for r in choices)
        )

    def activity(number):
        demands = [demand() for _ in range(rng.choice((0, 1, 1, 1, 2)))]
        if len(demands) == 2 and len(demands[0].alternatives + demands[1].alternatives) == 2:
            demands = demands[
                : 1 + (demands[0].alternatives[0][0] != demands[1].alternatives[0][0])
            ]
        dates = [Alignment(rng.choice(ALIGNMENT_TYPES), rng.randint(span // 4, span))]
        duration = rng.randint(1, longest) if rng.random() < 0.9 else 0
        is_dated = rng.random() < 0.6 / count
        return Activity(
            f"a{number}",
            (Mode(duration, tuple(demands)),),
            tuple(dates * is_dated),
            rng.choice((None, 1, 2)),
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


def extended(rng, project, features, span, longest=3):
    """With some of FEATURES added. Its dates lie within `span`."""
    resources, activities = list(project.resources), list(project.activities)
    for index, resource in enumerate(resources):
        if "changeovers" in features and rng.random() < 0.8:
            # Some are long enough that a third activity is a short cut.
            lengths = (0, 1, 1, longest // 2 + 1, 2 * longest)
            table = {pair: rng.choice(lengths) for pair in itertools.product("pqr", repeat=2)}
            resource = resource._replace(capacity=1, setups=Setups(table))
        if "calendars" in features and rng.random() < 0.8:
            resource = _with_calendar(rng, resource, span, longest)
        resources[index] = resource

    def fitted(demand):
        uses = (
            Alternative(r, min(amount, resources[r].peak or 1)) for r, amount in demand.alternatives
        )
        return Demand(tuple(uses))

    for index, activity in enumerate(activities):
        modes = list(activity.modes)
        while "modes" in features and len(modes) < 3 and rng.random() < 0.5:
            demands = rng.choice(project.activities).modes[0].demands
            modes.append(Mode(rng.randint(rng.random() < 0.9, longest), demands))
        modes = [
            Mode(duration, tuple(map(fitted, demands)), f"m{number}" * (len(modes) > 1))
            for number, (duration, demands, _) in enumerate(modes)
        ]
        due = DueDate(rng.randint(0, span * 2 // 3), rng.choice((0, 1, 1, 2, 5, Fraction(1, 2))))
        activities[index] = activity._replace(
            modes=tuple(modes),
            family=rng.choice([*"ppqqr", None]),
            due=due if "due dates" in features and rng.random() < 0.7 else None,
        )
    return project._replace(activities=activities, resources=resources)


def _with_calendar(rng, resource, span, longest):
    """Time off, less capacity or more, and now and then a resource that is only there by it."""
    periods, time = [], rng.randint(-1, span // 2)
    for _ in range(rng.randint(1, 3)):
        capacity = rng.choice(
            (0, 0, rng.randint(0, 1 if resource.setups else resource.capacity + 1))
        )
        periods.append(Period(time, time + rng.randint(1, max(2, longest // 2)), capacity))
        time = periods[-1].finish + rng.randint(0, span // 2)
    if rng.random() < 0.1:
        periods.append(Period(time, time + span, resource.capacity))
        resource = resource._replace(capacity=resource.capacity - 1)
    return resource._replace(calendar=periods)


def shop_project(jobs, machines, seed=1):
    """A job shop."""
    rng = Random(seed)
    routes = [machine for _ in range(jobs) for machine in rng.sample(range(machines), machines)]
    activities = [
        Activity(f"a{at}", (Mode(rng.randint(1, 99), (Demand((Alternative(machine),)),)),))
        for at, machine in enumerate(routes)
    ]
    links = [Link(at - 1, at) for at in range(len(routes)) if at % machines]
    return Project(activities, [Resource(f"m{at}") for at in range(machines)], links)


def as_shop(project):
    """Keeps what tabu search can take: one machine each, releases, and lags that look forward."""

    def on_a_machine(mode):
        machines = [
            Demand(tuple(Alternative(r) for r, _ in demand.alternatives))
            for demand in mode.demands[:1]
        ]
        return mode._replace(demands=tuple(machines))

    def looks_forward(link):
        tail, head = activities[link.before], activities[link.after]
        if None in (tail.fixed_duration, head.fixed_duration):
            return link.kind == "FS" and link.lag + min(m.duration for m in tail.modes) >= 0
        gap = link.lag + tail.fixed_duration * (link.kind[0] == "F")
        return not link.is_exact and gap >= head.fixed_duration * (link.kind[1] == "F")

    activities = []
    for activity in project.activities:
        modes = [mode for mode in activity.modes if mode.demands and mode.duration]
        releases = [date for date in activity.alignments if date.kind == "SGE"]
        modes = tuple(map(on_a_machine, modes or activity.modes[:1]))
        activities.append(activity._replace(modes=modes, alignments=tuple(releases)))
    links = [link for link in project.links if link.before < link.after and looks_forward(link)]
    resources = [resource._replace(capacity=1) for resource in project.resources]
    return project._replace(activities=activities, links=links, resources=resources)


def _start_values(layout, given, omitted):
    """A start that leaves activities out gives only the times and modes of the others."""
    values = layout.values(given)
    if not omitted:
        return values
    kept = [index for index in range(len(given.starts)) if index not in omitted]
    known = {variable for index in kept for variable in (index, *layout.mode_selectors[index])}
    return [value if variable in known else None for variable, value in enumerate(values)]


def solve_project(project, strategy=None, *, given=None, omitted=(), recorder=None, **settings):
    """The outcome, the checked schedules, and what the monitor heard.

    `given` is a schedule to start from, less the activities at the positions `omitted`.
    """
    strategy, recorder = strategy or SearchOptions(), recorder or Recorder()
    layout = CompiledProject(project, strategy.criterion)
    if given:
        settings["start"] = _start_values(layout, given, omitted)
    outcome = solve(
        layout.model, project_settings(Settings(**settings), layout, strategy), recorder
    )
    schedules = [layout.schedule(values) for values in recorder.found]
    for schedule in schedules:
        assert list(violations(project, schedule)) == [], project
    return outcome, schedules, recorder


def random_strategy(rng):
    return SearchOptions(
        selection=rng.choice(ACTIVITY_SELECTIONS),
        assignment=rng.choice((None, "RAND", "MAXTW")),
        edge_finder=rng.choice((None, "FIRST", "LAST", "BOTH")),
        not_first=rng.random() < 0.5,
        not_last=rng.random() < 0.5,
    )


def ways(rng):
    """The default search, the engine alone, and a named strategy."""
    return [
        (SearchOptions(), frozenset()),
        (SearchOptions(), ENGINE_ONLY),
        (random_strategy(rng), frozenset()),
    ]


def assert_best(project, criterion, best, strategy, disabled=frozenset()):
    strategy = strategy._replace(criterion=criterion)
    outcome, found, heard = solve_project(project, strategy, disabled=disabled)
    assert outcome.verdict is (Verdict.INFEASIBLE if best is None else Verdict.OPTIMAL), project
    assert [MEASURES[criterion](project, each) for each in found] == [best][: len(found)], project
    assert best is None or all(bound <= best for bound in heard.bounds), project


def assert_whole_set(project, schedules, strategy):
    """The search lists each of `schedules` once, or each of the best if it has a criterion."""
    if measure := MEASURES.get(strategy.criterion):
        best = min((measure(project, each) for each in schedules), default=None)
        schedules = [each for each in schedules if measure(project, each) == best]
    outcome, found, _ = solve_project(project, strategy, max_solutions=None)
    expected = sorted({as_written(project, each) for each in schedules})
    assert sorted(as_written(project, each) for each in found) == expected, project
    assert outcome.verdict is (Verdict.EXHAUSTED if schedules else Verdict.INFEASIBLE)
