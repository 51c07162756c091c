"""INFILE, FILE, FILENAME, PROC IMPORT and PROC EXPORT."""

import pytest

from tests.command.running import saved
from tests.tables.workbooks import packed, parts


@pytest.mark.parametrize(
    ("options", "line"),
    [
        ("dlm=','", "Late night,  40"),
        ("dlm=','", "Late night,,40"),
        ("dlm='|'", "Late night| 40"),
        ("dsd", "Late night,40"),
        ("", "Late night  40"),
    ],
)
def test_where_an_ampersand_ends_a_value(clean, options, line):
    ran = clean(
        f"data _null_; infile datalines {options}; input shift & $12. pay; put shift= pay=;"
        f"datalines;\n{line}\n{line}\n;"
    )
    assert ran.said == ["shift=Late night pay=40"] * 2


@pytest.mark.parametrize("line", ["Late night,40", "Late night  40"])
def test_an_ampersand_with_no_sure_end_is_refused(job, line):
    ran = job(f"data a; infile cards dlm=','; input shift & $12. pay; cards;\n{line}\n{line}\n;")
    assert (ran.code, "not clear where & ends" in ran.err) == (1, True)


def test_only_text_is_guarded_and_every_reader_takes_the_guard_off(clean):
    ran = clean("""data r; _type_='='; gain=-1500; format gain comma8.; run;
        filename f temp;
        proc export data=r outfile=f dbms=csv replace; run;
        data _null_; infile f; input; put _infile_; run;
        data _null_; infile f dsd firstobs=2; input _type_ $ gain :comma8.; put _type_= gain=; run;
        proc import datafile=f out=b dbms=csv replace; getnames=no; datarow=2; run;
        data _null_; set b; twice = 2 * var2; put var1= var2= twice=; run;
        proc import datafile=f out=b dbms=csv replace; data _null_; set b; put _type_ gain;""")
    assert ran.said == [
        "_type_,gain",
        '\'=,"-1,500"',
        "_type_== gain=-1500",
        "VAR1== VAR2=-1,500 twice=-3000",
        "= -1500",
    ]


def test_a_label_that_looks_like_a_formula_is_still_guarded(clean, tmp_path):
    clean("""proc format; value f 1='-1+cmd'; data r; a = 1; b = -2; c = -60; t = '-a';
        format a f. b dollar6. c time8.; proc export outfile='r.csv';""")
    assert (tmp_path / "r.csv").read_text() == "a,b,c,t\n'-1+cmd,-$2,-0:01:00,'-a\n"


def test_quoted_text_and_data_lines_keep_their_apostrophes(clean, tmp_path):
    saved(tmp_path, "'-5'\n", "raw.txt")
    ran = clean("""data _null_; infile 'raw.txt'; input t $; put t;
        data _null_; input t $; put t; cards;\n'=\n;""")
    assert ran.said == ["'-5'", "'="]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("item,qty,qty,,note|bolt,1,2,9,steel", "item,qty,VAR3,VAR4,note|bolt,1,2,9,steel"),
        ("a;A;b|1;2;x", "a,VAR2,b|1,2,x"),
        ("a b,a-b,|1,2,", "a_b,VAR2,VAR3|1,2,"),
        ("_ID_,x,x|007,'-a,2", "_ID_,x,VAR3|007,'-a,2"),
    ],
)
def test_import_makes_up_the_names_that_are_blank_or_repeated(job, tmp_path, text, expected):
    saved(tmp_path, text.replace("|", "\n") + "\n", "import.csv")
    ran = job("proc import datafile='import.csv' out=t dbms=csv replace; run; proc print;")
    assert ran.printed == expected.split("|")


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([["a", "x", "X", None, "x"], ["p", 1, 2, 3, 4]], "a,x,X_1,D,x_2|p,1,2,3,4"),
        ([["x", "x", "x_1", None, "D"], [1, 2, 3, 4, 5]], "x,x_2,x_1,D_1,D|1,2,3,4,5"),
        ([[None, "x", None, "y", None], [None, 1, None, 2, "ok"]], "x,y,E|1,2,ok"),
    ],
)
def test_import_makes_up_a_workbooks_names(clean, tmp_path, rows, expected):
    packed(tmp_path, parts(rows))
    ran = clean("proc import datafile='book.xlsx' out=t; proc print;")
    assert ran.printed == expected.split("|")


