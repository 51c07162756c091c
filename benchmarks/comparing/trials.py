"""Runs two revisions in turn, and again wherever the newer looks worse."""

from collections.abc import Callable, Iterable, Sequence

import click

from benchmarks.comparing.cases import START_UP, Case
from benchmarks.comparing.revisions import Build
from benchmarks.comparing.verdicts import Sample, Trial, suspects

#: Of so many tiny runs the quickest counts, since other work on the machine only adds time.
_START_UP_RUNS = 7

#: One run of the old revision and one of the new.
Turn = tuple[Sample, Sample]


def take_turn(builds: tuple[Build, Build], limit: float, case: Case, number: int) -> Turn:
    """The two take turns at going first. Each turn has its own seed, so luck does not repeat."""
    arguments, check = case.prepare(limit)
    arguments += ["--seed", str(number)] if number else []
    samples: tuple[list[Sample], list[Sample]] = [], []
    for _ in range(_START_UP_RUNS if case.set_name == START_UP else 1):
        for side in (1, 0) if number % 2 else (0, 1):
            run, mebibytes = builds[side].run(arguments, limit)
            samples[side].append(Sample(check(run)._replace(solver=builds[side].name), mebibytes))
    old, new = (
        min(side, key=lambda it: (not it.result.remark, it.result.seconds)) for side in samples
    )
    return old, new


def run_trials(
    cases: Sequence[Case], take_turns: Callable[[list[Case], list[int]], Iterable[Turn]]
) -> list[Trial]:
    """`take_turns` is given some cases, and how many turns each has had."""
    pending = trials = [Trial(case, [], []) for case in cases]
    while pending:
        turns = take_turns([it.case for it in pending], [len(it.new) for it in pending])
        for place, (trial, (old, new)) in enumerate(zip(pending, turns, strict=True), 1):
            trial.old.append(old)
            trial.new.append(new)
            label = f"{place}/{len(pending)} {trial.case.set_name}/{trial.case.name}"
            click.echo(
                f"{label:<48}{old.result.seconds:7.2f} s{new.result.seconds:7.2f} s", err=True
            )
        if pending := suspects(trials):
            click.echo(f"Measuring {len(pending)} again.", err=True)
    return trials
