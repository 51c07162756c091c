"""Markdown tables and summaries of a race."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from math import inf
from statistics import fmean, geometric_mean, median

from benchmarks.judging import Result
from benchmarks.racing import Race

#: Added to each time before the mean is taken, so that start-up noise does not decide it.
SHIFT = 0.1
BEST_PEER = "best peer"
#: In a shorter run, starting the workers hides what they gain.
LONG_ENOUGH = 2.0


def shifted_geometric_mean(seconds: Iterable[float]) -> float:
    return geometric_mean([each + SHIFT for each in seconds]) - SHIFT


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """The first column is aligned left, and the others right."""
    lines = [header, *rows]
    widths = [max(3, *map(len, column)) for column in zip(*lines, strict=True)]
    rule = ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])]
    return "\n".join(
        "| " + " | ".join([line[0].ljust(widths[0]), *map(str.rjust, line[1:], widths[1:])]) + " |"
        for line in [header, rule, *lines[1:]]
    )


def is_peer(solver: str) -> bool:
    return not solver.startswith("clp")


def finishing_times(race: Race) -> dict[str, list[float]]:
    """For each solver and the best peer, its time on each model: infinite if it did not finish."""
    models = race.by_model().values()
    times = {
        solver: [row[solver].seconds if row[solver].state == "finished" else inf for row in models]
        for solver in race.versions
    }
    peers = [column for solver, column in times.items() if is_peer(solver)]
    if len(peers) > 1:
        times[BEST_PEER] = [min(row) for row in zip(*peers, strict=True)]
    return times


def _heading(race: Race) -> str:
    method = race.method
    clock = "CPU seconds" if method.clock == "cpu" else "seconds"
    runs = "one run" if method.repeats == 1 else f"median of {method.repeats} runs"
    versions = "; ".join(f"{solver}: {version}" for solver, version in race.versions.items())
    return (
        f"Whole-process {clock}, {method.limit:g} s limit, {runs}, {method.jobs} at a time, "
        f"on a {race.machine}.\n{versions}."
    )


def _faults(race: Race) -> str:
    return "\n".join(
        f"- {result.solver} on {result.model}: {result.state}; {result.remark}"
        for result in race.results
        if result.remark
    )


def _shown_value(result: Result) -> str:
    return result.value or ("infeasible" if result.state == "finished" else "none")


def _answer(row: Mapping[str, Result]) -> str:
    proven = (_shown_value(result) for result in row.values() if result.state == "finished")
    return next(proven, "unknown")


def _time_cell(result: Result) -> str:
    if result.state == "finished":
        return f"{result.seconds:.2f}"
    if result.state == "stopped":
        return f"({_shown_value(result)})"
    return "n/a" if result.state == "unsupported" else result.state


def speed_report(race: Race) -> str:
    """A time per model and solver. A run that hit the limit shows its best value in brackets."""
    models, times, limit = race.by_model(), finishing_times(race), race.method.limit
    rows = [
        [model, _answer(row), *(_time_cell(row[solver]) for solver in race.versions)]
        for model, row in models.items()
    ]
    summary = [
        [
            solver,
            f"{shifted_geometric_mean(min(each, limit) for each in column):.3f}",
            f"{sum(each < inf for each in column)}/{len(column)}",
            str(sum(each.solver == solver and each.state == "wrong" for each in race.results)),
        ]
        for solver, column in times.items()
    ]
    parts = [
        _heading(race),
        markdown_table(["Model", "Answer", *race.versions], rows),
        markdown_table(["Solver", "Shifted geometric mean", "Finished", "Wrong"], summary),
        _outliers(list(models), times),
        _speed_up(race),
        _faults(race),
    ]
    return "\n\n".join(filter(None, parts))


def _speed_up(race: Race) -> str:
    """Of several workers over one. A run that did not finish counts as the limit."""
    times, limit = finishing_times(race), race.method.limit
    lines = []
    for solver in (name for name in times if name.startswith("clp-") and "clp" in times):
        pairs = zip(times["clp"], times[solver], strict=True)
        ratios = [one / min(several, limit) for one, several in pairs if LONG_ENOUGH <= one < inf]
        if ratios:
            lines.append(
                f"{solver} is {geometric_mean(ratios):.2f} times as quick as clp, in the geometric"
                f" mean over the {len(ratios)} that clp finishes in {LONG_ENOUGH:g} s or more."
            )
    return "\n".join(lines)


def _outliers(models: Sequence[str], times: Mapping[str, Sequence[float]]) -> str:
    if "clp" not in times or BEST_PEER not in times:
        return ""
    slow = [
        model
        for model, ours, best in zip(models, times["clp"], times[BEST_PEER], strict=True)
        if ours > 5 * best + SHIFT
    ]
    listed = ", ".join(slow) or "none"
    return f"Models on which clp takes over five times the best peer, plus {SHIFT} s: {listed}."


def shortfall(result: Result, rivals: Iterable[Result]) -> float:
    """How much worse than the best rival's a solution is, as a share of the larger value."""
    ours = result.merit()
    best = max((merit for rival in rivals if (merit := rival.merit()) is not None), default=None)
    if ours == best:
        return 0.0
    if ours is None or best is None:
        return 1.0 if ours is None else -1.0
    return float((best - ours) / max(abs(best), abs(ours)))


