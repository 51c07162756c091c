"""Every mix of modes, calendars, changeovers and due dates, against brute force and CP-SAT."""

from itertools import product
from random import Random

import pytest

from clp_cli.model import Break, Calendar, Changeovers, Model, Operand, Task, Variable
from clp_cli.model.check import violations as broken_parts
from clp_cli.model.planning.compile import CompiledProject
from clp_cli.model.planning.project import DueDate, Limit, Period
from clp_cli.model.planning.schedule import Schedule
from clp_cli.model.planning.search_options import SearchOptions
from clp_cli.solver.lowering.constraints import task_orders
from tests.oracles.schedules import MEASURES, all_schedules, violations
from tests.solver.harness import assert_explanations_hold, assert_matches_brute_force, run, seeds
from tests.solver.lockstep import Lockstep
from tests.solver.scheduling.projects import (
    ENGINE_ONLY,
    MIXES,
    assert_best,
    assert_whole_set,
    extended,
    random_project,
    solve_project,
    ways,
)


def small_project(seed, most=4):
    rng = Random(seed)
    count, horizon = rng.randint(2, most), rng.randint(4, 6)
    plain = random_project(rng, count, longest=2, horizon=horizon, links=rng.randint(0, count - 1))
    return rng, extended(rng, plain, MIXES[seed % len(MIXES)], horizon)


def criteria(project):
    return ["makespan", *["tardiness"] * any(activity.due for activity in project.activities)]


@pytest.fixture(params=["ordered pairs", "times alone"])
def pairs(request, monkeypatch):
    """A large project has no variables for the orders of its tasks."""
    if request.param == "times alone":
        monkeypatch.setattr(task_orders, "_MOST_PAIRS", 0)
    return 1000 * (request.param == "times alone")


def test_best_schedules_and_whole_sets(pairs):
    feasible = 0
    for seed in seeds(75):
        rng, project = small_project(seed + pairs)
        schedules = all_schedules(project, project.finish.time)
        feasible += bool(schedules)
        for criterion in [None, *criteria(project)]:
            if criterion:
                best = min((MEASURES[criterion](project, it) for it in schedules), default=None)
                for strategy, disabled in ways(rng):
                    assert_best(project, criterion, best, strategy, disabled)
            strategy = rng.choice(ways(rng))[0]._replace(criterion=criterion)
            assert_whole_set(project, schedules, strategy)
    assert feasible > len(seeds(75)) // 3


def test_the_model_has_exactly_the_schedules():
    for seed in seeds(90):
        rng, project = small_project(seed, most=3)
        layout = CompiledProject(project)
        expected = [tuple(layout.values(it)) for it in all_schedules(project, project.finish.time)]
        assert sorted(run(layout.model, max_solutions=None)[1].found) == sorted(expected), project
        for _ in range(20):
            modes = [rng.randrange(len(activity.modes)) for activity in project.activities]
            demands = (
                it.modes[mode].demands for it, mode in zip(project.activities, modes, strict=True)
            )
            choices = [
                [rng.randrange(len(demand.alternatives)) for demand in own] for own in demands
            ]
            guess = Schedule([rng.randint(0, 5) for _ in modes], modes, choices)
            is_broken = bool(broken_parts(layout.model, layout.values(guess)))
            assert is_broken == any(violations(project, guess)), (project, guess)


def test_the_derived_horizon_and_unit_lose_nothing():
    for seed in seeds(90):
        rng, project = small_project(seed, most=3)
        project = project._replace(finish=None, start=Limit(0))
        tripled = scaled(project, 3)
        for criterion in criteria(project):
            # The general solver shares neither, and this limit is far beyond any horizon.
            model = CompiledProject(project._replace(finish=Limit(90)), criterion).model
            best = next(map(model.objective.value, run(model, tolerance=0)[1].found), None)
            strategy, disabled = rng.choice(ways(rng))
            assert_best(project, criterion, best, strategy, disabled)
            assert_best(tripled, criterion, best and 3 * best, strategy, disabled)


