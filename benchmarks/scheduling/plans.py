"""A project with modes, pools, time off, changeovers and due dates, checked without clp's code."""

import csv
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

#: Each flag, and the end of the name of its file.
TABLES = {"actdata": "act", "resdata": "res", "caldata": "cal", "setupdata": "setup"}
_COLUMNS = {
    *("_ACTIVITY_", "_MODE_", "_DURATION_", "_SUCCESSOR_", "_RESOURCE_", "_QTY_"),
    *("_FAMILY_", "_DUEDATE_", "_WEIGHT_"),
}


class Way(NamedTuple):
    duration: int
    #: By resource or pool.
    needs: dict[str, int]


class Booking(NamedTuple):
    start: int
    mode: str
    #: By resource.
    held: dict[str, int]


def files_of(stem: str) -> dict[str, Path]:
    paths = {flag: Path(f"{stem}.{ending}.csv") for flag, ending in TABLES.items()}
    return {flag: path for flag, path in paths.items() if path.exists()}


class Plan:
    """Reads STEM.act.csv and the rest, in which every row names its mode and its resource."""

    def __init__(self, stem: str) -> None:
        tables = defaultdict(list, {flag: list(_rows(it)) for flag, it in files_of(stem).items()})
        if not tables["actdata"] or not tables["actdata"][0].keys() <= _COLUMNS:
            raise ValueError(f"it needs activities, in the columns {', '.join(sorted(_COLUMNS))}")
        self.capacities: dict[str, int] = {}
        self.pools: dict[str, set[str]] = defaultdict(set)
        for row in tables["resdata"]:
            self.capacities[row["_RESOURCE_"]] = int(row.get("_CAPACITY_") or 1)
            self.pools[row.get("_POOL_", "")].add(row["_RESOURCE_"])
        #: By resource, the start and finish of each period in which it does nothing.
        self.time_off: dict[str, list[tuple[int, int]]] = defaultdict(list)
        for row in tables["caldata"]:
            self.time_off[row["_RESOURCE_"]].append((int(row["_START_"]), int(row["_FINISH_"])))
        self.setups = {
            (row["_RESOURCE_"], row["_FROM_"], row["_TO_"]): int(row["_DURATION_"])
            for row in tables["setupdata"]
        }
        self.modes: dict[str, dict[str, Way]] = defaultdict(dict)
        self.links: dict[tuple[str, str], None] = {}
        self.families: dict[str, str] = {}
        #: By activity, its date and weight.
        self.dues: dict[str, tuple[int, int]] = {}
        for row in tables["actdata"]:
            self._add(row)

    def _add(self, row: dict[str, str]) -> None:
        name = row["_ACTIVITY_"]
        way = self.modes[name].setdefault(row.get("_MODE_", ""), Way(int(row["_DURATION_"]), {}))
        if row.get("_RESOURCE_"):
            way.needs[row["_RESOURCE_"]] = int(row.get("_QTY_") or 1)
        if row.get("_SUCCESSOR_"):
            self.links[name, row["_SUCCESSOR_"]] = None
        if row.get("_FAMILY_"):
            self.families[name] = row["_FAMILY_"]
        if row.get("_DUEDATE_"):
            self.dues[name] = int(row["_DUEDATE_"]), int(row.get("_WEIGHT_") or 1)

    def _finishes(self, schedule: Mapping[str, Booking]) -> dict[str, int]:
        return {
            name: it.start + self.modes[name][it.mode].duration for name, it in schedule.items()
        }

    def cost(self, schedule: Mapping[str, Booking]) -> int:
        """The weighted tardiness if there are due dates, or else the makespan."""
        finishes = self._finishes(schedule)
        late = (weight * max(0, finishes[name] - due) for name, (due, weight) in self.dues.items())
        return sum(late) if self.dues else max(finishes.values())

    def faults(self, schedule: Mapping[str, Booking]) -> Iterator[str]:
        if schedule.keys() != self.modes.keys() or any(
            it.start < 0 or it.mode not in self.modes[name] for name, it in schedule.items()
        ):
            yield "does not give each activity a mode, and a start from 0 on"
            return
        finishes, users = self._finishes(schedule), defaultdict(list)
        for before, after in self.links:
            if schedule[after].start < finishes[before]:
                yield f"starts {after} too soon"
        for name, (start, mode, held) in schedule.items():
            needs = self.modes[name][mode].needs
            for need, quantity in needs.items():
                if all(held.get(member) != quantity for member in self.pools.get(need, [need])):
                    yield f"gives {name} no {need}"
            for resource, quantity in held.items():
                users[resource].append((start, finishes[name], quantity, name))
        for resource, own in users.items():
            yield from self._resource_faults(resource, sorted(it for it in own if it[0] < it[1]))

    def _resource_faults(
        self, resource: str, users: list[tuple[int, int, int, str]]
    ) -> Iterator[str]:
        changes = Counter[int]()
        for start, finish, quantity, name in users:
            changes.update({start: quantity, finish: -quantity})
            if any(start < right and left < finish for left, right in self.time_off[resource]):
                yield f"runs {name} while {resource} is off"
        load = 0
        for time in sorted(changes):
            load += changes[time]
            if load > self.capacities[resource]:
                yield f"overloads {resource} at {time}"
        for (_, finish, _, one), (start, _, _, other) in pairwise(users):
            setup = self.setups.get((resource, self.families.get(one), self.families.get(other)))
            if setup and start - finish < setup:
                yield f"leaves no time to change {resource} over for {other}"


def _rows(path: Path) -> Iterator[dict[str, str]]:
    with path.open(newline="", encoding="utf-8") as file:
        yield from csv.DictReader(file)
