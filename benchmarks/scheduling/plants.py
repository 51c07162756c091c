"""Seeded plants: orders that pass through stages of fast and slow machines, and fall due."""

import csv
from collections.abc import Iterator
from itertools import permutations
from random import Random
from typing import NamedTuple

from benchmarks.scheduling.plans import TABLES

_STEPS = 5
_MEAN_WORK = 12
_WEEK, _WEEKEND = 168, 48


class Plant(NamedTuple):
    activities: int
    stages: int
    #: In each stage.
    machines: int
    families: int
    #: The last due date, as a share of the time that the work is likely to take.
    slack: float
    #: Whether some steps also need people, of whom there are too few.
    has_crew: bool = False


PLANTS = {
    "plant50": Plant(50, 3, 2, 3, 0.9),
    "crew50": Plant(50, 3, 2, 4, 0.7, has_crew=True),
    "plant100": Plant(100, 4, 2, 4, 0.7),
    "crew200": Plant(200, 4, 3, 5, 0.9, has_crew=True),
    "plant500": Plant(500, 5, 3, 6, 0.9),
    "crew1000": Plant(1000, 5, 4, 8, 0.7, has_crew=True),
}


def write_plant(plant: Plant, rng: Random, stem: str) -> None:
    """Times are hours. Weekends are off, and each machine is also serviced now and then."""
    stages = [[f"s{s}m{m}" for m in range(plant.machines)] for s in range(plant.stages)]
    machines = [machine for stage in stages for machine in stage]
    families = [f"f{number}" for number in range(plant.families)]
    busy = 2 * _MEAN_WORK * plant.activities // len(machines) + _STEPS * _MEAN_WORK
    crew = [("crew", len(machines) // 2)] * plant.has_crew
    tables = {
        "actdata": list(_activities(plant, rng, stages, families, busy)),
        "resdata": [("_RESOURCE_", "_CAPACITY_"), *((name, 1) for name in machines), *crew],
        "caldata": [("_RESOURCE_", "_START_", "_FINISH_")],
        "setupdata": [("_RESOURCE_", "_FROM_", "_TO_", "_DURATION_")],
    }
    for machine in machines:
        for monday in range(0, 2 * busy, _WEEK):
            if rng.random() < 0.3:
                service = monday + rng.randrange(_WEEK - _WEEKEND - 10)
                tables["caldata"].append((machine, service, service + rng.randint(3, 8)))
            tables["caldata"].append((machine, monday + _WEEK - _WEEKEND, monday + _WEEK))
        pairs = permutations(families, 2)
        tables["setupdata"] += [(machine, *pair, rng.randint(1, 8)) for pair in pairs]
    for flag, rows in tables.items():
        with open(f"{stem}.{TABLES[flag]}.csv", "w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(rows)


def _activities(
    plant: Plant, rng: Random, stages: list[list[str]], families: list[str], busy: int
) -> Iterator[tuple[object, ...]]:
    yield (
        *("_ACTIVITY_", "_MODE_", "_DURATION_", "_RESOURCE_", "_QTY_", "_SUCCESSOR_"),
        *("_FAMILY_", "_DUEDATE_", "_WEIGHT_"),
    )
    speeds = {machine: rng.uniform(0.7, 1.4) for stage in stages for machine in stage}
    for order in range(plant.activities // _STEPS):
        # The first orders bring each family in.
        family = families[order] if order < len(families) else rng.choice(families)
        due = rng.randint(_STEPS * _MEAN_WORK // 2, int(plant.slack * busy)), rng.randint(1, 5)
        for step in range(_STEPS):
            name, is_last = f"o{order}_{step}", step == _STEPS - 1
            rest = ("", family, *due) if is_last else (f"o{order}_{step + 1}", family, "", "")
            work, people = rng.randint(3, 2 * _MEAN_WORK - 3), rng.randint(0, 1) * plant.has_crew
            for machine in rng.sample(rng.choice(stages), min(plant.machines, rng.randint(2, 3))):
                duration = max(1, round(work * speeds[machine] * rng.uniform(0.85, 1.15)))
                yield name, machine, duration, machine, 1, *rest
                if people:
                    yield name, machine, duration, "crew", 1 + (speeds[machine] < 0.85), *rest
