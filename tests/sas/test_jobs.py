"""Whole programs: where data sets come from and go, what is printed, and how a job ends."""

import json
import re
import signal

import pytest

from clp_cli.sas.limits import MAX_ERRORS
from clp_cli.tables.read.formats import read_table
from clp_cli.tables.write.formats import write_table
from tests.command.running import PLAN, finish, market_split, saved, start

BEST = ["x,y", "3,1"]
SOLVABLE = "proc clp out=o; var x1=[1,1] x2=[2,2] y=[3,3]; run;\n"
IMPOSSIBLE = "proc clp out=o; var x=[0,1]; lincon x = 2; run;\n"


def records(path):
    return list(read_table(str(path)).records())


@pytest.mark.parametrize("name", ["plan", "WORK.Plan", "'PLAN.csv'", '".\\PLAN.csv"', "'plan'"])
def test_a_name_finds_its_file_beside_the_program(clean, tmp_path, name):
    saved(tmp_path, PLAN, "PLAN.csv")
    assert clean(f"PROC CLP DATA={name} OUT=o; QUIT;").printed == BEST


def test_a_sas7bdat_file_comes_before_a_csv_file(job, tmp_path):
    saved(tmp_path, PLAN, "plan.csv")
    write_table(str(tmp_path / "plan.sas7bdat"), ["z", "_TYPE_", "_RHS_"], [[1, "EQ", 4]])
    ran = job("proc clp condata=plan out=o; run;")
    assert ran.printed == ["z", "4"]
    assert "WARNING: Both" in ran.err


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16", "utf-8-sig"])
def test_windows_files(job, encoding):
    text = "/* café */\r\ndata d; input t $;\r\ncards;\r\nné\r\n;\r\nproc print;\r\nrun;\r\n\x1a"
    ran = job(text.encode(encoding))
    assert (ran.code, ran.printed) == (0, ["t", "né"])


def test_with_a_variable_statement_other_columns_are_no_variables(job, tmp_path):
    saved(tmp_path, "x,y,_TYPE_,_RHS_\n1,1,EQ,2\n", "c.csv")
    assert job("proc clp condata=c out=o; var x;").printed == ["x", "2"]
    assert job("proc clp condata=c out=o; var x;", "--usecondatavars", "1").printed[0] == "x,y"


def test_options_on_the_data_sets_of_a_step(clean, tmp_path):
    saved(tmp_path, PLAN, "plan.csv")
    ran = clean("""
        proc clp condata=plan(where=(_type_ ne 'MAX') rename=(y=b)) findall
            out=o(keep=b x rename=(x=a) where=(a = 3 and b > 0));""")
    assert ran.printed == ["a,b", "3,1"]


def test_a_mistyped_number_in_a_file_is_pointed_out(job, tmp_path):
    saved(tmp_path, PLAN.replace("c2,1,3", "c2,1,B"), "plan.csv")
    assert "row 4: 'B' is no number, so all of y" in job("data a; set plan;").err


def test_a_row_of_missing_values_is_a_row(clean, tmp_path):
    saved(tmp_path, "a,b\n.,.\n1,2\n\n,\n", "text.csv")
    write_table(str(tmp_path / "binary.sas7bdat"), ["a", "b"], [[3, 4], [None, None]])
    assert clean("data _null_; set text binary; put a;").said == [".", "1", ".", "3", "."]


def test_a_library_that_nothing_defines_is_like_work(job):
    ran = job("proc clp out=lib.name(keep=x:); var x1=[1,1] y=[0,0]; quit;")
    assert (ran.code, ran.printed) == (0, ["x1", "1"])
    assert "--libname lib=DIR" in ran.err


def test_flags_override_the_options_of_a_step(clean, tmp_path):
    program = "proc clp out=o(drop=y) findall domain=[0,1]; var x y; run; proc print; run;"
    assert len(clean(program).printed) == 5
    out = tmp_path / "answer.csv"
    ran = clean(program, "--maxsolns", "1", "--domain", "7,7", "--out", out)
    assert out.read_text() == "x\n7\n"
    assert ran.printed == ["x", "7"]  # From PROC PRINT, since the step printed none.


def test_verify_takes_what_a_step_kept_and_ends_the_job(clean, tmp_path):
    program = "proc clp out=o(keep=x); var (x y)=[0,3]; lincon x = 2*y; run;" + IMPOSSIBLE
    for value, code in ((2, 0), (3, 3)):
        ran = clean(program, "--verify", saved(tmp_path, f"x\n{value}\n"))
        assert (len(ran.statuses), ran.code) == (1, code)


