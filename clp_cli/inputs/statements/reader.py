"""Finds the statements in a text. They are parsed later, once every variable is known."""

from collections.abc import Iterator, Sequence

from clp_cli.base.deadline import Poll, never_stop
from clp_cli.inputs.statements.cursor import shown, suggestion
from clp_cli.inputs.statements.keywords import KEYWORDS, PRESENTATION
from clp_cli.inputs.statements.lexer import NAME, statement_spans, tokens
from clp_cli.inputs.statements.source import Source, Statement

_FRAME = frozenset({"PROC", "RUN", "QUIT"})


def read_statements(source: Source, poll: Poll = never_stop) -> Iterator[Statement]:
    """Every statement of the text, PROC, RUN and QUIT among them."""
    for start, end, is_run in statement_spans(source, poll, runs=True):
        word = next(tokens(source.text, start, end, poll))
        keyword = KEYWORDS.get(word.key, word.key)
        if not (keyword in KEYWORDS or keyword in _FRAME or keyword in PRESENTATION):
            hint = suggestion(word.text, KEYWORDS) if word.kind == NAME else ""
            if word.key in ("%", "&"):
                hint = "; macros work only in a .sas program, and must be defined before use"
            raise source.syntax_error(start, f"{shown(word)} begins no PROC CLP statement{hint}")
        yield Statement(keyword, source, start, start + len(word.text), end, is_run)


def command_line_statements(
    var: Sequence[str], lincon: Sequence[str], statements: Sequence[str], poll: Poll = never_stop
) -> list[Statement]:
    """The statements given by --var, --lincon and -e, in that order."""
    found = [_bare_statement("VARIABLE", source, poll) for source in _sources("--var", var)]
    found += [_bare_statement("LINCON", source, poll) for source in _sources("--lincon", lincon)]
    for source in _sources("-e", statements):
        for statement in read_statements(source, poll):
            if statement.keyword == "PROC":
                raise source.syntax_error(
                    statement.start,
                    "-e takes the statements inside a step; give the PROC options as flags, "
                    "or put the whole step in a .sas file",
                )
            if statement.keyword in _FRAME:
                require_bare(statement)
            else:
                found.append(statement)
    return found


def require_bare(statement: Statement) -> None:
    """RUN and QUIT take nothing, so text after them would be dropped unread."""
    token = next(tokens(statement.source.text, statement.body, statement.end, never_stop))
    if token.text:
        message = f"expected ';' after {statement.keyword}, found {shown(token)}"
        raise statement.source.syntax_error(token.offset, message)


def _sources(flag: str, texts: Sequence[str]) -> list[Source]:
    if len(texts) == 1:
        return [Source(texts[0], flag)]
    return [Source(text, f"{flag} #{number}") for number, text in enumerate(texts, 1)]


def _bare_statement(keyword: str, source: Source, poll: Poll) -> Statement:
    """A statement written without its keyword. It may end in a semicolon."""
    spans = list(statement_spans(source, poll)) or [(0, len(source.text), False)]
    if len(spans) > 1:
        message = "this flag takes one statement's text; repeat the flag, or use -e"
        raise source.syntax_error(spans[1][0], message)
    return Statement(keyword, source, 0, 0, spans[0][1])
