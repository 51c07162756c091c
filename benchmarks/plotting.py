"""The plot of a race: how many models each solver finishes within a given time."""

from math import inf
from pathlib import Path

from benchmarks.racing import Race
from benchmarks.reporting import BEST_PEER, finishing_times, is_peer


def draw(race: Race, path: Path) -> None:
    from matplotlib import rc_context
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    times = finishing_times(race)
    count, limit = len(race.by_model()), race.method.limit
    start = 0.7 * min(limit, *(min(column) for column in times.values()))
    figure = Figure(figsize=(7.5, 4), layout="constrained")
    axes = figure.subplots()
    for solver, column in times.items():
        finished = sorted(min(seconds, limit) for seconds in column if seconds < inf)
        axes.step(
            [start, *finished, limit],
            [*range(len(finished) + 1), len(finished)],
            where="post",
            label=f"{solver} ({len(finished)})",
            linewidth=1.3 if is_peer(solver) else 2.6,
            linestyle="--" if solver == BEST_PEER else "-",
            color="black" if solver == BEST_PEER else None,
        )
    axes.set(xscale="log", xlim=(start, limit), ylim=(0, count * 1.04))
    axes.set(xlabel="Seconds per model, whole process", ylabel=f"Models finished, of {count}")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    axes.grid(alpha=0.3)
    figure.legend(loc="outside right upper", frameon=False)
    # Text stays text, which keeps an SVG file small.
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "race"}):
        figure.savefig(path, dpi=150)
