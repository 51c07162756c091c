"""A whole step: the PROC CLP statement with its options, and the statements after it."""

from collections.abc import Collection
from typing import Any, NamedTuple

from clp_cli.base.deadline import Poll, never_stop
from clp_cli.inputs.domains import why_unreachable
from clp_cli.inputs.statements.cursor import Cursor, shown
from clp_cli.inputs.statements.dates import read_date
from clp_cli.inputs.statements.declarations import interval
from clp_cli.inputs.statements.keywords import KEYWORDS
from clp_cli.inputs.statements.lexer import NAME, STRING
from clp_cli.inputs.statements.reader import read_statements, require_bare
from clp_cli.inputs.statements.source import Source, Statement
from clp_cli.options import TABLE, fields_with, kinds
from clp_cli.options.kinds import Kind

#: A PROC CLP option is spelt as its flag, without the hyphens.
_OPTIONS = {
    flag.replace("-", "").upper(): (flag, TABLE[field])
    for field in fields_with("proc")
    for flag in TABLE[field].spellings
}


class DataSetName(NamedTuple):
    """`library.name(options)` or `'path'(options)`, not yet looked up."""

    #: Empty when none is named.
    library: str
    name: str
    path: str | None
    #: The text between the parentheses.
    options: str
    offset: int
    options_offset: int


class Step(NamedTuple):
    #: The options that were written, by their names in `Options`.
    options: dict[str, Any]
    #: The data sets that were named, by their names in `Options`.
    data_sets: dict[str, DataSetName]
    statements: list[Statement]
    #: How each of those options and data sets was written, such as "MAXSOLNS=".
    spellings: dict[str, str]

    @property
    def declares_variables(self) -> bool:
        return any(statement.keyword == "VARIABLE" for statement in self.statements)


def parse_step(source: Source, poll: Poll = never_stop) -> Step:
    """Reads from `proc clp` to an optional `run;` or `quit;`."""
    found = read_statements(source, poll)
    head = next(found, None)
    if head is None or head.keyword != "PROC":
        raise source.syntax_error(head.start if head else 0, "expected PROC CLP")
    cursor = Cursor(head, poll)
    cursor.expect("CLP")
    step = Step({}, {}, [], {})
    while not cursor.at_end:
        _read_option(cursor, step)
    ended = False
    for statement in found:
        if statement.keyword in ("RUN", "QUIT"):
            require_bare(statement)
            ended = True
        elif ended or statement.keyword == "PROC":
            raise source.syntax_error(statement.start, "this is outside the PROC CLP step")
        else:
            step.statements.append(statement)
    return step


def _read_option(cursor: Cursor, step: Step) -> None:
    """As in SAS, an option that is given twice keeps its last value."""
    token, word = cursor.token, _keyword(cursor, _OPTIONS, "a PROC CLP option")
    if word == "SCHEDDATA":
        raise cursor.syntax_error(
            "SCHEDDATA= belongs to SAS/OR 9.2, whose data sets have other layouts. Write "
            "SCHEDULE=, give each _ALIGNDATE_ an _ALIGNTYPE_, and expect DURATION in place of DUR "
            "and a row for each resource in place of a column",
            token,
        )
    flag, option = _OPTIONS[word]
    field, kind = option.field, option.kind
    step.spellings[field] = word if kind.form in ("switch", "rules") else f"{word}="
    if kind.form == "switch":
        step.options[field] = flag != option.opposite
        if cursor.at("="):
            raise cursor.syntax_error(f"{word} takes no value")
    elif kind.form == "rules":
        step.options[field] = _rules(cursor, kind)
    else:
        cursor.expect("=")
        if kind in (kinds.SOURCE, kinds.FILE):
            step.data_sets[field] = _data_set(cursor)
        else:
            step.options[field] = _value(cursor, kind, f"a value of {word}=")


def _value(cursor: Cursor, kind: Kind[object], what: str) -> object:
    token = cursor.token
    given: object
    if kind.form == "domain":
        return _domain(cursor)
    if kind.form == "date":
        return read_date(cursor)
    if kind.form in ("choice", "rules"):
        return _keyword(cursor, [choice.upper() for choice in kind.choices], what).lower()
    if kind.form in ("integer", "number"):
        given = cursor.integer() if kind.form == "integer" else cursor.number()
    else:
        given = (cursor.advance() if token.kind == STRING else cursor.name(what)).text
    try:
        return kind.convert(given)
    except ValueError as error:
        raise cursor.semantic_error(str(error), token) from None


def _keyword(cursor: Cursor, choices: Collection[str], what: str) -> str:
    token = cursor.token
    if token.kind != NAME or token.key in choices or token.key in KEYWORDS:
        return cursor.keyword(choices, what)
    meant = kinds.misspelt(token.text, choices)
    hint = f"did you mean {meant}?" if meant else f"choose from {', '.join(sorted(choices))}"
    raise cursor.syntax_error(f"{shown(token)} is not {what}; {hint}")


def _data_set(cursor: Cursor) -> DataSetName:
    first, library, name, path = cursor.token, "", "", None
    if first.kind == STRING:
        path = cursor.advance().text
    else:
        name = cursor.name("a data set's name or a quoted path").text
        if cursor.accept("."):
            library, name = name, cursor.name("a data set's name").text
    if not cursor.at("("):
        return DataSetName(library, name, path, "", first.offset, first.offset)
    opening = last = cursor.advance()
    depth = 1
    while depth:
        if cursor.at_end:
            raise cursor.syntax_error("this parenthesis is never closed", opening)
        last = cursor.advance()
        depth += (last.key == "(") - (last.key == ")")
    start = opening.offset + 1
    options = cursor.source.text[start : last.offset]
    return DataSetName(library, name, path, options, first.offset, start)


def _rules(cursor: Cursor, kind: Kind[object]) -> tuple[object, ...]:
    """An empty tuple stands for all of them."""
    what = "a variable selection strategy"
    has_value = cursor.accept("=") and not cursor.at_end and cursor.token.key not in _OPTIONS
    if not has_value or cursor.accept("ALL"):
        return ()
    if cursor.accept("("):
        return tuple(dict.fromkeys(_value(cursor, kind, what) for _ in cursor.members()))
    return (_value(cursor, kind, what),)


def _domain(cursor: Cursor) -> kinds.Domain:
    token = cursor.token
    lower, upper = interval(cursor)
    if problem := why_unreachable(lower, "LOWERBD") or why_unreachable(upper, "UPPERBD"):
        raise cursor.semantic_error(problem, token)
    return kinds.domain_between(lower, upper)
