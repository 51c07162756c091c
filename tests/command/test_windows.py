"""What differs on Windows, under the simulation in `windows.py`."""

import errno
import os
import signal
import subprocess
import sys

import pytest

from clp_cli.base import platforms
from tests.command import running
from tests.command.running import (
    ENVIRONMENT,
    PLAN,
    after_a_closed_pipe,
    finish,
    market_split,
    real,
    saved,
    start,
)


@pytest.fixture(autouse=True)
def on_windows(monkeypatch, tmp_path):
    monkeypatch.setattr(running, "COMMAND", [sys.executable, "-m", "tests.command.windows"])
    monkeypatch.chdir(tmp_path)


def searching(folder, *more):
    process = start(saved(folder, market_split()), "--showprogress", *more)
    assert any("has the objective" in line for line in process.stderr)
    return process


@pytest.mark.parametrize("more", [[], ["--format", "table"], ["--status-file", "-", "--out", "-"]])
def test_a_closed_pipe_ends_the_run_quietly(more):
    assert after_a_closed_pipe(*more) == (141, [])


def test_a_pipe_that_closes_before_the_status_file_is_written(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing) as pipe:
        ran = real(saved(tmp_path, PLAN), "--out", "a.csv", "--status-file", "-", stdout=pipe)
    assert (ran.code, "ERROR" in ran.err) == (141, False)


def test_the_same_error_from_a_file_is_no_closed_pipe(tmp_path, monkeypatch):
    monkeypatch.setattr(platforms, "IS_WINDOWS", True)
    with open(tmp_path / "log", "w") as file:
        assert not platforms.is_closed_pipe(OSError(errno.EINVAL, ""), file.fileno())


def test_ctrl_break_keeps_the_best_solution(tmp_path):
    process = searching(tmp_path, "--out", "best.csv")
    process.send_signal(signal.SIGUSR1)
    ran = finish(process)
    assert (ran.code, ran.terms["SOLUTION_STATUS"]) == (128 + signal.SIGUSR1, "ABORT")
    shortfalls = (tmp_path / "best.csv").read_text().splitlines()[1].split(",")[-8:]
    assert sum(map(int, shortfalls)) == int(ran.terms["OBJECTIVE"])


def test_a_second_signal_does_not_exit_as_if_infeasible():
    script = """
from tests.command import windows
windows.simulate()
from clp_cli.base.deadline import Deadline
from clp_cli.command import signals
import os, signal
signals._INSISTENCE_SECONDS = -1
deadline = Deadline()
with signals.watching(deadline):
    os.kill(os.getpid(), signal.SIGINT)
    assert deadline.signal
    os.kill(os.getpid(), signal.SIGINT)
"""
    assert subprocess.run([sys.executable, "-c", script], env=ENVIRONMENT).returncode == 130


@pytest.mark.parametrize(
    "more", [["--out"], ["--slacks"], ["--status-file"], ["--start", "best.csv", "--out"]]
)
def test_a_file_that_is_open_in_excel_fails_before_the_solve(tmp_path, more):
    older = saved(tmp_path, "x,y\n0,0\n", "best.csv")
    saved(tmp_path, "", "~$best.csv")
    ran = real(saved(tmp_path, PLAN), "--showprogress", *more, "best.csv")
    assert (ran.code, ran.out) == (1, "_ORCLP_ STATUS=IO_ERROR\n")
    assert "best.csv: it is open in another program, such as Excel" in ran.err
    assert "has the objective" not in ran.err
    assert (older.read_text(), len(os.listdir())) == ("x,y\n0,0\n", 3)


def test_a_file_that_is_opened_during_the_solve_loses_no_solution(tmp_path):
    older = saved(tmp_path, "older", "best.csv")
    process = searching(tmp_path, "--out", older)
    saved(tmp_path, "", "~$best.csv")
    process.send_signal(signal.SIGINT)
    ran = finish(process)
    assert (ran.terms, len(ran.solutions)) == ({"STATUS": "IO_ERROR"}, 1)
    assert "such as Excel" in ran.err
    assert (older.read_text(), len(os.listdir())) == ("older", 3)


@pytest.mark.parametrize("name", ["NUL", "nul", "./Nul"])
def test_nul_takes_any_output_and_keeps_none(tmp_path, name):
    ran = real(saved(tmp_path, PLAN), "--out", name, "--slacks", name, "--status-file", name)
    assert (ran.code, ran.out, os.listdir()) == (0, "", ["model.csv"])


def test_a_device_of_another_name_is_not_taken_for_standard_output(tmp_path):
    ran = real(saved(tmp_path, PLAN), "--out", os.devnull)
    assert (ran.code, ran.data) == (0, [])


def test_files_without_numbers_are_told_apart_by_name(tmp_path):
    drive = {"env": {**ENVIRONMENT, "DRIVE_WITHOUT_NUMBERS": "1"}}
    model, out = saved(tmp_path, PLAN), saved(tmp_path, "older", "best.csv")
    assert real(model, "--out", out, **drive).data == []
    assert real(model, "--out", "model.csv", **drive).terms == {"STATUS": "IO_ERROR"}
    assert (out.read_text(), model.read_text()) == ("x,y\n3,1\n", PLAN)


def test_which_names_are_devices(monkeypatch):
    devices = ["NUL", "nul:", r"C:\runs\NUL", r"\\.\NUL", "CON", "CONOUT$", r"\\.\pipe\plans"]
    files = ["null", "annul", r"nul\best.csv", "condata", r"\\server\pipe\best.csv"]
    monkeypatch.setattr(platforms, "IS_WINDOWS", True)
    assert list(filter(platforms.is_named_device, devices + files)) == devices
    monkeypatch.setattr(platforms, "IS_WINDOWS", False)
    assert not any(map(platforms.is_named_device, devices))
