"""INTO, the statements that change tables, and what PROC SQL leaves alone."""

import sqlite3
import subprocess
import sys

import pytest

from clp_cli.options import Options
from clp_cli.procedure.context import Context
from clp_cli.sas.environment import Environment
from clp_cli.sas.session import Session
from clp_cli.sas.sql.database import Database
from tests.command.running import ROOT, saved

VANS = "data vans; length t $ 4; input id room t $; datalines;\n2 4 b\n1 7 a\n3 5 cc\n;\n"
SOLVABLE = "proc clp out=o; var x=[1,1]; run;"


def test_a_model_is_sized_by_into(clean):
    ran = clean(f"""{VANS} proc sql noprint;
           select count(*) into :n from vans where room > 0;
           select max(room) into :top from vans;
           select room into :room1-:room%left(&n) from vans order by id;
        quit;
        proc clp out=o; var load = [0,&top]; lincon load >= &room1; run;""")
    assert ran.printed == ["load", "7"]


@pytest.mark.parametrize(
    ("query", "text", "expected"),
    [
        ("room, t into :a, :b from vans", "[&a] [&b] &sqlobs", "[       4] [b   ] 1"),
        ("room, t into :a trimmed, :b trimmed from vans", "[&a] [&b]", "[4] [b]"),
        ("t into :a separated by ', ' from vans", "&a &sqlobs", "b, a, cc 3"),
        ("t into :a separated by '|' notrim from vans", "&a.|", "b   |a   |cc  |"),
        ("id into :a1 through :a9 from vans", "&a1&a3 %symexist(a4) &sqlobs", "23 0 3"),
        ("id into :a1-:a9999999 from vans", "&a3 %symexist(a4) &sqlobs", "3 0 3"),
        ("id into :a1-:a&sysmaxlong from vans", "&a3 %symexist(a4) &sqlobs", "3 0 3"),
        ("id into :a1-:a2 from vans", "&a2 %symexist(a3) &sqlobs", "1 0 2"),
        ("id, t into :a09-, :b1 - :b3 from vans", "&a09&a10&a11 &b3", "213 cc"),
        ("room format=z3. into :a from vans", "&a", "004"),
        ("1/3 format=best32. into :a trimmed from vans", "&a", "0.333333333333333"),
        ("id into :old separated by ' ' from vans where 0", "&old &sqlobs", "kept 0"),
        ("max(id) into :a trimmed from vans where 0", "&a", "."),
        ("id into :a separated by '' from vans union select 9 from vans", "&a", "1239"),
    ],
)
def test_into(clean, query, text, expected):
    ran = clean(f"{VANS} %let old=kept; proc sql noprint; select {query}; %put {text};")
    assert (ran.said, ran.printed) == ([expected], [])


def test_into_warns_when_eight_characters_lose_digits(job):
    ran = job(f"{VANS} proc sql noprint; select 123456789 into :a from vans; %put &a;")
    assert (ran.said, "gets 1.2346E8 for 123456789" in ran.err) == (["1.2346E8"], True)


def test_macro_code_runs_between_statements(clean):
    ran = clean(f"""{VANS} %macro m; %local n; proc sql noprint; create table s (n num);
        %let n = 3;
        %do %while(&n > 0);
            insert into s values (&n); run;
            select count(*) into :n from vans where id < &n;
        %end;
        reset print; select * from s; %put &sqlobs &sqlrc; quit; %mend; %m %put %symexist(n);""")
    assert (ran.printed, ran.said) == (["n", "3", "2", "1"], ["3 0", "0"])