def test_a_permanent_library_gets_the_file_and_only_the_status_is_printed(clean, tmp_path):
    (tmp_path / "store").mkdir()
    saved(tmp_path / "store", PLAN, "plan.csv")
    saved(tmp_path / "store", "stale\n1\n", "copy.csv")
    ran = clean("""libname s 'store';
        proc clp condata=s.plan out=s.Best; run; data s.copy; set s.best; run;""")
    assert (ran.printed, ran.statuses) == ([], ["OPTIMAL"])
    assert records(tmp_path / "store" / "best.sas7bdat") == [[3, 1]]
    assert (tmp_path / "store" / "copy.csv").read_text() == "x,y\n3,1\n"


def test_a_library_on_another_machine_can_be_redirected(job, tmp_path):
    saved(tmp_path, PLAN, "plan.csv")
    program = r"libname m 'D:\models'; proc clp condata=m.plan out=o; run;"
    ran = job(program)
    assert ran.statuses == ["IO_ERROR"]
    assert "--libname m=DIR" in ran.err
    assert job(program, "--libname", f"M={tmp_path}").printed == BEST


def test_a_step_cannot_overwrite_its_own_input(job, tmp_path):
    plan = saved(tmp_path, PLAN, "plan.csv")
    assert job("libname h '.'; proc clp condata=h.plan out=h.plan;").statuses == ["IO_ERROR"]
    assert plan.read_text() == PLAN


def test_print_is_silent_only_when_it_would_repeat_the_solution(clean):
    solution = ["x1,x2,y", "1,2,3"]
    assert clean(f"{SOLVABLE} proc print data=o noobs;").printed == solution
    ran = clean(f"{SOLVABLE} proc print; var y; proc print;")
    assert ran.printed == [*solution, "y", "3", *solution]


def test_json_is_one_document_to_a_line(clean):
    lines = clean(f"{SOLVABLE} proc print; var y;" * 2, "--format", "json").out.splitlines()
    documents = list(map(json.loads, lines))
    assert [it["solutions"] for it in documents] == [[{"x1": 1, "x2": 2, "y": 3}], [{"y": 3}]] * 2


def test_the_evaluation_of_strategies_is_a_macro_variable(clean):
    ran = clean("proc clp out=o evalvarsel=(fifo); var x=[1,2]; run; %put &_ORCLPEVS_;")
    assert ran.said[0].startswith("VARSELTYPE=FIFO")
    assert ran.out.splitlines()[-2] == f"_ORCLPEVS_ {ran.said[0]}"


def test_a_scheduling_step_ignores_findallsolns_but_not_the_flag(job, clean):
    program = "proc clp schedule=s findall; activity a=(1); schedule finish=3; run;"
    ran = job(program)
    (told,) = (line for line in ran.err.splitlines() if "FINDALLSOLNS is ignored" in line)
    assert "SOLUTIONS_FOUND=1 " in ran.out and told.startswith("WARNING: ")
    assert "SOLUTIONS_FOUND=3 " in clean(program, "--findallsolns").out


def test_a_schedule_has_its_data_sets_and_its_macro_variable(clean):
    ran = clean("""
        proc clp schedtime=times schedres=uses(keep=activity resource);
            activity a=(2); resource r; requires a=(r); schedule finish=2 evalactsel=(det);
        run;
        data _null_; set times; put activity finish; run; %put &_ORCLPEAS_;""")
    assert ran.printed[2:] == ["ACTIVITY,RESOURCE", "a,r"]
    assert ran.said[0] == "a 2"
    assert ran.said[1].startswith("ACTSELTYPE=DET")


@pytest.mark.parametrize(
    ("program", "statuses", "code"),
    [
        ("", ["OK"], 0),
        (IMPOSSIBLE + SOLVABLE, ["INFEASIBLE", "SOLN_LIMIT_REACHED"], 0),
        (SOLVABLE + IMPOSSIBLE + "data a; run;", ["SOLN_LIMIT_REACHED", "INFEASIBLE"], 3),
        ("proc clp; var 1; run;" + IMPOSSIBLE, ["SYNTAX_ERROR", "INFEASIBLE", "SYNTAX_ERROR"], 1),
        (SOLVABLE + "proc print data=no;", ["SOLN_LIMIT_REACHED", "IO_ERROR"], 1),
        (SOLVABLE + "endsas;" + IMPOSSIBLE, ["SOLN_LIMIT_REACHED"], 0),
        ("proc clp; var; run cancel;", ["OK"], 0),
        ("proc clp out=o; var x; lincon x >= 10", ["SYNTAX_ERROR"], 1),
        ("proc clp out=o; var x; run", ["SOLN_LIMIT_REACHED"], 0),
        ("prc clp; var x; run;" + SOLVABLE, ["SYNTAX_ERROR"], 1),
        ("data _null_; abort; run;" + SOLVABLE, ["ERROR"], 1),
        ("options obs=1;" + SOLVABLE, ["SYNTAX_ERROR"], 1),
        ("data _null_; call symputx('n', f(1)); run;" + SOLVABLE, ["SEMANTIC_ERROR"], 1),
    ],
)
def test_the_exit_code_is_the_first_errors_or_else_the_last_steps(job, program, statuses, code):
    ran = job(program)
    assert (ran.statuses, ran.code) == (statuses, code)


