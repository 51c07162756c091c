"""The quick way through LINCON statements gives just what the general parser gives."""

from random import Random

import pytest

from clp_cli.base.errors import ClpError
from clp_cli.inputs.statements import lexer, linear, plain, runs
from clp_cli.procedure import loading
from clp_cli.sas.macro import parser
from clp_cli.sas.syntax import splitter
from tests.command.running import clp, saved
from tests.inputs.statements.reading import Messages, model_of

DECLARED = "var x y z1 _u le e5 a_long_name x\u00e9;"
NAMES = ["x", "X", "y", "z1", "_u", "le", "e5", "a_long_name", "A_LONG_NAME"]
NUMBERS = ["0", "1", "2", "17", "2.5", ".5", "3.", "1e2", "25E-1", "0.33333333333", "1" * 25]
RELATIONS = ["<=", ">=", "=", "<", ">", "<>", " le ", " GE ", " Ne ", " eq ", " lt ", " gt "]
ODDITIES = [
    *(
        "(",
        ")",
        "/2",
        "*",
        "*x",
        ",",
        ";",
        ":",
        "=<",
        "==",
        "^=",
        "\u2264",
        "\u00e9",
        "\u00a0",
        ".",
    ),
    *("/* ; */", "'y'n", "nobody", "1e999", "1e9999", "e", "2", "<= 9", "lincon ", "?", "\x1c"),
]


def random_text(random):
    def blank():
        return random.choice(["", "", " ", " ", "\n", "\t", "\r\n"])

    def term():
        name, number = random.choice(NAMES), random.choice(NUMBERS)
        return random.choice([[name], [number], [number, "*", name], [name, "*", number]])

    def total():
        words = random.choice([[], [], ["-"]]) + term()
        for _ in range(random.choice([0, 0, 1, 2])):
            words += [random.choice(["+", "-", "+ -", "--"]), *term()]
        return words

    def row():
        return random.choice([[], ["c1", ":"]]) + total() + [random.choice(RELATIONS)] + total()

    words = []
    for _ in range(random.randint(1, 8)):
        words += [random.choice(["lincon ", "LINCON\n", "lincon ", "linear "]), *row()]
        while random.random() < 0.3:
            words += [",", *row()]
        words += random.choice([[";"]] * 5 + [[",", ";"], [";", "* no;"], [";", "alldiff(x y);"]])
    words += ["max ", *total(), ";"] * (random.random() < 0.5)
    for _ in range(random.choice([0, 0, 1, 2])):
        words.insert(random.randrange(len(words)), random.choice(ODDITIES))
    return DECLARED + "".join(word + blank() for word in words)


class GeneralReader(plain.PlainReader):
    def lincon(self, statement):
        cursor = self._cursor_for(statement)
        self._rows += linear.comparison(cursor, self._scope)
        while linear.has_more(cursor):
            self._rows += linear.comparison(cursor, self._scope)

    def objective(self, statement):
        return linear.objective(self._cursor_for(statement), self._scope)


@pytest.fixture
def both_ways(monkeypatch):
    """Short stretches and batches put their ends in the middle of these small texts."""
    monkeypatch.setattr(runs, "_FIRST_STRETCH", 4)
    monkeypatch.setattr(runs, "_LONG_RUN", 60)
    monkeypatch.setattr(plain, "_CHARACTERS_PER_POLL", 40)

    def compare(read, texts):
        quick = list(map(read, texts))
        monkeypatch.setattr("clp_cli.inputs.statements.parser.PlainReader", GeneralReader)
        for module in (lexer, parser, splitter):
            monkeypatch.setattr(module, "run_end", lambda _, start: start)
        for text, outcome in zip(texts, quick, strict=True):
            assert outcome == read(text), text
        assert len(texts) / 3 < sum("Model(" in outcome for outcome in quick) < len(texts)

    return compare


def test_random_statements(both_ways):
    def read(text):
        messages = Messages()
        try:
            return repr((model_of(text, monitor=messages), messages.notes))
        except ClpError as error:
            return repr((error, messages.notes))

    both_ways(read, [random_text(Random(seed)) for seed in range(600)])


def test_random_programs(both_ways, tmp_path, monkeypatch):
    monkeypatch.setattr(loading, "_description", repr)
    between = ["", "", "\n", " /* c\n */ ", "\n%let n = 2;\n", "\n%row(&n)\n", "title 'a';"]

    def program(random):
        text = "".join(f"{it};{random.choice(between)}" for it in random_text(random).split(";"))
        return f"%let n=1; %macro row(k);\nlincon x <= &k;\n%mend;\nproc clp;\n{text}\nrun;"

    def read(text):
        return clp(saved(tmp_path, text, "job.sas"), "--nosolve").err

    both_ways(read, [program(Random(seed)) for seed in range(100)])


def test_plain_rows_never_reach_the_general_parser(monkeypatch):
    monkeypatch.delattr(linear, "_sum")
    model = model_of("var x y; lincon a: 2*x - y <= 3, 1 > y*.5;\nlincon x ge y + 1; min x + 4")
    assert [tuple(row[:4]) for row in model.constraints] == [
        ((0, 1), (2, -1), "<=", 3),
        ((1,), (0.5,), "<", 1),
        ((0, 1), (1, -1), ">=", 1),
    ]
    assert [str(row.origin) for row in model.constraints][::2] == ["a (-e, line 1)", "-e, line 2"]
    assert model.objective.constant == 4
