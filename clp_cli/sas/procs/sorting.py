"""PROC SORT."""

from clp_cli.sas.builtins.values import Fault
from clp_cli.sas.data.datasets import Record, polled
from clp_cli.sas.procs.parsing import Step
from clp_cli.sas.selection import Reference
from clp_cli.sas.session import Session
from clp_cli.sas.syntax.namelists import read_ordering
from clp_cli.sas.syntax.tokens import Cursor

_DROP_SAME_ROWS = frozenset({"NODUP", "NODUPREC", "NODUPRECS", "NODUPLICATES"})
_DROP_SAME_KEYS = frozenset({"NODUPKEY", "NODUPKEYS"})
_WITHOUT_EFFECT = ("EQUALS", "NOEQUALS", "FORCE", "TAGSORT", "PRESORTED")
_SWITCHES = (*_DROP_SAME_KEYS, *_DROP_SAME_ROWS, *_WITHOUT_EFFECT)


def run_sort(cursor: Cursor, session: Session) -> None:
    step = Step(cursor, session, "SORT", data_sets=("DATA", "OUT", "DUPOUT"), switches=_SWITCHES)
    step.defer("BY")
    if not step.deferred:
        raise Fault("PROC SORT needs a BY statement.")
    data = step.read()
    ordering = read_ordering(next(step.revisit("BY")), data.variables)
    key = ordering.key(data)
    kept: list[Record] = []
    duplicates: list[Record] = []
    by_key, by_row = step.has(*_DROP_SAME_KEYS), step.has(*_DROP_SAME_ROWS)
    ordered = ordering.sort(((*key(row), row) for row in data.rows), session.poll)
    for *_, row in polled(ordered, session.poll):
        if by_key:
            repeats = bool(kept) and key(kept[-1]) == key(row)
        else:
            repeats = bool(by_row and kept) and [*kept[-1]] == [*row]
        (duplicates if repeats else kept).append(row)
    in_place = Reference(cursor, session.libraries.resolve(step.source.name))
    if "DUPOUT" in step.references:
        step.references["DUPOUT"].write(data._replace(rows=duplicates), session)
    step.references.get("OUT", in_place).write(data._replace(rows=kept), session)
