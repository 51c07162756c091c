"""Each statement admits exactly the assignments that a plain Python test of its meaning does."""

from fractions import Fraction

import pytest

from clp_cli.model.notation import Notation
from tests.inputs.statements.reading import Messages, assignments, brute_force, domains, model_of

DECLARATION = "var (a b c) = [-2, 3];"


def distinct(*values):
    return len(set(values)) == len(values)


def counts(values, least, most, among):
    return all(least <= values.count(value) <= most for value in among)


def fits(spans, demands, capacity):
    return all(start <= end for start, end in spans) and all(
        sum(need for (start, end), need in zip(spans, demands, strict=True) if start <= time < end)
        <= capacity
        for time in range(-9, 9)
    )


MEANINGS = {
    "lincon a + 2*b <= c": lambda a, b, c: a + 2 * b <= c,
    "LINEAR A lt B, b Ne c": lambda a, b, c: a < b != c,
    "lincon a eq 1, b ge 0, c le 1, c gt -2": lambda a, b, c: a == 1 and b >= 0 and -2 < c <= 1,
    "lincon .5*a + 0.25*b > 5e-1": lambda a, b, c: 2 * a + b > 2,
    "lincon 0 + a + b = 3 - c + a": lambda a, b, c: b + c == 3,
    "lincon -a + -2*b - -c >= + 1": lambda a, b, c: -a - 2 * b + c >= 1,
    "lincon a*2 - 3*(b - (c + 1)) = 1": lambda a, b, c: 2 * a - 3 * (b - c - 1) == 1,
    "lincon (a + b)/3 + (1 + 1)*c/4 < 1": lambda a, b, c: 2 * (a + b) + 3 * c < 6,
    "lincon 2 > a-b": lambda a, b, c: a - b < 2,
    "lincon -1 <= a < b <= 2": lambda a, b, c: -1 <= a < b <= 2,
    "lincon a ^= 1, b ~= 1, c != 1, a =< b, c => b": lambda a, b, c: (
        1 not in (a, b, c) and a <= b <= c
    ),
    "lincon a \N{MINUS SIGN} b \N{LESS-THAN OR EQUAL TO} 1, c == 0,": lambda a, b, c: (
        a - b <= 1 and c == 0
    ),
    "lincon 0.1*a + 0.2*a = 0.3": lambda a, b, c: a == 1,
    "lincon 0.3333333333*a = 1": lambda a, b, c: a == 3,
    "lincon a - a + b >= 1": lambda a, b, c: b >= 1,
    "lincon a /* ; */ = /**/ b; * lincon it's; %* a = 9; ;": lambda a, b, c: a == b,
    "lincon limit: a <= 1, 'b'n = \"C\"N": lambda a, b, c: a <= 1 and b == c,
    "alldiff (a b c)": distinct,
    "alldiff()": distinct,
    "alldifferent (a, b) (b c)": lambda a, b, c: a != b != c,
    "alldiff (a) (b c)": lambda a, b, c: b != c,
    "foreach (q, diff, 2); array q[3](a b c)": lambda a, b, c: distinct(a + 2, b + 4, c + 6),
    "array q{*}(a b) r[2](b c); foreach (q, diff) (R, DIFF, -1)": lambda a, b, c: a != b != c - 1,
    "array q[2](a b); alldiff (q c)": distinct,
    "element (a, (3, -1, 3), b)": lambda a, b, c: (a, b) in {(1, 3), (2, -1), (3, 3)},
    "element (a, (-2 to 2 by 2), b)": lambda a, b, c: a >= 1 and b == 2 * a - 4,
    "element (a, (0, 3 to 2), b) (c, (1), c)": lambda a, b, c: (
        (a, b) in {(1, 0), (2, 3), (3, 2)} and c == 1
    ),
    "element (a, (b, -1, a), c)": lambda a, b, c: a >= 1 and c == (b, -1, a)[a - 1],
    "gcc (a b c) = ((1, 1, 2) (-2, 0, 0))": lambda *v: counts(v, 1, 2, [1]) and -2 not in v,
    "gcc (a b c) = ((3, 1, .) DU=2)": lambda *v: 3 in v and counts(v, 0, 2, v),
    "gcc (a b c) = ((0, 2, 3) du=1)": lambda *v: v.count(0) >= 2,
    "gcc (a b c) = (DU=1)": distinct,
    "gcc (a b c) = ((0,0,0) (1,0,0) (2,0,3) (3,0,0) DL=1)": lambda *v: (
        {-2, -1} <= set(v) <= {-2, -1, 2}
    ),
    "gcc (a a b) = ((1,1,3) (1,0,2)) (c) = ((9,0,1))": lambda a, b, c: (a == 1) != (b == 1),
    "lexico ((a b) lex_le (b c))": lambda a, b, c: (a, b) <= (b, c),
    "lexorder ((a b) LEX_LT (c a)) ((b) lex_le (c))": lambda a, b, c: (a, b) < (c, a) and b <= c,
    "lexico (a b) lex_gt (c c)": lambda a, b, c: (a, b) > (c, c),
    "pack ((a) (2) (b c))": lambda *v: v in {(1, 2, 0), (2, 0, 2)},
    "reify a: (b + c >= 2)": lambda a, b, c: a == (b + c >= 2),
    "reify a: (b <> 1) a: (c < b)": lambda a, b, c: a == (b != 1) == (c < b),
    "table (a b) = ((1, -2) (0 3)) (c) ((2))": lambda *v: v in {(1, -2, 2), (0, 3, 2)},
    "cumulative (start=(a b c) duration=(2 1 3))": lambda a, b, c: fits(
        [(a, a + 2), (b, b + 1), (c, c + 3)], [1, 1, 1], 1
    ),
    "cumulative (capacity=c demand=(2, 1) end=(3 b) start=(a 0))": lambda a, b, c: fits(
        [(a, 3), (0, b)], [2, 1], c
    ),
    "cumulative (start=(a) dur=(b) end=(c))": lambda a, b, c: b >= 0 and a + b == c,
}


