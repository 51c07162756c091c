from fractions import Fraction

import pytest

from clp_cli.base.errors import ClpError
from clp_cli.inputs.statements.source import Source
from clp_cli.inputs.statements.step import parse_step
from clp_cli.options import Options
from clp_cli.solver.interface import VARIABLE_SELECTIONS


def step(options, rest=""):
    return parse_step(Source(f"PROC CLP {options};{rest}", "job.sas"))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", {}),
        *[
            (word, {"findallsolns": True})
            for word in ("findallsolns", "AllSolns", "findall", "fas")
        ],
        ("dom=[-5, 5]", {"domain": (-5, 5)}),
        ("domain = [., 7]", {"domain": (0, 7)}),
        ("domain=[-inf, .]", {"domain": (None, None)}),
        ("solns=2 maxsolns=3", {"maxsolns": 3}),
        ("maxtime=.5 timetype=CPU", {"maxtime": 0.5, "timetype": "cpu"}),
        ("nopreprocess showprogress", {"preprocess": False, "showprogress": True}),
        ("preprocess usecondatavars=0", {"preprocess": True, "usecondatavars": False}),
        *[(f"varselect={name.upper()}", {"varselect": name}) for name in VARIABLE_SELECTIONS],
        ("varassign=Max seed=7", {"varassign": "max", "seed": 7}),
        ("evalvarsel decrmaxtime", {"evalvarsel": (), "decrmaxtime": True}),
        ("evalvarsel= maxtime=1", {"evalvarsel": (), "maxtime": 1}),
        ("evalvarsel=(fifo maxc)", {"evalvarsel": ("fifo", "maxc")}),
        ("evalvarsel=minr", {"evalvarsel": ("minr",)}),
        ("dem=0.2 dpr=50 restarts=0", {"dm": Fraction(1, 5), "dpr": 50, "restarts": 0}),
    ],
)
def test_options(text, expected):
    assert Options(**step(text).options) == Options(**expected)


def test_data_set_names():
    text = "data='my dir/it''s.csv' out=lib.best(keep=x: where=(y=')')) resin=r schedout=s"
    found = {role: name[:4] for role, name in step(text).data_sets.items()}
    assert found == {
        "condata": ("", "", "my dir/it's.csv", ""),
        "out": ("lib", "best", None, "keep=x: where=(y=')')"),
        "resdata": ("", "r", None, ""),
        "schedule": ("", "s", None, ""),
    }


def test_statements_run_to_the_end_of_the_step():
    parsed = step("", "title 'a;b'; Var x; /* run; */ sched finish=3; run; quit;\x1a")
    assert [statement.keyword for statement in parsed.statements] == [
        "TITLE",
        "VARIABLE",
        "SCHEDULE",
    ]
    assert parsed.declares_variables
    assert not step("", "lincon x = 1;").declares_variables


@pytest.mark.parametrize(
    ("options", "rest", "words"),
    [
        ("maxtim=3", "", "did you mean MAXTIME?"),
        ("varselect=fifi", "", "did you mean FIFO?"),
        ("out=a var x", "", "is a semicolon missing"),
        ("findall=1", "", "takes no value"),
        ("maxsolns=0", "", "at least 1"),
        ("maxtime=-1", "", "above 0"),
        ("usecondatavars=2", "", "0 or 1"),
        ("out=a(keep=x", "", "never closed"),
        ("out=", "", "a data set's name"),
        ("", "run; var x;", "outside the PROC CLP step"),
    ],
)
def test_mistakes(options, rest, words):
    with pytest.raises(ClpError, match=r"^job\.sas, line 1: ") as raised:
        step(options, rest)
    assert words in str(raised.value)
