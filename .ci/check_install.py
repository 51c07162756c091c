"""Tries an installed `clp` on any platform. Run it in the folder that holds samples/."""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory


def expect(text: str, *arguments: str | Path) -> None:
    # -P keeps a clone's own source from standing in for what was installed.
    command = [sys.executable, "-P", "-m", "clp_cli", *arguments]
    printed = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
    print(printed, end="")
    if text not in printed:
        sys.exit(f"Expected {text}")


expect("(compiled engine)", "--version")
expect("OBJECTIVE=9691.25", "samples/workshop.csv", "--nthreads", "2")
expect("SOLUTIONS_FOUND=92", "samples/statements/queens.sas", "--findallsolns")
house = "samples/schedules/house"
tables = ("--actdata", f"{house}.act.csv", "--resdata", f"{house}.res.csv")
expect("SOLUTION_STATUS=OPTIMAL", *tables, "--min-makespan")
with TemporaryDirectory() as folder:
    for name in ("roster.xlsx", "roster.sas7bdat"):
        expect("SOLUTION_STATUS=OPTIMAL", "samples/nurses.sas7bdat", "--out", Path(folder, name))
        expect("VERIFIED", "samples/nurses.sas7bdat", "--verify", Path(folder, name))
