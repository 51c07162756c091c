"""What the steps of one command share."""

from collections.abc import Mapping
from typing import NamedTuple

from clp_cli.base.deadline import Deadline
from clp_cli.options import Options, fields_with
from clp_cli.report.log import Log
from clp_cli.report.output import Output
from clp_cli.tables.table import ReadOptions

_READING = fields_with("reading")


class Context(NamedTuple):
    log: Log
    deadline: Deadline
    output: Output
    #: How a program's step spells each option that it states, by field, such as "MAXSOLNS=".
    stated: Mapping[str, str] = {}
    #: Collects the reading options that a reader has looked at. A program has one for all steps.
    consulted: set[str] | None = None

    @classmethod
    def silent(cls) -> "Context":
        """Prints nothing and has no time limit of its own."""
        return cls(Log(), Deadline(), Output())

    def read_options(self, options: Options) -> ReadOptions:
        kind = ReadOptions
        if self.consulted is not None and any(getattr(options, it) is not None for it in _READING):
            kind = _recording_use(self.consulted)
        return kind(
            options.encoding,
            options.delimiter,
            options.decimal,
            options.sheet,
            note=self.log.note,
            warning=self.log.warning,
            poll=self.deadline.poll,
        )


def _recording_use(consulted: set[str]) -> type[ReadOptions]:
    """Options that record being looked at. Only a file's reader knows which ones it needs."""

    def watch(field: str) -> property:
        def get(options: ReadOptions) -> object:
            consulted.add(field)
            return options[ReadOptions._fields.index(field)]

        return property(get)

    return type("WatchedOptions", (ReadOptions,), {field: watch(field) for field in _READING})
