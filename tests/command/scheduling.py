import csv

import pytest

from tests.command.running import clp, saved


@pytest.fixture
def schedule(tmp_path):
    """Runs the command on an Activity data set and a Resource data set, given as text."""

    def run(activities, *arguments, resources=None):
        files = ["--actdata", saved(tmp_path, activities, "act.csv")] if activities else []
        files += ["--resdata", saved(tmp_path, resources, "res.csv")] if resources else []
        return clp(*files, *arguments)

    return run


def starts(ran, solution=1):
    rows = (row for row in csv.DictReader(ran.data) if row["SOLUTION"] == str(solution))
    return {row["ACTIVITY"]: int(row["START"]) for row in rows if row["START"]}


def held(ran):
    rows = (row for row in csv.DictReader(ran.data) if row["RESOURCE"])
    return {(row["ACTIVITY"], row["RESOURCE"]): int(row["QTY"]) for row in rows}
