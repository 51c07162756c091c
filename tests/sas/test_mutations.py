"""However a program is damaged, it ends in a status line of its own making."""

import re
from itertools import product
from pathlib import Path
from random import Random

import pytest

from clp_cli.options import Options
from clp_cli.procedure.context import Context
from clp_cli.sas.builtins import formats, numbers, strings
from clp_cli.sas.environment import Environment
from clp_cli.sas.limits import MAX_ERRORS
from clp_cli.sas.session import Session
from tests.sas.test_samples import SAMPLES

MEDLEY = """
libname here '.'; filename code temp; options minoperator; %let list = a b c;
proc format; value size low-<2='small' other='large'; run;
data a(drop=i) b(where=(n > 1) rename=(t=u));
   infile cards dsd missover; length t $ 4; retain s 0; array v{2, 2} (4*1);
   input t $ n :comma5. @1 (c1-c2) ($1.) @; format n size.; label n='N';
   do i = 1 to 2 while (n); s + v{i, 1} * lag(n); end;
   if t in: ('x', 'y') then substr(t, 1, 1) = put(n, z1.); else call missing(of c:);
   file code; put '%let z = ' n 3. +1 ';';
cards;
x,1
"y,",2
;
%include code;
proc sort data=a nodupkey; by descending t; run;
proc transpose data=a out=c prefix=p; by descending t; var n s; run;
data here.d; merge a(in=x) c end=e; by descending t; where t is not missing;
   select (first.t); when (1) y = scan(t, -1) || round(s, .1); otherwise delete; end;
   if e then call symputx('m', n <> 1, 'g');
run;
proc export data=a outfile='e.csv' dbms=csv replace; run;
proc import datafile='e.csv' out=e dbms=csv; getnames=no; run;
proc sql noprint; create table f as select t, sum(n) as m format=4. from a group by 1 having n > 0
   union select a.t, case when b.n in (1, .) then -a.s end from a left join b on a.t = u order by m;
select distinct m / 2, t || 'x' into :q1-, :r separated by ',' from f
   where m >= all (select n from a where a.t = f.t) or t like 'x%';
insert into f values ('z', 1) ; update f set m = max(m, 2); delete from f where t is null; quit;
proc means data=a nway; class t; var n s; output out=g sum= p50(s)=z / autoname; run;
proc append base=h data=g force; proc datasets lib=work; delete g h:; quit; options yearcutoff=1950;
%macro m(p, k=%str(1,2)) / minoperator;
   %local i; %do i = 1 %to %sysfunc(countw(&list)); %put %qscan(&list, &i) %sysevalf(&i / 3); %end;
   %if %substr(&p, 1, 1) in a b %then %goto done; %put %nrstr(&p) &&&p %sysfunc(open(a));
%done: %mend;
%m(list) proc print data=e label; id var1; var var2--var3; run;
"""
PROGRAMS = {path.stem: path.read_text(encoding="utf-8") for path in sorted(SAMPLES.glob("*.sas"))}
PROGRAMS["medley"] = MEDLEY
PIECE = re.compile(r"\s+|[%&]?\w+|.", re.S)
NOISE = [*";()[]{}'\"%&*.,=-$@:", "0", "-1", "1e308", "99999999999", "/*", "é", "\n", " . ", "''"]


def mutated(text, random):
    pieces = PIECE.findall(text)
    for _ in range(random.choice((1, 1, 2, 4))):
        at = random.randrange(len(pieces))
        other = random.choice(random.choice((pieces, NOISE)))
        span = pieces[at : at + random.randrange(1, 12)]
        pieces[at : at + 1] = random.choice(([], [other], [other, pieces[at]], span))
    program = "".join(pieces)
    # The programs write files, which must stay in the test's folder.
    return mutated(text, random) if re.search(r"""['"]\s*(/|\.\.)""", program) else program


def test_the_medley_runs_as_it_is(job):
    assert job(MEDLEY).code == 0


@pytest.mark.parametrize("name", PROGRAMS)
def test_mutated_programs(job, name):
    random = Random(name)
    codes = set()
    for _ in range(150 if name == "medley" else 40):
        program = mutated(PROGRAMS[name], random)
        ran = job(program, "--maxtime", "0.3")
        assert ran.statuses and "Internal error" not in ran.err, program + ran.err
        assert (ran.code == 1) == ran.statuses[-1].endswith("ERROR"), program
        codes.add(ran.code)
    assert 1 in codes


NUMBERS = [".", "0", "-1", "1", "2.5", "-3e9", "40000", "1e308", "-1e308", "1e-300"]
TEXTS = ["''", "'a b'", "'\\'", "'k'", "'[^'", "'8.'", "'$.'", "'uniform'", "'integer'", "'00'x"]


def test_every_function_and_format_takes_awkward_values(job):
    random = Random(1)
    session = Session(Context.silent(), Options(), Path(), {}, {}, Environment)
    functions = numbers.FUNCTIONS | strings.FUNCTIONS | session.environment.functions
    calls = [
        f"put({x}, {name}{size})"
        for (name, (widths, _)), x in product(formats.NUMERIC.items(), NUMBERS)
        for size in (f"{widths.least}.", f"{widths.most}.9")
    ]
    for name, function in functions.items():
        for count in filter(function.takes, [0, *range(1, 5), *range(1, 5)]):
            pools = [
                {"n": NUMBERS, "c": TEXTS}.get(function.parameter(at), NUMBERS + TEXTS)
                for at in range(count)
            ]
            calls += [f"{name}({', '.join(map(random.choice, pools))})"]
    for start in range(0, len(calls), MAX_ERRORS - 1):
        steps = [
            f"data _null_; y = {call}; put y;" for call in calls[start : start + MAX_ERRORS - 1]
        ]
        ran = job("\n".join(steps))
        assert ran.statuses[-1] in ("OK", "SEMANTIC_ERROR"), steps
