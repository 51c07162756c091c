"""The grammar that INPUT and PUT share: files, variables and their styles, and pointer moves."""

import re
from collections.abc import Callable
from itertools import cycle
from typing import NamedTuple

from clp_cli.sas.data.files import TextFile
from clp_cli.sas.expressions.operators import constant
from clp_cli.sas.expressions.parser import Expressions
from clp_cli.sas.expressions.vector import Target
from clp_cli.sas.limits import MAX_TEXT_LENGTH
from clp_cli.sas.session import NO_SHELL
from clp_cli.sas.syntax.tokens import NAME, NUMBER, STRING


class Move(NamedTuple):
    #: "@" to a column, "+" by some columns, "/" to the next line.
    sign: str
    amount: Callable[[], float | None] = constant(0.0).evaluate


class Style(NamedTuple):
    #: Any of $ : & = ? that were written.
    marks: str = ""
    format: str = ""
    #: Counted from 0, the end left out.
    columns: range | None = None


class Field(NamedTuple):
    target: Target
    style: Style


Element = Move | Field | str
#: There are no pages, so this only ends a line that has been begun.
NEW_PAGE = Move("page")
#: `_ALL_`, which includes the variables that later statements name.
EVERYTHING = Move("all")


def read_file_name(parser: Expressions, *built_in: str) -> TextFile | None:
    """What follows INFILE or FILE. None for one of the words that name no file."""
    cursor, files, file = parser.cursor, parser.session.files, None
    if cursor.token.kind == STRING:
        file = TextFile(files.path(cursor.string()))
    elif not cursor.accept(*built_in):
        file = files.referenced(cursor.name("a quoted path").text)
    if cursor.at("PIPE"):
        raise cursor.error(f"A pipe is refused: {NO_SHELL}.")
    return file


def read_layout(parser: Expressions) -> tuple[list[Element], str]:
    """Reads through the semicolon. Also returns a trailing @ or @@."""
    cursor = parser.cursor
    elements: list[Element] = []
    hold = ""
    for token in cursor.until(";"):
        if cursor.at("@", "@@") and cursor.peek().key == ";":
            hold = cursor.advance().key
        elif cursor.accept("("):
            elements += _grouped(parser)
        elif cursor.accept("_PAGE_", "_BLANKPAGE_", "OVERPRINT"):
            elements += [Move("/") if token.key == "OVERPRINT" else NEW_PAGE]
        elif cursor.accept("_ALL_"):
            _style(parser)
            elements.append(EVERYTHING)
        elif token.kind == NAME:
            targets, style = parser.targets(), _style(parser)
            elements += [Field(it, style) for it in targets]
        elif element := _between_fields(parser):
            elements.append(element)
        else:
            raise cursor.expected("a variable, or one of the pointer controls @, + and /")
    return elements, hold


def _between_fields(parser: Expressions) -> Move | str | None:
    cursor = parser.cursor
    if cursor.accept("/"):
        return Move("/")
    if sign := cursor.accept("@", "+"):
        if cursor.token.kind == STRING:
            raise cursor.error("Moving the pointer to some text is not supported.")
        operand = (
            parser.value_of(parser.target()) if cursor.token.kind == NAME else parser.primary()
        )
        return Move(sign, parser.number(operand))
    times = 1
    if cursor.token.kind == NUMBER and cursor.peek().key == "*" and cursor.peek(2).kind == STRING:
        times = cursor.integer(1, MAX_TEXT_LENGTH)
        cursor.advance()
    return (cursor.string() or " ") * times if cursor.token.kind == STRING else None


def _style(parser: Expressions) -> Style:
    cursor, marks = parser.cursor, ""
    while not cursor.at_format() and (mark := cursor.accept("$", ":", "&", "=", "?", "??")):
        marks += mark
    if written := cursor.format():
        return Style(marks, written)
    if cursor.token.kind != NUMBER or cursor.peek().key == "*":
        return Style(marks)
    first = last = cursor.integer(1, MAX_TEXT_LENGTH)
    if cursor.accept("-"):
        last = cursor.integer(first, MAX_TEXT_LENGTH)
    decimals = cursor.advance().text if re.fullmatch(r"\.\d\d?", cursor.token.text) else ""
    return Style(marks, decimals and f"{last - first + 1}{decimals}", range(first - 1, last))


def _grouped(parser: Expressions) -> list[Element]:
    """`(a b c) ($8. +1 2*3.)`: the second list is gone through as often as it is needed."""
    cursor = parser.cursor
    targets = [it for _ in cursor.until(")") for it in parser.targets(prefixes=True)]
    cursor.expect("(")
    pattern: list[Move | str | Style] = []
    for token in cursor.members():
        if between := _between_fields(parser):
            pattern.append(between)
        else:
            times = 1
            if token.kind == NUMBER and cursor.peek().key == "*":
                times = cursor.integer(1, MAX_TEXT_LENGTH)
                cursor.advance()
            if (style := _style(parser)) == Style():
                raise cursor.expected("a format")
            pattern += [style] * times
    if not any(isinstance(part, Style) for part in pattern):
        pattern.append(Style())
    parts = cycle(pattern)
    elements: list[Element] = []
    for target in targets:
        while not isinstance(part := next(parts), Style):
            elements.append(part)
        elements.append(Field(target, part))
    return elements
