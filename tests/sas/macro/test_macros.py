import pytest

from clp_cli.sas.limits import MAX_NESTING
from tests.command.running import saved

VARIABLES = "%let x=7; %let i=2; %let x2=two; %let x_2_7=both; %let name=x; %let list=a bb ccc;"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("&x &X. &x.y a&x..b", "7 7 7y a7.b"),
        ("&&x&i &&&name &&x_&i._&x &&x&i...z", "two 7 both two.z"),
        ("&&x%eval(&i * 1)", "two"),
        ("'&x' \"&x's\" 100% & more", "'&x' \"7's\" 100% & more"),
        ("&=x", "X=7"),
        ("%eval(7/2) %eval(-7/2) %eval(2**3**2) %eval(-2**2) %eval(2*(3+4)-1)", "3 -3 512 -4 13"),
        ("%eval(10>9) %eval(10.0>9) %eval(a<b) %eval(a b = a b) %eval(=)", "1 0 1 1 1"),
        ("%eval(1 and not 0) %eval(0 | 0) %eval(1 ne 2 & 3 ge 3) %eval(. ^= .)", "1 0 1 0"),
        ("%eval(%str(or) = %str(or)) %eval(%str(1+1) = 2)", "1 0"),
        (
            "%sysevalf(7/2) %sysevalf(1/3) %sysevalf(1e-1*5) %sysevalf(.+1)",
            "3.5 0.33333333333333 0.5 .",
        ),
        ("%sysevalf(-2.5,ceil) %sysevalf(-2.5,floor) %sysevalf(.,boolean)", "-2 -3 0"),
        ("%sysevalf('02jan1960'd + 1) %sysevalf(10.0 > 9)", "2 1"),
        ("%scan(&list,2) %scan(&list,-1) [%scan(&list,4)] %scan(a-b c,2,-)", "bb ccc [] b c"),
        ("%qscan(%str(a,b;c),2,%str(,))", "b;c"),
        ("%substr(&list,3,&i) %substr(&list,&x) %index(&list,bb) %index(a,z)", "bb cc 3 0"),
        (
            "%upcase(&list) %lowcase(AB) %length(&list) %length() %length(%str( ))",
            "A BB CCC ab 8 0 1",
        ),
        ("%cmpres(a   b) %verify(12a,123) %datatyp(1.5) %datatyp(a)", "a b 3 NUMERIC CHAR"),
        ("%str(a;b%'%) &x) %nrstr(&x %let) %unquote(%nrstr(&x))", "a;b') 7 &x %let 7"),
        ("%bquote(it's) %superq(list)", "it's a bb ccc"),
        ("%symexist(x) %symexist(no) %symglobl(x) %symlocal(x)", "1 0 1 0"),
        ("%sysfunc(mod(&x,4)) %sysfunc(ceil(&x/2)) %sysfunc(countw(&list))", "3 4 3"),
        ("%sysfunc(sum(1,2),z3.) %sysfunc(putn(0,date9.)) %sysfunc(cats(a,1))", "003 01JAN1960 a1"),
        ("%sysfunc(tranwrd(&list,%str( ),+)) %sysfunc(ifc(&x>5,big,small))", "a+bb+ccc big"),
        ("a/* gone */b", "a b"),
    ],
)
def test_expansion(clean, text, expected):
    assert clean(f"{VARIABLES} %put {text};").said == [expected]


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("%do i=1 %to 3; x&i %end;", "x1 x2 x3"),
        ("%do i=1 %to 3;&i%end;", "123"),
        ("%do i=5 %to 1 %by -2; &i %end; &i", "5 3 1 -1"),
        ("%do i=1 %to 0; never %end;", ""),
        ("%do i=1 %to 9; &i %let i=%eval(&i*2); %end;", "1 3 7"),
        ("%let i=3; %do %while(&i); &i %let i=%eval(&i-1); %end;", "3 2 1"),
        ("%do %until(1); once %end;", "once"),
        ("%if 0 %then a; %else %if 1 %then b; %else c;", "b"),
        ("%if 0 %then %do; a %end; /* c */ %else %do; b %end;", "b"),
        ("%let i=0; %top: %let i=%eval(&i+1); &i %if &i<3 %then %goto top;", "1 2 3"),
        ("%do i=1 %to 9; %if &i=2 %then %goto out; &i %end; no %out: yes", "1 yes"),
        ("a %return; b", "a"),
        ("\n  /* note */\n  %local t;\n  %* it's a comment;\n  word\n", "word"),
        ("1 %do i=2 %to 3; * &i %end;", "1 * 2 * 3"),
    ],
)
def test_control(clean, body, expected):
    assert clean(f"%macro m; {body} %mend; %put [%m];").said == [f"[{expected}]"]


