"""A project with plain precedences and fixed needs, read and checked without any code of clp's."""

import csv
from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import NamedTuple

_COLUMNS = ["_ACTIVITY_", "_DURATION_", "_SUCCESSOR_", "_RESOURCE_", "_QTY_"]


class Project(NamedTuple):
    durations: dict[str, int]
    successors: dict[str, list[str]]
    #: By activity and resource.
    needs: dict[str, dict[str, int]]
    capacities: dict[str, int]

    def makespan(self, starts: Mapping[str, int]) -> int:
        return max(starts[name] + duration for name, duration in self.durations.items())

    def fault(self, starts: Mapping[str, int]) -> str:
        """What is wrong with a schedule, or nothing."""
        if starts.keys() != self.durations.keys() or min(starts.values()) < 0:
            return "does not start each activity at a time from 0 on"
        changes: dict[str, Counter[int]] = defaultdict(Counter)
        for name, duration in self.durations.items():
            if any(starts[later] < starts[name] + duration for later in self.successors[name]):
                return f"starts a successor of {name} too soon"
            for resource, quantity in self.needs[name].items():
                changes[resource][starts[name]] += quantity
                changes[resource][starts[name] + duration] -= quantity
        for resource, change in changes.items():
            load = 0
            for time in sorted(change):
                load += change[time]
                if load > self.capacities[resource]:
                    return f"overloads {resource} at {time}"
        return ""


def read_project(stem: str) -> Project:
    """Reads STEM.act.csv and STEM.res.csv."""
    project = Project({}, defaultdict(list), defaultdict(dict), {})
    with open(f"{stem}.res.csv", newline="", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            project.capacities[row["_RESOURCE_"]] = int(row["_CAPACITY_"])
    with open(f"{stem}.act.csv", newline="", encoding="utf-8") as file:
        reader = csv.DictReader(file)
        if not set(reader.fieldnames or ()) <= set(_COLUMNS):
            raise ValueError(f"the benchmark takes only the columns {', '.join(_COLUMNS)}")
        for row in reader:
            name = row["_ACTIVITY_"]
            project.durations[name] = int(row["_DURATION_"])
            if row.get("_SUCCESSOR_"):
                project.successors[name].append(row["_SUCCESSOR_"])
            if row.get("_RESOURCE_"):
                project.needs[name][row["_RESOURCE_"]] = int(row.get("_QTY_") or 1)
    return project


def write_project(project: Project, stem: str) -> None:
    with open(f"{stem}.res.csv", "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([("_RESOURCE_", "_CAPACITY_"), *project.capacities.items()])
    with open(f"{stem}.act.csv", "w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(_COLUMNS)
        for name, duration in project.durations.items():
            successors, needs = project.successors[name], list(project.needs[name].items())
            for row in range(max(1, len(successors), len(needs))):
                successor = successors[row] if row < len(successors) else ""
                writer.writerow(
                    [name, duration, successor, *(needs[row] if row < len(needs) else ("", ""))]
                )
