import csv

import pytest

from tests.command.running import clp, saved


@pytest.fixture
def schedule(tmp_path):
    """Runs the command on a project's data sets, given as text."""

    def run(activities, *arguments, resources=None, calendar=None, setups=None):
        tables = {"act": activities, "res": resources, "cal": calendar, "setup": setups}
        files = [
            f"--{name}data={saved(tmp_path, text, f'{name}.csv')}"
            for name, text in tables.items()
            if text
        ]
        return clp(*files, *arguments)

    return run


def starts(ran, solution=1):
    rows = (row for row in csv.DictReader(ran.data) if row["SOLUTION"] == str(solution))
    return {row["ACTIVITY"]: int(row["START"]) for row in rows if row["START"]}


def column(ran, name):
    """By activity, of the rows that have times."""
    return {row["ACTIVITY"]: row[name] for row in csv.DictReader(ran.data) if row["START"]}


def held(ran):
    rows = (row for row in csv.DictReader(ran.data) if row["RESOURCE"])
    return {(row["ACTIVITY"], row["RESOURCE"]): int(row["QTY"]) for row in rows}
