"""A job is stopped only where it polls, so each long step must do that as it goes."""

import os

import pytest

from clp_cli.base.deadline import Deadline
from clp_cli.sas.session import Session
from clp_cli.tables.write.delimited import DelimitedSink

ROWS = 600
START = f"data t; do i = 1 to {ROWS}; g = mod(i, 7); output; end; run; %put ready;"


@pytest.mark.parametrize(
    "step",
    [
        "data u; set t;",
        "data u; set t; where i < 0;",
        "data u; set t(firstobs=600);",
        "data _null_; do i = 1 to 600; end;",
        "data _null_; array a{600};",
        "proc sort data=t; by g;",
        "proc transpose data=t;",
        "proc print data=t;",
        "proc summary data=t; class g; output out=u;",
        "proc append base=t data=t;",
        "filename f temp; proc export data=t outfile=f dbms=csv;",
    ],
)
def test_a_step_polls_for_each_row(clean, monkeypatch, step):
    polls = []
    monkeypatch.setattr(Session, "poll", lambda session: polls.append(session.steps_run))
    clean(START + step)
    assert polls.count(1) >= ROWS


@pytest.mark.parametrize(
    "step", ["data a; infile 'pipe.csv'; input x;", "data a; set pipe;", "%include 'pipe.csv';"]
)
def test_a_read_that_blocks_ends_at_the_deadline(job, tmp_path, step):
    os.mkfifo(tmp_path / "pipe.csv")
    ran = job(step, "--maxtime", "0.5")
    # Lets the reader that was left behind finish.
    os.close(os.open(tmp_path / "pipe.csv", os.O_RDWR | os.O_NONBLOCK))
    assert (ran.statuses, ran.code) == (["TIME_LIMIT_REACHED"], 4)


def test_a_stop_while_a_library_is_written_keeps_the_old_file(job, tmp_path, monkeypatch):
    batches, write = [], DelimitedSink.write

    def counted(sink, records):
        batches.append(len(records))
        write(sink, records)

    monkeypatch.setattr(DelimitedSink, "write", counted)
    monkeypatch.setattr(Deadline, "expired", lambda deadline: bool(batches))
    (tmp_path / "t.csv").write_text("i\n1\n")
    job(f"libname here '{tmp_path}'; data here.t; do i = 1 to 6000; output; end; run;")
    assert sum(batches) < 6000
    assert (tmp_path / "t.csv").read_text() == "i\n1\n"
