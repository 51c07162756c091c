"""Data set options, WHERE statements and row counts meet in SAS's order."""

import pytest

CRATES = "data crates; input kg ok tag $; datalines;\n9 0 a\n8 0 .\n3 1 b\n4 1 .\n5 1 c\n;\n"


def test_rows_are_counted_within_the_where_subset(clean):
    ran = clean("""data crates; input kg ok; datalines;
9 0
8 0
3 1
4 1
;
data keep; set crates(firstobs=2); where ok=1; run;
proc print data=crates(obs=2); where ok=1; run;
data _null_; set keep nobs=n; call symputx('n',n); run;
proc clp; var x=[0,&n]; maximize x; run;""")
    assert ran.printed == ["kg,ok", "3,1", "4,1", "x", "1"]


@pytest.mark.parametrize(
    "step",
    [
        "data o; set {}; where good;",
        "data o; where good; set {};",
        "data o; merge {}; by good; where good;",
        "data o; set {}; where kg < 9; where also good;",
        "data o; set {}; where kg < 9; where same and good;",
        "data o; set {}; where kg > 8; where good;",
        "proc sort data={} out=o; by kg; where good;",
        "proc transpose data={} out=o; by kg; var good; where good;",
        "filename f temp; proc export data={} outfile=f dbms=csv; where good;"
        " proc import file=f out=o dbms=csv;",
    ],
)
def test_every_step_renames_then_selects_then_counts(clean, step):
    step = step.format("crates(obs=2 firstobs=2 rename=(ok=good) drop=tag)")
    assert clean(f"{CRATES} {step} proc print; var kg;").printed == ["kg", "4"]


def test_a_procedure_applies_both_the_option_and_the_statement(clean):
    ran = clean(f"{CRATES} proc print data=crates(where=(ok) obs=1); var kg; where kg > 3;")
    assert ran.printed == ["kg", "4"]


def test_a_data_step_prefers_the_option_to_the_statement(job):
    ran = job(f"{CRATES} data _null_; set crates(where=(not ok)) crates; where kg = 3; put kg;")
    assert ran.said == ["9", "8", "3"]
    assert "WHERE statement is ignored for WORK.CRATES" in ran.err


def test_text_alone_is_true_unless_it_is_blank(clean):
    assert clean(f"{CRATES} data _null_; set crates; where tag and ok; put kg;").said == ["3", "5"]


def test_nobs_counts_the_whole_data_set(clean):
    ran = clean("""data crews; do crew=1 to 5; output; end; run;
        data _null_; set crews(obs=1) nobs=n; call symputx('n',n); run;
        proc clp; var used=[0,&n]; maximize used; run;
        %let h=%sysfunc(open(crews(where=(crew>3))));
        %put NOBS=%sysfunc(attrn(&h,nobs)) NLOBS=%sysfunc(attrn(&h,nlobs));
        %put %sysfunc(attrn(&h,nlobsf)) %sysfunc(attrn(%sysfunc(open(crews(obs=0))),any));
        data _null_; put n; set crews(where=(crew=9)) crews(firstobs=5) nobs=n; stop;""")
    assert (ran.printed, ran.said) == (["used", "5"], ["NOBS=5 NLOBS=5", "2 1", "10"])


def test_point_runs_through_several_data_sets_and_never_sets_end(clean):
    ran = clean(f"""{CRATES} data more; kg = 1;
        data _null_; do i = 6, 1; set crates more point=i end=e; put kg ok e; end; stop;""")
    assert ran.said == ["1 . 0", "9 0 0"]


@pytest.mark.parametrize(
    ("step", "message"),
    [
        ("data o; i = 1; set crates point=i; where ok; stop;", "POINT= cannot"),
        ("data o; i = 1; set crates(firstobs=2) point=i; stop;", "POINT= cannot"),
        ("data o; set crates(firstobs=3 obs=2);", "FIRSTOBS= is past OBS="),
        ("data o; set crates(where=(ok) where=(kg));", "given twice"),
        ("data o; where ok; set crates; set crates;", "WHERE must follow"),
        ("data o; set crates; if first.ok;", "needs a BY statement"),
        ("proc import file='a.csv' out=o; where ok;", "WHERE is not supported"),
    ],
)
def test_what_has_no_sure_meaning_is_refused(job, step, message):
    ran = job(CRATES + step)
    assert ran.code == 1
    assert message in ran.err


def test_row_counts_on_an_output_are_ignored_with_a_warning(job):
    ran = job(f"{CRATES} data o(obs=1); set crates;")
    assert "ignored here" in ran.err
    assert "WORK.O has 5 rows" in ran.err


@pytest.mark.parametrize("rest", ["", "by i;", "where i > 0;"])
def test_rows_are_read_only_when_they_are_wanted(job, rest):
    ran = job(
        f"data t; do i=1 to 20000; output; end; data u; set {'t(keep=i) ' * 2000}; {rest} stop;",
        *("--maxtime", "60"),
    )
    assert (ran.code, ran.statuses) == (0, ["OK"])
    assert "WORK.U has 0 rows" in ran.err


def test_a_sort_of_several_runs_is_stable(clean, monkeypatch):
    monkeypatch.setattr("clp_cli.sas.data.datasets._RUN", 2)
    ran = clean(f"{CRATES} proc sort; by descending ok; proc print; var kg;")
    assert ran.printed == ["kg", "3", "4", "5", "9", "8"]