@pytest.mark.parametrize("text", MEANINGS)
def test_statement_means_what_it_says(text):
    model = model_of(DECLARATION + text)
    expected = [values for values in assignments(model) if MEANINGS[text](*values)]
    assert 0 < len(expected) < 6**3
    assert brute_force(model) == expected


@pytest.mark.parametrize("text", [text for text in MEANINGS if "foreach" not in text])
def test_algebra_reads_back_as_the_same_constraint(text):
    model = model_of(DECLARATION + text)
    written = (part.text(Notation(model.variables)) for part in model.constraints)
    statements = [part if part[:3].isalpha() else f"lincon {part}" for part in written]
    assert brute_force(model_of(DECLARATION + ";".join(statements))) == brute_force(model)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("var a b=[2,6]", {"a": (0, None), "b": (2, 6)}),
        (
            "var (a, b)=[-1] c=[.,4] d=[-3,.]",
            {"a": (-1, -1), "b": (-1, -1), "c": (0, 4), "d": (-3, None)},
        ),
        ("var x1-x2=[0,9] y", {"x1": (0, 9), "x2": (0, 9), "y": (0, None)}),
        ("var a=[-1.5,2.5] b=[-inf,1e20]", {"a": (-1, 2), "b": (None, None)}),
        ("var (Ab c)=[1,9]; var AB=[3] c", {"Ab": (3, 3), "c": (1, 9)}),
        ("lincon late >= 1; variable late={1,2}", {"late": (1, 2)}),
    ],
)
def test_domains(text, expected):
    assert domains(model_of(text)) == expected


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("v1 - v3", "v1 v2 v3"),
        ("x9-X11", "x9 x10 x11"),
        ("x08-x10", "x08 x09 x10"),
        ("x099-x101", "x099 x100 x101"),
        ("g_2_1-g_2_2 h", "g_2_1 g_2_2 h"),
        ("x10-x8", "x10 x9 x8"),
        ("x0-x0 größe", "x0 größe"),
    ],
)
def test_ranges(text, names):
    assert list(domains(model_of(f"var ({text})"))) == names.split()


@pytest.mark.parametrize(
    "tuples",
    ["(1,-2)(12 3),( -0 , 4, )", "(1-2) (12 3) (0 4)", "(1, -2) /**/ (12 +3) (0 TO 4 BY 4)"],
)
def test_plain_tuples_and_those_that_need_the_full_parser_read_alike(tuples):
    first, second = model_of(f"var a b; table (a b) = ({tuples}) (b) = ((7))").constraints
    assert (first.tuples, second.tuples) == ({(1, -2), (12, 3), (0, 4)}, {(7,)})


def test_a_wider_second_domain_is_intersected_with_a_warning():
    messages = Messages()
    model = model_of("var x=[3,5]; var x=[4,9]; var y=[0,9] y=[2]", monitor=messages)
    assert domains(model) == {"x": (4, 5), "y": (2, 2)}
    assert ["x already has a domain" in warning for warning in messages.warnings] == [True]


@pytest.mark.parametrize(
    ("domain", "first_bin"),
    [("[1,2]", 1), ("[0,1]", 0), ("[5,6]", 5), ("[-1,0]", -1), ("[0,2]", 1), ("[0,.]", 1)],
)
def test_pack_numbers_bins_from_the_lowest_item_value(domain, first_bin):
    messages = Messages()
    model = model_of(f"var (p q)={domain} u w; pack ((p q) (6 2) (u w))", monitor=messages)
    assert model.constraints[0].first_bin == first_bin
    assert len(messages.notes) == (first_bin != 1)


@pytest.mark.parametrize("domain", ["[0,.]", "[-inf,5]", "[-inf,inf]", "[0,1e15]"])
def test_gcc_cannot_take_every_value_of_a_vast_domain(domain):
    (gcc,) = model_of(f"var (a b)={domain}; gcc (a b) = ((1,0,1) DL=1)").constraints
    assert sum(least for _, least, _ in gcc.counts) == 3


@pytest.mark.parametrize("text", ["reify b: (x = -1)", "element (b, (4, -4), x)"])
def test_a_negative_value_outside_the_default_domain_is_noted(text):
    messages = Messages()
    model_of(f"var b x; {text}", monitor=messages)
    assert "x cannot take a negative value" in messages.notes[0]


def test_objective_statement_and_its_bounds():
    objective = model_of("var x y; obj lb=1 ub=.; maximize 2*(x + 1) - y/2; obj ub=9").objective
    assert objective.maximize
    assert objective.value((3, 1)) == Fraction(15, 2)
    assert (objective.lower, objective.upper) == (1, 9)


def test_a_row_remembers_its_name_and_line():
    model = model_of("var x;\r\nlincon x >= 1,\r  cap: x <= 4;\nalldiff\n(x);")
    origins = [str(part.origin) for part in model.constraints]
    assert origins == ["-e, line 2", "cap (-e, line 3)", "-e, line 5"]
