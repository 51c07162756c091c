"""Seeded random queries give what DATA steps and PROC SUMMARY give for the same work."""

import sqlite3
from random import Random

import pytest

from clp_cli.sas.sql.database import Database
from clp_cli.sas.sql.terms import unnested

NUMBERS = [".", ".", "0", "1", "2", "3", "-2", "0.5"]
TEXTS = ["''", "'a'", "'a '", "'ab'", "'B'", "'b'"]
RELATIONS = ["=", "ne", "<", "<=", ">", ">="]


class Writer:
    """Writes expressions that both languages take."""

    def __init__(self, seed):
        self.random = Random(seed)
        self.pick = self.random.choice

    def table(self, name, number, text, length):
        rows = (
            f"{name}_id={at}; {number}={self.pick(NUMBERS)}; {text}={self.pick(TEXTS)}; output;"
            for at in range(self.random.randint(1, 9))
        )
        return f"data {name}; length {text} $ {length}; {' '.join(rows)}"

    def number(self, names, depth=2):
        if not depth:
            return self.pick([*names[0], *names[0], f"({self.pick(NUMBERS)})"])
        left, right = (self.number(names, self.random.randrange(depth)) for _ in range(2))
        return self.pick(
            [
                f"({left} {self.pick('+-*/')} {right})",
                f"{self.pick(['sum', 'max', 'coalesce', 'mod', 'nmiss'])}({left}, {right})",
                f"lengthc({self.text(names)})",
                self.condition(names, depth - 1),
            ]
        )

    def text(self, names):
        one, other = (self.pick([*names[1], *names[1], self.pick(TEXTS)]) for _ in range(2))
        return self.pick([one, one, f"upcase({one})", f"({one} || {other})", f"trim({one})"])

    def condition(self, names, depth=2):
        number, relation = self.number(names, depth and 1), self.pick(RELATIONS)
        choices = [
            f"{number} {relation} {self.number(names, 0)}",
            f"{self.text(names)} {relation} {self.text(names)}",
            f"{number} {self.pick(['in', 'not in'])} ({', '.join(self.random.sample(NUMBERS, 2))})",
            f"missing({self.pick([number, self.text(names)])})",
            f"not ({number})",
        ]
        if depth:
            sides = (self.condition(names, depth - 1) for _ in range(2))
            choices += [self.pick([" and ", " or "]).join(sides)] * 3
        return f"({self.pick(choices)})"


A, B, BOTH = (["x"], ["s"]), (["y"], ["t"]), (["x", "y"], ["s", "t"])


def link(write):
    pair = write.pick(["x = y", "s = t", "x + 1 = y", "upcase(s) = upcase(t)", "x = y and s = t"])
    return write.pick([pair, pair, f"{pair} and {write.condition(BOTH, 1)}", write.condition(BOTH)])


def scanning(test, found, after=""):
    """A DATA step that goes through all of b for each row of a."""
    return f"""data w; set a; n = 0; total = .;
        do p = 1 to rows; set b point=p nobs=rows; if {test} then do; n + 1; {found} end; end;
        {after}"""


def filtering(write):
    test, value, text = write.condition(A), write.number(A), write.text(A)
    down = write.pick([True, False])
    return (
        f"a_id, {value} as v, case when {test} then 1 else x end as c, {text} as u from a "
        f"where {test} or a_id > 3 order by v {'desc' * down}",
        f"""data w; set a; if {test} or a_id > 3; v = {value}; u = {text};
            if {test} then c = 1; else c = x; proc sort; by {"descending" * down} v;""",
        "a_id v c u",
    )


def joining(write):
    test, outer = link(write), write.pick([True, False])
    join = write.pick(["a left join b", "b right join a"]) if outer else "a inner join b"
    unmatched = "if not n then do; call missing(b_id, y, t); output; end;" * outer
    query = f"a_id, b_id, y, t from {join} on {test} order by a_id, b_id"
    return query, scanning(test, "output;", unmatched), "a_id b_id y t"


def correlating(write):
    test, word = link(write), write.pick(["", "not"])
    return (
        f"a_id, (select sum(y) from b where {test}) as total from a "
        f"where {word} exists (select * from b where {test})",
        scanning(test, "total = sum(total, y);", f"if {word} n;"),
        "a_id total",
    )


def quantifying(write):
    relation, every, test = write.pick(RELATIONS), write.pick([True, False]), write.condition(B, 0)
    word = "all" if every else "any"
    return (
        f"a_id from a where x {relation} {word} (select y from b where {test})",
        scanning(f"{test} and (x {relation} y) ne {int(every)}", "", f"if {'not' * every} n;"),
        "a_id",
    )


def summarising(write):
    key, value = write.pick("xs"), write.number(A, 1)
    summaries = "count(v) as n, sum(v) as total, min(v) as least, count(*) as _freq_"
    rows = f"(select *, {value} as v from a) group by {key}"
    start = f"data v; set a; v = {value}; proc sort; by {key};"
    steps = write.pick(
        [
            f"""data w(keep={key} n total least _freq_); do until (last.{key}); set v; by {key};
                n = sum(n, n(v)); total = sum(total, v); least = min(least, v);
                _freq_ = sum(_freq_, 1); end;""",
            f"proc summary nway missing; class {key}; var v; output out=w n=n sum=total min=least;",
        ]
    )
    if write.pick([True, False]):
        return f"{key}, {summaries} from {rows}", start + steps, f"{key} n total least _freq_"
    return (
        f"a_id, {summaries} from {rows} having v <= min(v) + 1",
        f"{start} {steps} data w; merge v w; by {key}; if v <= least + 1;",
        "a_id n total least _freq_",
    )


def combining(write):
    operator, test = write.pick([("union", "1"), ("except", "not r"), ("intersect", "l and r")])
    return (
        f"x, s from a {operator} select y, t from b",
        f"""proc sort data=a out=l nodupkey; by x s;
            proc sort data=b(rename=(y=x t=s)) out=r nodupkey; by x s;
            data w; merge l(in=l) r(in=r); by x s; if {test};""",
        "x s",
    )


@pytest.mark.parametrize(
    "work", [filtering, joining, correlating, quantifying, summarising, combining]
)
def test_random_queries(job, work):
    filled = 0
    for seed in range(40):
        write = Writer(f"{work.__name__}{seed}")
        tables = write.table("a", "x", "s", 3) + write.table("b", "y", "t", 2)
        query, steps, names = work(write)
        program = f"""{tables} proc sql; create table q as select {query}; quit; {steps}
            data _null_; set q; put {names}; run; %put versus; data _null_; set w; put {names};"""
        ran = job(program)
        middle = ran.said.index("versus")
        assert ran.code == 0 and ran.said[:middle] == ran.said[middle + 1 :], program + ran.err
        filled += middle > 0
    assert filled >= 20


@pytest.mark.skipif(sqlite3.sqlite_version_info >= (3, 46), reason="Its parser has no fixed depth")
@pytest.mark.parametrize("work", [correlating, quantifying, summarising])
def test_random_queries_in_the_form_that_deep_ones_take(job, monkeypatch, work):
    monkeypatch.setattr(Database, "_execute", lambda it, sql: it.connection.execute(unnested(sql)))
    test_random_queries(job, work)