def quality_report(race: Race) -> str:
    """The best objective per model and solver at the limit. A star marks a proven one."""
    rows = []
    shortfalls: dict[str, list[float]] = {solver: [] for solver in race.versions}
    for model, row in race.by_model().items():
        cells = []
        for solver, result in row.items():
            ran = result.state in ("finished", "stopped")
            star = "*" if result.state == "finished" else ""
            cells.append(_shown_value(result) + star if ran else _time_cell(result))
            rivals = [row[other] for other in row if other != solver and is_peer(other)]
            shortfalls[solver].append(shortfall(result, rivals))
        rows.append([model, next(iter(row.values())).goal.lower(), *cells])
    summary = [
        [
            solver,
            f"{median(column):+.2%}",
            str(sum(each < 0 for each in column)),
            str(column.count(0)),
            str(sum(each > 0 for each in column)),
        ]
        for solver, column in shortfalls.items()
    ]
    summary_header = ["Solver", "Median shortfall from the best other peer"]
    parts = [
        _heading(race),
        markdown_table(["Model", "Goal", *race.versions], rows),
        markdown_table([*summary_header, "Better", "Equal", "Worse"], summary),
        _faults(race),
    ]
    return "\n\n".join(filter(None, parts))


def _gap(result: Result, row: Mapping[str, Result], answer: str) -> float:
    """The distance from the optimum as a share of the larger value; 1 with no solution.

    Where no optimum is known, the best solution that any solver found stands for it.
    """
    if result.state == "finished":
        return 0.0
    if result.state != "stopped" or result.merit() is None:
        return 1.0
    if answer in ("", "feasible", "infeasible"):
        return abs(shortfall(result, row.values()))
    value, optimum = Fraction(result.value), Fraction(answer)
    return float(abs(value - optimum) / (max(abs(value), abs(optimum)) or 1))


def _value_cell(result: Result) -> str:
    if result.state not in ("finished", "stopped"):
        return _time_cell(result)
    value = _shown_value(result)
    value = f"{float(value):.10g}" if "." in value else value
    return f"{value}{'' if result.state == 'finished' else '?'} in {result.seconds:.1f}"


def gap_report(race: Race) -> str:
    """Each run's value and seconds, with ? for no proof; then proofs, solutions and gaps."""
    models = race.by_model()
    rows = [
        [model, race.published.get(model) or _answer(row)]
        + [_value_cell(row[solver]) for solver in race.versions]
        for model, row in models.items()
    ]
    teams = {solver: [solver] for solver in race.versions}
    if len(peers := list(filter(is_peer, race.versions))) > 1:
        teams[BEST_PEER] = peers
    summary = []
    for name, members in teams.items():
        runs = {model: [row[solver] for solver in members] for model, row in models.items()}
        gaps = [
            min(_gap(result, models[model], race.published.get(model, "")) for result in results)
            for model, results in runs.items()
        ]
        proven = sum(any(it.state == "finished" for it in each) for each in runs.values())
        found = sum(
            any(it.state != "wrong" and it.merit() is not None for it in each)
            for each in runs.values()
        )
        wrong = sum(all(it.state == "wrong" for it in each) for each in runs.values())
        counts = [f"{count}/{len(models)}" for count in (proven, found)]
        summary.append([name, *counts, f"{fmean(gaps):.1%}", str(wrong)])
    parts = [
        _heading(race),
        markdown_table(["Model", "Answer", *race.versions], rows),
        markdown_table(["Solver", "Proven", "Solutions", "Mean gap", "Wrong"], summary),
        _missed_proofs(race),
        _speed_up(race),
        _faults(race),
    ]
    return "\n\n".join(filter(None, parts))


def _missed_proofs(race: Race) -> str:
    times = finishing_times(race)
    if "clp" not in times or BEST_PEER not in times:
        return ""
    missed = [
        f"{model} ({best:.1f} s)"
        for model, ours, best in zip(race.by_model(), times["clp"], times[BEST_PEER], strict=True)
        if best < ours == inf
    ]
    return f"Models that a peer proves and clp does not: {', '.join(missed) or 'none'}."