@pytest.mark.parametrize(
    ("statements", "expected", "rows"),
    [
        ("create table vans(drop=t where=(id > 2)) as select * from vans", "id,room|3,5", 1),
        ("create table vans like vans(keep=id)", "id", 0),
        (
            "create table vans (d date, c varchar(3), n decimal(5,2) format=4.1);"
            "insert into vans values (0, 'ab', 1) values (null '' -2)",
            "d,c,n|01JAN60,ab,1.0|,,-2.0",
            2,
        ),
        ("delete from vans; insert into vans (room, t) values (1, 'z')", "t,id,room|z,,1", 1),
        (
            "delete from vans; insert into vans set id=1+1, t='y' set room=3",
            "t,id,room|y,2,|,,3",
            2,
        ),
        (
            "delete from vans where id > 1; insert into vans select t, room, id from vans",
            "t,id,room|a,1,7|a,7,1",
            1,
        ),
        ("update vans set id = room, room = id where t < 'c'", "t,id,room|b,4,2|a,7,1|cc,3,5", 2),
        (
            "update vans v set room = (select room from vans where id = v.id + 1), t = null",
            "t,id,room|,2,5|,1,4|,3,",
            3,
        ),
        ("delete from vans where room < (select max(room) from vans)", "t,id,room|a,1,7", 2),
    ],
)
def test_changing_tables(clean, statements, expected, rows):
    ran = clean(f"{VANS} proc sql; {statements}; %put &sqlobs; proc print data=vans;")
    assert (ran.printed, ran.said) == (expected.split("|"), [str(rows)])


def test_names_lengths_formats_and_labels_carry_over(clean):
    ran = clean("""data a; length Txt $ 5; txt = 'ab'; Day = 1; format day date9.; label day='D';
        proc sql; create table b as select txt, day as d, day + 1, txt || 'x' as j,
            case when 1 then 'a' else 'abc' end as c, txt as s length=1, cats(txt) as long from a;
        data _null_; set b; l = vlabel(d);
            n = catx(' ', lengthc(txt), lengthc(j), lengthc(c), lengthc(s), lengthc(long));
            put txt= d= _tema001= s= l= n=;""")
    assert ran.said == ["Txt=ab d=02JAN1960 _TEMA001=2 s=a l=D n=5 6 3 1 200"]


@pytest.mark.parametrize(
    ("statements", "expected", "warning"),
    [
        (
            "create table u as select a.id, b.id from vans(obs=1) a, vans(obs=1) b",
            "id|2",
            "first is kept",
        ),
        ("create table u (t char(2)); insert into u values ('abc')", "t|ab", "longer text is cut"),
        ("reset outobs=1; create table u as select id from vans order by id", "id|1", "OUTOBS="),
        ("reset inobs=2; create table u as select sum(id) as s from vans", "s|3", "INOBS="),
    ],
)
def test_what_is_lost_is_warned_of(job, statements, expected, warning):
    ran = job(f"{VANS} proc sql; {statements}; proc print;")
    assert (ran.code, ran.printed, warning in ran.err) == (0, expected.split("|"), True)


def test_text_added_to_a_file_is_not_cut_to_the_longest_value_so_far(clean, tmp_path):
    file = saved(tmp_path, "t\na\n", "names.csv")
    clean("""libname l '.'; proc sql; insert into l.names values ('bb');
        insert into l.names values ('ccc'); data more; t = 'dddd'; proc append base=l.names;""")
    assert file.read_text() == "t\na\nbb\nccc\ndddd\n"


def test_drop(job):
    ran = job(f"{VANS} proc sql; drop table vans, none; %put %sysfunc(exist(vans)); proc print;")
    assert (ran.said, ran.code) == (["0"], 1)
    assert "no table WORK.NONE to drop" in ran.err
    assert "a step has deleted it" in ran.err


@pytest.mark.parametrize(
    "statement",
    [
        "insert into vans values (1, 2, 3)",
        "insert into vans values ('a', 2)",
        "update vans set rom = 1",
        "delete from vans where t = 1",
    ],
)
def test_a_table_cannot_be_used_after_a_change_that_failed(job, statement):
    ran = job(f"{VANS} proc sql; {statement}; %put &sqlrc; proc print data=vans;")
    assert (ran.code, ran.printed, ran.said) == (1, [], ["8"])
    assert "which failed" in ran.err


