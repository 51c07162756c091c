"""Damaged input ends in a status line of its own kind, never an internal error."""

import gzip
from random import Random

import pytest

from clp_cli.tables.read.formats import read_table
from clp_cli.tables.write.formats import write_table
from tests.command.running import PLAN, clp, saved

EXPECTED = {"OK", "DATA_ERROR", "SEMANTIC_ERROR", "SYNTAX_ERROR"}
PIECES = [
    b",",
    b";",
    b'"',
    b"\n",
    b"\r",
    b" ",
    b"\t",
    b".",
    b"-",
    b"e9",
    b"\0",
    b"\xff",
    b"%",
    b"(",
    b"inf",
]
STATEMENTS = b"var (a b c)=[0,4]; lincon 2*a - b >= .5, a <> c; alldiff(a b); reify c: (a < b);"


def mutated(data, random, keep_length):
    data = bytearray(data)
    filled = [at for at, byte in enumerate(data) if byte]
    for at in random.choices(filled, k=random.choice([1, 2, 6])):
        if keep_length:
            data[at] = random.randrange(256)
        else:
            data[at : at + random.randrange(3)] = random.choice([*PIECES, b"", random.randbytes(1)])
    return bytes(data[: random.randrange(len(data))] if random.random() < 0.1 else data)


def original(tmp_path, form):
    if form in ("sas7bdat", "xpt", "xlsx"):
        table = read_table(str(saved(tmp_path, PLAN)))
        write_table(str(tmp_path / f"model.{form}"), table.columns, list(table.records()))
        return (tmp_path / f"model.{form}").read_bytes()
    return {
        "csv": PLAN.encode(),
        "semicolons": PLAN.replace(",", ";").replace("6.5", "6,5").encode(),
        "blanks": PLAN.replace(",\n", ",.\n").replace(",", "  ").encode(),
        "utf-16": PLAN.encode("utf-16"),
        "gzip": gzip.compress(PLAN.encode(), mtime=0),
    }[form]


@pytest.mark.parametrize(
    "form", ["csv", "semicolons", "blanks", "utf-16", "gzip", "sas7bdat", "xpt", "xlsx"]
)
def test_mutated_bytes(tmp_path, form):
    data, statuses = original(tmp_path, form), set()
    for seed in range(120):
        content = mutated(data, Random(seed), keep_length=form in ("sas7bdat", "xpt", "xlsx"))
        ran = clp(saved(tmp_path, content, "model"), "--domain", "0,5", "--maxtime", "5")
        assert ran.terms["STATUS"] in EXPECTED, (seed, ran.err)
        statuses.add(ran.terms["STATUS"])
    assert "DATA_ERROR" in statuses


def test_mutated_statements():
    for seed in range(300):
        text = mutated(STATEMENTS, Random(seed), keep_length=False).decode(errors="surrogateescape")
        ran = clp("-e", text, "--maxtime", "5")
        assert ran.terms["STATUS"] in EXPECTED, (text, ran.err)
