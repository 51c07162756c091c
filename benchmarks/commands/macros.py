"""How the time of a macro-generated model grows with its size."""

import tempfile
from pathlib import Path
from statistics import median

import click

from benchmarks.processes import CLP, run_timed
from benchmarks.racing import describe_machine
from benchmarks.reporting import markdown_table

#: Each row is different, and has two variables, so that none is merged or becomes a bound.
_PROGRAM = """\
%macro row(i, j);
   %if %eval(&i + &j) / 2 * 2 = &i + &j %then %do;
      lincon x&i + x&j <= %eval(5 + &i / 100);
   %end;
   %else %do;
      lincon 2*x&i + x&j >= 1;
   %end;
%mend;

%macro model(rows);
   %local i j;
   proc clp out=answer;
      var (x1-x%eval(&rows / 10 + 10)) = [0, 9];
      %do i = 1 %to &rows / 10;
         %do j = &i + 1 %to &i + 10;
            %row(&i, &j)
         %end;
      %end;
   run;
%mend;
%model(&sysparm)
"""
_MODES = {"Expand and read (`--nosolve`)": ["--nosolve"], "Expand, read and solve": []}


@click.command()
@click.option("--repeats", default=3, type=click.IntRange(1), help="Runs of each size.")
@click.option("--rows", default=10_000, type=click.IntRange(10), help="The smaller size.")
def command(repeats: int, rows: int) -> None:
    """Time a macro that writes some constraints, and ten times as many."""
    sizes = rows, 10 * rows
    table = []
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder, "rows.sas")
        program.write_text(_PROGRAM)
        for mode, flags in _MODES.items():
            arguments = [*CLP, str(program), *flags, "--sysparm"]
            _seconds([*arguments, "10"])
            small, large = (
                median(_seconds([*arguments, str(size)]) for _ in range(repeats)) for size in sizes
            )
            table.append([mode, f"{small:.2f}", f"{large:.2f}", f"{large / small:.1f}"])
    click.echo(f"Seconds, median of {repeats} runs, on a {describe_machine()}.\n")
    headings = [f"{size:,} constraints" for size in sizes]
    click.echo(markdown_table(["Run", *headings, "Ratio"], table))


def _seconds(arguments: list[str]) -> float:
    run = run_timed(arguments, 300)
    if run.exit_code:
        raise click.ClickException(f"clp failed: {run.complaint()}")
    return run.seconds
