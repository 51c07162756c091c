"""Small random projects agree with brute force, and mid-sized ones with CP-SAT."""

from random import Random

import pytest

from clp_cli.model.planning.compile import CompiledProject
from clp_cli.model.planning.search_options import SearchOptions
from clp_cli.solver.interface import Verdict
from tests.oracles.schedules import all_schedules, as_written, makespan
from tests.solver.harness import run, seeds
from tests.solver.scheduling.projects import (
    ENGINE_ONLY,
    assert_best,
    assert_whole_set,
    random_project,
    solve_project,
    ways,
)


def test_feasibility_shortest_makespan_and_whole_sets():
    feasible = 0
    for seed in seeds(300):
        rng = Random(seed)
        project = random_project(rng, rng.randint(2, 5), horizon=rng.randint(3, 6))
        schedules = all_schedules(project, project.finish.time)
        shortest = min((makespan(project, each) for each in schedules), default=None)
        feasible += bool(schedules)
        for strategy, disabled in ways(rng):
            outcome, found, _ = solve_project(project, strategy, disabled=disabled)
            assert outcome.verdict is (Verdict.ENOUGH if schedules else Verdict.INFEASIBLE), project
            assert len(found) == bool(schedules)
            assert_best(project, "makespan", shortest, strategy, disabled)
        criterion = "makespan" if rng.random() < 0.5 else None
        assert_whole_set(project, schedules, rng.choice(ways(rng))[0]._replace(criterion=criterion))
    assert feasible > len(seeds(300)) // 4


def test_the_model_has_exactly_the_schedules():
    for seed in seeds(100):
        rng = Random(seed)
        project = random_project(rng, rng.randint(2, 4), horizon=rng.randint(3, 5))
        layout = CompiledProject(project)
        expected = [
            tuple(layout.values(each)) for each in all_schedules(project, project.finish.time)
        ]
        assert sorted(run(layout.model, max_solutions=None)[1].found) == sorted(expected), project


def test_without_a_finish_the_derived_horizon_loses_nothing():
    for seed in seeds(100):
        rng = Random(seed)
        project = random_project(rng, rng.randint(2, 3), longest=2, links=3)
        schedules = all_schedules(project, 14)
        shortest = min((makespan(project, each) for each in schedules), default=None)
        for strategy, disabled in ways(rng):
            assert_best(project, "makespan", shortest, strategy, disabled)
        distinct = {as_written(project, each) for each in schedules}
        _, found, _ = solve_project(project, max_solutions=7)
        assert (
            len({as_written(project, each) for each in found})
            == len(found)
            >= min(7, len(distinct))
        )


def test_mid_sized_projects_agree_with_cp_sat():
    cpsat = pytest.importorskip("tests.oracles.cpsat")
    for seed in seeds(60):
        rng = Random(seed)
        project = random_project(rng, rng.randint(8, 13), longest=rng.choice((4, 9, 200)))
        bounded = project._replace(finish=project.start._replace(time=5000))
        shortest = cpsat.optimum(CompiledProject(bounded, "makespan").model)
        for disabled in (frozenset(), ENGINE_ONLY):
            assert_best(
                project, "makespan", shortest, SearchOptions(not_last=seed % 2 == 0), disabled
            )
