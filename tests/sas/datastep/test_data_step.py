import pytest

from tests.command.running import saved

PAIRS = (
    "data a; input k $ v @@; cards;\np 1 p 2 r 3\n;\ndata b; input k $ w @@; cards;\np 7 q 8\n;\n"
)


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("-2**2 + 2**-1 * 3 - -1", "-1.5"),
        ("1 + .", "."),
        ("(. < -1e300) + (. = .) + (not .)", "3"),
        ("(1 < 2 < 3) + (3 > 2 > 2)", "1"),
        ("('a' = 'a  ') + ('abc' =: 'ab') + ('a' < 'b') + ('a' = 'A')", "3"),
        ("(2 in (1, 2)) + (5 in (1 4:6)) + (4.5 in (4:6)) + ('b' not in ('a'))", "3"),
        ("(3 <> 5) + (3 >< 5)", "8"),
        ("'12' + 1", "13"),
        ("'[' || 12 || ']'", "[          12]"),
        ("'it''s' || \"41\"x", "it'sA"),
        ("'02jan1960'd + '0:01't", "61"),
        ("1/3", "0.3333333333"),
        ("1e15", "1E15"),
        ("sum(1, ., 2) + n(1, .) + nmiss(., .) + mean(2, 4, .) + max(., -1)", "8"),
        ("sum(., .)", "."),
        ("sqrt(-1)", "."),
        ("catx(' ', mod(-7, 3), mod(.3, .1), int(-2.7), ceil(2.1), floor(.1*3*10))", "-1 0 -2 3 3"),
        ("catx(' ', round(2.5), round(-2.5), round(1.005, .01), round(17, 5))", "3 -3 1.01 15"),
        ("catx(' ', comb(5, 2), fact(4), gcd(12, 18), largest(2, 1, 5, 3))", "10 24 6 3"),
        (
            "catx(' ', weekday(mdy(12, 25, 2020)), year(0), ifn(., 1, 2), whichn(5, 4, 5))",
            "6 1960 2 2",
        ),
        (
            "catx(' ', findw('ab,b', 'b'), findw('a  b C', 'c ', ' ', 'eits'), findw('ab', 'b'))",
            "4 3 0",
        ),
        # 25 December 2020 was a Friday.
        ("put(intnx('weekday', '25dec2020'd, 1), date9.)", "28DEC2020"),
        ("put(intnx('weekday', '27dec2020'd, -5), date9.)", "18DEC2020"),
        ("put(intnx('week', '25dec2020'd, 0), date9.)", "20DEC2020"),
        ("put(intnx('Month', '25dec2020'd, 2), date9.)", "01FEB2021"),
        ("put(intnx('qtr', '25dec2020'd, -1), date9.)", "01JUL2020"),
        ("intck('weekday', '24dec2020'd, '04jan2021'd)", "7"),
        ("catx(' ', intck('year', 365, 366), intck('days', 5, 2), intck('week', 1, 2))", "1 -3 1"),
        ("ranuni(1)", "0.1849625698"),
        ("substr('abcdef', 2, 3) || substr('abc', 2, 9) || char('xyz', 2)", "bcdbcy"),
        ("scan('a,b  c', 2) || scan('a,b c', -1) || scan('a,,b', 3, ',', 'm')", "bcb"),
        ("compress(' a b') || compress('a1b2', , 'kd') || compress('a-b', '-')", "ab12ab"),
        (
            "'[' || trim(' ') || trimn(' ') || left(' a') || right('b ') || strip(' c ') || ']'",
            "[ a  bc]",
        ),
        ("cat('a ', 1) || cats(' b ', 2.5) || catx('-', 'c', ' ', 'd')", "a 1b2.5c-d"),
        (
            "catx(' ', length(' '), lengthn(' '), index('abc', 'c'), find('aBa', 'b', 'i'))",
            "1 0 3 2",
        ),
        (
            "catx(' ', countw('a b,c'), count('abab', 'ab'), indexw('ab b', 'b'), anydigit('a1'))",
            "3 2 4 2",
        ),
        (
            "translate('abc', 'xy', 'ab') || tranwrd('a b', 'b', 'cd') || repeat('z', 2)",
            "xyca cdzzz",
        ),
        ("propcase('ab cd') || reverse('ab') || byte(rank('A') + 1)", "Ab CdbaB"),
        (
            "'[' || put(5, best.) || put(2.345, 5.2) || put(7, z3.) || put('a', $3.) || ']'",
            "[           5 2.35007a  ]",
        ),
        ("put(1234.5, dollar9.2) || put(.256, percent7.1) || put(1234, 2.)", "$1,234.50 25.6% **"),
        ("put(366, date9.) || put(0, yymmdd10.) || put(3660, time5.)", "01JAN19611960-01-01 1:01"),
        ("input('1,200', comma8.) + input('123', 2.) + input('150', 3.2)", "1213.5"),
    ],
)
def test_expressions(clean, expression, expected):
    assert clean(f"data _null_; x = {expression}; put x; run;").said == [expected]


