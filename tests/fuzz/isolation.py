"""Runs cases in a process with capped time and memory, so that a hang or a crash is a failure."""

import os
import resource
import signal
import traceback

from tests.fuzz.judge import Wrong, judge

CPU_SECONDS = 5
WALL_SECONDS = 60
MEMORY_BYTES = 1 << 30
FAILED = "FAILED: "


def run_all(cases, judge=judge):
    """How each run ended, or FAILED and why. A process takes cases until one of them kills it."""
    reports = []
    while len(reports) < len(cases):
        reading, writing = os.pipe()
        if (child := os.fork()) == 0:
            try:
                resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))
                for case in cases[len(reports) :]:
                    # Neither timer has a handler, so each ends the process, even in compiled code.
                    signal.setitimer(signal.ITIMER_PROF, CPU_SECONDS)
                    signal.alarm(WALL_SECONDS)
                    os.write(writing, f"{_report(case, judge)}\n".encode())
            finally:
                os._exit(0)
        os.close(writing)
        with open(reading) as stream:
            reports += stream.read().splitlines()
        status = os.waitpid(child, 0)[1]
        if len(reports) < len(cases):
            reports.append(f"{FAILED}it hung or crashed (signal {os.WTERMSIG(status)})")
    return reports


def run_isolated(case, judge=judge):
    return run_all([case], judge)[0]


def _report(case, judge):
    try:
        return judge(case)
    except Wrong as wrong:
        return f"{FAILED}{wrong}"
    except BaseException as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        return f"{FAILED}{type(error).__name__} in {place.name}, line {place.lineno}"


def shrink(case, report, judge=judge):
    """A case that fails alike, and no longer does with any one thing less."""
    while True:
        failing = (less for less in case.simpler() if run_isolated(less, judge) == report)
        if (simpler := next(failing, None)) is None:
            return case
        case = simpler
