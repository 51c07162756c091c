"""Time and memory to load a wide, sparse Constraint data set."""

import sys
import tempfile
from pathlib import Path
from random import Random

import click

from benchmarks.processes import run_timed
from benchmarks.racing import describe_machine
from benchmarks.reporting import markdown_table

_COLUMNS = 10_000
_FILLED_PER_ROW = 100
_KILL_AFTER = 600
#: The peak is read from /proc, since `getrusage` would count the parent's memory too.
_HARNESS = """
import sys, time
{imports}
start = time.perf_counter()
{work}
seconds = time.perf_counter() - start
peak = next(line.split()[1] for line in open("/proc/self/status") if line.startswith("VmHWM"))
print(seconds, int(peak) / 1024)
"""
_PANDAS = "`pandas.read_csv`"
#: What each one imports before the clock starts, and what is timed.
_TASKS = {
    _PANDAS: ("import pandas", "pandas.read_csv(sys.argv[1])"),
    "`clp`, file to model": (
        "from clp_cli.inputs import assembly, condata",
        "assembly.assemble(condata.read_condata(sys.argv[1], condata.ReadOptions()).condata)",
    ),
    "`clp`, whole run to a solution": (
        "",
        "from clp_cli.command.cli import run_command\n"
        "if run_command([sys.argv[1], '-q']): sys.exit(1)",
    ),
}


def _write_model(path: Path, rows: int, blank: str) -> None:
    """Capacities and demands over binary variables, each with room around one planted solution."""
    random = Random(1)
    planted = [random.random() < 0.3 for _ in range(_COLUMNS)]
    with path.open("w") as file:
        print("_ID_", *(f"x{at}" for at in range(_COLUMNS)), "_TYPE_,_RHS_", sep=",", file=file)
        print("binary", *[1] * _COLUMNS, "BINARY,", sep=",", file=file)
        for row in range(rows):
            cells, total = [blank] * _COLUMNS, 0
            for at in random.sample(range(_COLUMNS), _FILLED_PER_ROW):
                weight = random.randint(1, 99)
                cells[at] = str(weight)
                total += weight * planted[at]
            relation = f"LE,{total * 2}" if row % 2 else f"GE,{total // 4}"
            file.write(f"row{row},{','.join(cells)},{relation}\n")


def _measure(task: str, path: Path, repeats: int) -> list[str]:
    imports, work = _TASKS[task]
    script = _HARNESS.format(imports=imports, work=work)
    figures = []
    for _ in range(repeats):
        run = run_timed([sys.executable, "-c", script, str(path)], _KILL_AFTER)
        if run.exit_code:
            raise click.ClickException(f"{task} failed: {run.complaint()}")
        figures.append(tuple(map(float, run.output.split()[-2:])))
    seconds, mebibytes = sorted(figures)[repeats // 2]
    return [f"{seconds:.2f}", f"{mebibytes:.0f}"]


@click.command()
@click.option("--rows", default=2_000, type=click.IntRange(1), help="Rows of the smaller table.")
@click.option("--repeats", default=3, type=click.IntRange(1), help="Runs of each measurement.")
def command(rows: int, repeats: int) -> None:
    """Load a CSV of 10,000 columns, 1% filled, beside pandas; then one of ten times the rows."""
    ours = [task for task in _TASKS if task != _PANDAS]
    tables = [(rows, "", [_PANDAS, *ours]), (rows, "0", [_PANDAS, ours[0]]), (10 * rows, "", ours)]
    lines = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.csv")
        for count, blank, tasks in tables:
            _write_model(path, count, blank)
            for task in tasks:
                lines.append([task, f"{count:,}", blank or "empty", *_measure(task, path, repeats)])
    click.echo(f"Median of {repeats} runs, on a {describe_machine()}.\n")
    click.echo(markdown_table(["Task", "Rows", "Other cells", "Seconds", "Peak MiB"], lines))
