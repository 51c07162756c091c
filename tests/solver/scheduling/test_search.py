"""The search options do what they name, and the heuristics keep to the rules."""

from random import Random

import pytest

from benchmarks.scheduling.generators import job_shop, network
from benchmarks.scheduling.projects import write_project
from clp_cli.inputs.scheduling.assembly import read_project
from clp_cli.model.planning.project import Limit
from clp_cli.model.planning.search_options import ACTIVITY_SELECTIONS, SearchOptions
from clp_cli.options import Options
from clp_cli.solver.interface import Verdict
from clp_cli.tables.table import ReadOptions
from tests.command.running import clp, real
from tests.command.scheduling import held, starts
from tests.oracles.schedules import makespan
from tests.solver.harness import seeds
from tests.solver.scheduling.projects import ENGINE_ONLY, solve_project

ONE_MACHINE = (
    "_ACTIVITY_,_DURATION_,_RESOURCE_,_PRIORITY_,_ALIGNTYPE_,_ALIGNDATE_\n"
    "first,1,m,,,\nlong,5,m,7,,\nurgent,2,m,1,,\ndue,3,m,9,FLE,15\n"
)
SHORTEST = SearchOptions("makespan")


def files(folder, generated):
    write_project(generated, str(folder / "p"))
    return {"actdata": str(folder / "p.act.csv"), "resdata": str(folder / "p.res.csv")}


def loaded(folder, generated):
    return read_project(Options(**files(folder, generated)), (), ReadOptions()).project


@pytest.fixture
def hard_shop(tmp_path):
    """Flags for a shop, and a finish one short of its shortest makespan."""
    flags = [
        f"--{name}={path}"
        for name, path in files(tmp_path, job_shop(8, 8, Random(2), stages=2)).items()
    ]
    return flags, int(clp(*flags, "--min-makespan").terms["MIN_MAKESPAN"]) - 1


@pytest.mark.parametrize(
    ("selection", "leader"),
    [
        ("DET", "first"),
        ("MAXD", "long"),
        ("PRIORITY", "urgent"),
        ("MINLS", "due"),
        ("DMNLS", "due"),
    ],
)
def test_each_selection_starts_with_its_activity(schedule, selection, leader):
    ran = schedule(ONE_MACHINE, "-e", f"schedule finish=40 actselect={selection};")
    assert (starts(ran)[leader], ran.terms["MIN_MAKESPAN"]) == (0, "11")


def test_priorities_order_the_first_schedule(schedule):
    assert starts(schedule(ONE_MACHINE)) == {"urgent": 0, "long": 2, "due": 7, "first": 10}


def test_mina_starts_with_the_least_flexible():
    model = "activity (a b)=(2); resource p q; requires a=(p,q) b=(p); schedule actselect=mina;"
    for seed in range(8):
        assert starts(clp("-e", model, "--seed", seed)) == {"a": 0, "b": 0}


def test_random_selections_follow_the_seed_and_justify(schedule):
    def schedules(selection):
        statement = (
            f"activity (a b c)=(10); requires (a b c)=(m); schedule dur=45 actselect={selection};"
        )
        return {tuple(starts(clp("-e", statement, "--seed", seed)).values()) for seed in range(10)}

    for selection, times in (("LJRAND", [0, 10, 20]), ("RJRAND", [15, 25, 35])):
        found = schedules(selection)
        assert len(found) > 1 and all(sorted(each) == times for each in found)


def test_maxtw_takes_the_resource_that_stays_free_longest():
    model = (
        "activity a=(2) x=(1 seq=3) y=(1 seq=9); requires a=(p,q) x=(p) y=(q); schedule actassign="
    )
    for assignment, expected in (("maxtw", {"q"}), ("rand", {"p", "q"})):
        runs = [held(clp("-e", model + assignment, "--seed", seed)) for seed in range(10)]
        assert {resource for run in runs for name, resource in run if name == "a"} == expected


def test_only_the_limits_let_the_search_give_up(hard_shop):
    flags, finish = hard_shop
    for search in ("", "actselect=ljrand", "actselect=det edgefinder=both nf=1 nl=1"):
        arguments = [*flags, "-e", f"schedule finish={finish} {search};"]
        assert clp(*arguments).terms["SOLUTION_STATUS"] == "INFEASIBLE"
        for limit in (["--dpr", 1], ["--dm", 0.01], ["--restarts", 0]):
            ran = clp(*arguments, *limit)
            assert (ran.code, ran.terms["SOLUTION_STATUS"]) == (4, "RESTART_LIMIT_REACHED")
        assert clp(*arguments, "--dpr", 10**6).terms["SOLUTION_STATUS"] == "INFEASIBLE"


def evaluation(ran):
    marker, *entries = ran.out.splitlines()[-2].split(" ACTSELTYPE=")
    assert marker == "_ORCLPEAS_"
    return {
        name: dict(term.split("=") for term in terms) for name, *terms in map(str.split, entries)
    }


