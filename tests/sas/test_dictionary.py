"""The DICTIONARY tables, and their views in SASHELP."""

import pytest

TABLES = """data plan; length a 8 b $ 3; label a='First'; format a 5.1; a = 1; b = 'x'; c = 2;
    data other; do z = 1 to 4; output; end;"""


def test_columns_name_a_model_s_variables(clean):
    ran = clean("""data plan; a = 1; b = 2; c = 3;
        proc sql noprint; select name into :names separated by ' ' from dictionary.columns
            where libname = 'WORK' and memname = 'PLAN'; quit;
        proc clp; var (&names) = [1,3]; alldiff(&names); run;""")
    assert ran.printed[0] == "a,b,c"


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("* from dictionary.columns where varnum = 1 and label > ''",
         "WORK,PLAN,DATA,a,num,8,1,First,5.1,"),
        ("name, length from dictionary.columns where type = 'char'", "b,3"),
        ("memname, nobs, nvar, num_character from dictionary.tables", "OTHER,4,1,0|PLAN,1,3,1"),
        ("nlobs from sashelp.vtable t where upcase(memname) = upcase('other')", "4"),
        ("memname from dictionary.members where memname = 'PLAN' or 1", "OTHER|PLAN"),
        ("memname from dictionary.members where not memname = 'PLAN'", "OTHER"),
        ("memname from dictionary.members where (memname = 'PLAN') = 0", "OTHER"),
        ("count(*) from dictionary.tables where memname = 'NONE'", "0"),
    ],
)  # fmt: skip
def test_queries(clean, query, expected):
    assert "|".join(clean(f"{TABLES} proc sql; select {query};").printed[1:]) == expected


@pytest.mark.parametrize(
    "reading",
    [
        "sashelp.vcolumn; where memname = 'OTHER'",
        "sashelp.vcolumn(keep=memname name where=(memname = 'OTHER'))",
        "sashelp.vcolumn; where memname = 'PLAN'; where memname = 'OTHER'",
        "sashelp.vcolumn; if name = 'z'",
    ],
)
def test_a_data_step_reads_a_view(clean, reading):
    assert clean(f"{TABLES} data _null_; set {reading}; put name;").said == ["z"]


def test_macro_variables(clean):
    ran = clean(f"""%let long = {"x" * 201}; %macro m(p); data _null_; set sashelp.vmacro;
        where scope ne 'AUTOMATIC'; n = length(value); put scope name offset n; run; %mend;
        %m(%str(a;b))""")
    assert ran.said == ["M P 0 3", "GLOBAL LONG 0 200", "GLOBAL LONG 200 1"]


def test_a_file_that_cannot_be_read_matters_only_if_it_is_wanted(job, clean, tmp_path):
    (tmp_path / "good.csv").write_text("p,q\n1,2\n")
    (tmp_path / "bad.sas7bdat").write_text("nonsense")
    query = "libname here '.'; proc sql; select name from dictionary.columns where libname = 'HERE'"
    assert clean(f"{query} and memname = 'GOOD';").printed == ["name", "p", "q"]
    ran = job(f"{query};")
    assert ran.printed == ["name", "p", "q"] and "leaves out HERE.BAD" in ran.err
    assert job(f"{query} and memname = 'BAD';").code == 1


def test_what_a_skipped_step_would_have_made_is_not_passed_over(job):
    start = f"{TABLES} proc rank data=plan out=ranks; data _null_; set sashelp.vtable;"
    assert "leaves out WORK.RANKS" in job(start).err
    ran = job(f"{start} where memname = 'RANKS';")
    assert ran.code == 1 and "would have been made" in ran.err


def test_a_name_in_lower_case_finds_nothing(job):
    ran = job(f"{TABLES} proc sql; select count(*) from dictionary.tables where libname = 'work';")
    assert ran.printed[1] == "0" and "WARNING: No row has LIBNAME='work'" in ran.err


@pytest.mark.parametrize("query", ["crdate from dictionary.tables", "* from dictionary.options"])
def test_what_we_lack_is_skipped(job, query):
    ran = job(f"{TABLES} proc sql; select {query};")
    assert ran.code == 0 and "This statement of PROC SQL is skipped" in ran.err
