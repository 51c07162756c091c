"""The exact check can be stopped, and a calendar's size costs it little."""

from pathlib import Path

import pytest

from clp_cli.base.deadline import Deadline, Stopped
from clp_cli.model import Calendar, Linear, Model, Variable
from clp_cli.model.check import each_violation
from clp_cli.model.planning.compile import CompiledProject
from clp_cli.model.planning.project import (
    Activity,
    Alternative,
    Demand,
    Mode,
    Period,
    Project,
    Resource,
)
from clp_cli.procedure import start
from tests.inputs.statements.running import clp


def test_a_check_of_many_rows_polls():
    def stop():
        raise Stopped

    model = Model([Variable("x")], [Linear([0], [1], ">=", 0)] * 1000)
    with pytest.raises(Stopped):
        list(each_violation(model, [0], stop))


class Counting(tuple):
    reads = 0

    def __getitem__(self, position):
        self.reads += 1
        return super().__getitem__(position)

    def __iter__(self):
        self.reads += len(self)
        return super().__iter__()


def test_resources_share_a_calendar_and_the_check_reads_only_the_periods_near_a_task():
    nights = Counting(Period(24 * day + 16, 24 * day + 24) for day in range(10_000))
    resources = [Resource(f"r{number}", calendar=nights) for number in range(20)]
    activities = [Activity(f"a{r}", (Mode(4, (Demand((Alternative(r),)),)),)) for r in range(20)]
    model = CompiledProject(Project(activities, resources)).model
    calendars = [part for part in model.constraints if isinstance(part, Calendar)]
    assert len(calendars) == 20 and len({id(part.periods) for part in calendars}) == 1
    assert nights.reads < len(resources) * len(nights) / 4
    first = calendars[0]._replace(periods=Counting(calendars[0].periods))
    assert first.holds([24 * 5000 + 12]) and not first.holds([24 * 5000 + 13])
    assert first.periods.reads < 100


def test_a_start_whose_check_is_stopped_stays_in_its_file(monkeypatch, tmp_path):
    def late(problem, table, context):
        monkeypatch.setattr(Deadline, "expired", lambda self: True)
        return choose_start(problem, table, context)

    choose_start = start.choose_start
    monkeypatch.setattr(start, "choose_start", late)
    monkeypatch.chdir(tmp_path)
    Path("best.csv").write_text("x,y\n1,2\n")
    model = "var (x y)=[0,3]; maximize x + y;" + " alldiff (x y);" * 3
    run = clp("-e", model, "--start", "best.csv", "--out", "best.csv", "--maxtime", 60)
    assert (run.terms["SOLUTION_STATUS"], run.terms["SOLUTIONS_FOUND"]) == (
        "TIME_LIMIT_REACHED",
        "0",
    )
    assert Path("best.csv").read_text() == "x,y\n1,2\n"
