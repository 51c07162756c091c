"""UNION, EXCEPT and INTERSECT, on the results of their two queries."""

from clp_cli.sas.builtins.values import Fault
from clp_cli.sas.data.datasets import DataSet, Record, Variable, check_size, polled
from clp_cli.sas.sql.sources import stored
from clp_cli.sas.sql.translator import Statement
from clp_cli.sas.sql.tree import Compound

#: Where a column of the result is in each of the two, if it is there.
_Pair = tuple[int | None, int | None]


def combine(compound: Compound, left: DataSet, right: DataSet, statement: Statement) -> DataSet:
    operator, poll = compound.token.key, statement.session.poll
    pairs = _pairs(compound, left, right, statement)
    variables = [_joint(pair, left, right) for pair in pairs]
    check_size("The result", len(left.rows) + len(right.rows), len(variables))
    sides: list[list[Record]] = []
    for side, data in enumerate((left, right)):
        places = [(pair[side], it.missing) for pair, it in zip(pairs, variables, strict=True)]
        rows = polled(data.rows, poll)
        sides.append([[blank if at is None else row[at] for at, blank in places] for row in rows])
    if operator == "OUTER" or (operator == "UNION" and compound.keeps_duplicates):
        return DataSet("", variables, sides[0] + sides[1])
    selects = []
    for records in sides:
        source = stored(DataSet("", variables, records), statement.database)
        listed = ", ".join(column.term.sql for column in source.columns)
        # Numbering the copies of a row makes each cancel or match only one copy.
        copy = f", row_number() OVER (PARTITION BY {listed})" if compound.keeps_duplicates else ""
        selects.append(f"SELECT {listed}{copy} FROM {source.sql}")
    order = ", ".join(str(at) for at in range(1, len(variables) + 1))
    return statement.database.data_set(
        f"{f' {operator} '.join(selects)} ORDER BY {order}", variables
    )


def _pairs(compound: Compound, left: DataSet, right: DataSet, statement: Statement) -> list[_Pair]:
    widths, is_outer = (len(left.variables), len(right.variables)), compound.token.key == "OUTER"
    if not compound.by_name and not is_outer:
        if widths[0] != widths[1]:
            statement.session.warn_once(
                f"{statement.cursor.place(compound.token)}: One query has fewer columns than the "
                "other, and gets missing values for the rest."
            )
        return [
            (at if at < widths[0] else None, at if at < widths[1] else None)
            for at in range(max(widths))
        ]
    partners = right.positions() if compound.by_name else {}
    partners.pop("", None)
    pairs: list[_Pair] = [
        (at, partners.pop(it.name.upper(), None)) for at, it in enumerate(left.variables)
    ]
    if is_outer:
        taken = {at for _, at in pairs}
        return pairs + [(None, at) for at in range(widths[1]) if at not in taken]
    if not (shared := [pair for pair in pairs if pair[1] is not None]):
        raise Fault("The two queries have no column's name in common.")
    return shared


def _joint(pair: _Pair, left: DataSet, right: DataSet) -> Variable:
    both = [
        data.variables[at] for at, data in zip(pair, (left, right), strict=True) if at is not None
    ]
    first, last = both[0], both[-1]
    if first.is_text != last.is_text:
        raise Fault(f"{first.name or 'A column'} is text in one query and a number in the other.")
    return Variable(
        first.name or last.name,
        max(first.length, last.length),
        first.label or last.label,
        first.format or last.format,
        first.informat or last.informat,
    )
