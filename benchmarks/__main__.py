"""Finds the subcommands in `benchmarks/commands/`."""

import importlib
import pkgutil

import click

from benchmarks import commands


class _Subcommands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [module.name.replace("_", "-") for module in pkgutil.iter_modules(commands.__path__)]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        module = importlib.import_module(f"{commands.__name__}.{cmd_name.replace('-', '_')}")
        command: click.Command = module.command
        return command


@click.group(cls=_Subcommands, context_settings={"show_default": True})
def main() -> None:
    """Measure clp, alone and beside other solvers. docs/benchmarks.md explains the methods."""


if __name__ == "__main__":
    main(prog_name="python -m benchmarks")
