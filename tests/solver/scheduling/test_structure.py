"""The schedule is found in any form of a model, and each heuristic keeps to every rule."""

from collections import Counter
from itertools import combinations
from random import Random

import pytest

from clp_cli.model import (
    AllDifferent,
    Cumulative,
    Linear,
    Model,
    Objective,
    Operand,
    Task,
    Variable,
)
from clp_cli.model.planning.compile import CompiledProject
from clp_cli.model.planning.project import Alignment, Link, Period
from clp_cli.model.planning.search_options import SearchOptions
from clp_cli.solver.control import Control, Infeasible
from clp_cli.solver.findings import Findings
from clp_cli.solver.interface import Settings, Verdict
from clp_cli.solver.lowering.objective import Goal
from clp_cli.solver.scheduling.annealing import SimulatedAnnealing
from clp_cli.solver.scheduling.genetic import Genetic
from clp_cli.solver.scheduling.head_start import bounded_schedule
from clp_cli.solver.scheduling.heuristic import Incumbent
from clp_cli.solver.scheduling.lns import ScheduleNeighbourhoods
from clp_cli.solver.scheduling.lowering import ScheduleLowering, domains_within
from clp_cli.solver.scheduling.structure import find_structure
from clp_cli.solver.scheduling.tabu import Tabu, find_shop
from clp_cli.solver.search.state import State
from tests.command.running import clp
from tests.oracles.schedules import violations
from tests.solver.harness import Recorder, run, seeds
from tests.solver.scheduling.projects import (
    MEASURES,
    MIXES,
    as_shop,
    extended,
    random_project,
    shop_project,
    solve_project,
)

SHORTEST = SearchOptions("makespan")
PLAIN_SHOP = "Schedule heuristics: tabu search, neighbourhood search"


def with_far_rules(project, far):
    first, *rest = project.activities
    dated = first._replace(alignments=(Alignment("FLE", far),))
    closed = project.resources[0]._replace(calendar=[Period(far, far + 1)])
    return {
        "deadline": project._replace(activities=[dated, *rest]),
        "lag": project._replace(links=[*project.links, Link(1, 0, "SF", -far)]),
        "holiday": project._replace(resources=[closed, *project.resources[1:]]),
    }


@pytest.mark.parametrize("rule", ["deadline", "lag", "holiday"])
@pytest.mark.parametrize("far", [10**6, 1500])
def test_a_rule_that_cannot_bind_leaves_the_heuristics_unchanged(rule, far):
    shop = shop_project(8, 6)
    _, (plain,), heard = solve_project(shop, SHORTEST)
    _, (found,), changed = solve_project(with_far_rules(shop, far)[rule], SHORTEST)
    assert changed.details == heard.details and heard.details[0] == PLAIN_SHOP
    assert MEASURES["makespan"](shop, found) == MEASURES["makespan"](shop, plain) < 1000


def test_a_holiday_that_binds_adds_annealing_and_keeps_tabu_search():
    project = with_far_rules(shop_project(8, 6), 100)["holiday"]
    heard = solve_project(project, SHORTEST, work_limit=10**6)[2]
    assert "tabu search" in heard.details[0] and "simulated annealing" in heard.details[0]


def test_the_log_says_why_a_heuristic_does_not_run():
    text = (
        "activity (a b c)=(3) d=(2); resource crew=(5); requires (a b c d)=(crew qty=2);"
        "schedule minmakespan;"
    )
    log = clp("-e", text, "--showprogress").err
    assert "Schedule heuristics: genetic algorithm, neighbourhood search" in log
    assert "No tabu search: an activity needs several resources, or shares one" in log


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("activity (a b)=(3); schedule minmakespan actselect=det;", []),
        ("var (a b)=[0,9]; cumulative (start=(a b) dur=(2 2)); minimize a;", ["--varselect=minr"]),
    ],
)
def test_the_log_says_that_a_named_search_has_no_heuristics(text, flags):
    assert "No schedule heuristics: " in clp("-e", text, "--showprogress", *flags).err


