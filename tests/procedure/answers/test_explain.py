import json
from collections import defaultdict
from itertools import count, islice
from pathlib import Path
from random import Random

import pytest

from benchmarks.commands.explain import planted_table
from clp_cli.model import (
    Calendar,
    Cumulative,
    Linear,
    Model,
    Objective,
    Operand,
    Origin,
    Reified,
    Task,
    Variable,
)
from clp_cli.solver.conflicts import irreducible_set as conflict_module
from clp_cli.solver.conflicts.irreducible_set import Conflict, find_conflict
from clp_cli.solver.interface import Monitor, Settings
from tests.inputs.statements.reading import brute_force
from tests.inputs.statements.running import clp
from tests.oracles.random_globals import MAKERS, calendar, small_variables
from tests.procedure.answers.models import random_row

COUNT = 3
#: Stands in for all the integers when a bound is dropped. No solution here lies further out.
WIDE = sorted(range(-20, 21), key=abs)


def feasible(parts):
    used = sorted({0} | {variable for part in parts for variable in part.scope()})
    checks = defaultdict(list)
    for part in parts:
        checks[max(part.scope(), default=0)].append(part.holds)
    values = [0] * COUNT

    def extend(variables):
        if not variables:
            return True
        for value in WIDE:
            values[variables[0]] = value
            if all(holds(values) for holds in checks[variables[0]]) and extend(variables[1:]):
                return True
        return False

    return extend(used)


def assert_confirmed(conflict, model):
    members = list(conflict.bounds)
    for part in conflict.constraints:
        is_calendar = isinstance(part, Calendar) and part.periods
        members += map(part.member, range(len(part.periods))) if is_calendar else [part]
    assert not feasible(members), model
    assert conflict.irreducible, model
    for dropped in range(len(members)):
        assert feasible(members[:dropped] + members[dropped + 1 :]), (model, dropped)


def random_part(generator, variables, share_of_globals):
    if generator.random() >= share_of_globals:
        return random_row(generator, COUNT)
    tasks = [
        Task(Operand(index), Operand(None, 2), None) for index in generator.sample(range(COUNT), 2)
    ]
    reified = Reified(generator.randrange(COUNT), random_row(generator, COUNT))
    others = [generator.choice(MAKERS)(generator, variables) for _ in range(4)]
    return generator.choice([*others, reified, Cumulative(tasks), calendar(generator, variables)])


def infeasible_models(seed, share_of_globals):
    """Constraints that can each hold are added until they no longer can together."""
    generator = Random(seed)
    while True:
        variables, parts = small_variables(generator, COUNT), []
        for number in range(30):
            part = random_part(generator, variables, share_of_globals)
            if generator.random() < 0.05 or brute_force(Model(variables, [part])):
                parts.append(part._replace(origin=Origin(str(number))))
        if not brute_force(Model(variables, parts)):
            yield Model(variables, parts)


@pytest.mark.parametrize("preprocess", [True, False])
@pytest.mark.parametrize("share_of_globals", [0, 0.5])
def test_brute_force_confirms_each_conflict(share_of_globals, preprocess):
    for model in islice(infeasible_models(int(preprocess), share_of_globals), 40):
        conflict = find_conflict(model, Settings(preprocess=preprocess), Monitor())
        origins = {part.origin for part in model.constraints}
        assert all(part.origin in origins for part in conflict.constraints)
        assert_confirmed(conflict, model)


@pytest.mark.parametrize("maximize", [True, False])
def test_an_objective_bound_out_of_reach_is_part_of_the_conflict(maximize):
    generator = Random(maximize)
    for _ in range(20):
        variables = small_variables(generator, COUNT)
        rows = [random_row(generator, COUNT) for _ in range(2)]
        objective = Objective(range(COUNT), generator.choices((-2, 1, 2), k=COUNT), maximize, 5)
        if values := list(map(objective.value, brute_force(Model(variables, rows)))):
            lower = max(values) + 1 if maximize else min(values) - 50
            model = Model(variables, rows, objective._replace(lower=lower, upper=lower + 49))
            conflict = find_conflict(model, Settings(), Monitor())
            assert model.objective.bound_rows()[not maximize] in conflict.constraints
            assert_confirmed(conflict, model)


