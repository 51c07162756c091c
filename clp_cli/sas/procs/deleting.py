"""The DELETE statement of PROC DATASETS."""

from clp_cli.base.text import quoted
from clp_cli.sas.builtins.values import Fault
from clp_cli.sas.data.libraries import WORK, Name
from clp_cli.sas.procs.parsing import Step
from clp_cli.sas.session import Session
from clp_cli.sas.syntax.namelists import read_item
from clp_cli.sas.syntax.tokens import NAME, Cursor

_LIBRARY = ("DD", "DDNAME", "LIB", "LIBRARY")
_TYPE = ("MEMTYPE", "MT", "MTYPE")
_SWITCHES = ("DETAILS", "FORCE", "NODETAILS", "NOLIST", "NOPRINT", "NOWARN")


def run_datasets(cursor: Cursor, session: Session) -> None:
    """Runs the statements up to one RUN. Nothing is deleted unless all of them are supported."""
    step = Step(
        cursor, session, "DATASETS", data_sets=(), values=(*_LIBRARY, *_TYPE), switches=_SWITCHES
    )
    for option, token in step.values.items():
        if option in _TYPE and token.key not in ("ALL", "DATA"):
            raise cursor.error(f"{option}= takes only DATA or ALL.", token)
    library = next(filter(None, map(step.value, _LIBRARY)), "")
    members: list[str] = []
    for _ in step.statements("DELETE"):
        while cursor.token.kind == NAME:
            item = read_item(cursor)
            if item.spelled:
                members += item.spelled
            elif item.is_prefix or item.token.key == "_ALL_":
                members += session.libraries.starting_with(
                    Name(item.token.text if item.is_prefix else "", library)
                )
            else:
                raise cursor.error("This is no list of data sets.", item.token)
        if cursor.accept("/"):
            cursor.keyword(_TYPE, "an option of DELETE")
            cursor.expect("=")
            cursor.keyword(("ALL", "DATA"), "a type of member")
        cursor.expect(";")
    if wrong := next((it for it in members if not it.isidentifier()), None):
        raise Fault(f"{quoted(wrong)} is not a data set's name.")
    for member in members:
        session.poll()
        name = Name(member, library or WORK)
        existed = session.libraries.delete(name)
        session.log.note(f"{name} is deleted." if existed else f"There is no {name} to delete.")