def as_model(project, form):
    """A job shop as statements would give it, with the makespan after the starts."""
    durations = [it.modes[0].duration for it in project.activities]
    count, horizon = len(durations), sum(durations)
    variables = [Variable(f"s{at}", 0, horizon) for at in range(count + 1)]
    after = {link.before: link.after for link in project.links}
    parts = [
        Linear((after.get(at, count), at), (1, -1), ">=", durations[at]) for at in range(count)
    ]
    for machine in range(len(project.resources)):
        own = [
            at
            for at, it in enumerate(project.activities)
            if it.modes[0].demands[0].alternatives[0].resource == machine
        ]
        ends = [None] * len(own)
        if form == "ends":
            ends = [Operand(len(variables) + at) for at in range(len(own))]
            variables += [Variable(f"e{at}") for at in own]
        if form != "big-M":
            tasks = [
                Task(Operand(at), Operand(None, durations[at]), end)
                for at, end in zip(own, ends, strict=True)
            ]
            parts.append(Cumulative(tasks))
        for one, other in combinations(own if form == "big-M" else (), 2):
            row, big = (one, other, len(variables)), 2 * horizon
            variables.append(Variable(f"y{len(variables)}", 0, 1))
            parts.append(Linear(row, (1, -1, big), "<=", big - durations[one]))
            parts.append(Linear(row, (1, -1, big), ">=", durations[other]))
    return Model(variables, parts, Objective([count], [1]))


@pytest.mark.parametrize("form", ["cumulative", "ends", "big-M"])
@pytest.mark.parametrize("has_others", [False, True])
def test_a_shop_gets_tabu_search_in_any_form_and_beside_other_constraints(form, has_others):
    shop = shop_project(6, 4)
    model = as_model(shop, form)
    if has_others:
        first = len(model.variables)
        others = [
            AllDifferent([Operand(first), Operand(first + 1)]),
            Linear((0, 5, first), (1, 2, 1), ">=", 1),
        ]
        model = Model(
            [*model.variables, *[Variable("x", 1, 2)] * 2],
            [*model.constraints, *others],
            model.objective,
        )
    _, heard = run(model)
    assert heard.details[0] == PLAIN_SHOP
    shortest = MEASURES["makespan"](shop, solve_project(shop, SHORTEST)[1][0])
    assert model.objective.value(heard.found[0]) == shortest


def test_ties_with_the_shortest_schedule_are_found_near_it():
    model = as_model(shop_project(15, 15), "cumulative")
    outcome, heard = run(model, max_solutions=5, tolerance=100, work_limit=10**8)
    assert outcome.verdict is Verdict.OPTIMAL and len(set(heard.found)) == 5
    assert len(set(map(model.objective.value, heard.found))) == 1


def heuristic_of(kind, incumbent, seed):
    if kind is not Tabu:
        return kind(incumbent, seed)
    shop = (
        None if incumbent.network.counts_tardiness else find_shop(incumbent.network, lambda: None)
    )
    return shop and Tabu(incumbent, seed, shop)


class Checker(Recorder):
    def __init__(self, layout):
        super().__init__()
        self.layout = layout

    def improved(self, objective, values):
        project, schedule = self.layout.project, self.layout.schedule(values)
        assert list(violations(project, schedule)) == [], project
        assert MEASURES[self.layout.criterion](project, schedule) == objective, project
        super().improved(objective, values)


def test_every_solution_of_every_heuristic_is_valid():
    gains = Counter()
    kinds = (Genetic, SimulatedAnnealing, Tabu, ScheduleNeighbourhoods)
    for seed in seeds(128):
        rng = Random(seed)
        count = rng.choice((15, 25, 40))
        project = random_project(rng, count, longest=9, links=rng.randint(0, 25))
        project = extended(rng, project, [(), *MIXES][seed % 16], 3 * count, 9)
        project = as_shop(project) if seed % 3 == 0 else project
        has_dues = any(activity.due for activity in project.activities)
        layout = CompiledProject(project, "tardiness" if has_dues else "makespan")
        for kind in kinds:
            heard = Checker(layout)
            control = Control(Settings(tolerance=0), Findings(layout.model, heard))
            try:
                structure = find_structure(layout.model, control)
                assert structure.is_exact, project
                horizon = structure.network.horizon()
                schedule = bounded_schedule(structure, horizon, control, is_whole=True)
                domains = domains_within(structure, horizon, None, control)
                lowering = ScheduleLowering(layout.model, control, schedule, domains)
                program, scale = lowering.lower(None, keeps_solutions=False)
            except Infeasible:
                break
            incumbent = Incumbent(State(program, Goal(program, scale), control), schedule)
            Genetic(incumbent, seed).begin()
            incumbent.push()
            if heard.improvements and (heuristic := heuristic_of(kind, incumbent, seed)):
                for _ in range(6 if kind is ScheduleNeighbourhoods else 3):
                    if not incumbent.state.is_settled:
                        heuristic.advance(100_000)
                gains[kind] += len(heard.improvements) > 1
    assert min(gains[kind] for kind in kinds) >= len(seeds(128)) // 30, gains
