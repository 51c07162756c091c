"""The tables of a comparison."""

from collections.abc import Sequence
from statistics import fmean, median

from benchmarks.comparing.verdicts import (
    MEASURES,
    Measure,
    Sample,
    Trial,
    by_set,
    got_worse,
    loss_of,
    losses_of,
    set_got_worse,
)
from benchmarks.reporting import markdown_table

_MEASURE_NAMES = [measure.name.capitalize() for measure in MEASURES]


def regressions(trials: Sequence[Trial]) -> list[str]:
    """A line for each wrong answer, and for each model and set that got worse."""
    lines = [f"{_label(trial)}: {fault}" for trial in trials if (fault := trial.new_fault())]
    for set_name, members in by_set(trials).items():
        for measure in MEASURES:
            if set_got_worse(members, measure):
                lines.append(f"{set_name} as a whole: {measure.name} {_mean(members, measure)}")
            lines += [
                f"{_label(trial)}: {measure.name} {_loss(trial, measure)},"
                f" from {_runs(trial.old)} to {_runs(trial.new)}"
                for trial in members
                if got_worse(trial, measure)
            ]
    return lines


def comparison_report(trials: Sequence[Trial], revision: str) -> str:
    groups = by_set(trials)
    compared = [trial for members in groups.values() for trial in members]
    models = [
        [_label(trial), _runs(trial.old), _runs(trial.new), str(len(trial.new))]
        + [_loss(trial, measure) for measure in MEASURES]
        for trial in compared
    ]
    summary = [
        [name, str(len(members)), *(_mean(members, measure) for measure in MEASURES)]
        for name, members in [*groups.items(), ("all", compared)]
    ]
    skipped = [f"{_label(trial)}: {fault}" for trial in trials if (fault := trial.old_fault())]
    parts = [
        "A plus is a loss, and a star a proof.",
        markdown_table(["Model", revision, "This checkout", "Turns", *_MEASURE_NAMES], models),
        "The mean loss of each set, and on how many of its models there was one:",
        markdown_table(["Set", "Models", *_MEASURE_NAMES], summary),
        _listed(f"Skipped, since {revision} cannot read them or gets them wrong:", skipped),
        _listed("Worse, or wrong:", regressions(trials)) or "Nothing got worse.",
    ]
    return "\n\n".join(filter(None, parts))


def _listed(heading: str, lines: Sequence[str]) -> str:
    return "\n- ".join([heading, *lines]) if lines else ""


def _label(trial: Trial) -> str:
    return f"{trial.case.set_name}/{trial.case.name}"


def _runs(samples: Sequence[Sample]) -> str:
    """The medians."""
    results = sorted(
        (it.result for it in samples), key=lambda it: (bool(it.value), it.merit() or 0)
    )
    middle = results[len(results) // 2]
    value = f"{float(middle.value):.10g}" if "." in middle.value else middle.value or "none"
    star = "*" if middle.state == "finished" else ""
    seconds, mebibytes = (
        median(it.seconds for it in results),
        median(it.mebibytes for it in samples),
    )
    return f"{value}{star} in {seconds:.2f} s, {mebibytes:.0f} MiB"


def _loss(trial: Trial, measure: Measure) -> str:
    loss = loss_of(trial, measure)
    return "" if loss is None else measure.text(loss)


def _mean(trials: Sequence[Trial], measure: Measure) -> str:
    if not (losses := losses_of(trials, measure)):
        return ""
    return f"{measure.text(fmean(losses))} ({sum(loss > 0 for loss in losses)}/{len(losses)})"
