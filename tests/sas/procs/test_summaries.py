"""PROC MEANS and PROC SUMMARY."""

import pytest

LOADS = "data t; input day van $ kg n; cards;\n1 b 4 1\n1 a 2 .\n1 a 6 3\n2 . 8 5\n2 b . 1\n;\n"


def test_a_sum_reaches_the_model(clean):
    ran = clean("""data w; input kg @@; datalines;\n3 4 5\n;
        proc means data=w noprint; var kg; output out=tot sum=allkg; run;
        data _null_; set tot; call symputx('all', allkg); run;
        proc clp out=o; var half = [0,99]; lincon 2*half = &all; run;""")
    assert ran.printed == ["half", "6"]


@pytest.mark.parametrize(
    ("step", "expected"),
    [
        ("means noprint; output sum=;", "_TYPE_,_FREQ_,day,kg,n|0,5,7,20,10"),
        ("summary; class van; output;", "van,_TYPE_,_FREQ_|,0,4|a,1,2|b,1,2"),
        (
            "summary; class day van; var kg; output out=o max=top;",
            "day,van,_TYPE_,_FREQ_,top|,,0,4,6|,a,1,2,6|,b,1,2,4|1,,2,3,6|2,,2,1,"
            "|1,a,3,2,6|1,b,3,1,4|2,b,3,1,",
        ),
        ("summary nway missing; class van; output out=o(drop=_:) n(kg)=;", "van,kg|,1|a,2|b,1"),
        ("summary nway; class van / missing; output out=o(keep=van);", 'van|""|a|b'),
        ("summary; by day; var kg n; output out=o(drop=_:) mean=m;", "day,m|1,4|2,8"),
        (
            "summary; var kg n; output out=o(drop=_:) nmiss=a1-a2 std(n)= min=least / autoname;",
            "a1,a2,n_StdDev,least,n_Min|1,1,1.9148542155,2,1",
        ),
        (
            "summary; var kg; output out=o(drop=_:) median= q1= p90= qrange= range= / autoname;",
            "kg_Median,kg_Q1,kg_P90,kg_QRange,kg_Range|5,3,8,4,6",
        ),
        (
            "summary; where van = 'a'; var kg;"
            "output out=o(drop=_:) var=v stderr=e css=c uss=u cv=r;",
            "v,e,c,u,r|8,2,8,40,70.710678119",
        ),
        (
            "means data=t(obs=1) noprint; where van = 'a'; var kg; output out=o(drop=_t: _f:);",
            "_STAT_,kg|N,1|MIN,2|MAX,2|MEAN,2|STD,",
        ),
        ("summary; var kg; format kg 4.1; output out=o(drop=_:) n=n sum=s;", "n,s|4,20.0"),
        ("summary; var kg; format kg 4.1; output out=o(drop=_:) sum=s / noinherit;", "s|20"),
        (
            "summary nway; class kg; format kg size.; output out=o(drop=_t:);",
            "kg,_FREQ_|low,2|high,2",
        ),
        ("summary; where 0; var kg; output out=o(keep=kg) sum=;", "kg"),
        (
            "summary; var kg; output out=p min=; output out=o max=; data o; set p o; keep kg;",
            "kg|2|8",
        ),
    ],
)
def test_output(clean, step, expected):
    formats = "proc format; value size low-5='low' 5<-high='high';"
    assert clean(f"{formats} {LOADS} proc {step} proc print;").printed == expected.split("|")


@pytest.mark.parametrize(
    ("step", "expected"),
    [
        ("means maxdec=1; var kg;", "Variable,N,Mean,StdDev,Min,Max|kg,4,5,2.6,2,8"),
        ("means sum n; class van; var kg;", "van,NObs,Variable,Sum,N|a,2,kg,8,2|b,2,kg,4,1"),
        ("summary print; class day;", "day,NObs|1,3|2,2"),
    ],
)
def test_the_report(clean, step, expected):
    assert clean(f"{LOADS} proc {step}").printed == expected.split("|")


@pytest.mark.parametrize(
    ("step", "message"),
    [
        ("var van; output out=o;", "van is text"),
        ("by van; output out=o;", "not sorted"),
        ("class vann; output out=o;", "Did you mean van?"),
        ("var kg; output out=o min= max=;", "Two results would be named KG"),
        ("var kg; output out=o min=a b;", "too few variables"),
    ],
)
def test_a_step_that_does_not_run_leaves_no_output(job, step, message):
    ran = job(f"{LOADS} data o; proc summary data=t; {step} proc print data=o;")
    assert (ran.code, ran.printed, message in ran.err) == (1, [], True)
