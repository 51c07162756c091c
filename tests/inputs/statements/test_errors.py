"""A mistake names its place and its remedy, and nothing but our own errors ever comes out."""

import random

import pytest

from clp_cli.base.errors import ClpError, SemanticError, StatementError
from clp_cli.inputs.assembly import assemble
from clp_cli.inputs.statements import scope
from clp_cli.inputs.statements.reader import command_line_statements
from clp_cli.inputs.statements.source import Source
from clp_cli.inputs.statements.step import parse_step
from tests.inputs.statements.reading import model_of
from tests.inputs.statements.running import SAMPLES

# The caret belongs under the character after the `|`.
SYNTAX_ERRORS = [
    ("|lincno x <= 1", "did you mean LINCON?"),
    ("lincon x + |<= 1", "expected a variable or a number, found '<='"),
    ("lincon x + y|", "found the end of the statement"),
    ("lincon 2|x <= 1", "as in 2*x"),
    ("lincon x <= 1 |alldiff (x y)", "is a semicolon missing"),
    ("lincon x <= 1 |y <= 2", "expected an operator"),
    ("lincon x <> y |<> 2", "cannot be chained"),
    ("lincon x <= |&limit", "macros work only in a .sas program"),
    ("var z |alldiff (x y)", "is a semicolon missing"),
    ("var z |lincon x = 1", "is a semicolon missing"),
    ("var z |maximize x + y", "is a semicolon missing"),
    ("var z=[0,1] |minimize x", "is a semicolon missing"),
    ("var z=|5", "a domain such as [0, 9]"),
    ("var z=[1 |5]", "expected ',' or ']'"),
    ("var (|a1-b3)", "differ only in a final number"),
    ("var (|a01-a3)", "padded alike"),
    ("var (a b|", "expected ')'"),
    ("alldiff |x y", "expected '('"),
    ("alldiff (x |1)", "expected a variable"),
    ("element (x, (|1.5), y)", "found a fraction"),
    ("gcc (x) = (|DM=1)", "did you mean D"),
    ("gcc |() = ()", "this list is empty"),
    ("lexico ((x) |lex_lte (y))", "did you mean LEX_L"),
    ("reify x: (y = 1 |or y = 2)", "REIFY takes one comparison"),
    ("obj |x + y", "MAXIMIZE and MINIMIZE state an objective"),
    ("cumulative (start=(x) |start=(y))", "given twice"),
    ("lincon x = 1 |/* never", "comment is never closed"),
    ("title |'never", "quotation is never closed"),
    ("run |lincon x = 1", "expected ';' after RUN"),
    ("|proc clp", "put the whole step in a .sas file"),
    ("lincon " + "(" * 50 + "|(x", "nested at most 50 deep"),
]
SEMANTIC_ERRORS = [
    ("lincon x + |wieght <= 1", "wieght is not declared; did you mean Weight?"),
    ("alldiff (x |q1-q3)", "q1 is not declared; name it in a VARIABLE statement"),
    ("lincon x*|y = 1", "not linear"),
    ("lincon 1/|y = 1", "not linear"),
    ("lincon x/|(1 - 1) = 1", "divides by zero"),
    ("array |q[3](x y)", "has length 3, but its list has 2"),
    ("array q[1](x) |q[1](y)", "already defined"),
    ("array row[1](x); foreach (|rows, diff)", "did you mean ROW?"),
    ("array q[1](x); lincon |q = 1", "is an array"),
    ("element (x, (|1 to 5 by -1), y)", "never lead"),
    ("gcc (x) = ((1, |-1, 2))", "at least 0"),
    ("lexico ((x y) lex_le |(y))", "has length 1"),
    ("pack ((x y) |(1) (weight))", "has length 1"),
    ("pack ((x) |(-1) (y))", "cannot be negative"),
    ("table (x y) = ((1 2) |(3))", "has length 1"),
    ("cumulative |(start=(x y))", "at least two of"),
    ("cumulative (start=(x y) |dur=(1))", "has length 1"),
    ("maximize x; |minimize y", "already has an objective"),
    ("obj |tol=-1", "cannot be negative"),
    ("|activity a=(1)", "scheduling mode"),
    ("lincon x <= |1e999999999", "up to 1,000 digits"),
    ("lincon 1e900*|1e900*x = 1", "more than 1,000 digits"),
    ("var (|v1-v999999999999)", "at most 1,000,000"),
    ("element (x, (|1 to 999999999999), y)", "at most 1,000,000"),
]


@pytest.mark.parametrize(
    ("kind", "marked", "words"),
    [(StatementError, *case) for case in SYNTAX_ERRORS]
    + [(SemanticError, *case) for case in SEMANTIC_ERRORS],
)
def test_mistake_is_pointed_at(kind, marked, words):
    with pytest.raises(kind) as raised:
        model_of("var x y Weight;\r\n\t" + marked.replace("|", ""))
    message, line, caret = str(raised.value).split("\n")
    assert message.startswith("-e, line 2: ")
    assert words in message
    assert caret.strip() == "^"
    assert line[len(caret) - 1 :] == marked.partition("|")[2]


