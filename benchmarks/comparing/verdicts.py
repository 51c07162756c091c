"""Decides from the runs of two revisions what got worse by more than the noise."""

from collections.abc import Callable, Sequence
from itertools import product
from math import exp, log, sqrt
from statistics import fmean, median, stdev
from typing import NamedTuple

from benchmarks.comparing.cases import START_UP, Case
from benchmarks.judging import Result, cross_check
from benchmarks.mps import is_mps
from benchmarks.reporting import SHIFT, shortfall

#: MiB added to each peak, so that a dearer start-up is listed once and not for every small model.
_MEMORY_SHIFT = 50


class Sample(NamedTuple):
    """One checked run."""

    result: Result
    mebibytes: float


class Trial(NamedTuple):
    """The runs on one case. Those at the same place were made one after the other."""

    case: Case
    old: list[Sample]
    new: list[Sample]

    def _faults(self) -> tuple[str, str]:
        results = [sample.result for sample in (*self.old, *self.new)]
        checked = cross_check(results, self.case.answer, is_rounded=is_mps(self.case.path))
        old, new = (
            next((f"{it.state}; {it.remark}" for it in side if it.remark), "")
            for side in (checked[: len(self.old)], checked[len(self.old) :])
        )
        return old, new

    def old_fault(self) -> str:
        """Why the old revision sets no standard: it refused the model, or misread it."""
        return self._faults()[0]

    def new_fault(self) -> str:
        return self._faults()[1]

    def is_comparable(self) -> bool:
        return not any(self._faults())


class Measure(NamedTuple):
    name: str
    #: How much worse the second run is than the first; None where the measure does not apply.
    loss: Callable[[Case, Sample, Sample], float | None]
    #: The greatest loss that is put down to noise, on one model and in the mean of a set.
    noise: float
    set_noise: float
    #: Whether a loss is the logarithm of a ratio, so that a mean of losses is a geometric one.
    is_ratio: bool = True
    #: A loss is listed only after so many turns.
    turns: int = 3

    def text(self, loss: float) -> str:
        return f"{exp(loss) - 1:+.0%}" if self.is_ratio else f"{loss:+.2%}"


def _time_loss(case: Case, old: Sample, new: Sample) -> float | None:
    """A run with no proof took at least its time. A listing is timed by the solution."""
    before, after = old.result, new.result
    if case.set_name == START_UP:
        return None
    loss = log((after.seconds + SHIFT) / (before.seconds + SHIFT))
    if case.task == "all":
        return loss + log((int(before.value) + 1) / (int(after.value) + 1))
    return loss if "finished" in (before.state, after.state) else None


def _value_loss(case: Case, old: Sample, new: Sample) -> float | None:
    if case.task == "all" or old.result.state == new.result.state == "finished":
        return None
    return shortfall(new.result, [old.result])


def _memory_loss(case: Case, old: Sample, new: Sample) -> float:
    shift = 0 if case.set_name == START_UP else _MEMORY_SHIFT
    return log((new.mebibytes + shift) / (old.mebibytes + shift))


def _start_up_loss(case: Case, old: Sample, new: Sample) -> float | None:
    return log(new.result.seconds / old.result.seconds) if case.set_name == START_UP else None


MEASURES = (
    Measure("time", _time_loss, log(1.3), log(1.1)),
    Measure("value", _value_loss, 0.002, 0.0005, is_ratio=False),
    Measure("memory", _memory_loss, log(1.2), log(1.1), turns=2),
    Measure("start-up", _start_up_loss, log(1.15), log(1.08)),
)


def loss_of(trial: Trial, measure: Measure) -> float | None:
    """The median over the turns, since the machine's speed changes least within one."""
    losses = [measure.loss(trial.case, *turn) for turn in zip(trial.old, trial.new, strict=True)]
    return None if set(losses) == {None} else median(loss or 0.0 for loss in losses)


def got_worse(trial: Trial, measure: Measure) -> bool:
    """The loss is beyond the noise, and no new run is as good as any old one."""
    return (loss_of(trial, measure) or 0) > measure.noise and all(
        (measure.loss(trial.case, *pair) or 0) > 0 for pair in product(trial.old, trial.new)
    )


def losses_of(trials: Sequence[Trial], measure: Measure) -> list[float]:
    return [loss for trial in trials if (loss := loss_of(trial, measure)) is not None]


def set_got_worse(trials: Sequence[Trial], measure: Measure) -> bool:
    """The mean loss is beyond the noise, and two standard errors above none."""
    losses = losses_of(trials, measure)
    return len(losses) > 1 and fmean(losses) > max(
        measure.set_noise, 2 * stdev(losses) / sqrt(len(losses))
    )


def by_set(trials: Sequence[Trial]) -> dict[str, list[Trial]]:
    """Those that can be compared."""
    groups: dict[str, list[Trial]] = {trial.case.set_name: [] for trial in trials}
    for trial in filter(Trial.is_comparable, trials):
        groups[trial.case.set_name].append(trial)
    return groups


def suspects(trials: Sequence[Trial]) -> list[Trial]:
    """Those due another turn: they look worse, or add to the loss of a set that does."""
    found = []
    for members in by_set(trials).values():
        lost = [measure for measure in MEASURES if set_got_worse(members, measure)]
        found += [
            trial
            for trial in members
            if any(
                got_worse(trial, measure)
                or (measure in lost and (loss_of(trial, measure) or 0) > 0)
                for measure in MEASURES
                if len(trial.new) < measure.turns
            )
        ]
    return found
