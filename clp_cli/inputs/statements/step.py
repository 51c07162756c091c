"""A whole step: the PROC CLP statement with its options, and the statements after it."""

from collections.abc import Callable, Collection
from typing import Any, NamedTuple

from clp_cli.base.numerals import NO_BOUND
from clp_cli.inputs.domains import why_unreachable
from clp_cli.inputs.statements.cursor import Cursor, shown
from clp_cli.inputs.statements.dates import read_date
from clp_cli.inputs.statements.declarations import interval
from clp_cli.inputs.statements.keywords import KEYWORDS
from clp_cli.inputs.statements.lexer import NAME, STRING
from clp_cli.inputs.statements.reader import read_statements, require_bare
from clp_cli.inputs.statements.source import Poll, Source, Statement, never_stop
from clp_cli.model import Number
from clp_cli.options import INTERVALS, misspelt
from clp_cli.solver.interface import VALUE_SELECTIONS, VARIABLE_SELECTIONS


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
    token, word = cursor.token, _keyword(cursor, _ALL_OPTIONS, "a PROC CLP option")
    if word == "SCHEDDATA":
        raise cursor.syntax_error(
            "SCHEDDATA= belongs to SAS/OR 9.2, whose data sets have other layouts. Write "
            "SCHEDULE=, give each _ALIGNDATE_ an _ALIGNTYPE_, and expect DURATION in place of DUR "
            "and a row for each resource in place of a column",
            token,
        )
    if word in _SWITCHES:
        field, value = _SWITCHES[word]
        step.options[field] = value
        if cursor.at("="):
            raise cursor.syntax_error(f"{word} takes no value")
    elif word == "EVALVARSEL":
        field = "evalvarsel"
        step.options[field] = _strategies(cursor)
    elif word in _DATA_SETS:
        cursor.expect("=")
        field = _DATA_SETS[word]
        step.data_sets[field] = _data_set(cursor)
    else:
        cursor.expect("=")
        field, read = _VALUES[word]
        step.options[field] = read(cursor)
    step.spellings[field] = f"{word}=" if word in _DATA_SETS or word in _VALUES else word


def _keyword(cursor: Cursor, choices: Collection[str], what: str) -> str:
    token = cursor.token
    if token.kind != NAME or token.key in choices or token.key in KEYWORDS:
        return cursor.keyword(choices, what)
    meant = misspelt(token.text, choices)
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


def _choice(choices: tuple[str, ...], what: str) -> Callable[[Cursor], str]:
    keywords = [choice.upper() for choice in choices]
    return lambda cursor: _keyword(cursor, keywords, what).lower()


_strategy = _choice(VARIABLE_SELECTIONS, "a variable selection strategy")


def _strategies(cursor: Cursor) -> tuple[str, ...]:
    if not cursor.accept("="):
        return ()
    if cursor.accept("("):
        return tuple(dict.fromkeys(_strategy(cursor) for _ in cursor.members()))
    return () if cursor.at_end or cursor.token.key in _ALL_OPTIONS else (_strategy(cursor),)


def _domain(cursor: Cursor) -> tuple[Number | None, Number | None]:
    token = cursor.token
    lower, upper = interval(cursor)
    if problem := why_unreachable(lower, "LOWERBD") or why_unreachable(upper, "UPPERBD"):
        raise cursor.semantic_error(problem, token)
    lower, upper = lower or 0, NO_BOUND if upper is None else upper
    return None if lower <= -NO_BOUND else lower, None if upper >= NO_BOUND else upper


def _positive(cursor: Cursor) -> Number:
    token = cursor.token
    value = cursor.number()
    if value <= 0:
        raise cursor.semantic_error("expected a number above 0", token)
    return value


def _zero_or_one(cursor: Cursor) -> bool:
    token = cursor.token
    value = cursor.number("0 or 1")
    if value not in (0, 1):
        raise cursor.semantic_error("expected 0 or 1", token)
    return value == 1


def _count(least: int) -> Callable[[Cursor], int]:
    return lambda cursor: cursor.integer(least=least)


_SWITCHES = {
    **dict.fromkeys(("FINDALLSOLNS", "ALLSOLNS", "FINDALL", "FAS"), ("findallsolns", True)),
    "PREPROCESS": ("preprocess", True),
    "NOPREPROCESS": ("preprocess", False),
    "SHOWPROGRESS": ("showprogress", True),
    "DECRMAXTIME": ("decrmaxtime", True),
    "MINMAKESPAN": ("min_makespan", True),
    "MINTARDINESS": ("min_tardiness", True),
}
_DATA_SETS = {
    **dict.fromkeys(("CONDATA", "DATA"), "condata"),
    "OUT": "out",
    **dict.fromkeys(("ACTDATA", "ACTIVITY"), "actdata"),
    **dict.fromkeys(("RESDATA", "RESIN"), "resdata"),
    "CALDATA": "caldata",
    "SETUPDATA": "setupdata",
    **dict.fromkeys(("SCHEDULE", "SCHEDOUT"), "schedule"),
    "SCHEDTIME": "schedtime",
    "SCHEDRES": "schedres",
}
_VALUES: dict[str, tuple[str, Callable[[Cursor], object]]] = {
    **dict.fromkeys(("DOMAIN", "DOM"), ("domain", _domain)),
    **dict.fromkeys(("MAXSOLNS", "SOLNS"), ("maxsolns", _count(1))),
    "MAXTIME": ("maxtime", lambda cursor: float(min(_positive(cursor), NO_BOUND))),
    "TIMETYPE": ("timetype", _choice(("cpu", "real"), "a clock")),
    "USECONDATAVARS": ("usecondatavars", _zero_or_one),
    "VARSELECT": ("varselect", _strategy),
    "VARASSIGN": ("varassign", _choice(VALUE_SELECTIONS, "a value selection strategy")),
    **dict.fromkeys(("DM", "DEM"), ("dm", _positive)),
    "DPR": ("dpr", _count(1)),
    "RESTARTS": ("restarts", _count(0)),
    "STARTDATE": ("start_date", read_date),
    "INTERVAL": ("interval", _choice(INTERVALS, "a unit of time")),
    "SEED": ("seed", _count(0)),
    "NTHREADS": ("nthreads", _count(1)),
}
_ALL_OPTIONS = frozenset({*_SWITCHES, *_DATA_SETS, *_VALUES, "EVALVARSEL", "SCHEDDATA"})
