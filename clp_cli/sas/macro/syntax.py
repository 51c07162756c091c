"""The parsed form of macro text. A macro's body is parsed once, however often it runs."""

from typing import NamedTuple

from clp_cli.sas.syntax.origins import DataLines, Place


class Reference(NamedTuple):
    """`&name` or `&name.`"""

    name: str
    written: str
    place: Place


class Text(NamedTuple):
    """Plain text and references. It never runs past a semicolon, where a step might end."""

    parts: tuple[str | Reference, ...]
    place: Place


class Gap(NamedTuple):
    """Blanks around a macro statement. They part words, but never start or end a macro's text."""

    text: str
    place: Place


class Indirect(NamedTuple):
    """`&&x&i`, which is scanned until no ampersand pair is left."""

    parts: tuple["str | Invocation", ...]
    place: Place


class Invocation(NamedTuple):
    """A call of a macro or of a macro function."""

    name: str
    #: References that complete the name, as in `%step&i`.
    name_tail: "Block"
    #: What stands between the parentheses, parsed and as written.
    arguments: "Block | None"
    written: str
    in_quotes: bool
    place: Place


class Command(NamedTuple):
    """A statement that is a keyword and text, such as %LET, %PUT or %GOTO."""

    keyword: str
    text: "Block"
    place: Place


class Label(NamedTuple):
    name: str
    place: Place


class If(NamedTuple):
    condition: "Block"
    then: "Block"
    otherwise: "Block"
    place: Place


class Count(NamedTuple):
    """`%do name = first %to last %by step`"""

    name: "Block"
    first: "Block"
    last: "Block"
    step: "Block"
    body: "Block"
    place: Place


class Repeat(NamedTuple):
    """`%do %while` or `%do %until`"""

    until: bool
    condition: "Block"
    body: "Block"
    place: Place


class Group(NamedTuple):
    body: "Block"
    place: Place


class Macro(NamedTuple):
    name: str
    #: Each parameter's default, None for a positional one. None in all if there is no list.
    parameters: "dict[str, Block | None] | None"
    options: frozenset[str]
    #: What parts the values after the IN operator; empty if the macro does not say.
    in_delimiter: str
    body: "Block"
    place: Place


Node = (
    Text
    | Gap
    | Indirect
    | Invocation
    | Command
    | Label
    | If
    | Count
    | Repeat
    | Group
    | Macro
    | DataLines
)
Block = tuple[Node, ...]
