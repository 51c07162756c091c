"""Looks ahead from a data set's name, for values that a WHERE condition demands of its rows."""

from clp_cli.sas.syntax.tokens import END, NAME, STRING, Cursor, Token

_ENDS = (";", ")", "EXCEPT", "GROUP", "HAVING", "INTERSECT", "ORDER", "OUTER", "UNION")
#: With one of these outside parentheses, a part between two ANDs need not hold.
_LOOSENING = ("OR", "|", "!", "CASE")


def required_values(cursor: Cursor) -> dict[str, str]:
    """By variable, in upper case. The cursor is after the name. What is in doubt is left out."""
    if not _passes_where(cursor):
        return {}
    parts: list[list[Token]] = [[]]
    depth = 0
    while cursor.token.kind != END and (depth or not cursor.at(*_ENDS)):
        token = cursor.advance()
        depth += (token.key == "(") - (token.key == ")")
        if not depth and token.key in _LOOSENING:
            return {}
        if not depth and token.key in ("AND", "&"):
            parts.append([])
        else:
            parts[-1].append(token)
    while cursor.token.kind != END:
        if cursor.advance().key == ";" and cursor.at("WHERE"):
            return {}  # It may replace the one that was read.
    return dict(filter(None, map(_equality, parts)))


def _passes_where(cursor: Cursor) -> bool:
    if cursor.accept("("):
        while cursor.token.kind == NAME and not cursor.at("WHERE", "RENAME"):
            cursor.advance()
            cursor.accept("=")
        opens = all(cursor.accept(key) for key in ("WHERE", "=", "("))
        return opens and "RENAME" not in cursor.source.text[cursor.token.start :].upper()
    cursor.accept("AS", ";")
    if cursor.token.kind == NAME and cursor.peek().key == "WHERE":
        cursor.advance()
    return bool(cursor.accept("WHERE"))


def _equality(tokens: list[Token]) -> tuple[str, str] | None:
    """`name = 'text'`, with or without UPCASE on either side."""
    bare = [token for token in tokens if token.key not in ("UPCASE", "(", ")")]
    if len(bare) != 3 or (bare[0].kind, bare[2].kind) != (NAME, STRING):
        return None
    value = bare[2].text.rstrip(" ")
    is_raised = any(it.key == "UPCASE" and it.start > bare[1].start for it in tokens)
    return (
        (bare[0].key, value.upper() if is_raised else value) if bare[1].key in ("=", "EQ") else None
    )
