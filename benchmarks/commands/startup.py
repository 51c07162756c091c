"""The cost of starting `clp`."""

import sys
import tempfile
from pathlib import Path
from random import Random
from statistics import median

import click

from benchmarks.generators.puzzles import queens
from benchmarks.generators.selection import multidimensional_knapsack
from benchmarks.generators.statements import send_more_money
from benchmarks.processes import CLP, run_timed
from benchmarks.racing import describe_machine
from benchmarks.reporting import markdown_table
from benchmarks.writing import write_problem

_BASELINE = '`python -c "import click"`'


@click.command()
@click.option("--repeats", default=31, type=click.IntRange(1), help="Runs of each command.")
def command(repeats: int) -> None:
    """Time small runs against importing click."""
    problems = {
        "10-item knapsack, CSV": multidimensional_knapsack(Random(1), 3, 10, 0.5),
        "6 queens, CSV": queens(6),
        "SEND+MORE, `.sas` program": send_more_money(),
    }
    with tempfile.TemporaryDirectory() as folder:
        commands = {_BASELINE: [sys.executable, "-c", "import click"]}
        commands["`clp --version`"] = [*CLP, "--version"]
        for number, (label, problem) in enumerate(problems.items()):
            commands[label] = [*CLP, str(write_problem(problem, Path(folder), f"model{number}"))]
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