UNSUPPORTED = [
    "proc sql; create view u as select * from vans;",
    "proc sql; create table u as select monotonic() as n from vans;",
    "proc sql; create table u as select * from dictionary.options;",
    "proc sql; create table u as select * from sashelp.class;",
    "proc sql; create table u (id num primary key);",
    "proc sql; create table u as select put(id, roman.) from vans;",
    "proc sql; create table u as select intnx('tenday', id, 1) from vans;",
    "proc sql; create table u as select * from vans(where=(soundex(t) = 'a'));",
    "proc sql; create table u as select ranuni(1) as r, calculated r + 1 from vans;",
    "proc sql; create table u as select distinct t from vans order by id;",
    "proc sql; create table u as select -id as id from vans having id > 1;",
    "proc sql; create table u as select * from connection to db (select 1);",
    "proc sql; delete from u where 1 in (select old from vans union select 1 from vans);",
    "proc sql; alter table u add z num;",
    "proc sql noexec; create table u as select * from vans;",
    "proc sql; reset noexec; delete * from u;",
    "proc rank data=vans out=r; proc sql; create table u as select * from r;",
    "proc means data=vans; weight room; output out=u mean=;",
    "proc summary data=vans; var id; output out=u skew=;",
    "proc summary data=vans order=freq; output out=u;",
    "proc append base=u(drop=old) data=vans force;",
    "proc datasets; delete u; change vans2=vans3;",
]


@pytest.mark.parametrize("step", UNSUPPORTED)
def test_what_is_not_supported_is_skipped_until_something_needs_it(job, step):
    start = f"{VANS} data u; old = 1; {step} quit;"
    ran = job(start + SOLVABLE)
    assert (ran.code, ran.printed) == (0, ["x", "1"])
    assert "WARNING: " in ran.err and " is skipped." in ran.err
    ran = job(f"{start} proc print data=u;")
    assert (ran.code, ran.printed, "which was skipped" in ran.err) == (1, [], True)


@pytest.mark.parametrize(
    ("query", "remedy"),
    [
        ("* from dictionary.options", "only COLUMNS"),
        ("monotonic() from vans", "_N_"),
        ("id from vans where id in (1:2)", "List its whole numbers"),
    ],
)
def test_a_refusal_names_the_remedy(job, tmp_path, query, remedy):
    saved(tmp_path, "seats\n4\n", "tables.csv")
    ran = job(f"{VANS} proc sql; select {query};")
    assert (ran.printed, remedy in ran.err, "--libname" in ran.err) == ([], True, False)


def test_a_skipped_index_spoils_nothing(job):
    ran = job(f"{VANS} proc sql; create index id on vans(id); proc print; var id;")
    assert (ran.code, ran.printed) == (0, ["id", "2", "1", "3"])


def test_a_skipped_statement_leaves_no_stale_count_and_the_next_one_runs(job):
    start = f"{VANS} %let n=1; proc sql noprint; select soundex(t) into :n from vans;"
    for name in ("n", "sqlobs"):
        assert "would have been set by PROC SQL" in job(f"{start} %let m=&{name};").err
    assert job(f"{start} select id into :n trimmed from vans; %put &n &sqlobs;").said == ["2 1"]


@pytest.mark.parametrize(
    "statement",
    [
        "attach database 'made.db' as m",
        "pragma temp_store",
        "vacuum into 'made.db'",
        "select load_extension('made') from vans",
        "select * from sqlite_master",
    ],
)
def test_the_words_of_sqlite_mean_nothing(job, tmp_path, statement):
    ran = job(f"{VANS} proc sql; {statement};")
    assert (ran.printed, list(tmp_path.rglob("made*"))) == ([], [])
    assert "ERROR: " in ran.err or "is skipped" in ran.err


def test_names_and_strings_are_only_data(clean):
    ran = clean("""data t; 'a"; b'n = "');--"; proc sql; select 'a"; b'n as c from t
        where 'a"; b'n = "');--";""")
    assert ran.printed == ["c", '"\');--"']


@pytest.mark.parametrize(
    "sql", ["ATTACH ':memory:' AS m", "PRAGMA temp_store", "SELECT load_extension('none')"]
)
def test_the_database_itself_denies_them(tmp_path, sql):
    database = Database(Session(Context.silent(), Options(), tmp_path, {}, {}, Environment))
    with pytest.raises(sqlite3.DatabaseError, match="not authorized"):
        database.connection.execute(sql)
    database.connection.close()


def test_a_program_without_sql_does_not_import_it(tmp_path):
    program = saved(tmp_path, f"{VANS} proc means; {SOLVABLE}", "job.sas")
    command = [sys.executable, "-X", "importtime", "-m", "clp_cli", program]
    imported = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stderr
    assert "clp_cli.sas.procs.summaries" in imported
    assert "sqlite3" not in imported and "clp_cli.sas.sql" not in imported
