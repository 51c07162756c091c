"""Tries an installed `clp` on any platform. Run it in the folder that holds samples/."""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory


def expect(text: str, *arguments: str | Path) -> str:
    """Returns the run's log."""
    # -P keeps a clone's own source from standing in for what was installed.
    command = [sys.executable, "-P", "-m", "clp_cli", *arguments]
    ran = subprocess.run(command, capture_output=True, text=True)
    print(ran.stderr, ran.stdout, sep="", end="")
    if ran.returncode or text not in ran.stdout:
        sys.exit(f"Expected {text} and exit code 0")
    return ran.stderr


def check_workers() -> None:
    """A run that loses a worker still ends well, so only its log tells.

    Listing the ways to place 13 queens takes long enough for a worker to start, or to be missed.
    """
    queens = "array q[13] (q1-q13); var (q1-q13)=[1,13];"
    queens += "".join(f"foreach(q, diff, {offset});" for offset in (0, 1, -1))
    with TemporaryDirectory() as folder:
        flags = ("--findallsolns", "--nthreads", "2", "--out", Path(folder, "queens.csv"))
        log = expect("SOLUTIONS_FOUND=73712", "-e", queens, *flags)
    if "worker ended early" in log or "of the 2 workers" in log:
        sys.exit("A worker could not start, or did not last")


def check_samples() -> None:
    expect("OBJECTIVE=9691.25", "samples/workshop.csv", "--nthreads", "2")
    expect("SOLUTIONS_FOUND=92", "samples/statements/queens.sas", "--findallsolns")
    house = "samples/schedules/house"
    tables = ("--actdata", f"{house}.act.csv", "--resdata", f"{house}.res.csv")
    expect("SOLUTION_STATUS=OPTIMAL", *tables, "--min-makespan")
    with TemporaryDirectory() as folder:
        for path in (Path(folder, "roster.xlsx"), Path(folder, "roster.sas7bdat")):
            expect("SOLUTION_STATUS=OPTIMAL", "samples/nurses.sas7bdat", "--out", path)
            expect("VERIFIED", "samples/nurses.sas7bdat", "--verify", path)


if __name__ == "__main__":
    expect("(compiled engine)", "--version")
    check_samples()
    check_workers()