def test_a_loop_over_a_failing_step_ends(job):
    ran = job("%do %until(%index(&_ORCLP_, INFEASIBLE)); proc clp; var 1; run; %end;")
    assert ran.statuses == ["SYNTAX_ERROR"] * MAX_ERRORS


def test_a_model_cannot_use_what_an_annotating_step_would_have_made(job):
    ran = job("data a; %label(1, 2, 'a');\ndata b; set a;\nproc clp condata=b out=p; run;")
    assert ran.statuses == ["DATA_ERROR"]
    assert "line 2), which annotates a graph" in ran.err


def test_a_step_that_only_draws_is_skipped_with_a_note(clean):
    ran = clean("""data _null_;
           ok = ginit(); ok = graph('clear'); ok = gset('linwidth', 2);
           ok = gdraw('line', 2, 10, 90, 50, 50);
           ok = graph('update'); ok = gterm();
        run;
        proc clp out=o; var k = [2,2]; run;""")
    assert (ran.code, ran.printed) == (0, ["k", "2"])
    assert "annotates a graph, and is skipped" in ran.err


@pytest.mark.parametrize(
    "program",
    [
        "%let n=1; data _null_; rc = ginit(); call symputx('n', 2); run; %let m=&n;",
        "data a; x = 1; data a; call gask('state', x); run; proc print data=a;",
        "data _null_; rc = gterm(); file 'made.txt'; put 'x'; run;",
    ],
)
def test_what_a_drawing_step_also_makes_is_never_stale(job, program):
    assert job(program).code == 1


def test_an_array_or_a_string_is_no_drawing(clean):
    assert clean("data _null_; array graph(1) (4); put 'ginit()' graph(1);").said == ["ginit()4"]


def test_a_bound_written_as_missing_comes_from_the_domain_option(clean):
    model = """data lim; input n _TYPE_ $ _RHS_; datalines;\n2 LOWERBD .\n3 UPPERBD .\n;
        proc clp condata=lim out=o domain=[0,5] findallsolns; var n"""
    ran = clean(f"{model} = [.,.];")
    assert sorted(ran.printed[1:]) == list("012345")
    assert "CONDATA's UPPERBD does not hold for n" in ran.err
    assert sorted(clean(f"{model};").printed[1:]) == list("23")


def test_a_scheduling_step_of_release_9_2_is_refused(job):
    ran = job("""data jobs; input _ACTIVITY_ $ _DURATION_ _ALIGNDATE_; datalines;\nbake 3 5\n;
        proc clp actdata=jobs scheddata=plan; resource oven; requires bake=(oven); run;
        data _null_; set plan; put start= dur= oven=; run;""")
    assert (ran.code, ran.statuses[0], ran.said) == (1, "SYNTAX_ERROR", [])
    assert "SCHEDDATA= belongs to SAS/OR 9.2" in ran.err


def test_presentation_is_skipped_with_a_note(clean):
    ran = clean(f"""options nodate; title2 "Plan; final"; ods html close; pattern1 v=s;
        {SOLVABLE} %annomac
        data labels; %dclanno; set o; if y then %label(1, 2, 'a'); run;
        data drawing; set o labels; run; proc sort data=drawing; by y; run;
        proc gantt data=o; chart / pcompress; run; chart; run; quit; proc tabulate; run;""")
    assert ran.code == 0
    for what in ("OPTIONS", "TITLE2", "ODS", "PROC GANTT", "PROC TABULATE"):
        assert f"{what} is skipped" in ran.err


@pytest.mark.parametrize(
    ("step", "use"),
    [
        ("proc univariate data=a; output out=o mean=m; run;", "data b; set o;"),
        ("proc fedsql; create table work.o as select 1; quit;", "proc clp condata=o out=p;"),
        ("proc fedsql; delete from o where y = 1; quit;", "proc sort data=o; by y;"),
        ("proc fedsql; create table plan as select 1; quit;", "proc clp condata=plan out=p;"),
        ("proc sql loops=9; select 1 into :m, :n from a;", "proc clp out=p; var x=[0,&n];"),
        ("proc sql; select f(y) into :v1-:v9 from a; quit;", "%let w=&v3;"),
        ("proc fedsql; drop table a, o; quit;", "proc print data=o;"),
        ("proc append base=o data=a getsort; run;", "proc print data=o;"),
        ("proc datasets nolist; run; change a=o; quit;", "%put %sysfunc(open(o));"),
        ("proc datasets lib=work kill; quit;", "proc print data=o;"),
        ("proc rank data=a; run;", "proc print;"),
        ("proc optmodel; create data o from y; quit;", "proc print data=o;"),
        ("proc iml; call symputx('n', 2); quit;", "data b; n = symget('n');"),
    ],
)
def test_using_what_a_skipped_step_would_have_made_names_that_step(job, tmp_path, step, use):
    saved(tmp_path, PLAN, "plan.csv")
    ran = job(f"%let n=1; data a o; y = 1; run;\n{step}\n{use}")
    name = step.split()[1].rstrip(";").upper()
    assert re.search(r"WARNING: .*line 2: .*supported(.*\n)*.* is skipped", ran.err)
    error = next(line for line in ran.err.splitlines() if line.startswith("ERROR"))
    assert "line 3: " in error
    assert f"PROC {name} (" in error
    assert (ran.code, ran.printed) == (1, [])


