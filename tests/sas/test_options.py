"""An option is followed or refused, unless it cannot change a result."""

import pytest

from tests.command.running import saved


@pytest.mark.parametrize(
    ("options", "program", "expected"),
    [
        (
            "missing=0",
            "data _null_; x = .; t = cats(x); put x t; call symputx('m', x); run;",
            "0 0",
        ),
        ("nodate missing=' ' ls=80", "data _null_; x = .; put '[' x 2. ']';", "[  ]"),
        ("missing=0", "%put %sysevalf(. + 1);", "."),
        ("sysparm='a b'", "%put &sysparm %sysfunc(sysparm());", "a b a b"),
        ("set=size '4'", "%put %sysget(size);", "4"),
        ("minoperator mindelimiter=','", "%put %eval(2 in 1,2);", "1"),
        ("minoperator", "%macro m / nominoperator; %put %eval(in = in); %mend; %m", "1"),
        ("validvarname=upcase", "data _null_; x = 1; n = vname(x); put n;", "X"),
        ("_last_=first", "data _null_; set; put v;", "1"),
        ("obs=max firstobs=1 user=work sasautos=('obs=1' caps) nocaps", "%put on;", "on"),
        (
            "validvarname=any",
            "data t; k = 'a b'; v = 3; proc transpose; id k; data _null_; set; put 'a b'n;",
            "3",
        ),
    ],
)
def test_options_that_are_followed(clean, options, program, expected):
    ran = clean(f"data first; v = 1; data second; v = 2; run; options {options}; {program}")
    assert ran.said == [expected]


@pytest.mark.parametrize(
    "option",
    [
        *["obs=5", "firstobs=2", "user=lib", "noreplace", "sortseq=ebcdic", "caps", "s=72"],
        *["nobysorted", "invaliddata='0'", "validvarname=v6", "yearcutoff=50", "nosqlremerge"],
    ],
)
def test_options_that_are_refused(job, option):
    ran = job(f"options nodate {option}; %put on;")
    assert (ran.code, ran.said) == (1, [])


def test_a_missing_value_is_shown_as_the_option_says(clean):
    assert clean("options missing=0; data d; x = .; y = 1; proc print;").printed == ["x,y", "0,1"]


def test_errorabend_ends_the_job_at_the_first_error(job):
    assert job("options errorabend; proc print data=no; run; %put on;").said == []


def test_a_read_only_library_is_not_written(job, tmp_path):
    old = saved(tmp_path, "x\n1\n", "t.csv")
    ran = job("libname l '.' access=readonly; data l.t; set l.t; x = 2;")
    assert (ran.code, old.read_text()) == (1, "x\n1\n")


def test_the_options_of_storage_change_nothing(clean):
    ran = clean("""data t(bufno=2 bufsize=4096 compress=yes index=(x) label='T' reuse=no
        sortedby=x type=data); do x = 2, 1; output; end; proc print double uniform width=min n;""")
    assert ran.printed == ["x", "2", "1"]


def test_print_rounds_when_asked(clean):
    ran = clean("data t; x = 2/3; y = x; format y 5.3; proc print round;")
    assert ran.printed == ["x,y", "0.67,0.667"]


def test_a_format_that_cntlin_may_have_replaced_is_not_used(job):
    ran = job("""proc format; value f 1='old'; proc format cntlin=new;
        data _null_; x = put(1, f.); put x;""")
    assert (ran.code, ran.said) == (1, [])


def test_a_shared_end_belongs_to_the_lower_range(clean):
    ran = clean("proc format; value f 2-3='b' 1-2='a'; data _null_; x = put(2, f.); put x;")
    assert ran.said == ["a"]


def test_transpose_groups_by_formatted_values(clean):
    ran = clean("""data t; do g = 1.1, 1.2, 2; v + 1; output; end;
        proc transpose out=u(drop=_name_); by g; var v; format g 1.; proc print;""")
    assert ran.printed == ["g,COL1,COL2", "1,1,2", "2,3,"]