@pytest.mark.parametrize(
    ("statements", "expected"),
    [
        ("do i = 1, 4 to 8 by 2, 0; put i @; end; put i;", "1 4 6 8 0 0"),
        ("do i = 3 to 1 by -1; put i @; end; put i;", "3 2 1 0"),
        ("array x{2} (3 4); s = sum(of x:); call missing(of x:); put s x1;", "7 ."),
        ("x = 5; format x z3.; t = vvalue(x); file print ps=60; put _page_ t;", "005"),
        ("do c = 'ab', 'cde'; put c @; end;", "ab cd"),
        ("do i = 1 by 1 until (i = 2); end; do while (i < 5); i + 2; end; put i;", "6"),
        ("do i = 1 to 9; if i = 2 then continue; if i = 4 then leave; put i @; end;", "1 3"),
        ("if 0 then put 'a'; else if 0 then put 'b'; else do; put 'c'; end;", "c"),
        ("x = 2; select (x); when (1) put 'a'; when (3, 2) put 'b'; otherwise; end;", "b"),
        ("select; when (0) put 'a'; otherwise put 'b'; end;", "b"),
        ("array a{2, 0:2} (1:4 2*9); x = a{2, 0}; d = dim(a, 2); put x d a6;", "4 3 9"),
        ("array t(2) $ 2 _temporary_ ('abc' 'd'); x = t(1) || t[2] || '.'; put x;", "abd ."),
        ("array a x y; do over a; a = _i_; end; n = vname(a{2}); put x y n;", "1 2 y"),
        ("array v{3} (3 1 2); call sortn(of v{*}); s = sum(of v1-v2, 10); put v{*} s;", "1 2 3 13"),
        ("retain a -1 b 'x'; stop + 2; call missing(b); put a b= stop;", "-1 b=  2"),
        ("length s $ 3; s = 'abcdef'; t = 'a'; t = 'bc'; u = s || t; put u;", "abcb"),
        ("length s $ 4; s = 12; substr(s, 1, 1) = '#'; put s;", "# 12"),
        ("x = 1.5; c = 'ab'; put @3 x 4.1 +1 c $3. 2*'-' x= c +(-1) '!';", "   1.5 ab --x=1.5 ab!"),
        (
            "array axis(1); axis(1) = 3; title = 2; x = 1; data = 4; put axis1 title x data;",
            "3 2 1 4",
        ),
        ("x = 1; put _all_;", "x=1 _ERROR_=0 _N_=1"),
    ],
)
def test_statements(clean, statements, expected):
    assert clean(f"data _null_; {statements} run;").said == [expected]