def test_a_put_of_what_was_not_made_is_an_error_but_the_job_goes_on(job):
    ran = job(f"proc optmodel; quit; %put &_OROPTMODEL_; {SOLVABLE}")
    assert ran.statuses == ["SOLN_LIMIT_REACHED", "SEMANTIC_ERROR"]


def test_a_skipped_step_spoils_nothing_else(job):
    ran = job("""data a o; y = 1; run;
        proc univariate data=a; output out=o; run; proc print data=a;
        data o; y = 2; proc sql; select f(y) from a where outcome = o;
        proc gantt; chart / coutline=o;
        proc print;""")
    assert (ran.code, ran.printed) == (0, ["y", "1", "y", "2"])


def test_a_failed_step_leaves_no_older_version(job):
    ran = job(f"{SOLVABLE} proc clp out=o; lincon; run; data p; set o; proc print data=p;")
    assert "line 2), which failed" in ran.err
    assert ran.printed == ["x1,x2,y", "1,2,3"]


@pytest.mark.parametrize(
    "program",
    [
        "x 'touch made';",
        "x touch made;",
        "data a; x 'touch made'; run;",
        "%sysexec touch made;",
        "systask command 'touch made';",
        "filename f pipe 'touch made';",
        "data a; infile 'touch made' pipe; input;",
        "data a; file 'touch made' pipe; put;",
        "data a; call system('touch made');",
        "%let a = %sysfunc(system(touch made));",
    ],
)
def test_shell_commands_are_refused(job, tmp_path, program):
    ran = job(program)
    assert ran.code == 1
    assert "cannot run shell commands" in ran.err
    assert not list(tmp_path.rglob("*made"))


@pytest.mark.parametrize(
    "endless",
    [
        "%do %while(1); %end;",
        "data _null_; do while(1); end; run;",
        "%do %while(1); data a; run; %end;",
    ],
)
def test_maxtime_covers_the_whole_job(job, endless):
    ran = job(endless + SOLVABLE, "--maxtime", "0.1")
    assert (ran.statuses, ran.code) == (["TIME_LIMIT_REACHED"], 4)


def test_a_job_that_is_stopped_early_leaves_no_stale_answer(job, tmp_path):
    out = saved(tmp_path, "x\n1\n", "answer.csv")
    job("%do %while(1); %end;", "--maxtime", "0.1", "--out", out)
    assert not out.read_text().strip()


def test_the_best_solution_at_the_deadline_is_still_exported(job, tmp_path, monkeypatch):
    monkeypatch.setattr("clp_cli.sas.job._GRACE_SECONDS", 30)
    saved(tmp_path, market_split(), "hard.csv")
    program = "proc clp condata=hard out=o; proc export outfile='best.csv';" + SOLVABLE
    ran = job(program, "--maxtime", "2")
    assert (ran.statuses, ran.code) == (["TIME_LIMIT_REACHED"], 0)
    assert len(records(tmp_path / "best.csv")) == 1


def test_the_maxtime_of_one_step_does_not_end_the_job(job, tmp_path):
    saved(tmp_path, market_split(), "hard.csv")
    ran = job("proc clp condata=hard out=o maxtime=0.1;" + SOLVABLE)
    assert ran.statuses == ["TIME_LIMIT_REACHED", "SOLN_LIMIT_REACHED"]


def test_a_signal_ends_a_data_step(tmp_path):
    process = start(saved(tmp_path, "data _null_; put 'in'; do while(1); end;", "job.sas"))
    assert process.stderr.readline() == "in\n"
    process.send_signal(signal.SIGTERM)
    ran = finish(process)
    assert (ran.code, ran.terms["SOLUTION_STATUS"]) == (143, "ABORT")


def test_a_program_that_is_not_there(tmp_path):
    ran = finish(start(tmp_path / "absent.sas"))
    assert (ran.code, ran.terms) == (1, {"STATUS": "IO_ERROR"})
