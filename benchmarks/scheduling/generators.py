"""Seeded projects in the manner of the classic job shop and project scheduling libraries."""

from collections import Counter, defaultdict
from collections.abc import Callable
from functools import partial
from random import Random

from benchmarks.scheduling.projects import Project

_DAY = 86_400


def job_shop(jobs: int, machines: int, rng: Random, *, stages: int = 1) -> Project:
    """With several stages every job visits the early machines first, which is harder."""
    project = Project({}, defaultdict(list), {}, {f"m{m + 1}": 1 for m in range(machines)})
    for job in range(1, jobs + 1):
        route = sorted(range(machines), key=lambda m: (m * stages // machines, rng.random()))
        for step, machine in enumerate(route, 1):
            name = f"j{job}_{step}"
            project.durations[name] = rng.randint(1, 99)
            project.needs[name] = {f"m{machine + 1}": 1}
            if step < machines:
                project.successors[name].append(f"j{job}_{step + 1}")
    return project


def network(count: int, factor: float, strength: float, rng: Random, *, reach: int = 0) -> Project:
    """Four resources, with Kolisch, Sprecher and Drexl's parameters (1995).

    `factor` is the share of the resources that an activity needs. A `strength` of 0 gives each
    resource just its largest need, and 1 enough to delay nothing. Predecessors come from the last
    `reach` activities.
    """
    names = [f"a{number}" for number in range(1, count + 1)]
    resources = [f"r{number}" for number in range(1, 5)]
    project = Project({}, defaultdict(list), {}, {})
    loads: dict[str, Counter[int]] = defaultdict(Counter)
    finishes: dict[str, int] = {}
    for place, name in enumerate(names):
        earlier = names[max(0, place - (reach or count // 2)) : place] if place >= 3 else []
        before = rng.sample(earlier, min(len(earlier), rng.choice((1, 1, 2, 2, 3))))
        start = max((finishes[other] for other in before), default=0)
        for other in before:
            project.successors[other].append(name)
        project.durations[name] = rng.randint(1, 10)
        finishes[name] = start + project.durations[name]
        used = [each for each in resources if rng.random() < factor] or [rng.choice(resources)]
        project.needs[name] = {resource: rng.randint(1, 10) for resource in used}
        for resource, quantity in project.needs[name].items():
            loads[resource].update(dict.fromkeys(range(start, finishes[name]), quantity))
    for resource, load in loads.items():
        least = max(needs.get(resource, 0) for needs in project.needs.values())
        project.capacities[resource] = least + round(strength * (max(load.values()) - least))
    return project


def in_seconds(make: Callable[[Random], Project], rng: Random) -> Project:
    """Days become seconds, give or take an hour, so that the durations share no divisor."""
    project = make(rng)
    seconds = {
        name: days * _DAY + rng.randint(-3600, 3600) for name, days in project.durations.items()
    }
    return project._replace(durations=seconds)


Maker = Callable[[Random], Project]

PROVABLE: dict[str, Maker] = {
    "shop10x5": partial(job_shop, 10, 5),
    "shop20x5": partial(job_shop, 20, 5),
    "shop10x10": partial(job_shop, 10, 10),
    "staged10x10": partial(job_shop, 10, 10, stages=2),
    "shop15x10": partial(job_shop, 15, 10),
    "shop30x10": partial(job_shop, 30, 10),
    "shop15x15": partial(job_shop, 15, 15),
    "tight30": partial(network, 30, 1.0, 0.2),
    "medium30": partial(network, 30, 0.75, 0.2),
    "loose30": partial(network, 30, 1.0, 0.5),
    "sparse60": partial(network, 60, 0.25, 0.2),
    "medium60": partial(network, 60, 0.45, 0.2),
    "loose60": partial(network, 60, 1.0, 0.5),
    "sparse120": partial(network, 120, 0.25, 0.3),
    "shop10x10-seconds": partial(in_seconds, partial(job_shop, 10, 10)),
    "medium30-seconds": partial(in_seconds, partial(network, 30, 0.75, 0.2)),
}
LARGE: dict[str, Maker] = {
    "deep2000": partial(network, 2000, 0.5, 0.2, reach=40),
    "wide2000": partial(network, 2000, 0.75, 0.1, reach=400),
    "shop100x20": partial(job_shop, 100, 20),
}
