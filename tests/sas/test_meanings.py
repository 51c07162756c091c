"""What the manual lists, and no other test pins down, does what it does in SAS."""

import datetime
import re
from pathlib import Path

import pytest

from tests.command.running import saved
from tests.sas.test_manual import words

CALLS = {
    "abs(-2), sign(-3), sign(0), exp(0), log(1), log10(100), log2(8)": "2 -1 0 1 0 2 3",
    "sin(0), cos(0), tan(0), round(4 * atan(1), .01), divide(1, 4), log(0)": "0 1 0 3.14 0.25 .",
    "band(6, 3), bor(6, 3), bxor(6, 3), lcm(4, 6)": "2 7 5 12",
    "cmiss(., ' ', 1), coalesce(., 2, 3), coalescec(' ', 'b'), missing(' ')": "2 2 b 1",
    "min(3, ., 2), median(1, 9, 2, 4), range(1, 5), smallest(2, 5, ., 1, 3)": "2 3 4 3",
    "std(1, 3, 5), var(1, 3, 5), var(1)": "2 4 .",
    "choosec(2, 'a', 'b'), choosen(-1, 4, 5), ifc(., 'y', 'n', 'm')": "b 5 m",
    "whichc('b', 'a', 'b'), notalpha('ab1'), notdigit('1a')": "2 3 2",
    "catt('a ', ' b '), compbl('c   d'), dequote(\"'e''f' g\"), quote('h')": 'a b c d e\'f "h"',
    "first('ab'), lowcase('C'), upcase('d'), substrn('efg', 0, 3)": "a c D ef",
    "transtrn('a-b', '-', trimn('')), scan('a b', 1, , 'b'), countw('a,,b', , 'm')": "ab b 3",
    "anyalnum('-1'), anyalpha('12a'), anyspace('a b')": "2 3 2",
    "countc('banana', 'an'), findc('abc', 'cb'), indexc('abc', 'z', 'c')": "5 2 3",
    "lengthc('a  '), verify('aab', 'a'), anydigit('1a2', -2), find('abab', 'ab', 2)": "3 3 1 3",
    "day(45), month(45), datepart(86400.5), mdy(2, 30, 2020), mdy(1, 1, 999)": "15 2 1 . .",
    "date() - today() in (0, -1), abs(datetime() - today() * 86400 - time()) < 1e5": "1 1",
    "uniform(1) < 1, putc('a', '$upcase1.'), inputn('1,5', 'comma3.')": "1 A 15",
    "symexist('n'), symexist('m'), symget('n'), symgetn('n') + 1": "1 0 4 5",
    "fileexist('job.sas'), fileexist('none')": "1 0",
}


@pytest.mark.parametrize("calls", CALLS)
def test_functions(clean, calls):
    ran = clean(f"%let n=4; data _null_; x = catx(' ', {calls}); put x;")
    assert ran.said == [CALLS[calls]]


def test_no_listed_function_is_left_untried():
    tests = " ".join(it.read_text(encoding="utf-8") for it in Path(__file__).parent.rglob("*.py"))
    tried = set(re.findall(r"(\w+)[(),]", tests.upper()))
    listed = words("| Arithmetic", "| Kind") - {"OF", "DATA", "BERNOULLI", "INTEGER", "NORMAL"}
    assert {name for name in listed if name not in tried} == set()


@pytest.mark.parametrize(
    ("program", "expected"),
    [
        ("data _null_; do x = 1, 4, 9; d = dif(x); l = lag2(x); end; put d l;", "5 1"),
        ("data _null_; array a{2:4}; l = lbound(a); h = hbound(a); put l h;", "2 4"),
        ("data _null_; a = 'z'; b = 'y'; call sortc(a, b); put a b;", "y z"),
        ("data d; x = 1; return; x = 2; data _null_; set d; put x;", "1"),
        ("data d; a = 1; t = 'x'; data _null_; set d(keep=_character_); put (_all_) (=);", "t=x"),
        ("data d; a = 1; t = 'x'; data _null_; set d; s = sum(of _numeric_); put s;", "1"),
        ("data; x = 1; data; x = 2; data _null_; set data1; put x; run;", "1"),
        ("libname c cas; data c.t; x = 1; data _null_; set c.t; put x;", "1"),
        ("data d; x = 1; output; output; run; %put &syslast &sysnobs &syserr;", "WORK.D 2 0"),
        ("%macro m; %put &sysmacroname &sysindex %sysmacexist(m); %mend; %m", "M 1 1"),
        (
            "%let v=%quote(a,b); %put %length(%nrquote(&v)) %nrbquote(')"
            " [%trim(%left(%str( c )))];",
            "3 ' [c]",
        ),
        ("%let a=1; %symdel a; %put %symexist(a) &syscc &sysrc;", "0 0 0"),
        (
            "data d; t = 'x'; run; %let h=%sysfunc(open(d)); %put %sysfunc(fetch(&h))"
            " %sysfunc(getvarc(&h, 1)) %sysfunc(vartype(&h, 1)) %sysfunc(fetch(&h))"
            " %sysfunc(attrn(&h, anobs));",
            "0 x C -1 1",
        ),
        (
            "data d; k = 1; n = 'One'; v = 5; label v='Vee'; proc transpose suffix=s label=what;"
            "id k; idlabel n; var v; data _null_; set; l = vlabel(_1s); put what _1s l;",
            "Vee 5 One",
        ),
    ],
)
def test_programs(clean, program, expected):
    assert clean(program).said == [expected]


def test_the_date_of_the_job(clean):
    before = datetime.date.today()
    (said,) = clean("%put &sysdate9 &sysdate &sysday;").said
    days = (before, datetime.date.today())
    assert said in [f"{day:%d%b%Y %d%b%y}".upper() + f" {day:%A}" for day in days]


def test_rand_follows_its_seed_and_its_distribution(job):
    program = """data _null_; call streaminit({}); do i = 1 to 2000;
        a + rand('bernoulli', .25); b + rand('integer', 2, 4); c + rand('normal', 5, 1);
        d + rand('uniform'); end; put a b c d;"""
    first, again, other = (job(program.format(seed)).said for seed in (1, 1, 2))
    assert first == again != other
    means = [float(total) / 2000 for total in first[0].split()]
    assert means == pytest.approx([0.25, 3, 5, 0.5], abs=0.1)


def test_print_splits_labels_and_puts_by_columns_first(job):
    ran = job(
        "data d; a = 1; b = 2; c = 3; label a='A*one'; proc print split='*'; by c; var a; sum b;"
    )
    assert ran.printed == ["c,A one,b", "3,1,2"]


def test_import_takes_a_sheet_by_name(job):
    start = "data d; a = 1; proc export outfile='b.xlsx'; proc import file='b.xlsx' out=e;"
    assert job(f"{start} sheet='1'; proc print;").printed == ["a", "1"]
    assert job(f"{start} sheet='none';").code == 1


def test_a_cleared_library_no_longer_has_its_folder(job, tmp_path):
    (tmp_path / "store").mkdir()
    saved(tmp_path / "store", "x\n1\n", "t.csv")
    found = "%put %sysfunc(exist(s.t));"
    assert job(f"libname s 'store'; {found} libname s clear; {found}").said == ["1", "0"]


def test_an_argument_that_would_be_misread_is_refused(job):
    assert job("data d; x = findw('a b a', 'a', 2);").statuses == ["SEMANTIC_ERROR"]


def test_a_data_set_is_no_view(clean):
    assert clean("data d; run; %put %sysfunc(exist(d,data))%sysfunc(exist(d,view));").said == ["10"]
