"""PROC APPEND, and DELETE in PROC DATASETS."""

import pytest

from tests.command.running import saved

BASE = "data base; k = 'ab'; x = 1;"


def test_a_loop_gathers_its_solutions(clean):
    ran = clean("""proc datasets nolist; delete all; quit;
        %do i = 1 %to 3; proc clp out=o; var x=[&i,9]; proc append base=all data=o; run; %end;
        proc print;""")
    assert ran.printed[-4:] == ["x", "1", "2", "3"]


def test_append_warns_that_its_base_is_a_file_beside_the_program(job, tmp_path):
    saved(tmp_path, "x\n7\n", "all.csv")
    step = "data new; x = 1; proc append base=all data=new; proc print;"
    ran = job(step)
    assert (ran.printed, "starts with the rows of" in ran.err) == (["x", "7", "1"], True)
    ran = job(f"proc datasets; delete all; {step}")
    assert (ran.printed, "WARNING" in ran.err) == (["x", "1"], False)


def test_append_matches_names_and_takes_options(clean):
    ran = clean(f"""{BASE} data new; do y = 1 to 5; k = 'c'; output; end;
        proc append out=base new=new(rename=(y=x) obs=2); where x > 2; proc print;""")
    assert ran.printed == ["k,x", "ab,1", "c,3", "c,4"]


@pytest.mark.parametrize(
    ("new", "message", "row"),
    [
        ("k = 'c'; x = 2; z = 3;", "lacks z", "c,2"),
        ("k = 'cde'; x = 2;", "shorter length for k", "cd,2"),
        ("k = 'c'; x = 'd';", "another type for x", "c,"),
    ],
)
def test_append_loses_nothing_unless_it_is_forced(job, new, message, row):
    program = f"{BASE} data new; {new} proc append base=base {{}}; proc print data=base;"
    ran = job(program.format(""))
    assert (ran.code, ran.printed, message in ran.err) == (1, [], True)
    ran = job(program.format("force"))
    assert (ran.code, ran.printed[-1], message in ran.err) == (0, row, True)


def test_append_warns_of_a_variable_that_the_new_rows_lack(job):
    ran = job(f"{BASE} data new; x = 2; proc append base=base; proc print;")
    assert (ran.printed[-1], "WORK.NEW lacks k" in ran.err) == (",2", True)


@pytest.mark.parametrize(
    ("step", "left"),
    [
        ("; delete a1 b;", "0101"),
        ("lib=work nolist; delete a1-a2 / memtype=data;", "0011"),
        ("; delete a: none:; run; delete c;", "0010"),
        ("; delete _all_;", "0000"),
        ("; delete a1; run cancel; delete b; run;", "1101"),
    ],
)
def test_delete(clean, step, left):
    tests = "".join(f"%sysfunc(exist({name}))" for name in ("a1", "a2", "b", "c"))
    assert clean(f"data a1 a2 b c; proc datasets {step} quit; %put {tests};").said == [left]


def test_only_a_permanent_library_loses_its_file(clean, tmp_path):
    (tmp_path / "store").mkdir()
    beside, stored = (saved(it, "x\n1\n", "t.csv") for it in (tmp_path, tmp_path / "store"))
    ran = clean("""libname s 'store'; proc datasets; delete t; proc datasets library=s; delete t;
        quit; %put %sysfunc(exist(t)) %sysfunc(exist(s.t));""")
    assert (ran.said, beside.exists(), stored.exists()) == (["0 0"], True, False)


def test_a_deleted_data_set_can_be_made_afresh_after_a_skipped_step(job):
    ran = job(f"""{BASE} proc rank out=all; proc datasets; delete all;
        proc append base=all data=base; proc print;""")
    assert (ran.code, ran.printed) == (0, ["k,x", "ab,1"])
