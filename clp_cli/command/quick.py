"""Reads a well-formed command line without click, whose import outlasts a small model's solve.

Anything else, every mistake and `--help` included, is left to `command.usage`.
"""

from collections.abc import Sequence
from typing import Any

from clp_cli.command.flags import BARE_FORMS, FLAGS

#: The value of each flag that was given, by field, and FILE under "file".
Given = dict[str, Any]


def parse_quickly(arguments: Sequence[str]) -> Given | None:
    flags = {name: flag for flag in FLAGS for name in f"{flag.names} {flag.opposites}".split()}
    given: Given = {}
    rest = iter(arguments)
    for argument in rest:
        if argument and (argument == "-" or not argument.startswith("-")) and "file" not in given:
            given["file"] = argument
            continue
        name, equals, text = BARE_FORMS.get(argument, argument).partition("=")
        flag = flags.get(name)
        if flag is None or (equals and not (flag.metavar and name.startswith("--"))):
            return None
        if not flag.metavar:
            given[flag.field] = name not in flag.opposites.split()
            continue
        try:
            value = flag.convert(text if equals else next(rest))
        except (ValueError, StopIteration):
            return None
        given[flag.field] = (*given.get(flag.field, ()), value) if flag.repeatable else value
    return given
