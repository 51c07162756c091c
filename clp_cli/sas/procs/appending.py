"""PROC APPEND."""

from pathlib import Path

from clp_cli.base.text import listed, printable
from clp_cli.sas.builtins.values import Fault, Unsupported, Value
from clp_cli.sas.data.datasets import DataSet, Variable, check_size, polled
from clp_cli.sas.procs.parsing import Step
from clp_cli.sas.session import Session
from clp_cli.sas.syntax.tokens import Cursor


def run_append(cursor: Cursor, session: Session) -> None:
    place, libraries = cursor.place(cursor.token), session.libraries
    data_sets, switches = ("BASE", "DATA", "NEW", "OUT"), ("FORCE", "NOWARN")
    step = Step(cursor, session, "APPEND", data_sets=data_sets, switches=switches)
    step.defer()
    if "NEW" in step.references:
        step.references["DATA"] = step.references["NEW"]
    target = step.references.get("BASE") or step.references.get("OUT")
    if target is None:
        raise Fault("PROC APPEND needs BASE=.")
    if not target.selection.changes_nothing:
        raise Unsupported("BASE= cannot have data set options.")
    new, name = step.read(), libraries.resolve(target.name)
    if not libraries.exists(name):
        libraries.write(name, new)
        return
    file = libraries.find(name)
    if isinstance(file, Path) and libraries.destination(name) is None:
        # It may be what the last run exported, where SAS would start afresh.
        session.warn_once(
            f"{place}: No step has made {name}, so it starts with the rows of "
            f"{printable(str(file))}. To start with none, DELETE it first in PROC DATASETS."
        )
    base = libraries.read(name)
    partners = {variable.name.upper(): variable for variable in new.variables}
    if libraries.has_no_lengths(name):
        base = base._replace(variables=[_stretched(it, partners) for it in base.variables])
    if (losses := _losses(base, new)) and "FORCE" not in step.switches:
        raise Fault(f"{losses} FORCE appends the rows all the same.")
    if lacking := [it.name for it in base.variables if it.name.upper() not in partners]:
        losses += f" {new.name} lacks {listed(lacking)}, so the new rows have missing values."
    if losses and "NOWARN" not in step.switches:
        session.warn_once(f"{place}: {losses.strip()}")
    check_size(base.name, len(base.rows) + len(new.rows), len(base.variables))
    known = new.positions()
    sources = [(known.get(variable.name.upper()), variable) for variable in base.variables]
    rows = [
        [it.missing if at is None else _fitted(row[at], it) for at, it in sources]
        for row in polled(new.rows, session.poll)
    ]
    libraries.rewrite(name, base._replace(rows=[*base.rows, *rows]))
    libraries.make_newest(name)


def _stretched(variable: Variable, partners: dict[str, Variable]) -> Variable:
    partner = partners.get(variable.name.upper(), variable)
    return variable._replace(length=max(variable.length, partner.length if variable.is_text else 0))


def _losses(base: DataSet, new: DataSet) -> str:
    """What the new rows would lose, in sentences."""
    own = {variable.name.upper(): variable for variable in base.variables}
    problems: dict[str, list[str]] = {}
    for variable in new.variables:
        partner = own.get(variable.name.upper())
        if partner is None:
            problems.setdefault("lacks", []).append(variable.name)
        elif partner.is_text != variable.is_text:
            problems.setdefault("has another type for", []).append(variable.name)
        elif partner.length < variable.length:
            problems.setdefault("has a shorter length for", []).append(variable.name)
    return " ".join(f"{base.name} {what} {listed(names)}." for what, names in problems.items())


def _fitted(value: Value, variable: Variable) -> Value:
    if isinstance(value, str) != variable.is_text:
        return variable.missing
    return value[: variable.length].rstrip(" ") if isinstance(value, str) else value
