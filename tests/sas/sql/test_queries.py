import pytest

TABLES = """data a; length id 8 k $ 4; input id k $ x; cards;
1 p 10
2 p .
3 q 5
4 . 5
;
data b; length k $ 2; input k $ y; cards;
q 1
p 2
q 3
r .
. 7
;
"""


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("* from a(obs=1)", "id,k,x|1,p,10"),
        ("id from a where x < 5", "id|2"),
        ("id from a where x = . or k = ''", "id|2|4"),
        ("id from a where x ne 5 and k = 'p   '", "id|1|2"),
        ("id from a where x is null or k is missing", "id|2|4"),
        ("id from a where not x", "id|2"),
        ("id from a where k and x", "id|1|3"),
        ("id from a where x in (., 10) and k not in ('q' '')", "id|1|2"),
        ("id from a where x between 6 and .", "id|2|3|4"),
        ("id from a where 1 < id <= 3", "id|2|3"),
        ("id from a where k like 'P%' or k like '_' and k not contains 'p'", "id|3"),
        ("id/2 as h, 2**id as p, -id--1 as m from a where id = 3", "h,p,m|1.5,8,-2"),
        ("count(*)/count(x) as r, (1<2)/(1+1) as s from a", "r,s|1.3333333333,0.5"),
        ("id from a where 0.1 + 0.2 > 0.3 and id * 0.1 = 0.1", "id|1"),
        ("k || '.' || trim(k) || 'a ' || '.' as t from a(obs=1)", "t|p   .pa ."),
        ("sum(x, 1) as s, max(x, id) as m from a where id = 2", "s,m|1,2"),
        ("coalesce(k, 'none') as k, coalesce(x, 0) as x from a where id > 1", "k,x|p,0|q,5|none,5"),
        ("put(x, z3.) as t, input('1,2', comma3.) as n from a(obs=1)", "t,n|010,12"),
        (
            "compress('a1', , 'kd') as t, lengthc(k) as n, index(k, ' ') from b(obs=1)",
            "t,n,_TEMA001|1,2,2",
        ),
        ("case when x > 5 then 'big' when x then 'small' end as s from a", 's|big|""|small|small'),
        ("case x when . then 0 when 5 then 1 else 2 end as c from a", "c|2|0|1|1"),
        ("x * 2 as d, calculated d + 1 as e from a where calculated d > 10", "d,e|20,21"),
        ("x format=5.1 label='Ex', k 'Kay' length=1 from a(obs=1)", "Ex,Kay|10.0,p"),
        ("u from a(keep=x rename=(x=u) where=(u) firstobs=2)", "u|5|5"),
        ("id from a order by x desc, k", "id|1|4|3|2"),
        ("id, -id as x from a order by x", "id,x|4,-4|3,-3|2,-2|1,-1"),
        ("id from a order by mod(id, 2), 1 desc", "id|4|2|3|1"),
        ("distinct x from a", 'x|""|5|10'),
        ("distinct x from a where x order by -x", "x|10|5"),
        # Summaries
        (
            "count(*) as c, n(k) as n, nmiss(x) as m, count(distinct x) as d, min(k) as l from a",
            "c,n,m,d,l|4,3,1,2,p",
        ),
        ("median(x) as m, range(x) as r, var(id) * 3 as v from a", "m,r,v|5,5,5"),
        ("count(*) as n, sum(x) as s, std(x) as d from a where 0", "n,s,d|0,,"),
        ("k, sum(x) as s, avg(x) as m from a group by k", "k,s,m|,5,5|p,10,10|q,5,5"),
        ("k, count(*) as n from a group by 1 having n > 1", "k,n|p,2"),
        ("k from b group by k having sum(y) > 2 order by sum(y)", 'k|q|""'),
        ("id > 1 as g, sum(id) as s from a group by g order by s desc", "g,s|1,9|0,1"),
        ("upcase(k) as u, count(*) as n from a group by upcase(k)", "u,n|,1|P,2|Q,1"),
        ("k, sum(x) as x from a group by k having sum(x) > 5", "k,x|p,10"),
        ("2 as c, 'z' as t, count(*) as n from a group by c, t", "c,t,n|2,z,4"),
        # Remerging
        ("id, x / sum(x) as share from a", "id,share|1,0.5|2,|3,0.25|4,0.25"),
        ("k, y, max(y) as top from b where y group by k", "k,y,top|,7,7|p,2,2|q,1,3|q,3,3"),
        ("k, y from b group by k having y = max(y)", "k,y|,7|p,2|q,3|r,"),
        ("id from a having x = min(x)", "id|3|4"),
        ("distinct k, count(distinct y) as n from b group by k having y < 4", "k,n|p,1|q,2|r,0"),
        # Joins
        ("id, y from a, b where a.k = b.k", "id,y|1,2|2,2|3,1|3,3|4,7"),
        ("id, y from a left join b on a.k = b.k and y < 2", "id,y|1,|2,|3,1|4,"),
        ("id, y from a(obs=1) right outer join b on a.k = b.k", "id,y|1,2|,1|,3|,|,7"),
        ("id, b.k from a full join b(firstobs=4) on x = y", "id,k|1,|2,r|3,|4,|,"),
        ("id from a left join b on id = y where b.k = ''", "id|4"),
        ("* from a(firstobs=3) natural join b", "k,id,x,y|q,3,5,1|q,3,5,3|,4,5,7"),
        ("count(*) as n from a cross join b", "n|20"),
        ("l.id, r.id from a l inner join a as r on l.id + 2 = r.id", "id,id (2)|1,3|2,4"),
        ("b.* from a, b where upcase(a.k) = upcase(b.k) and id = 1", "k,y|p,2"),
        (
            "a.id, c.x from a left join (b join a c on y = c.id) on a.k = b.k",
            "id,x|1,|2,|3,10|3,5|4,",
        ),
        ("k, s from (select k, sum(y) as s from b group by k) v where v.s > 3", "k,s|,7|q,4"),
        # Subqueries
        ("id from a where x > (select min(x) from a)", "id|1"),
        ("id, (select sum(y) from b where b.k = a.k) as s from a", "id,s|1,2|2,2|3,4|4,7"),
        ("id from a where x = (select y from b where 0)", "id|2"),
        ("id from a where x in (select y from b)", "id|2"),
        ("id from a where id not in (select y from b)", "id|4"),
        ("id from a where not exists (select * from b where y = id)", "id|4"),
        ("id from a where x > all (select y from b)", "id|1"),
        ("id from a where x <= all (select y from b)", "id|2"),
        ("id from a where id < any (select y from b where y < 3)", "id|1"),
        ("id from a where x = all (select x from a where id > 2)", "id|3|4"),
        ("id from a where x ne any (select x from a where id > 2)", "id|1|2"),
        ("count(*) as n from a where x > all (select y from b where 0)", "n|4"),
        ("k from b group by k having sum(y) > (select count(*) from a where a.k = b.k)", 'k|""|q'),
        # Set operators
        ("k from a union select k from b", 'k|""|p|q|r'),
        ("x from a(obs=1) union all select y from b(obs=2) order by x desc", "x|10|2|1"),
        ("k from b except select k from a", "k|r"),
        ("k from b except all select k from a", "k|q|r"),
        ("x from a intersect select y from b", 'x|""'),
        ("x from a intersect all select x from a where id > 2", "x|5|5"),
        ("k from a(obs=1) union select k from b intersect select 'r' from a", "k|p|r"),
        ("* from a(obs=1) union corr select * from b(obs=1)", "k|p|q"),
        ("* from a(obs=1) outer union corr select * from b(obs=1)", "id,k,x,y|1,p,10,|,q,,1"),
        ("id from a(obs=1) outer union select y from b(obs=1)", "id,y|1,|,1"),
    ],
)
def test_queries(clean, query, expected):
    assert clean(f"{TABLES} proc sql; select {query};").printed == expected.split("|")


