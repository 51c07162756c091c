"""Writes a generated set to a folder."""

from pathlib import Path

import click

from benchmarks import options
from benchmarks.folders import generate
from benchmarks.generators.sets import SETS


@click.command()
@click.argument("name", type=click.Choice(list(SETS)))
@click.argument("folder", type=click.Path(file_okay=False, writable=True, path_type=Path))
@options.models
@options.seed
def command(name: str, folder: Path, models: list[str], seed: int) -> None:
    """Write a generated set of models to FOLDER."""
    generate(name, folder, seed, models)
