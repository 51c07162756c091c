"""Seeded random files mean to us what they mean to HiGHS, and so do the files that it writes."""

import json
import subprocess
import sys
from math import ceil, floor, inf, isfinite
from pathlib import Path
from random import Random

from clp_cli.inputs.model_files.reading import read_model_file
from clp_cli.tables.table import ReadOptions
from tests.inputs.model_files.reading import terms

BOUNDS = [
    *([], ["UP 7"], ["LO -3"], ["LO -2.5", "UP 6.5"], ["FX 2"], ["FR"], ["MI"], ["PL"], ["BV"]),
    *(["LI 2"], ["UI 9"], ["MI", "UP -4"], ["LO -1e30", "UP 1e30"], ["UP 0"], ["LO -9", "UP -1"]),
]


def random_mps(random):
    is_fixed = random.random() < 0.5
    blank = " " * (is_fixed and random.random() < 0.5)

    def line(kind, *fields):
        if not is_fixed:
            return " " + random.choice([" ", "\t", "   "]).join([kind, *fields])
        widths = (10, 10, 15, 10, 12)
        return f" {kind:<3}" + "".join(map(str.ljust, fields, widths)).rstrip()

    def paired(first, pairs):
        while pairs:
            count = random.randint(1, 2)
            yield line("", *first, *(field for pair in pairs[:count] for field in pair))
            del pairs[:count]

    def number():
        return random.choice(["1", "-1", "+3", "2.5", "-.25", "12.", "1e2", "-1.5E+1", "375e-3"])

    stems = ["x", "X", "y_", "v"] + ["a_long_name_"] * (not is_fixed)
    rows = [f"{random.choice('rR')}{blank}{at}" for at in range(random.randint(1, 8))]
    columns = [f"{random.choice(stems)}{blank}{at}" for at in range(random.randint(1, 30))]
    lines = ["* a comment", "NAME          test"]
    lines += ["OBJSENSE", "    MAX"] * (not blank and random.random() < 0.5)
    lines += ["ROWS", line("N", "cost"), *(line(random.choice("LGE"), row) for row in rows)]
    lines += ["COLUMNS", line("", "M1", "'MARKER'", "", "'INTORG'")]
    for column in columns:
        used = ["cost", *random.sample(rows, random.randint(1, len(rows)))]
        lines += paired([column], [(row, number()) for row in used])
    lines.append(line("", "M2", "'MARKER'", "", "'INTEND'"))
    for section, names in (("RHS", ["cost", *rows]), ("RANGES", rows)):
        pairs = [(row, number()) for row in names if random.random() < 0.5]
        lines += [section, *paired(["set"], pairs)]
    lines.append("BOUNDS")
    # For names with blanks HiGHS has another reader, which needs UP to lift a bound of 1.
    bounds = [it for it in BOUNDS if not blank or it in ([], ["UP 7"], ["LO -2.5", "UP 6.5"])]
    for column in columns:
        for kind, *value in map(str.split, random.choice(bounds)):
            lines.append(line(kind, "bound", column, *value))
    return "\n".join([*lines, "ENDATA", ""])


def ours(path):
    model = read_model_file(str(path), ReadOptions())
    sides = [
        (sorted(terms(model, row).items()), sign, row.rhs)
        for row in model.constraints
        for sign in "<>"
        if row.relation in ("=", f"{sign}=")
    ]
    goal = model.objective
    bounds = {name: (lower, upper) for name, lower, upper, *_ in model.variables}
    return bounds, sorted(sides), terms(model, goal), goal.constant, goal.maximize


def theirs(model):
    sides = [
        (sorted(cells.items()), sign, side)
        for cells, least, most in model["rows"]
        for sign, side in ((">", least), ("<", most))
        if isfinite(side)
    ]
    bounds = {
        name: (None if lower == -inf else ceil(lower), None if upper == inf else floor(upper))
        for name, lower, upper in model["bounds"]
    }
    return bounds, sorted(sides), model["costs"], model["constant"], model["maximize"]


def test_random_files_agree_with_highs(tmp_path):
    paths = [tmp_path / f"{seed}.mps" for seed in range(80)]
    for seed, path in enumerate(paths):
        path.write_text(random_mps(Random(seed)))
    command = [sys.executable, Path(__file__).with_name("highs.py"), *paths]
    output = subprocess.run(command, capture_output=True, check=True, text=True).stdout
    for path, model in zip(paths, json.loads(output.splitlines()[-1]), strict=True):
        expected = theirs(model)
        assert ours(path) == expected, path
        if " " not in "".join(expected[0]):
            assert ours(f"{path}.again.mps") == expected, path
            assert ours(f"{path}.again.lp") == expected, path
