"""Formats at each width, informats, and two-digit years."""

import pytest

from clp_cli.sas.builtins.formats import NUMERIC, parse_format
from clp_cli.sas.builtins.values import Unsupported

DAY, CLOCK, MOMENT = "'09jun2025'd", "'8:15:30.25't", "'09jun2025:08:15:30.25'dt"


@pytest.mark.parametrize(
    ("value", "name", "expected"),
    [
        (DAY, "date", "5=09JUN|6= 09JUN|7=09JUN25|9=09JUN2025|10= 09JUN2025|11=09-JUN-2025"),
        (DAY, "mmddyy", "2=06|3= 06|4=0609|5=06/09|6=060925|7= 060925|8=06/09/25|10=06/09/2025"),
        (DAY, "ddmmyy", "2=09|4=0906|5=09/06|6=090625|9= 09/06/25|10=09/06/2025"),
        (DAY, "yymmdd", "2=25|4=2506|5=25-06|6=250609|8=25-06-09|10=2025-06-09"),
        (DAY, "worddate", "3=Jun|8=     Jun|9=     June|12= Jun 9, 2025|18=      June 9, 2025"),
        (DAY, "downame", "1=M|3=Mon|9=   Monday"),
        (DAY, "monname", "3=Jun|9=     June"),
        (
            CLOCK,
            "time",
            "2= 8|4=8:15|5= 8:15|7=8:15:30|8.2= 8:15:30|9.2=8:15:30.3|11.2= 8:15:30.25",
        ),
        ("59.5", "time", "8= 0:01:00|10.1= 0:00:59.5"),
        ("-360000", "time", "2=**|10=-100:00:00"),
        (CLOCK, "hhmm", "4=8:16|5= 8:16|8.2= 8:15.50"),
        (MOMENT, "datetime", "7=09JUN25|8= 09JUN25|9=09JUN2025|10=09JUN25:08|12=  09JUN25:08"),
        (MOMENT, "datetime", "13=09JUN25:08:15|16=09JUN25:08:15:30|18=  09JUN25:08:15:30"),
        (MOMENT, "datetime", "19= 09JUN2025:08:15:30|19.2=09JUN25:08:15:30.25"),
        (MOMENT, "datetime", "21.2=09JUN2025:08:15:30.25"),
        ("86399.7", "datetime", "16=02JAN60:00:00:00"),
        ("27134.2864", "dollar", "10.2=$27,134.29|9.2=$27134.29|8.2=27134.29|5.2=27134|4.2=27E3"),
        ("-1234.5", "comma", "9.2=-1,234.50|8.2=-1234.50|7.2=-1234.5|6=-1,235"),
        ("100.001", "f", "7.3=100.001|6.3=100.00|3.1=100|2=**"),
        ("-0.5", "", "5.2=-0.50|4.2=-.50"),
        ("-5.25", "z", "4=-005|7.2=-005.25|4.2=-5.3"),
        ("0.1234", "percent", "6=  12% |6.2=  12% |7.2= 12.3% |8.2= 12.34% "),
        ("-0.05", "percent", "4=(5%)|7=(   5%)"),
        ("123", "binary", "8=01111011|10=0001111011"),
        ("1257000", "best", "3=1E6|6=1.26E6|8= 1257000"),
        (".", "date", "5=    ."),
        ("'ab'", "$upcase", "1=A|3=AB "),
        ("' a'", "$char", "1= |3= a "),
    ],
)
def test_widths(clean, value, name, expected):
    sizes, texts = zip(*(case.split("=") for case in expected.split("|")), strict=True)
    puts = (f"put '[' x {name}{size}{'.' * ('.' not in size)} ']';" for size in sizes)
    assert clean(f"data _null_; x = {value}; {' '.join(puts)}").said == [f"[{it}]" for it in texts]


@pytest.mark.parametrize("name", NUMERIC)
def test_a_format_fills_each_width_exactly_or_refuses_it(name):
    widths = NUMERIC[name][0]
    for width in range(widths.least, widths.most + 1):
        for decimals in range(min(width, 4)):
            write = parse_format(f"{name}{width}.{decimals}", {}).write
            for value in (None, 0.0, -0.07, 9.999, 23901.0, -59999.5, 2.1e9, 1e300):
                try:
                    assert len(write(value)) == width, (width, decimals, value)
                except Unsupported as refusal:
                    assert "too narrow" in str(refusal)


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("put x date4.;", "from 5 to 11"),
        ("format x mmddyy11.;", "from 2 to 10"),
        ("y = input('1', date5.);", "from 7 to 32"),
        ("put x hhmm3.;", "too narrow"),
        ("put x percent4.;", "too narrow"),
    ],
)
def test_a_width_that_cannot_be_kept_is_refused(job, statement, message):
    ran = job(f"data _null_; x = 40000; {statement}")
    assert ran.code == 1
    assert message in ran.err


def test_a_number_is_squeezed_into_its_columns(clean):
    assert clean("data _null_; x = 1/3; put x 1-4 '|';").said == ["0.33|"]


@pytest.mark.parametrize(
    ("text", "informat", "expected"),
    [
        ("11925", "mmddyy6.", "19JAN2025"),
        ("1192025", "mmddyy8.", "19JAN2025"),
        ("11225", "ddmmyy6.", "01DEC2025"),
        ("20250119", "yymmdd8.", "19JAN2025"),
        ("1 - 19 - 26", "mmddyy12.", "19JAN1926"),
        ("1-feb-2025", "date11.", "01FEB2025"),
        ("02FEB2025", "date9.2", "02FEB2025"),
        ("1125", "mmddyy6.", "."),
        ("1/1925", "mmddyy6.", "."),
        ("50119", "yymmdd6.", "."),
        ("01/19/0025", "mmddyy10.", "."),
    ],
)
def test_reading_dates(clean, text, informat, expected):
    ran = clean(f"data _null_; d = input('{text}', ?? {informat}); put d :date9.;")
    assert ran.said == [expected]


def test_other_informats(clean):
    ran = clean("""data _null_; a = input('($1,250)', dollar8.); b = input('1:30 pm', time8.);
        c = input(' ab', $upcase3.) || input(' d', $char2.); d = input('125', best3.1);
        put a b c d;""")
    assert ran.said == ["-1250 48600 AB  d 12.5"]


@pytest.mark.parametrize(("option", "year"), [("", "1930"), ("options yearcutoff=1950;", "2030")])
def test_every_two_digit_year_follows_the_cutoff(clean, option, year):
    ran = clean(f"""{option} data _null_; input a :mmddyy8.;
        b = year(a); c = year(mdy(1, 1, 30)); d = year('01jan30'd);
        e = year(datepart('01jan30:00:00'dt)); f = year(inputn('300101', 'yymmdd6.'));
        put b c d e f; cards;\n01/01/30\n;
        %put %sysfunc(year(%sysevalf('01jan30'd))) %sysfunc(mdy(1, 1, 30), yymmdd10.);""")
    assert ran.said == [" ".join([year] * 5), f"{year} {year}-01-01"]


def test_the_cutoff_does_not_outlive_its_job(clean):
    clean("options yearcutoff=1800;")
    program = "data _null_; horizon = mdy(3,10,25) - '01mar2025'd; put horizon=;"
    assert clean(program).said == ["horizon=9"]