class StopsAfter(Monitor):
    def __init__(self, questions):
        self.questions = questions
        self.asked = count()

    def should_stop(self):
        return next(self.asked) >= self.questions


def test_a_search_that_is_stopped_anywhere_still_gives_a_conflict():
    unproven = 0
    for questions, model in enumerate(islice(infeasible_models(7, 0.2), 30)):
        conflict = find_conflict(model, Settings(), StopsAfter(2 * questions))
        assert not feasible(conflict.bounds + conflict.constraints), model
        unproven += not conflict.irreducible
    assert unproven > 5


@pytest.fixture
def solves(monkeypatch):
    """The size of each trial solve."""
    sizes, solve = [], conflict_module.solve

    def counting(model, settings, monitor):
        sizes.append(len(model.constraints))
        return solve(model, settings, monitor)

    monkeypatch.setattr(conflict_module, "solve", counting)
    return sizes


def test_a_long_cycle_does_not_take_a_solve_for_each_link(solves):
    variables = [Variable(f"x{index}", 0, 1000) for index in range(200)]
    links = [Linear((index, (index + 1) % 200), (1, -1), "<", 0) for index in range(200)]
    assert find_conflict(Model(variables, links), Settings(), Monitor()) == Conflict(links, [])
    assert len(solves) < 30


def test_many_bounds_do_not_take_a_solve_each(solves):
    variables = [Variable(f"x{index}", 0, 1) for index in range(300)]
    row = Linear(range(300), [1] * 300, "=", 301)
    conflict = find_conflict(Model(variables, [row]), Settings(), Monitor())
    assert [bound.relation for bound in conflict.bounds] == ["<="] * 300
    assert conflict.irreducible
    assert len(solves) < 60


def test_bounds_that_only_fix_an_offset_are_left_out():
    rows = "a <= b, b <= c, c <= a + 1, a <> b, b <> c"
    log = clp("--var", "(a b c)=[0,50]", "--lincon", rows, "--explain").log
    assert "Conflict of 5 constraints; without any one" in log


def test_five_rows_among_many_take_no_large_trial(solves):
    Path("model.csv").write_text(planted_table("A cycle of precedences", 400, seed=1))
    run = clp("model.csv", "--domain", "0,100", "--explain", "--format", "json")
    members = json.loads(run.output)["conflict"]["members"]
    assert sorted(member["name"] for member in members) == [f"planted{n}" for n in range(1, 6)]
    assert sum(solves) < 400


def test_the_report_names_the_conflict_and_no_other_row():
    run = clp("plan.csv", "--lincon", "desks >= 6", "--explain", "--format", "json", "--quiet")
    assert run.code == 3
    assert "  budget: 3*chairs + 4*desks <= 20  (plan.csv, row 3)\n" in run.log
    assert not any(name in run.log for name in ("paint", "orders", "stock", "profit", "shelves"))
    conflict = json.loads(run.output)["conflict"]
    assert conflict["minimal"] is True
    assert [tuple(member.values()) for member in conflict["members"]] == [
        ("constraint", "budget", "plan.csv, row 3", "3*chairs + 4*desks <= 20"),
        ("constraint", "", "--lincon, line 1", "desks >= 6"),
        ("bound", "", "the default domain", "chairs >= 0"),
    ]


@pytest.mark.parametrize(
    ("flags", "lines"),
    [
        (["--var", "chairs=[7,.]"], ["--var, line 1: chairs >= 7", "budget: 3*chairs"]),
        (["--lincon", "chairs = 6"], ["stock: chairs <= 5"]),
        (["--obj-lb", "999"], ["OBJ: 20*chairs + 32.5*desks + 12*shelves >= 999  (--obj-lb)"]),
        (["-e", "alldiff (desks desks)"], ["1 constraint;", "alldiff (desks, desks)"]),
        (["--lincon", "never: 0 >= 1"], ["1 constraint;", "never: 0 >= 1"]),
    ],
)
def test_every_kind_of_member_is_reported(flags, lines):
    log = clp("plan.csv", "--explain", *flags).log
    assert all(line in log for line in lines), log