def test_import_warns_of_row_numbers_in_a_workbook(job, tmp_path):
    packed(tmp_path, parts([[None, "x"], [0, 5], [1, 6]]))
    ran = job("proc import datafile='book.xlsx' out=t; proc print;")
    assert (ran.printed, "WARNING: " in ran.err) == (["A,x", "0,5", "1,6"], True)


def test_import_warns_of_a_column_of_row_numbers(job, tmp_path):
    saved(tmp_path, ",x\n0,5\n1,6\n", "frame.csv")
    ran = job("proc import datafile='frame.csv' out=t; proc print;")
    assert ran.printed == ["VAR1,x", "0,5", "1,6"]
    assert "WARNING: " in ran.err


@pytest.mark.parametrize(
    ("options", "name", "text"),
    [
        ("dbms=tab;", "t.dat", "a\tb\n1\tx y\n"),
        ("dbms=dlm; delimiter='|';", "t.dat", "a|b\n1|x y\n"),
        ("dbms=xlsx;", "t.xlsx", None),
    ],
)
def test_each_kind_of_file_comes_back(clean, tmp_path, options, name, text):
    ran = clean(f"""data t; a = 1; b = 'x y'; proc export outfile='{name}' {options}
        proc import datafile='{name}' out=u {options} proc print;""")
    assert ran.printed == ["a,b", "1,x y"]
    assert text is None or (tmp_path / name).read_text() == text


def test_export_without_names(clean, tmp_path):
    clean("data t; a = .; output; a = 2; output; proc export outfile='t.csv'; putnames=no;")
    assert (tmp_path / "t.csv").read_text() == '""\n2\n'


@pytest.mark.parametrize(
    ("statements", "content", "expected"),
    [
        ("infile f obs=2 end=e; input a; put a e;", b"1\n2\n3\n", ["1 0", "2 1"]),
        ("infile f pad; input a 3.; put a;", b"1\n2\n", ["1", "2"]),
        ("infile f expandtabs; input @9 a; put a;", b"1\t2\n", ["2"]),
        ("infile f encoding='wlatin2'; input t $; put t;", b"\xe8\n", ["č"]),
        ("infile f termstr=crlf lrecl=1k; input a; put a;", b"1\r\n2\r\n", ["1", "2"]),
    ],
)
def test_infile_options(clean, tmp_path, statements, content, expected):
    saved(tmp_path, content, "raw.txt")
    assert clean(f"filename f 'raw.txt'; data _null_; {statements}").said == expected


def test_lrecl_cuts_a_line_short_with_a_warning(job, tmp_path):
    saved(tmp_path, "12345\n", "raw.txt")
    ran = job("filename f 'raw.txt' lrecl=3; data _null_; infile f; input a; put a;")
    assert (ran.said, "LRECL=3 cuts" in ran.err) == (["123"], True)


@pytest.mark.parametrize(
    ("program", "message"),
    [
        ("data a; infile 'raw.txt' termstr=crlf; input a;", "several kinds of line end"),
        ("data a; infile 'raw.txt' stopover; input a b;", "too few values"),
        ("data a; file 'out.txt' lrecl=2; put 'abc';", "SAS would break it"),
        ("filename f 'raw.txt' recfm=n; data a; infile f; input a;", "has RECFM"),
        ("filename f 'raw.txt'; filename f clear; data a; infile f; input a;", "No FILENAME"),
    ],
)
def test_a_file_option_that_cannot_be_kept_is_refused(job, tmp_path, program, message):
    saved(tmp_path, b"1\n2\r\n", "raw.txt")
    ran = job(program)
    assert (ran.code, message in ran.err) == (1, True)


def test_writing_options(clean, tmp_path):
    ran = clean("""filename f 'out.txt' mod encoding=latin1; filename none dummy;
        data _null_; file f; put 'é' _page_ 'b';
        data _null_; file f dsd dlm='|'; a = 'x|y'; b = .; c = 1; put a b c; putlog 'log';
        data _null_; file none; put 'lost'; data _null_; infile none; input; put 'found';""")
    assert (tmp_path / "out.txt").read_bytes() == b'\xe9\nb\n"x|y"||1\n'
    assert ran.said == ["log"]
