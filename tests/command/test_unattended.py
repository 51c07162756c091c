"""The real process, under signals, deadlines, pipes, a full disk and a memory cap."""

import gzip
import os
import re
import signal
import subprocess
import sys
import time
from contextlib import suppress

import pytest

from tests.command.running import (
    ENDLESS,
    ENVIRONMENT,
    PLAN,
    after_a_closed_pipe,
    finish,
    market_split,
    real,
    saved,
    start,
)

resource = pytest.importorskip("resource")
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full or a memory cap")
STOP_SIGNALS = [(signal.SIGINT, 130), (signal.SIGTERM, 143)]


def capped(kind, size):
    return {"preexec_fn": lambda: resource.setrlimit(kind, (size, size))}


def wait_for_line(stream, text):
    assert any(text in line for line in stream)


def test_a_table_on_standard_input():
    assert finish(start("-", stdin=subprocess.PIPE), PLAN).data == ["x,y", "3,1"]


@pytest.mark.parametrize(("number", "code"), STOP_SIGNALS)
def test_a_signal_during_the_search_writes_the_best_so_far(tmp_path, number, code):
    out = tmp_path / "best.csv"
    process = start(saved(tmp_path, market_split()), "--showprogress", "--out", out)
    wait_for_line(process.stderr, "has the objective")
    process.send_signal(number)
    ran = finish(process)
    assert (ran.code, ran.terms["SOLUTION_STATUS"]) == (code, "ABORT")
    shortfalls = out.read_text().splitlines()[1].split(",")[-8:]
    assert sum(map(int, shortfalls)) == int(ran.terms["OBJECTIVE"])


def test_a_signal_during_an_enumeration_leaves_whole_rows(tmp_path):
    out = tmp_path / "all.csv"
    process = start(*ENDLESS, "--out", out)
    while process.poll() is None and not any(path.stat().st_size for path in _files(tmp_path)):
        time.sleep(0.01)
    assert not out.exists()
    process.terminate()
    ran = finish(process)
    assert (ran.code, list(tmp_path.iterdir())) == (143, [out])
    assert out.read_text().count("\n") == int(ran.terms["SOLUTIONS_FOUND"]) + 1


def _files(folder):
    """Without the file that tries whether the folder can be written, which may be gone."""
    first = set(folder.iterdir())
    time.sleep(0.05)
    return first & set(folder.iterdir())


@pytest.mark.parametrize(("number", "code"), STOP_SIGNALS)
def test_a_signal_ends_a_read_that_waits(tmp_path, number, code):
    os.mkfifo(tmp_path / "pipe")
    process = start(tmp_path / "pipe")
    with open(tmp_path / "pipe", "w"):
        process.send_signal(number)
        ran = finish(process)
    assert (ran.code, ran.terms["SOLUTION_STATUS"], ran.terms["SOLUTIONS_FOUND"]) == (
        code,
        "ABORT",
        "0",
    )


def test_a_signal_ends_a_write_that_nobody_reads():
    with start(*ENDLESS) as process:
        process.stdout.readline()
        process.terminate()
        try:
            assert process.wait(30) in (143, -signal.SIGTERM)
        finally:
            process.kill()


def test_maxtime_ends_a_read_that_waits_and_clears_the_older_answer(tmp_path):
    out = saved(tmp_path, "x\n1\n", "best.csv")
    reading, writing = os.pipe()
    with open(reading) as source, open(writing, "w"):
        ran = real("-", "--maxtime", "0.3", "--out", out, stdin=source)
    assert (ran.code, ran.terms["SOLUTION_STATUS"], out.read_text()) == (
        4,
        "TIME_LIMIT_REACHED",
        "",
    )


@pytest.mark.parametrize("clock", ["real", "cpu"])
def test_maxtime_ends_a_search(tmp_path, clock):
    ran = real(saved(tmp_path, market_split()), "--maxtime", "0.7", "--timetype", clock)
    assert ran.terms["SOLUTION_STATUS"] == "TIME_LIMIT_REACHED"
    assert (ran.code, len(ran.solutions)) in ((0, 1), (4, 0))


@pytest.mark.parametrize("more", [[], ["--format", "table"], ["--out", "/dev/stdout"]])
def test_a_closed_pipe_ends_the_run_quietly(more):
    assert after_a_closed_pipe(*more) == (141, [])


def test_out_may_be_standard_output_even_when_that_is_a_file(tmp_path):
    log = saved(tmp_path, "earlier\n", "log.txt")
    with open(log, "a") as stream:
        real(saved(tmp_path, PLAN), "--out", "/dev/stdout", stdout=stream)
    assert log.read_text().startswith("earlier\nx,y\n3,1\n_ORCLP_ STATUS=OK")