def test_the_flag_is_suggested_only_when_it_would_help():
    assert "--explain" in clp("plan.csv", "--lincon", "desks >= 6").log
    assert "--explain" not in clp("plan.csv", "--lincon", "desks >= 6", "--explain").log
    feasible_run = clp("plan.csv", "--explain")
    assert (feasible_run.code, "Conflict" in feasible_run.log) == (0, False)


def test_the_report_admits_that_time_ran_out(monkeypatch):
    def late(*arguments, **options):
        monkeypatch.setattr("clp_cli.base.deadline.Deadline.expired", lambda self: True)
        return find_conflict(*arguments, **options)

    monkeypatch.setattr(conflict_module, "find_conflict", late)
    run = clp("plan.csv", "--lincon", "desks >= 6", "--explain", "--maxtime", 60)
    assert "not proven minimal, as the run was stopped" in run.log
    assert run.code == 3


def test_a_resource_is_shown_without_the_tasks_that_play_no_part():
    text = "var (a b)=[0,1] other; cumulative (start=(a other b) dur=(2 5 3))"
    log = clp("-e", text, "--explain").log
    assert "cumulative (start=(a, b) duration=(2, 3) demand=(1, 1) capacity=1)" in log
    assert "leaves a variable unbounded" not in log


def test_a_schedule_is_explained_by_its_resource_and_its_deadline():
    text = """activity (cut weld)=(3) dry=(1); resource bench shelf;
        requires (cut weld)=(bench) dry=(shelf);
        schedule finish=5;"""
    run = clp("-e", text, "--explain", "--quiet")
    assert run.code == 3
    assert "bench: cumulative (start=(start(cut), start(weld)) duration=(3, 3)" in run.log
    assert "start(weld) <= 2  (-e, line 3)" in run.log
    assert "shelf" not in run.log


def queue(count, *flags):
    """Tasks of 4 hours on a machine that stops for the last 8 of each 24, on 40 days."""
    tasks = "".join(f"a{number},4,m\n" for number in range(count))
    Path("tasks.csv").write_text(f"_ACTIVITY_,_DURATION_,_RESOURCE_\n{tasks}")
    nights = "".join(f"m,{24 * day + 16},{24 * day + 24}\n" for day in range(40))
    Path("nights.csv").write_text(f"_RESOURCE_,_START_,_FINISH_\n{nights}")
    inputs = ["--actdata", "tasks.csv", "--caldata", "nights.csv"]
    run = clp(*inputs, "--explain", "--quiet", "--format", "json", *flags)
    assert run.code == 3
    return run.log.splitlines(), json.loads(run.output)["conflict"]


def test_of_many_periods_and_tasks_only_those_to_blame_are_named():
    lines, conflict = queue(30, "-e", "activity late=(dur=4 sge=62 fle=75); requires late=(m);")
    assert conflict["minimal"] and len(lines) == 4
    assert lines[-1] == (
        "  m, time off from 64 to 72: calendar (from=64 to=72 capacity=0 start=(start(late)) "
        "duration=(4) demand=(1))  (nights.csv, row 4)"
    )


def test_a_large_conflict_of_a_project_takes_a_few_lines_and_json_keeps_each_member():
    lines, conflict = queue(120, "-e", "schedule finish=600;")
    members = conflict["members"]
    assert len(lines) <= 25 and max(map(len, lines)) < 250
    assert ("not proven minimal" in lines[0]) == (not conflict["minimal"])
    deadlines = sum(member["name"] == "FINISH=600" for member in members)
    assert any(f"and {deadlines - 3} more  (-e, line 1)" in line for line in lines)
    # What is listed is a true conflict: the work exceeds the hours that the listed nights leave.
    nights = [member for member in members if member["name"].startswith("m, time off")]
    assert 4 * deadlines > 600 - 8 * len(nights)
    assert all(night["text"].count("start(a") >= deadlines for night in nights)