@pytest.mark.parametrize(
    ("statements", "lines", "expected"),
    [
        ("input a b $;", "1 abcdefghij\n\n. .", "a,b|1,abcdefgh|,"),
        ("input v1-v3;", "1\t2\n3", "v1,v2,v3|1,2,3"),
        ("array v{2}; input v{*};", "1 2", "v1,v2|1,2"),
        ("array v{2}; do i = 1 to 2; input v{i} @; end; drop i;", "1 2 9\n3 4", "v1,v2|1,2|3,4"),
        ("input a b @@;", "1 2 3\n4 5 6", "a,b|1,2|3,4|5,6"),
        ("input k $ @; if k = 'n' then input n; else input t $;", "n 1\nt x", "k,n,t|n,1,|t,,x"),
        ("input t $ 1-5 n 6-8 .1 c $ 9;", "a b  123z\nc", "t,n,c|a b,12.3,z|c,,"),
        ("input (c1-c3) (1.) +1 t $3. @1 w 2.;", "12. a b", "c1,c2,c3,t,w|1,2,,a b,12"),
        ("input t :$10. n :comma6.;", "abcdefghijk $1,200", "t,n|abcdefghij,1200"),
        ("input t & $9. n;", "New York  5", "t,n|New York,5"),
        ("input a / b;", "1 9\n2 9", "a,b|1,2"),
        ("informat d date9.; input d;", "03JAN1960", "d|2"),
        ("input a ?? b;", "x 2", "a,b|,2"),
        ("infile cards dsd; input a t $ b;", '1,"x,""y",\n,z,3', 'a,t,b|1,"x,""y",|,z,3'),
        ("infile datalines dlm='|:'; input t $ a;", "a b||:2", "t,a|a b,2"),
        ("infile cards dlm='09'x dsd; input a b c;", "1\t\t3", "a,b,c|1,,3"),
        ("infile cards missover firstobs=2; input a b;", "h\n1\n2 3", "a,b|1,|2,3"),
        ("input; n = countw(_infile_);", "a b %c &d 'e", "n|5"),
        (
            "input a; retain t 10; t = t + a; s + a; l = lag(a); if a > 1;",
            "1\n.\n2",
            "a,t,s,l|2,,3,",
        ),
        ("input a; if a = 1 then b = 5; if a = 3 then delete;", "1\n2\n3", "a,b|1,5|2,"),
        ("input a b c; keep a--b; rename a=z; label b='Bee';", "1 2 3", "z,b|1,2"),
    ],
)
def test_input(clean, statements, lines, expected):
    ran = clean(f"data d; {statements} datalines;\n{lines}\n;\nproc print;")
    assert ran.printed == expected.split("|")


def test_data_lines_end_at_any_semicolon_unless_four_are_asked_for(clean):
    ran = clean(
        "data a; input t $; cards4;\nx;y\n;;;;\ndata b; input n; lines;\n1\nproc print data=a;"
    )
    assert ran.printed == ["t", '"x;y"']


@pytest.mark.parametrize(
    ("option", "expected"),
    [("truncover", ["12", "345"]), ("missover", [".", "345"]), ("flowover", ["345"])],
)
def test_short_lines_of_a_file(clean, tmp_path, option, expected):
    saved(tmp_path, "12\r\n345\r\n", "raw.txt")
    assert clean(f"data _null_; infile 'raw.txt' {option}; input n 3.; put n;").said == expected


@pytest.mark.parametrize(
    ("step", "expected"),
    [
        ("set a end=last; n = _n_; if last;", "k,v,n|r,3,3"),
        ("set a(in=left) b; side = left;", "k,v,w,side|p,1,,1|p,2,,1|r,3,,1|p,,7,0|q,,8,0"),
        ("set a b; by k; keep k;", "k|p|p|p|q|r"),
        ("set a; by k; if first.k then t = 0; t + v; if last.k; drop v;", "k,t|p,3|r,3"),
        ("merge a b(in=both); by k; m = both;", "k,v,w,m|p,1,7,1|p,2,7,1|q,,8,1|r,3,,0"),
        ("merge a(drop=k) b;", "v,k,w|1,p,7|2,q,8|3,,"),
        ("if _n_ = 1 then set b(keep=w); set a(keep=v);", "w,v|7,1|7,2|7,3"),
        ("do i = n to 1 by -2; set a point=i nobs=n; output; end; stop;", "k,v|r,3|p,1"),
        ("set a(keep=v rename=(v=u) where=(u > 1) obs=1);", "u|2"),
        ("set a(firstobs=2); where k like 'p%' or v between 10 and 9;", "k,v|p,2"),
        ("set a; where v <> 2 and k is not missing and not k contains 'r';", "k,v|p,1"),
        ("set;", "k,w|p,7|q,8"),
    ],
)
def test_reading_data_sets(clean, step, expected):
    assert clean(f"{PAIRS} data c; {step} run; proc print;").printed == expected.split("|")


