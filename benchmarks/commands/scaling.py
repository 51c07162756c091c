"""Time and memory from a large file to the start of the search."""

import re
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from random import Random

import click

from benchmarks.processes import CLP, clean_environment
from benchmarks.racing import describe_machine
from benchmarks.reporting import markdown_table

_KILL_AFTER = 600
_LONG_ROWS = 20
_MODEL = r"The model has"
_SEARCH = r"s\] (Probing|A solution|Solution)"
_HIGHS = """
import sys, highspy
solver = highspy.Highs()
solver.setOptionValue("output_flag", False)
solver.readModel(sys.argv[1])
print("The model has", solver.getNumNz(), file=sys.stderr, flush=True)
sys.stdin.read()
"""

#: Pairs of a variable and its coefficient; "L" or "G"; and the right-hand side.
_Row = tuple[list[tuple[int, int]], str, int]


def _rows(nonzeros: int, width: int, is_long: bool) -> Iterator[_Row]:
    """Capacities and demands over binary variables, which one planted solution satisfies."""
    random = Random(1)
    planted = [random.random() < 0.4 for _ in range(width)]
    while nonzeros > 0:
        length = 10 * width // _LONG_ROWS if is_long else random.randint(5, 10)
        terms = [(at, random.randint(1, 99)) for at in random.sample(range(width), length)]
        total = sum(weight for at, weight in terms if planted[at])
        yield (terms, "L", total + 50) if random.random() < 0.5 else (terms, "G", total // 2)
        nonzeros -= length


def write_models(folder: Path, nonzeros: int, is_long: bool) -> tuple[Path, Path]:
    """One model as MPS and as statements, with a variable for every ten nonzeros."""
    width = nonzeros // 10
    costs = Random(2).choices(range(1, 100), k=width)
    columns = [[f"    x{at:<8} cost      {cost}\n"] for at, cost in enumerate(costs)]
    kinds, sides = [], []
    mps, program = folder / "model.mps", folder / "model.sas"
    with program.open("w") as file:
        file.write(f"proc clp;\nvar (x0-x{width - 1}) = [0, 1];\n")
        file.write(f"minimize {' + '.join(f'{cost}*x{at}' for at, cost in enumerate(costs))};\n")
        for row, (terms, kind, side) in enumerate(_rows(nonzeros, width, is_long)):
            total = " + ".join(f"{weight}*x{at}" for at, weight in terms)
            file.write(f"lincon {total} {'<=' if kind == 'L' else '>='} {side};\n")
            kinds.append(f" {kind}  r{row}\n")
            sides.append(f"    rhs       r{row:<8} {side}\n")
            for at, weight in terms:
                columns[at].append(f"    x{at:<8} r{row:<8} {weight}\n")
        file.write("run;\n")
    with mps.open("w") as file:
        file.writelines(["NAME\nROWS\n N  cost\n", *kinds, "COLUMNS\n"])
        file.writelines(map("".join, columns))
        file.writelines(["RHS\n", *sides, "BOUNDS\n"])
        file.writelines(f" BV bound     x{at}\n" for at in range(width))
        file.write("ENDATA\n")
    return mps, program


def _milestones(command: Sequence[str], patterns: Sequence[str], folder: str) -> list[str]:
    """Seconds and peak MiB when the log first matches each pattern. Then the process is killed."""
    figures: list[str] = []
    line = ""
    start = time.perf_counter()
    with subprocess.Popen(
        command,
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        cwd=folder,
        env={**clean_environment(), "OPENBLAS_NUM_THREADS": "1"},
        text=True,
    ) as process:
        timer = threading.Timer(_KILL_AFTER, process.kill)
        timer.start()
        try:
            for line in process.stderr or ():
                if line.startswith("ERROR"):
                    break
                if re.search(patterns[len(figures) // 2], line):
                    status = Path(f"/proc/{process.pid}/status").read_text()
                    peak = re.search(r"VmHWM:\s*(\d+)", status)
                    figures.append(f"{time.perf_counter() - start:.2f}")
                    figures.append(f"{int(peak[1]) / 1024:.0f}" if peak else "")
                    if len(figures) == 2 * len(patterns):
                        return figures
        finally:
            timer.cancel()
            process.kill()
    click.echo(f"A run ended early: {line.strip()}", err=True)
    return figures + ["failed", ""] * (len(patterns) - len(figures) // 2)


@click.command()
@click.option(
    "--nonzeros",
    default=(100_000, 1_000_000),
    multiple=True,
    type=click.IntRange(1000),
    help="A size to try, such as 10000000. Repeatable.",
)
@click.option("--long-rows", is_flag=True, help=f"{_LONG_ROWS} rows, not rows of 5 to 10 terms.")
def command(nonzeros: Sequence[int], long_rows: bool) -> None:
    """Take a generated model from MPS and from statements to the search, beside HiGHS's reader.

    The search has started at the first probe or solution that --showprogress logs. Linux only.
    """
    lines = []
    with tempfile.TemporaryDirectory() as folder:
        for size in nonzeros:
            mps, program = write_models(Path(folder), size, long_rows)
            for reader, path in (("`clp`, MPS", mps), ("`clp`, statements", program)):
                run = [*CLP, str(path), "--showprogress"]
                lines.append([reader, f"{size:,}", *_milestones(run, (_MODEL, _SEARCH), folder)])
            figures = _milestones([sys.executable, "-c", _HIGHS, str(mps)], (_MODEL,), folder)
            lines.append(["HiGHS, MPS", f"{size:,}", *figures, "", ""])
    click.echo(f"From the start of the process, one run, on a {describe_machine()}.\n")
    header = ["Reader", "Nonzeros", "Model, s", "Peak MiB", "Search, s", "Peak MiB"]
    click.echo(markdown_table(header, lines))
