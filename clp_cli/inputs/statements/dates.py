"""A date in a statement."""

from datetime import datetime, timedelta

from clp_cli.base.dates import SAS_EPOCH, certain_date
from clp_cli.inputs.statements.cursor import Cursor, shown
from clp_cli.inputs.statements.lexer import STRING

#: As days since 1960, this is a date in the year 4697.
_MOST_DAYS = 10**6


def read_date(cursor: Cursor) -> datetime:
    """A date literal such as '01MAR2027'd, any date in quotes, or SAS's number for a day."""
    token = cursor.token
    if token.kind != STRING:
        days = cursor.integer("a date such as '01MAR2027'd", least=0)
        if days > _MOST_DAYS:
            raise cursor.semantic_error("expected a date such as '01MAR2027:06:00'dt", token)
        return SAS_EPOCH + timedelta(days)
    cursor.advance()
    if (
        cursor.token.key in ("D", "DT")
        and not cursor.source.text[cursor.token.offset - 1].isspace()
    ):
        cursor.advance()
    try:
        return certain_date(token.text)
    except ValueError as error:
        raise cursor.semantic_error(f"{shown(token)} {error}", token) from None