def test_several_outputs_each_with_its_options(clean):
    ran = clean(f"""{PAIRS}
        data low(drop=k) high(rename=(v=u) where=(u < 3));
            set a; if v = 1 then output low; else output high;
        proc print data=low; proc print data=high;""")
    assert ran.printed == ["v", "1", "k,u", "p,2"]


def test_text_keeps_its_length_from_step_to_step(clean):
    ran = clean("""
        data a; length t $ 4; t = 'x'; run;
        data _null_; set a; call symput('padded', t); call symput('n', 5); call symputx('m', 5);
        run; %put [&padded] [&n] [&m];""")
    assert ran.said == ["[x   ] [           5] [5]"]


def test_a_step_can_write_the_text_of_the_next(clean):
    ran = clean(f"""{PAIRS} filename rows temp;
        data _null_; set a; file rows; put 'lincon x' _n_ +(-1) ' = ' v ';'; run;
        proc clp out=o; var (x1-x3); %include rows; run;""")
    assert ran.printed == ["x1,x2,x3", "1,2,3"]


@pytest.mark.parametrize(
    ("program", "warning"),
    [
        ("data a; _type_ = 'LE'; output; _type_ = 'MAX'; output;", "'MAX' is cut to 'MA'"),
        ("data a; input _TYPE_ :$2.; cards;\nupperbd\n;", "'upperbd' is cut to 'up'"),
        ("data a; _TYPE_='EQ'; data b; _TYPE_='MIN'; data c; set a b;", "'MIN' is cut to 'MI'"),
        ("data a; input n; cards;\n1\n1O\n;", "line 3: '1O' is not valid for n"),
        ("data a; input n m; cards;\n1 2\n3\n;", "line 3: The data end in the middle of a row"),
        ("data a; n = 1 / 0;", "impossible"),
        ("data a; n = 'x' + 1;", "'x' is no number"),
        ("data a; n = 1; keep m;", "no variable m"),
    ],
)
def test_what_is_lost_is_warned_of(job, program, warning):
    ran = job(program)
    assert ran.code == 0
    assert any(warning in line for line in ran.err.splitlines() if line.startswith("WARNING"))