@pytest.mark.parametrize(
    ("query", "expected", "warning"),
    [
        ("id from a group by x", "id|2|3|4|1", "GROUP BY only sorts"),
        ("id / 0 as r, (-1) ** 0.5 as s from a(obs=1)", "r,s|,", "is impossible"),
        ("id, x from a(obs=1) union select 0 from b", "id,x|0,|1,10", "fewer columns"),
        ("input(k, 4.) as n from a(obs=1)", 'n|""', "cannot read 'p'"),
    ],
)
def test_queries_with_a_warning(job, query, expected, warning):
    ran = job(f"{TABLES} proc sql; select {query};")
    assert (ran.code, ran.printed) == (0, expected.split("|"))
    assert warning in ran.err


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("idd from a", "No table has a column idd. Did you mean id?"),
        ("k from a, b", "in more than one table"),
        ("c.* from a", "no table C"),
        ("x * 2 as d from a where d > 1", "write CALCULATED d"),
        ("calculated d, 1 as d from a", "No column before this one"),
        ("id from a where k = 1", "mixes text with numbers"),
        ("k + 1 from a", "needs numbers"),
        ("upcase(x) from a", "must be text"),
        ("sum(k) from a", "needs numbers"),
        ("id from a where x = max(x)", "Use HAVING"),
        ("max(sum(x)) from a", "Use HAVING"),
        ("count(*) from a group by 1", "cannot be used in GROUP BY"),
        ("id from a order by 2", "no column 2"),
        ("(select y from b) from a", "more than one row"),
        ("id from a where id in (select * from b)", "one column"),
        ("k from a union select y from b", "text in one query"),
        ("id from nowhere", "does not exist"),
    ],
)
def test_mistakes_are_errors_at_their_line(job, query, message):
    ran = job(f"{TABLES}proc sql;\nselect {query};")
    assert (ran.code, ran.printed) == (1, [])
    assert ran.err.count("job.sas, line 15: ") == 1
    assert message in ran.err


def test_a_random_column_is_drawn_once_for_each_row(clean):
    ran = clean(f"{TABLES} proc sql; select ranuni(1) as r from b order by r;")
    drawn = clean(
        "data d; do i = 1 to 5; r = ranuni(1); output; end; proc sort; by r; proc print; var r;"
    )
    assert ran.printed == drawn.printed


def test_a_long_sum_and_a_wide_table(clean):
    ran = clean(f"""data w; array v{{3000}} (3000*1);
        proc sql; select {"+".join(f"v{at}" for at in range(1, 501))} as s from w;""")
    assert ran.printed == ["s", "500"]


@pytest.mark.parametrize(
    ("query", "limit"),
    [
        ("a.i from t a, t b, t c order by c.i", "queries.MAX_ROWS"),
        ("count(*) from t a, t b, t c group by c.i", "database.MAX_GROUPED_ROWS"),
    ],
)
def test_a_runaway_join_meets_a_limit(job, monkeypatch, query, limit):
    monkeypatch.setattr(f"clp_cli.sas.sql.{limit}", 5000)
    monkeypatch.setattr("clp_cli.sas.data.datasets.MAX_ROWS", 5000)
    ran = job(f"data t; do i = 1 to 4000; output; end; proc sql; select {query};")
    assert (ran.code, "limit of 5,000 rows" in ran.err) == (1, True)


def test_the_deadline_ends_a_query(job):
    program = "data t; do i = 1 to 4000; output; end; proc sql; select count(*) from t, t b, t c;"
    assert job(program, "--maxtime", "0.5").statuses == ["TIME_LIMIT_REACHED"]
