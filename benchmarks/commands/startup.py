"""The cost of starting `clp`."""

import sys
import tempfile
from pathlib import Path
from random import Random
from statistics import median

import click

from benchmarks.generators.sets import TINY
from benchmarks.processes import CLP, run_timed
from benchmarks.racing import describe_machine
from benchmarks.reporting import markdown_table
from benchmarks.writing import write_problem

_BASELINE = '`python -c "import click"`'


@click.command()
@click.option("--repeats", default=31, type=click.IntRange(1), help="Runs of each command.")
def command(repeats: int) -> None:
    """Time small runs against importing click."""
    with tempfile.TemporaryDirectory() as folder:
        commands = {_BASELINE: [sys.executable, "-c", "import click"]}
        commands["`clp --version`"] = [*CLP, "--version"]
        for entry in TINY:
            path = write_problem(entry.make(Random(1)), Path(folder), entry.name)
            commands[f"`clp {path.name}`"] = [*CLP, str(path)]
        times: dict[str, list[float]] = {label: [] for label in commands}
        # Taking turns spreads any drift in the machine's speed over all the commands.
        for _ in range(repeats + 1):
            for label, arguments in commands.items():
                run = run_timed(arguments, 60)
                if run.exit_code:
                    raise click.ClickException(f"{label} failed: {run.complaint()}")
                times[label].append(run.seconds)
    medians = {label: median(seconds[1:]) for label, seconds in times.items()}
    rows = [
        [label, f"{seconds * 1000:.1f}", f"{seconds / medians[_BASELINE]:.2f}"]
        for label, seconds in medians.items()
    ]
    click.echo(f"Median of {repeats} runs after one to warm up, on a {describe_machine()}.\n")
    click.echo(markdown_table(["Run", "Milliseconds", "Ratio"], rows))