@pytest.mark.parametrize(
    ("statements", "status", "message"),
    [
        ("update a b;", "SYNTAX_ERROR", "UPDATE is not supported"),
        ("declare hash h();", "SYNTAX_ERROR", "DECLARE is not supported"),
        ("call execute('a');", "SYNTAX_ERROR", "EXECUTE is not supported"),
        ("top: x = 1;", "SYNTAX_ERROR", "labels"),
        ("x = .a;", "SYNTAX_ERROR", "Special missing"),
        ("set a(pw=x);", "SYNTAX_ERROR", "PW is not supported"),
        ("infile cards recfm=f;", "SYNTAX_ERROR", "RECFM is not supported"),
        ("x = (1 + ;", "SYNTAX_ERROR", "Expected a value"),
        ("do i = 1 to 2;", "SYNTAX_ERROR", "DO has no END"),
        ("x = subtsr('a', 1);", "SEMANTIC_ERROR", "The nearest is SUBSTR"),
        ("x = put(1, roman.);", "SEMANTIC_ERROR", "ROMAN is not supported"),
        ("array v{2}; v{3} = 1;", "SEMANTIC_ERROR", "from 1 to 2"),
        ("array v{99999999};", "SEMANTIC_ERROR", "past the limit"),
        ("do i = 1 to .; end;", "SEMANTIC_ERROR", "missing"),
        ("k = 1; set a;", "SEMANTIC_ERROR", "both as text and as a number"),
        ("set a; by descending v;", "SEMANTIC_ERROR", "not sorted"),
        ("set a(keep=vv);", "SEMANTIC_ERROR", "no variable vv. Did you mean v?"),
        ("set a(where=(u = 1));", "SEMANTIC_ERROR", "no variable u"),
        ("set c;", "IO_ERROR", "WORK.C does not exist"),
        ("input x;", "SEMANTIC_ERROR", "needs DATALINES"),
    ],
)
def test_mistakes_are_errors_at_their_line(job, statements, status, message):
    ran = job(f"{PAIRS}data d;\n{statements}\nrun;")
    assert (ran.code, ran.statuses) == (1, [status])
    assert ran.err.count("job.sas, line 8: ") == 1
    assert message in ran.err


@pytest.mark.parametrize("unit", ["rows", "cells"])
def test_an_endless_data_set_meets_its_limit(job, monkeypatch, unit):
    monkeypatch.setattr(f"clp_cli.sas.datastep.step.MAX_{unit.upper()}", 1000)
    assert f" 1,000 {unit}" in job("data a; do x = 1 by 1; output; end;").err


RUNS = "%do i=1 %to 3; data work.run&i; x = &i; y = 0; %end; data other; x = 9; run;"


@pytest.mark.parametrize("runs", ["run:", "run1-run3", "work.run1-work.run3", "WORK.RUN:"])
def test_lists_of_data_sets(clean, tmp_path, runs):
    saved(tmp_path, "x\n7\n", "run_before.csv")
    ran = clean(f"{RUNS} data a; set {runs}(drop=y) indsname=name; source = name; proc print;")
    assert ran.printed == ["x,source", "1,WORK.RUN1", "2,WORK.RUN2", "3,WORK.RUN3"]


def test_a_list_of_data_sets_in_a_folder(clean, tmp_path):
    saved(tmp_path, "x\n7\n", "run_before.csv")
    ran = clean("libname l '.'; data l.run1; x = 1; data a; set l.run:; proc print;")
    assert ran.printed == ["x", "1", "7"]


@pytest.mark.parametrize(
    ("steps", "message"),
    [
        ("data a; set walk:;", "starts with WORK.WALK"),
        ("proc sql; create table run4 as select 1; data a; set run:;", "by PROC SQL"),
    ],
)
def test_a_list_of_data_sets_is_never_silently_short(job, steps, message):
    ran = job(RUNS + steps)
    assert ran.code == 1
    assert message in ran.err


@pytest.mark.parametrize(
    "statements",
    [
        "input k $ @; infile cards missover; input v;",
        "infile 'raw.txt' missover; input k $ @; infile 'raw.txt'; input v;",
    ],
)
def test_a_source_has_one_pointer_wherever_infile_stands(clean, tmp_path, statements):
    lines = "a 1\nb\nc 3\n"
    saved(tmp_path, lines, "raw.txt")
    ran = clean(f"data a; {statements} cards;\n{lines};\nproc print;")
    assert ran.printed == ["k,v", "a,1", "b,", "c,3"]


def test_put_all_has_the_variables_of_later_statements(clean):
    assert clean("data _null_; a = 1; put _all_; later = 2;").said == [
        "a=1 later=. _ERROR_=0 _N_=1"
    ]
    program = """data t; k = 1; data _null_; put 'at ' _all_; array z{1} _temporary_;
        set t end=done; by k; s = 'ab'; format k z2.; stop;"""
    assert clean(program).said == ["at done=0 k=. FIRST.K=1 LAST.K=1 s=  _ERROR_=0 _N_=1"]
