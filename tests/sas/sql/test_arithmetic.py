"""SQL's arithmetic is the DATA step's, and long queries run, whatever the version of SQLite."""

from random import Random

import pytest

from clp_cli.sas.sql import summaries

EDGES = [".", "0", "1", "-3", "0.1", "1e16", "-1e16", "1e308", "-1e308", "1e-308", "94906267"]
COUNTING = "data t; do x = 1 to 3; k = 'a'; output; end;"


def table(values):
    return f"data t; do x = {', '.join(values)}; g = 1; output; end;"


def selected(value, rest="from t"):
    return f"proc sql noprint; select {value} into :v separated by ' ' {rest}; quit; %put &v;"


def test_an_overflow_is_missing(job):
    ran = job(table(["1e308"]) + selected("count(*)", "from t where x*10 is missing"))
    assert ran.said == ["1"] and "An operation with * is impossible" in ran.err


def test_random_expressions_agree_with_the_data_step(job):
    def expression(depth):
        if not depth:
            return draw.choice(["x", "x", f"({draw.choice(EDGES)})", "(x > 0)"])
        sign = draw.choice(["+", "-", "*", "/", "**", "+ x -", "* x *"])
        return f"({expression(draw.randrange(depth))} {sign} {expression(depth - 1)})"

    draw, warned = Random(1), 0
    for _ in range(60):
        start, value = table(draw.sample(EDGES, 4)), expression(draw.randint(1, 3))
        end = "data _null_; set u; m = missing(v); put m v best32.;"
        step = job(f"{start} data u; set t; v = {value}; {end}")
        query = job(f"{start} proc sql; create table u as select {value} as v from t; {end}")
        assert query.said == step.said and len(step.said) == 4, value
        assert ("impossible" in query.err) == ("impossible" in step.err), value
        warned += "impossible" in step.err
    assert 10 < warned < 50


@pytest.mark.parametrize(
    ("values", "summary", "expected"),
    [
        ("1e16 1 1 -1e16", "sum(x)", "0"),
        ("1e16 1 1 -1e16", "avg(x)", "0"),
        ("1 1 1e16 -1e16", "sum(x)", "2"),
        ("1e16 -1e16 1 1", "sum(distinct x)", "0"),
        ("0.1 0.2 0.3", "sum(x) = 0.1 + 0.2 + 0.3", "1"),
        ("0.5 . 0.5 2", "mean(distinct x)", "1.25"),
        ("1 2 . 6", "avg(x * 2)", "6"),
        ("1 2 3", "sum(x > 1) / count(*) * 3", "2"),
        (". .", "sum(x / 2)", "."),
    ],
)
def test_a_summary_adds_up_in_order(clean, values, summary, expected):
    for rest in ("from t", "from t group by g"):
        assert clean(table(values.split()) + selected(summary, rest)).said == [expected]


def test_the_other_sums_add_up_in_order_too(clean):
    program = """proc summary; var x; output out=s sum=total;
        data _null_; set s; row = sum(1e16, 1, 1, -1e16); put total row;"""
    assert clean(table(["1e16", "1", "1", "-1e16"]) + program).said == ["0 0"]


def test_an_index_does_not_change_the_order_of_a_sum(clean):
    tables = """data t; input k x @@; cards;
        1 1e16 2 1 2 1 1 -1e16 3 0 3 0 3 0
        ; data u; do k = 1, 2; output; end;"""
    assert clean(tables + selected("sum(x)", "from t, u where t.k = u.k")).said == ["0"]


def test_a_huge_group_is_added_up_in_parts(clean, monkeypatch):
    monkeypatch.setattr(summaries, "MAX_ROWS", 2)
    assert clean(table(["0.5", "1", "2", "4", "5"]) + selected("avg(x)")).said == ["2.5"]


@pytest.mark.parametrize("summary", ["sum", "avg", "uss"])
def test_a_summary_that_overflows_is_missing(job, summary):
    ran = job(table(["1e308", "1e308"]) + selected(f"{summary}(x) is missing"))
    assert ran.said == ["1"] and "is impossible" in ran.err


def test_the_sum_statement_and_dif_tell_of_an_overflow(job):
    ran = job("data _null_; do x = -1e308, 1e308, 1e308, 1e308; s + x; d = dif(x); put s d; end;")
    assert ran.said == ["-1E308 .", "0 .", "1E308 0", ". 0"] and ran.err.count("impossible") == 2


def nested(pattern, levels, innermost):
    for level in range(levels):
        innermost = pattern.format(innermost, inner=level, outer=level + 1)
    return innermost


LONG = {
    "or": ("x", " or ".join(f"x = {n}" for n in range(3, 3000)), "3"),
    "and": ("x", " and ".join(f"x ne {n}" for n in range(3, 3000)), "1 2"),
    "sum": (" + ".join(["x"] * 1000), "x = 2", "2000"),
    "concatenation": (f"length({' || '.join(['k'] * 1500)})", "x = 2", "1500"),
    "in": ("x", nested("x in (select x from t where {})", 30, "x > 1"), "2 3"),
    "value": ("x", nested("x = (select max(x) from t where {})", 30, "x < 3"), "2"),
    "correlated": (
        "x",
        nested("exists (select * from t t{inner} where t{inner}.x = t{outer}.x and {})", 30, "x>1"),
        "2 3",
    ),
    "calls": (nested("max(1, {})", 15, "x"), "x = 2", "2"),
}


@pytest.mark.parametrize("kind", LONG)
def test_a_long_query_runs(clean, kind):
    value, condition, expected = LONG[kind]
    assert clean(COUNTING + selected(value, f"from t t30 where {condition}")).said == [expected]


def test_a_query_past_a_limit_is_told_so(job):
    ran = job(COUNTING + f"proc sql; select 1 from {', '.join(f't t{n}' for n in range(65))};")
    assert "It is past a limit of SQLite" in ran.err


@pytest.mark.parametrize(
    ("pattern", "escape", "expected"),
    [("x^_%", "^", "x_1"), ("%**%", "*", "x*1"), ("_!%_", "!", "x%1"), ("x[[1", "[", "x[1")],
)
def test_like_with_escape(clean, pattern, escape, expected):
    start = "data t; do k = 'x_1', 'xa1', 'x%1', 'x*1', 'x[1'; output; end;"
    where = f"where k like '{pattern}' escape '{escape}'"
    query = f"proc sql; create table u as select k from t {where}; data _null_; set u; put k;"
    assert clean(f"{start} {query} data _null_; set t; {where}; put k;").said == [expected] * 2


@pytest.mark.parametrize("rest", ["'a^' escape '^'", "'^a' escape '^'", "'a' escape '^^'"])
def test_a_wrong_escape_is_an_error(job, rest):
    ran = job(f"{COUNTING} proc sql; select k from t where k like {rest};")
    assert ran.code == 1 and ("must come before" in ran.err or "one character" in ran.err)
