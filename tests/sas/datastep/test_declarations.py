"""A declaration holds for the whole step, wherever it stands."""

import pytest


def test_a_late_informat_reaches_the_model(clean):
    ran = clean("""data _null_; input cost; informat cost 6.2; call symputx('cost',cost); datalines;
1250
;
proc clp; var x=[0,100]; lincon &cost*x <= 100; maximize x; run;
data _null_; input due; informat due date9.; put due=; datalines;
02FEB2025
;""")
    assert (ran.printed, ran.said) == (["x", "8"], ["due=23774"])


@pytest.mark.parametrize("where", ["{1} {0}", "{0} {1}", "{0} if 0 then do; {1} end;"])
@pytest.mark.parametrize(
    ("actions", "declaration", "expected"),
    [
        ("input a;", "informat a 4.1;", "a|1.2|3.4"),
        ("input a;", "attrib a informat=4.1 format=4.2 label='A!';", "A!|1.20|3.40"),
        ("input a $;", "informat a $ 2.;", "a|12|34"),
        ("input v{1};", "informat a 4.1;", "a|1.2|3.4"),
        ("input a; b = vvalue(a); keep b;", "format a z3.;", "b|012|034"),
        ("input a; b = vlabel(a); keep b;", "label a='Ay';", "b|Ay|Ay"),
        ("input a; t = t + a; keep t;", "retain t 100;", "t|112|146"),
        ("input a; t + a; keep t;", "retain t 100;", "t|112|146"),
        ("input a; t = sum(t, a); keep t;", "retain;", "t|12|46"),
        ("input a; b = a; output;", "drop a;", "b|12|34"),
        ("input a; b = a; output;", "keep b;", "b|12|34"),
        ("input a; output;", "rename a=z;", "z|12|34"),
    ],
)
def test_the_place_of_a_declaration_does_not_matter(clean, where, actions, declaration, expected):
    array = "array v{1} a;" * ("v{" in actions)
    body = where.format(actions, declaration)
    ran = clean(f"data d; {array} {body} cards;\n12\n34\n;\nproc print label;")
    assert ran.printed == expected.split("|")


def test_each_element_has_its_own_informat_and_the_last_one_counts(clean):
    ran = clean("""data _null_; array v{2}; informat v1 4.1; do i = 1 to 2; input v{i} @; end;
        put v{*}; informat v1 4.2 v2 comma6.; cards;\n125 1,000\n;""")
    assert ran.said == ["1.25 1000"]


def test_an_informat_comes_with_its_data_set(clean):
    ran = clean("""data like; informat d date9.; d = 0;
        data _null_; if 0 then set like; input d; put d; cards;\n02JAN1960\n;""")
    assert ran.said == ["1"]


def test_by_and_where_may_follow_what_uses_them(clean):
    ran = clean("""data t; do k = 1, 1, 2, 3; output; end;
        data _null_; set t; if first.k then put k; by k; where k < 3;""")
    assert ran.said == ["1", "2"]


def test_a_blank_may_follow_the_dollar_sign(clean):
    ran = clean("""data t; informat who $ 12.; format who $ 9.; attrib b format=$ char2.;
        input who; b = put(who, $ 1.); datalines;\nAnnabella-Jo\n;\nproc print;""")
    assert ran.printed == ["who,b", "Annabella,A"]


@pytest.mark.parametrize(
    ("statements", "message"),
    [
        ("input a; informat a $4.;", "a is already a number"),
        ("input a 1-2; informat a 2.1;", "not clear whether column input"),
        ("infile cards dlm=','; input a @; infile cards dlm='|';", "two sets of delimiters"),
    ],
)
def test_a_late_declaration_with_no_sure_meaning_is_refused(job, statements, message):
    ran = job(f"data d; {statements} cards;\n12\n;")
    assert ran.code == 1
    assert message in ran.err