def test_a_long_line_is_cut_around_the_caret_and_shows_no_escape():
    terms = " + x" * 500
    with pytest.raises(SemanticError) as raised:
        model_of(f"var x; lincon x{terms} /*\x1b[2J*/ + oops{terms} = 1")
    _, line, caret = str(raised.value).split("\n")
    assert len(line) < 120
    assert "\x1b" not in line
    assert line[len(caret) - 1 :].startswith("oops")


def test_the_nearest_name_is_found_among_many():
    with pytest.raises(SemanticError, match=r"did you mean flow_17345\?"):
        model_of("var (flow_1-flow_30000); lincon flw_17345 = 1")


@pytest.mark.parametrize("statement", ["lincon 2*{} <= 3", "alldiff (x {})", "maximize {}"])
@pytest.mark.parametrize("name", ["oak chairs", "flow[1,2]", "unit.cost"])
def test_a_name_that_needs_quotes_is_shown_with_them(statement, name):
    with pytest.raises(SemanticError) as raised:
        model_of(f"var x '{name}'n 'oak c'n; {statement.format(name.upper())}")
    assert f"write the name {name} as '{name}'n" in str(raised.value)


def test_repeated_flags_are_told_apart():
    with pytest.raises(SemanticError, match=r"^--lincon #2, line 1: the variable y"):
        assemble(None, command_line_statements(["x;"], ["x >= 1", "y >= 1"], []))


def test_a_flag_takes_one_statement():
    with pytest.raises(StatementError, match="repeat the flag"):
        command_line_statements([], ["x >= 1; x <= 2"], [])


def test_short_text_cannot_stand_for_endless_lists(monkeypatch):
    monkeypatch.setattr(scope, "MAX_MEMBERS", 250)
    with pytest.raises(SemanticError, match="all lists together"):
        model_of("var (x1-x100); alldiff () () ()")


@pytest.mark.parametrize(
    "text",
    [
        "var x;" + "lincon x >= 1;" * 20_000,
        "var x; lincon x" + " + x" * 20_000 + " = 1",
        "var (x1-x100000)",
        "var x y; element (x, (1 to 100000), y)",
        "* comment;" * 20_000,
    ],
    ids=["statements", "terms", "names", "values", "comments"],
)
def test_long_text_keeps_asking_about_the_deadline(text):
    class Due(Exception):
        pass

    asked = iter(range(15))

    def poll():
        if next(asked, None) is None:
            raise Due

    with pytest.raises(Due):
        assemble(None, command_line_statements([], [], [text], poll), poll=poll)


FRAGMENTS = [
    *"()[]{};,.:=<>+-*/'\"&%\n\0\ud800²٣",
    *["/*", "*/", "1e400", "-0", "1.5", " to ", " by ", "x1-x9", " dl=1 ", "''n", "inf", "()"],
    *[" var ", " lincon ", " gcc ", " pack ", " table ", " cumulative ", " obj ", " run; "],
]


def mutated(text, generator):
    for _ in range(generator.randint(1, 3)):
        start = generator.randrange(len(text))
        elsewhere = generator.randrange(len(text))
        pieces = ["", generator.choice(FRAGMENTS), text[elsewhere : elsewhere + 12]]
        end = start + generator.choice([0, 0, 1, 2, 9])
        text = text[:start] + generator.choice(pieces) + text[end:]
    return text


EVERYTHING = """proc clp data=a.b(keep=x: where=(y>1)) dom=[0,5] maxtime=2 evalvarsel=(fifo) dm=.2;
var (x1-x9)=[.,4] b; array q[2](x1 x2); foreach (q, diff, 1); element (b, (1 to 5 by 2, x1), x2);
gcc (q) = ((1,.,2) dl=1 du=2); table (q) = ((1,2)); reify b: (2*(x1-1)/3 <> 1); obj lb=1 tol=2;
cumulative (start=(q) dur=(1 b) demand=(2 1) capacity=b); pack ((q) (1 2) (x3 x4)); minimize b;"""


def test_mutated_programs_end_in_a_model_or_in_our_own_error():
    generator = random.Random(5)
    texts = [
        path.read_text() for path in sorted(SAMPLES.glob("*.sas")) if path.stat().st_size < 1200
    ]
    outcomes = set()
    for text in texts * 100 + [EVERYTHING] * 2000:
        try:
            assemble(None, parse_step(Source(mutated(text, generator), "job.sas")).statements)
            outcomes.add("OK")
        except ClpError as error:
            outcomes.add(error.status)
    assert outcomes == {"OK", "SYNTAX_ERROR", "SEMANTIC_ERROR"}