def test_parameters(clean):
    ran = clean("""
        %macro m(a, b, k=one two, p=(1,2), d=&a); %put &a|&b|&k|&p|&d; %mend m;
        %m(1, 2) %m (f(x,y), 'p,q', K = z)
        %m(,b=named) %m;
        %let terms=STATUS=OK; %m(&terms, %str(x,y))
        %macro all / parmbuff; %put &syspbuff; %mend; %all(1, 2)
    """)
    assert ran.said == [
        "1|2|one two|(1,2)|1",
        "f(x,y)|'p,q'|z|(1,2)|f(x,y)",
        "|named|one two|(1,2)|",
        "||one two|(1,2)|",
        "STATUS=OK|x,y|one two|(1,2)|STATUS=OK",
        "(1, 2)",
    ]


def test_scopes(clean):
    ran = clean("""
        %let shared=old; %let hidden=old;
        %macro inner; %let mine=changed; %mend;
        %macro m; %local hidden mine; %global made;
            %let shared=new; %let hidden=new; %let made=new; %let fleeting=1; %inner %put &mine;
        %mend;
        %m %put &shared &hidden &made %symexist(fleeting);
    """)
    assert ran.said == ["changed", "new old new 0"]


def test_symput_uses_the_nearest_table_that_is_not_empty(clean):
    step = "data _null_; call symput('{}', 'v'); call symputx('g', 1, 'G'); run;"
    ran = clean(f"""
        %macro bare; {step.format("a")} %mend; %macro filled(p); {step.format("b")} %mend;
        %bare %filled(1) %put %symexist(a) %symexist(b) &g;
    """)
    assert ran.said == ["1 0 1"]


def test_recursion_and_computed_names(clean):
    ran = clean("""
        %macro fact(n); %if &n <= 1 %then 1; %else %eval(&n * %fact(%eval(&n - 1))); %mend;
        %macro step2; second %mend; %let which=fact; %let i=2; %let v&i=set;
        %put %fact(10) %&which(3) %step&i x_%fact(3)_y &v2;
    """)
    assert ran.said == ["3628800 6 second x_6_y set"]


def test_the_in_operator_needs_its_option(clean):
    ran = clean("""
        %macro m / minoperator mindelimiter=','; %put %eval(2 in 1,2) %eval(b in (a,c)); %mend;
        %m %put %eval(in = in); options minoperator; %put %eval(b in a b);
    """)
    assert ran.said == ["1 0", "1", "1"]


def test_steps_run_as_their_text_is_made(clean):
    ran = clean("""
        %let n=0;
        data _null_; call symputx('n', 4); %put before &n;
        proc clp out=o domain=[&n,&n]; var x; run; %put %scan(&_ORCLP_, 1, %str( ));
    """)
    assert (ran.said, ran.printed) == (["before 0", "STATUS=OK"], ["x", "4"])


def test_comments_hide_quotes_and_calls(clean):
    ran = clean("""
        %macro boom; %put boom; %mend;
        * don't %boom;  /* nor " %boom; */ comment it's fine;
        %macro m; * isn't run; %put ran; %mend; %m
        * the author's end;
        ;*';*";*/;quit;run;
    """)
    assert ran.said == ["ran"]


@pytest.mark.parametrize("start", ["%if 1 %then lincon 3;", "%left_side"])
def test_a_product_after_generated_text_is_no_comment(clean, start):
    ran = clean(f"%macro left_side; lincon 3 %mend; proc clp out=o; var x; {start} * x = 6; run;")
    assert ran.printed == ["x", "2"]


def test_include(clean, tmp_path):
    (tmp_path / "lib").mkdir()
    saved(tmp_path / "lib", "%macro m; %put &n; %mend;\ndata d; input a; cards;\n5\n;", "m.sas")
    saved(tmp_path, "lincon x = &n;", "row.txt")
    ran = clean("""
        %let n=3; filename lib 'lib'; %include lib(m) / source2; %m
        proc clp out=o; var x; %inc "row.txt"; run; proc print data=d;
    """)
    assert (ran.said, ran.printed) == (["3"], ["x", "3", "a", "5"])


def test_values_from_the_command_line(job):
    program = "%put &size &sysparm %sysget(size); %let size=9;"
    ran = job(program, "--set", "size=a=4", "--sysparm", "north")
    assert ran.said == ["a=4 north a=4"]
    assert "replaces the value that --set gave SIZE" in ran.err


def test_an_error_in_generated_text_names_the_macro_and_its_callers(job):
    ran = job("""%macro row(v);
        lincon x +
            2*&v <= 3;
        %mend;
        %macro model; proc clp out=o; var x y1;
            %row(y2)
        run; %mend;
        %model""")
    place, shown, caret, *callers = ran.err.splitlines()[:5]
    assert "job.sas, line 3:" in place
    assert shown[caret.index("^") :].startswith("y2 <= 3")
    assert [(it.split()[2], it.split()[-1]) for it in callers] == [("%row,", "6"), ("%model,", "8")]


