"""Tables and plots from saved results."""

from pathlib import Path

import click

from benchmarks import options
from benchmarks.judging import cross_check
from benchmarks.plotting import draw
from benchmarks.racing import Race, load_race
from benchmarks.reporting import gap_report, quality_report, speed_report


def _joined(first: Race, second: Race) -> Race:
    if first.method.limit != second.method.limit or first.method.clock != second.method.clock:
        raise click.ClickException("These races differ in their limit or their clock.")
    earlier = first.by_model()
    results = [
        result
        for model, row in second.by_model().items()
        if model in earlier
        for result in cross_check(
            list({**earlier[model], **row}.values()), "", is_rounded=model in second.published
        )
    ]
    if not results:
        raise click.ClickException("These races have no model in common.")
    return second._replace(versions={**first.versions, **second.versions}, results=results)


@click.command()
@click.argument(
    "files", nargs=-1, required=True, type=click.Path(exists=True, dir_okay=False, path_type=Path)
)
@click.option("--quality", is_flag=True, help="Compare solutions rather than times.")
@options.plot
def command(files: tuple[Path, ...], quality: bool, plot: Path | None) -> None:
    """Print results kept with --save.

    Several FILES are joined on the models they share, and a solver's last results count. So the
    peers need not run again after each change to clp.
    """
    race = load_race(files[0])
    for path in files[1:]:
        race = _joined(race, load_race(path))
    report = quality_report if quality else gap_report if race.published else speed_report
    click.echo(report(race))
    if plot:
        draw(race, plot)