def test_evalactsel_tries_each_strategy(schedule, hard_shop):
    ran = schedule(ONE_MACHINE, "-e", "schedule finish=40 evalactsel;", "--decrmaxtime")
    terms = evaluation(ran)
    assert tuple(terms) == ACTIVITY_SELECTIONS and terms["DET"]["MAX_ACTSEL"] == "4"
    assert ran.terms["SOLUTION_STATUS"] == "EVALUATION_COMPLETE"
    flags, finish = hard_shop
    ran = clp(*flags, "-e", f"schedule finish={finish} evalactsel=(maxd det);", "--dpr", 1)
    assert ran.code == 4 and list(evaluation(ran)) == ["MAXD", "DET"]
    assert evaluation(ran)["DET"]["REASON"] == "RESTART_LIMIT_REACHED"


def test_evalactsel_numbers_the_schedule_of_each_strategy(schedule):
    ran = schedule(ONE_MACHINE, "-e", "schedule finish=40 evalactsel=(det maxd);")
    rows = ran._replace(out=ran.out[: ran.out.rindex("_ORCLP_")])
    assert [terms["SOLUTION"] for terms in evaluation(ran).values()] == ["1", "2"]
    assert starts(rows, 1)["first"] == starts(rows, 2)["long"] == 0


def test_a_stopped_run_has_a_schedule_and_a_true_bound(tmp_path):
    project = loaded(tmp_path, job_shop(8, 8, Random(2), stages=2))._replace(start=Limit(100))
    shortest = makespan(project, solve_project(project, SHORTEST)[1][0])
    outcome, found, heard = solve_project(project, SHORTEST, work_limit=500_000)
    assert outcome.verdict is Verdict.STOPPED
    assert (
        100
        < outcome.best_bound
        <= shortest
        <= makespan(project, found[0])
        == heard.improvements[-1]
    )


def test_the_time_unit_changes_no_work(tmp_path):
    days = network(20, 1.0, 0.2, Random(1))
    seconds = days._replace(durations={name: 86400 * each for name, each in days.durations.items()})
    (coarse, found, _), (fine, scaled, _) = (
        solve_project(loaded(tmp_path, each), SHORTEST) for each in (days, seconds)
    )
    assert fine == coarse and list(scaled[0].starts) == [86400 * start for start in found[0].starts]


def test_heuristics_and_engine_agree_on_shops_and_networks(tmp_path):
    for seed in seeds(16):
        rng = Random(seed)
        project = loaded(tmp_path, job_shop(6, 5, rng) if seed % 2 else network(18, 0.8, 0.2, rng))
        runs = [
            solve_project(project, SHORTEST, disabled=disabled)
            for disabled in (frozenset(), ENGINE_ONLY)
        ]
        assert len({makespan(project, found[0]) for _, found, _ in runs}) == 1
        assert max(runs[0][2].bounds) == makespan(project, runs[0][1][0])


def test_two_threads_reach_the_same_makespan(hard_shop):
    flags, finish = hard_shop
    terms = real(*flags, "--min-makespan", "--nthreads", 2).terms
    assert (terms["SOLUTION_STATUS"], terms["MIN_MAKESPAN"]) == ("OPTIMAL", str(finish + 1))


def test_two_threads_solve_a_project_in_a_coarser_unit(tmp_path):
    rows = [(10, 1, 18, 2, 16, 0), (12, 1, 8, 2, 18, 0), (4, 0, 10, 1, 18, 2)]
    lines = [
        f"a{job}{at},{row[2 * at]},m{row[2 * at + 1]},{f'a{job}{at + 1}' if at < 2 else ''}\n"
        for job, row in enumerate(rows)
        for at in range(3)
    ]
    table = tmp_path / "even.csv"
    table.write_text("_ACTIVITY_,_DURATION_,_RESOURCE_,_SUCCESSOR_\n" + "".join(lines))
    terms = real("--actdata", table, "--min-makespan", "--nthreads", 2).terms
    assert (terms["SOLUTION_STATUS"], terms["MIN_MAKESPAN"]) == ("OPTIMAL", "58")


@pytest.mark.parametrize("option", ["", "actassign=rand", "actselect=det"])
@pytest.mark.parametrize(("goal", "best"), [("--min-tardiness", "0"), ("--min-makespan", "1")])
def test_a_start_far_beyond_the_horizon_is_improved(tmp_path, option, goal, best):
    table, start = tmp_path / "act.csv", tmp_path / "start.csv"
    table.write_text("_ACTIVITY_,_DURATION_,_DUEDATE_\na,1,\nb,1,2\n")
    start.write_text("ACTIVITY,START\na,0\nb,1002\n")
    terms = clp("--actdata", table, goal, "--start", start, "-e", f"schedule {option};").terms
    assert (terms["SOLUTION_STATUS"], terms["OBJECTIVE"]) == ("OPTIMAL", best)
