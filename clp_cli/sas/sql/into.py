"""INTO, which puts a query's values into macro variables."""

from collections.abc import Sequence
from typing import NamedTuple

from clp_cli.sas.builtins.formats import best, parse_format, suited
from clp_cli.sas.builtins.values import Value
from clp_cli.sas.data.datasets import DataSet, Variable, polled
from clp_cli.sas.data.symbols import variable_name
from clp_cli.sas.limits import MAX_ROWS
from clp_cli.sas.session import Session
from clp_cli.sas.syntax.namelists import Numbered, numbered
from clp_cli.sas.syntax.tokens import Cursor, Token

#: SAS writes a number that has no format in this many characters.
_NUMBER_WIDTH = 8


class Target(NamedTuple):
    name: str
    trims: bool
    #: The range that starts at `name`. It may be vast, since only the rows set its variables.
    span: Numbered | None = None
    separator: str | None = None

    def wanted(self, rows: int) -> int:
        """How many of a query's rows it takes."""
        if self.span:
            return len(self.span.numbers[:rows])
        return min(rows, 1) if self.separator is None else rows


def read_target(cursor: Cursor) -> Target:
    cursor.expect(":")
    first = cursor.name("a macro variable's name")
    target = Target(variable_name(first.text), trims=True)
    if cursor.accept("-", "THROUGH", "THRU"):
        target = target._replace(span=_read_span(cursor, first))
    elif cursor.accept("SEPARATED"):
        cursor.expect("BY")
        target = target._replace(separator=cursor.string())
    else:
        target = target._replace(trims=False)
    word = cursor.accept("TRIMMED", "NOTRIM")
    return target._replace(trims=word == "TRIMMED") if word else target


def _read_span(cursor: Cursor, first: Token) -> Numbered:
    if cursor.accept(":"):
        return numbered(cursor, first, cursor.name("a macro variable's name"))
    if not first.text[-1].isdigit():
        raise cursor.error("A range must start with a name that ends in a number.", first)
    span = numbered(cursor, first, first)
    return span._replace(numbers=range(span.numbers.start, span.numbers.start + MAX_ROWS))


def store(targets: Sequence[Target], data: DataSet, place: str, session: Session) -> int:
    """Returns the number of rows that were used. With none, no macro variable changes."""
    if len(targets) != len(data.variables):
        fewer = "macro variables" if len(targets) < len(data.variables) else "columns"
        session.warn_once(f"{place}: INTO has too few {fewer}, so the rest are left out.")
    for at, (target, variable) in enumerate(zip(targets, data.variables, strict=False)):
        values = [row[at] for row in data.rows[: target.wanted(len(data.rows))]]
        texts = _texts(values, variable, f"{place}: &{target.name}", session)
        texts = [text.strip(" ") for text in texts] if target.trims else texts
        names = target.span.names() if target.span else [target.name]
        if target.separator is not None and texts:
            texts = [target.separator.join(texts)]
        for name, text in polled(zip(names, texts, strict=False), session.poll):
            session.symbols.set(name.upper(), text)
    return max(target.wanted(len(data.rows)) for target in targets)


def _texts(values: list[Value], variable: Variable, who: str, session: Session) -> list[str]:
    plain = f"${variable.length}." if variable.is_text else f"BEST{_NUMBER_WIDTH}."
    written = suited(variable.format or plain, variable.is_text)
    write = parse_format(written, session.formats).write
    padded = (it.ljust(variable.length) if isinstance(it, str) else it for it in values)
    texts = list(map(write, polled(padded, session.poll)))
    if not variable.format and not variable.is_text:
        for value, text in polled(zip(values, texts, strict=True), session.poll):
            if isinstance(value, float) and abs(float(text) - value) > 1e-12 * abs(value):
                session.warn_once(
                    f"{who} gets {text.strip()} for {best(value, 32)}, since SAS keeps "
                    f"{_NUMBER_WIDTH} characters. Write FORMAT=BEST32. after the column."
                )
                break
    return texts