def scaled(project, factor):
    activities = [
        it._replace(
            modes=tuple(mode._replace(duration=factor * mode.duration) for mode in it.modes),
            alignments=tuple(date._replace(date=factor * date.date) for date in it.alignments),
            due=it.due and DueDate(factor * it.due.date, it.due.weight),
        )
        for it in project.activities
    ]
    resources = [
        it._replace(
            calendar=[
                Period(factor * a, factor * b, capacity) for a, b, capacity, _ in it.calendar
            ],
            setups=it.setups
            and it.setups._replace(durations={k: factor * v for k, v in it.setups[0].items()}),
        )
        for it in project.resources
    ]
    links = [link._replace(lag=factor * link.lag) for link in project.links]
    return project._replace(activities=activities, resources=resources, links=links)


def random_machine(rng):
    """Tasks of which some are optional, and some share a start as the modes of an activity do."""
    variables = [Variable(f"s{k}", rng.randint(0, 1), rng.randint(3, 6)) for k in range(3)]
    tasks = []
    for start in [0, 1, 2, *[rng.randrange(3)] * rng.randint(0, 1)]:
        is_optional = rng.random() < 0.4 or len(tasks) == 3
        variables += [Variable(f"p{len(tasks)}", 0, 1)] * is_optional
        duration, demand = (Operand(None, rng.choice((0, 1, 1, 1, 2, 2))) for _ in range(2))
        presence = len(variables) - 1 if is_optional else None
        tasks.append(Task(Operand(start), duration, None, demand, presence))
    table = {pair: rng.choice((0, 0, 1, 4)) for pair in product("pqr", repeat=2)}
    if rng.random() < 0.8:
        return Model(variables, [Changeovers(tasks, [rng.choice("pqr") for _ in tasks], table)])
    spans = [(rng.choice((None, 1)), 2), (rng.choice((2, 3)), 4), (5, rng.choice((None, 6)))]
    periods = [Break(*span, rng.randint(0, 2)) for span in spans if rng.random() < 0.7]
    return Model(variables, [Calendar(tasks, periods)])


def test_the_constraints_and_their_explanations(pairs):
    checked = 0
    for seed in seeds(100):
        rng = Random(seed + pairs)
        model = random_machine(rng)
        assert_matches_brute_force(model)
        checked += assert_explanations_hold(model, rng)
    assert checked > 3 * len(seeds(100))


def test_mid_sized_projects_agree_with_cp_sat():
    cpsat = pytest.importorskip("tests.oracles.cpsat")
    feasible = 0
    for seed in seeds(45):
        rng = Random(seed)
        count, longest = rng.randint(7, 10), rng.choice((4, 9, 60))
        plain = random_project(rng, count, longest, links=rng.randint(2, 6))
        project = extended(rng, plain, MIXES[seed % len(MIXES)], count * longest // 2, longest)
        criterion = criteria(project)[-1]
        best = cpsat.optimum(CompiledProject(project._replace(finish=Limit(5000)), criterion).model)
        feasible += best is not None
        for disabled in (frozenset(), ENGINE_ONLY):
            assert_best(project, criterion, best, SearchOptions(), disabled)
    assert feasible > len(seeds(45)) // 3


@pytest.mark.usefixtures("short_slices")
def test_several_workers_agree_with_one(monkeypatch):
    lockstep = Lockstep(monkeypatch, Random(0), mortality=0.002)
    for seed in seeds(45):
        rng = Random(seed)
        plain = random_project(rng, 8, 9, links=rng.randint(2, 6))
        project = extended(rng, plain, [(), *MIXES][seed % 16], 36, 9)
        strategy = SearchOptions()._replace(criterion=criteria(project)[-1])
        disabled = ENGINE_ONLY if seed % 3 == 0 else frozenset()
        runs = [solve_project(project, strategy, threads=n, disabled=disabled) for n in (1, 3)]
        measure = MEASURES[strategy.criterion]
        alone, together = (
            (it.verdict, [measure(project, s) for s in found]) for it, found, _ in runs
        )
        assert together == alone, project
    assert lockstep.turns or len(seeds(45)) < 45