@pytest.mark.parametrize(
    ("program", "line", "message"),
    [
        ("%macro m;\n%do i=1 %to 2;\n%mend;", 2, "%DO has no %END"),
        ("\n%macro m; text", 2, "%MACRO has no %MEND"),
        ("%end;", 1, "%END is out of place"),
        ("%let a=1\n%let b=2;", 1, "lacks its ';'"),
        ("%macro solve; %mend;\n%slove", 2, "Did you mean %SOLVE"),
        ("%macro m(size=); %mend;\n%m(sise=1)", 2, "no parameter SISE"),
        ("%macro m(a); %mend;\n%m(1,2)", 2, "more positional values"),
        ("%macro m;\n%goto nowhere; %mend; %m", 2, "no label %NOWHERE"),
        ("%let a=%eval(1.5+1);", 1, "%SYSEVALF takes decimals"),
        ("%let a=%eval(1/0);", 1, "divides by zero"),
        ("%let a=%eval(9**9**9);", 1, "out of range"),
        ("%if &unset = 1 %then %put a;", 1, "Cannot evaluate"),
        ("%let a=%sysfunc(prxparse(a));", 1, "no function that is supported"),
        ("%do i=1 %to 2 %by 0; %end;", 1, "zero"),
        ("\ndata a; b='open;", 2, "never closed"),
        ("%include 'absent.sas';", 1, "Cannot read"),
        ("%abort cancel;", 1, "%ABORT"),
        ("%macro m; %m %mend; %m", 1, f"limit of {MAX_NESTING}"),
        ("%include 'job.sas';", 1, f"limit of {MAX_NESTING}"),
        ("%let a=&a x; %let b=&a;", 1, "refers to itself"),
        ("%let a=x; %do %while(1); %let a=&a&a; %end;", 1, "past the limit"),
        ("%let a=%sysfunc(repeat(x,30000)); %do %while(1); &a %end;", 1, "past the limit"),
    ],
)
def test_mistakes_end_the_program_at_their_line(job, program, line, message):
    ran = job(program + "\n%put after;")
    assert ran.code == 1
    assert f"job.sas, line {line}: " in ran.err
    assert message in ran.err
    assert "after" not in ran.said


@pytest.mark.parametrize("loop", ["%do %while(1); %end;", "%a: %goto a;"])
def test_an_endless_loop_meets_its_limit(job, monkeypatch, loop):
    monkeypatch.setattr("clp_cli.sas.macro.processor.MAX_MACRO_PASSES", 1000)
    ran = job(f"%macro m; {loop} %mend; %m")
    assert "limit of 1,000 macro calls and loop passes" in ran.err


@pytest.mark.parametrize(
    "runaway",
    [
        "%do %until(0); %end;",
        "%a: %goto a;",
        "%do i=1 %to 2000000000; %end;",
        "%do i=1 %to 9; %do i=1 %to 3; %end; %end;",
        "%do %while(1); data _null_; run; %end;",
        "%if &n %then %do; %m(%eval(&n - 1)) %m(%eval(&n - 1)) %end;",
    ],
)
def test_a_loop_with_no_end_in_sight_meets_a_lower_limit(job, monkeypatch, runaway):
    monkeypatch.setattr("clp_cli.sas.macro.processor.MAX_OPEN_PASSES", 100)
    assert "limit of 100 passes" in job(f"%macro m(n); {runaway} %mend; %m(60)").err


def test_the_lower_limit_spares_counted_loops_and_starts_again_for_each_loop(clean, monkeypatch):
    monkeypatch.setattr("clp_cli.sas.macro.processor.MAX_OPEN_PASSES", 3)
    ran = clean("""%macro down(n); %if &n %then %down(%eval(&n - 1)); %mend;
        %do i=20 %to 1 %by -2; %down(3) %let k=0; %do %while(&k < 3); %let k=%eval(&k + 1); %end;
        %end; %put &i &k;""")
    assert ran.said == ["0 3"]


def test_a_step_with_too_many_statements_meets_its_limit(job, monkeypatch):
    monkeypatch.setattr("clp_cli.sas.job.MAX_STEP_STATEMENTS", 100)
    assert "limit of 100 statements" in job("proc clp; %do i=1 %to 200; var x&i; %end;").err


def test_the_limit_on_passes_starts_again_at_each_step(clean, monkeypatch):
    monkeypatch.setattr("clp_cli.sas.macro.processor.MAX_MACRO_PASSES", 1000)
    clean("%do i=1 %to 5; %do j=1 %to 600; %end; data _null_; run; %end;")
