"""The manual lists exactly what a program can use."""

import re
from pathlib import Path

from clp_cli.options import Options
from clp_cli.procedure.context import Context
from clp_cli.sas import limits
from clp_cli.sas.builtins import date_functions, formats, informats, numbers, strings
from clp_cli.sas.environment import Environment
from clp_cli.sas.macro.functions import FUNCTIONS
from clp_cli.sas.session import Session
from clp_cli.sas.skipped_steps import OPTIMISATION_PROCEDURES, PRESENTATION_PROCEDURES
from tests.command.running import ROOT

MANUAL = (ROOT / "docs" / "programs.md").read_text(encoding="utf-8")


def words(start, end):
    return set(re.findall(r"\b[A-Z][A-Z0-9]*\b", MANUAL.split(start)[1].split(end)[0]))


def test_functions():
    session = Session(Context.silent(), Options(), Path(), {}, {}, Environment)
    known = {*numbers.FUNCTIONS, *strings.FUNCTIONS, *session.environment.functions}
    known |= date_functions.FUNCTIONS.keys()
    arguments = {"OF", "BERNOULLI", "INTEGER", "NORMAL", "ANY", "ANOBS", "NVARS"}
    arguments |= {"NOBS", "NLOBS", "NLOBSF"}
    assert words("| Arithmetic", "| DATA step only") - arguments == known


def test_macro_functions():
    listed = {name.upper() for name in re.findall(r"`%(\w+)`", MANUAL)}
    assert all(name in listed or name.removeprefix("Q") in listed for name in FUNCTIONS)


def test_formats():
    assert words("| Formats", "$") == set(formats.NUMERIC) - {""}
    assert words("| Informats", "\n") == {name.lstrip("$") for name in informats.READERS} - {""}


def test_skipped_procedures():
    assert words("| PROC CALENDAR", "|") | {"CALENDAR"} == PRESENTATION_PROCEDURES
    assert words("other solvers: PROC", "|") == OPTIMISATION_PROCEDURES


def test_limits():
    section = MANUAL.split("## Limits")[1]
    assert all(f" {value:,}" in section for name, value in vars(limits).items() if name.isupper())