def test_non_blocking_pipes_lose_nothing():
    source, feed = os.pipe()
    drain, target = os.pipe()
    os.set_blocking(source, False)
    os.set_blocking(target, False)
    process = start("-", "--domain", "0,199", "--findall", stdin=source, stdout=target)
    os.close(source)
    os.close(target)
    with open(feed, "wb", buffering=0) as stream:
        stream.write(b"x,y,_TYPE_,_RHS_\n")
        time.sleep(0.5)
        stream.write(b"1,,GE,100\n")
    time.sleep(0.5)
    with open(drain) as stream:
        assert len(stream.readlines()) == 1 + 100 * 200 + 1
    assert finish(process).code == 0


def test_out_may_be_a_named_pipe(tmp_path):
    os.mkfifo(tmp_path / "pipe.csv")
    process = start(saved(tmp_path, PLAN), "--out", tmp_path / "pipe.csv")
    assert (tmp_path / "pipe.csv").read_text() == "x,y\n3,1\n"
    assert finish(process).code == 0


def test_out_may_not_be_the_file_on_standard_input(tmp_path):
    model = saved(tmp_path, PLAN)
    with open(model) as stream:
        assert real("-", "--out", model, stdin=stream).terms == {"STATUS": "IO_ERROR"}
    assert model.read_text() == PLAN


@linux_only
def test_a_full_disk_sends_the_solution_to_standard_output(tmp_path):
    ran = real(saved(tmp_path, PLAN), "--out", "/dev/full")
    assert (ran.code, ran.out) == (1, "x,y\n3,1\n_ORCLP_ STATUS=IO_ERROR\n")
    assert "No space left on device" in ran.err


@pytest.mark.parametrize("extension", ["csv", "json", "xlsx", "sas7bdat"])
def test_a_disk_that_fills_midway_loses_nothing(tmp_path, extension):
    out = saved(tmp_path, "older", f"all.{extension}")
    limit = capped(resource.RLIMIT_FSIZE, 20_000)
    ran = real("--var", "(x y)=[1,70]", "--findall", "--out", out, **limit)
    assert (ran.code, ran.terms, len(set(ran.solutions))) == (1, {"STATUS": "IO_ERROR"}, 4900)
    assert (list(tmp_path.iterdir()), out.read_text()) == ([out], "older")
    assert "Traceback" not in ran.err


@linux_only
def test_a_full_standard_output_is_an_error(tmp_path):
    with open("/dev/full", "w") as full:
        ran = real(saved(tmp_path, PLAN), "--status-file", tmp_path / "status", stdout=full)
    assert (ran.code, (tmp_path / "status").read_text()) == (1, "_ORCLP_ STATUS=IO_ERROR\n")


@linux_only
def test_a_full_standard_error_costs_nothing(tmp_path):
    with open("/dev/full", "w") as full:
        ran = real(saved(tmp_path, PLAN), stderr=full)
    assert (ran.code, ran.data) == (0, ["x,y", "3,1"])


@linux_only
@pytest.mark.parametrize("mebibytes", [50, 65, 80])
def test_running_out_of_memory_is_a_memory_error(mebibytes):
    ran = real("--var", "x1-x900000 y1-y900000", **capped(resource.RLIMIT_AS, mebibytes << 20))
    assert (ran.code, ran.out) == (1, "_ORCLP_ STATUS=MEMORY_ERROR\n")


@linux_only
@pytest.mark.parametrize(
    ("content", "arguments"),
    [
        (lambda: PLAN.replace("6.5", "1e999999999"), []),
        (lambda: PLAN, ["--var", "x1-x999999999999"]),
        (
            lambda: (
                gzip.compress(PLAN.encode(), mtime=0)
                + gzip.compress(b"1,1,1,LE,1\n" * 10**6, mtime=0) * 200
            ),
            [],
        ),
        (lambda: gzip.compress(b"," * 10**7, mtime=0) * 200, []),
        (lambda: PLAN + "," * 30_000_000, []),
    ],
    ids=["number", "name range", "gzip bomb of rows", "gzip bomb of bytes", "endless row"],
)
def test_input_past_a_limit_is_refused_within_little_memory(tmp_path, content, arguments):
    ran = real(saved(tmp_path, content()), *arguments, **capped(resource.RLIMIT_AS, 200 << 20))
    assert ran.terms["STATUS"] in ("DATA_ERROR", "SYNTAX_ERROR", "SEMANTIC_ERROR")


def test_a_terminal_gets_a_table_and_live_progress(tmp_path):
    pty = pytest.importorskip("pty")
    screen, terminal = pty.openpty()
    environment = {**ENVIRONMENT, "TERM": "xterm", "COLUMNS": "100"}
    model = saved(tmp_path, market_split())
    process = start(model, "--maxtime", "50", stdout=terminal, stderr=terminal, env=environment)
    os.close(terminal)
    shown = b""
    with suppress(OSError), open(screen, "rb", buffering=0) as stream:
        while block := stream.read(4096):
            if b"gap" not in shown and b"gap" in shown + block:
                process.send_signal(signal.SIGINT)
            shown += block
    text = re.sub(r"\x1b\[[0-9;?]*[a-zA-Z]", "", shown.decode())
    assert finish(process).code == 130
    assert re.search(r"time [\d.]+ s +best \d+ +bound \d+ +gap [\d.]+%", text)
    assert re.search(r"name +value", text)
