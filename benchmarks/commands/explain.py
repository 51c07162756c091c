"""The cost of --explain, beside the plain solve that only says INFEASIBLE."""

import json
import tempfile
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path
from random import Random
from statistics import median

import click

from benchmarks.processes import CLP, Run, run_timed
from benchmarks.racing import describe_machine
from benchmarks.reporting import markdown_table

_TOP = 100
#: Coefficients by variable, a `_TYPE_` and a right-hand side.
_Row = tuple[dict[int, int], str, int]


def _random_terms(rng: Random, variables: Sequence[int], count: int) -> dict[int, int]:
    return {v: rng.choice((-1, 1)) * rng.randint(1, 9) for v in rng.sample(variables, count)}


def _at(terms: dict[int, int], point: Sequence[int]) -> int:
    return sum(coefficient * point[variable] for variable, coefficient in terms.items())


def _budget(rng: Random, point: Sequence[int]) -> list[_Row]:
    """Four demands that one budget cannot meet. Propagating bounds finds it."""
    chosen = rng.sample(range(len(point)), 4)
    rows: list[_Row] = [({v: 1}, "GE", point[v]) for v in chosen]
    costs = {v: rng.randint(1, 9) for v in chosen}
    return [*rows, (costs, "LE", _at(costs, point) - 1)]


def _cycle(rng: Random, point: Sequence[int]) -> list[_Row]:
    """Five precedences that close a loop one unit too short."""
    chosen = rng.sample(range(len(point)), 5)
    links = [{a: 1, b: -1} for a, b in zip(chosen, chosen[1:] + chosen[:1], strict=True)]
    return [(link, "LE", _at(link, point) - (link is links[0])) for link in links]


def _sum(rng: Random, point: Sequence[int]) -> list[_Row]:
    """Five rows that add up to 0 <= -1, which no single bound shows."""
    chosen = rng.sample(range(len(point)), 10)
    parts = [_random_terms(rng, chosen, 4) for _ in range(4)]
    total: Counter[int] = Counter()
    for part in parts:
        total.update(part)
    rows: list[_Row] = [(part, "LE", _at(part, point)) for part in parts]
    return [*rows, (dict(total), "GE", _at(total, point) + 1)]


def _forbidden(rng: Random, point: Sequence[int]) -> list[_Row]:
    """A tight loop of four precedences fixes a gap that a disequality forbids."""
    a, b, c, d = rng.sample(range(len(point)), 4)
    pairs = [{a: 1, b: -1}, {b: 1, c: -1}, {c: 1, d: -1}]
    rows: list[_Row] = [(pair, "LE", _at(pair, point)) for pair in pairs]
    ends = {a: 1, d: -1}
    return [*rows, (ends, "GE", _at(ends, point)), (pairs[1], "NE", _at(pairs[1], point))]


_CONFLICTS: dict[str, Callable[[Random, Sequence[int]], list[_Row]]] = {
    "Demands over a budget": _budget,
    "A cycle of precedences": _cycle,
    "Rows that sum to a contradiction": _sum,
    "A disequality that a cycle forbids": _forbidden,
}


def planted_table(kind: str, rows: int, seed: int) -> str:
    """CONDATA in which a hidden point satisfies every row but one of the five named `planted`."""
    rng = Random(seed)
    point = [rng.randint(0, _TOP) for _ in range(rows // 4)]
    named = [(f"planted{n}", row) for n, row in enumerate(_CONFLICTS[kind](rng, point), 1)]
    for number in range(rows - len(named)):
        terms = _random_terms(rng, range(len(point)), rng.randint(3, 8))
        room = rng.randint(10, 30) * sum(map(abs, terms.values()))
        named.append((f"row{number}", (terms, "LE", _at(terms, point) + room)))
    rng.shuffle(named)
    lines = [["_ID_", *(f"x{v}" for v in range(len(point))), "_TYPE_", "_RHS_"]]
    for name, (terms, relation, rhs) in named:
        lines.append(
            [name, *(str(terms.get(v, "")) for v in range(len(point))), relation, str(rhs)]
        )
    return "".join(",".join(line) + "\n" for line in lines)


def _infeasible_run(arguments: Sequence[str]) -> Run:
    run = run_timed(arguments, 120)
    if run.exit_code != 3:
        raise click.ClickException(f"expected INFEASIBLE: {run.complaint()}")
    return run


@click.command()
@click.option("--rows", default=2000, type=click.IntRange(100), help="Rows in each model.")
@click.option("--seeds", default=3, type=click.IntRange(1), help="Models of each kind.")
@click.option("--repeats", default=3, type=click.IntRange(1), help="Runs of each command.")
def command(rows: int, seeds: int, repeats: int) -> None:
    """Time --explain on a conflict of five rows planted among many."""
    table = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.csv")
        plain = [*CLP, str(path), "--domain", f"0,{_TOP}", "--format", "json", "--maxtime", "100"]
        for kind in _CONFLICTS:
            times, exact = [], 0
            for seed in range(seeds):
                path.write_text(planted_table(kind, rows, seed))
                pairs = [
                    (_infeasible_run(plain), _infeasible_run([*plain, "--explain"]))
                    for _ in range(repeats)
                ]
                times.append(
                    [median(run.seconds for run in side) for side in zip(*pairs, strict=True)]
                )
                conflict = json.loads(pairs[0][1].output)["conflict"]
                names = [m["name"] for m in conflict["members"] if m["kind"] == "constraint"]
                exact += conflict["minimal"] and sorted(names) == [
                    f"planted{n}" for n in range(1, 6)
                ]
            medians = [f"{median(side):.2f}" for side in zip(*times, strict=True)]
            worst = max(explained / solved for solved, explained in times)
            table.append([kind, *medians, f"{worst:.1f}", f"{exact} of {seeds}"])
    click.echo(f"{rows:,} rows; medians over {seeds} models, on a {describe_machine()}.\n")
    header = ["Conflict", "Plain, s", "`--explain`, s", "Worst ratio", "Exactly the planted rows"]
    click.echo(markdown_table(header, table))
