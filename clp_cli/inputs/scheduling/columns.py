"""What to say of a column that a project's table lacks, or has to no effect.

A hint says what the column would then mean, since a name alone does not show what was meant.
"""

import re
from collections.abc import Collection, Mapping, Sequence

from clp_cli.base.errors import DataError
from clp_cli.base.spelling import is_slip
from clp_cli.base.text import listed, printable
from clp_cli.inputs.scheduling.draft import key
from clp_cli.tables.table import Column, ReadOptions, Table

#: Columns that SAS's procedures add to a data set.
_AUTOMATIC = ("_NAME_", "_LABEL_", "_TYPE_", "_FREQ_", "_STAT_", "_ID_")
_MEANINGS = {
    "_ACTIVITY_": "the activity's name",
    "_DURATION_": "the length of time, in the schedule's unit",
    "_SUCCESSOR_": "an activity that comes after the row's own",
    "_RESOURCE_": "the name of one resource or pool",
    "_LAG_": "a link's type, such as FS",
    "_LAGDUR_": "the time between an activity and its successor",
    "_ALIGNTYPE_": "a date's type, such as SGE",
    "_ALIGNDATE_": "the date that goes with _ALIGNTYPE_",
    "_MODE_": "one of several ways to do the activity",
    "_FAMILY_": "the activity's family in changeovers",
    "_QTY_": "how many units of the resource are held at once",
    "_PRIORITY_": "a rank in which smaller is more urgent",
    "_DUEDATE_": "a finish that may be missed at a cost",
    "_WEIGHT_": "the cost of each unit of time past the due date",
    "_POOL_": "a set of resources of which any one will do",
    "_CAPACITY_": "how many units can be in use at once",
    "_SUBQTY_": "how many units stand for one unit of the pool",
    "_START_": "the start of time off, or of another capacity",
    "_FINISH_": "the end of time off, or of another capacity",
    "_FROM_": "the family before the changeover",
    "_TO_": "the family after the changeover",
}
_AMOUNTS = {"qty", "quantity", "quantities"}
#: Other words for a column. They count only in a table that lacks it.
_SYNONYMS = {
    "_ACTIVITY_": {"task", "operation"},
    "_SUCCESSOR_": {"succ", "next"},
    "_RESOURCE_": {"machine", "workcenter", "workcentre", "equipment", "assignee", "assigned"},
    "_LAGDUR_": {"lag", "delay"},
    "_DUEDATE_": {"due"},
    "_PRIORITY_": {"prio"},
    "_CAPACITY_": {"cap", "units", "available", "availability", "count", "headcount", *_AMOUNTS},
}
_EARLIER = {"pred", "preds", "prev", "previous", "after", "follows", "depends", "blocked"}
_EARLIER_IN_FULL = ("predecessor", "prerequisite", "dependency", "dependencies", "preceded")
_LIMITS = {"deadline", "release", "earliest", "latest", "start", "finish"}
_LINKS = (
    "A link counts only on the row of the activity that comes first, with the later one as its "
    "successor."
)
#: So many rows show whether a column holds the names of activities.
_ROWS_SAMPLED = 200


def words(name: str) -> list[str]:
    """Those of a heading, in lower case and without digits."""
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())


def check_columns(
    table: Table, positions: Mapping[str, int | None], required: Sequence[str], options: ReadOptions
) -> list[int]:
    """Returns the positions of the columns that are ignored."""
    others = [at for at, it in enumerate(table.columns) if it.name.upper() not in positions]
    for name in required:
        if positions[name] is None:
            remedy = _remedy(table, name, [table.columns[at] for at in others])
            raise DataError(f"{table.name} has no {name} column. {remedy}")
    remarks = []
    for position in others:
        options.poll()
        name = table.columns[position].name
        if advice := _advice(table, position, positions):
            options.warning(f"Column {printable(name)} of {table.name} is ignored. {advice}")
        else:
            remarks.append(name)
    if remarks:
        options.note(f"Ignored in {table.name}: {listed(remarks)}.")
    return others


def _remedy(table: Table, absent: str, others: Sequence[Column]) -> str:
    for column in others:
        if is_slip(column.name, absent):
            return f"Rename {printable(column.name)} if it holds {_MEANINGS[absent]}."
    names = [column.name for column in table.columns]
    return f"That holds {_MEANINGS[absent]}. The table has {listed(names)}."


def _advice(table: Table, position: int, positions: Mapping[str, int | None]) -> str:
    """Empty unless the column looks meant to count."""
    column = table.columns[position]
    name, said = column.name, words(column.name)
    is_marked = name.startswith("_") and name.upper() not in _AUTOMATIC
    absent = [known for known, at in positions.items() if at is None]
    has_links = "_SUCCESSOR_" in positions
    if has_links and any(map(_means_earlier, said)):
        return f"Its links do not hold, and renaming it would reverse them. {_LINKS}"
    if "_QTY_" in absent and not is_marked and _AMOUNTS.intersection(said):
        return "It changes neither how long an activity takes nor how much of a resource it holds."
    if meant := _meant(column, absent):
        return f"If it holds {_MEANINGS[meant]}, name it {meant}."
    if has_links and re.search(r"\d", name) and said in (["resource"], ["successor"]):
        return f"Give the activity another row for each further {said[0]}."
    if has_links and not is_marked and _LIMITS.intersection(said):
        return "A date limits an activity only in _ALIGNDATE_, with its type in _ALIGNTYPE_."
    if has_links and _names_activities(table, position, positions["_ACTIVITY_"]):
        return f"It names other activities. {_LINKS}"
    if is_marked and (name.endswith("_") or any(is_slip(name, known) for known in positions)):
        return f"Those that count there are {listed(list(positions), len(positions))}."
    return ""


def _means_earlier(word: str) -> bool:
    return word in _EARLIER or any(is_slip(word, it) for it in _EARLIER_IN_FULL)


def _meant(column: Column, absent: Collection[str]) -> str | None:
    """The absent column that this one is named after."""
    said = words(column.name)
    unfit = "_LAG_" if column.kind == "number" else "_LAGDUR_"
    for known in absent:
        if known != unfit and is_slip("".join(said), known):
            return known
    for known in () if column.name.startswith("_") else absent:
        synonyms = _SYNONYMS.get(known, set())
        if known != unfit and any(it in synonyms or is_slip(it, known) for it in said):
            return known
    return None


def _names_activities(table: Table, position: int, activity: int | None) -> bool:
    """Whether each filled cell lists other activities. Numbers may do so by chance."""
    if table.columns[position].kind != "text":
        return False
    rows = [row for row in table.rows[:_ROWS_SAMPLED] if row.get(position) is not None]
    names = {key(str(row.get(activity)).strip()) for row in table.rows} if rows else set()
    for row in rows:
        text = key(str(row.get(position)))
        named = {text} if text in names else {it.strip() for it in re.split("[,;]", text)}
        if not named <= names or key(str(row.get(activity))) in named:
            return False
    return bool(rows)
