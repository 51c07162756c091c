"""Dates, times and datetimes: in functions, formats and imported files."""

from datetime import date, datetime, time

import pytest
from openpyxl import Workbook

MOMENT = "'15MAR2027:14:30:05'dt"
IMPORT = "proc import datafile='in.csv' out=t dbms=csv;"


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (f"hour(timepart({MOMENT}))", "14"),
        (f"catx(' ', hour({MOMENT}), minute({MOMENT}), second({MOMENT}))", "14 30 5"),
        ("hour('31DEC1959:23:00'dt)", "23"),
        (f"dhms('15MAR2027'd, 14, 30, 5) = {MOMENT} and hms(1, 2, 3) = 3723", "1"),
        ("catx(' ', qtr('30JUN2027'd), juldate7('01FEB2027'd))", "2 2027032"),
        ("catx(' ', week('01JAN2027'd), week('01JAN2027'd, 'v'), week('03JAN2027'd))", "0 53 1"),
        ("datejul(2028366) = '31DEC2028'd and datejul(2027366) = .", "1"),
        ("put(yyq(2027, 3), date9.)", "01JUL2027"),
        ("put(nwkdom(4, 5, 11, 2027), date9.)", "25NOV2027"),
        ("put(nwkdom(5, 2, 2, 2027), date9.)", "22FEB2027"),
        ("put(intnx('month', '31JAN2027'd, 1, 'same'), date9.)", "28FEB2027"),
        ("put(intnx('month', '15JAN2028'd, 1, 'e'), date9.)", "29FEB2028"),
        ("put(intnx('month', '01JAN2027'd, 0, 'middle'), date9.)", "16JAN2027"),
        ("put(intnx('week.2', '14MAR2027'd, 0), date9.)", "08MAR2027"),
        ("put(intnx('year.7', '15MAR2027'd, 0), date9.)", "01JUL2026"),
        ("put(intnx('weekday', '05MAR2027'd, 1), date9.)", "08MAR2027"),
        (f"put(intnx('hour8.7', {MOMENT}, 0), datetime19.)", "15MAR2027:14:00:00"),
        (f"put(intnx('dtmonth', {MOMENT}, 0, 'e'), datetime19.)", "31MAR2027:23:59:59"),
        (f"put(intnx('dtday', {MOMENT}, -1, 's'), datetime19.)", "14MAR2027:14:30:05"),
        ("intck('minutes', '9:59:59't, '10:01't)", "2"),
        ("intck('year', '15MAR2000'd, '14MAR2027'd, 'c')", "26"),
        ("intck('month', '15MAR2027'd, '16JAN2027'd, 'continuous')", "-1"),
        (f"put({MOMENT}, e8601dt.)", "2027-03-15T14:30:05"),
        (f"put({MOMENT}, dtdate9.)", "15MAR2027"),
        ("catx(' ', put('9:05't, tod.), put('9:05't, tod5.))", "09:05:00 09:05"),
        ("put('15MAR2027'd, weekdate.)", "Monday, March 15, 2027"),
        ("put('15MAR2027'd, weekdate17.)", "Mon, Mar 15, 2027"),
        ("cats(put(24545, monyy7.), put(24545, monyy.), put(24545, year.))", "MAR2027MAR272027"),
        ("catx(' ', put(24545, yymmddn8.), put(24545, yymmddn6.))", "20270315 270315"),
        (f"input('15MAR2027:14:30:05', datetime.) = {MOMENT}", "1"),
        (f"input('2027-03-15T14:30:05', e8601dt.) = {MOMENT}", "1"),
        (f"input('3/15/2027 2:30:05 PM', anydtdtm20.) = {MOMENT}", "1"),
        ("input('15.03.2027', anydtdte10.) = input('2027-03-15', e8601da.)", "1"),
        ("input('15OCT27:01:00', anydttme20.)", "3600"),
    ],
)
def test_functions_and_formats(clean, value, expected):
    assert clean(f"data _null_; v = {value}; put v;").said == [expected]


@pytest.mark.parametrize("call", ["'weekday17w', 0, 1", "'month.2', 0, 1", "'day', 0, 1, 'x'"])
def test_an_interval_that_we_lack_is_an_error(job, call):
    assert job(f"data _null_; v = intnx({call});").code == 1


def test_imported_dates_compare_as_dates(clean, tmp_path):
    (tmp_path / "in.csv").write_text("job,due\nroof,9/30/2027\nwall,10/2/2027\ngate,1/15/2028\n")
    query = "proc sql noprint; select job into :last trimmed from t having due = max(due); quit;"
    assert clean(f"{IMPORT} {query} %put &last;").said == ["gate"]


@pytest.mark.parametrize("how", ["", "getnames=no; datarow=2;"])
@pytest.mark.parametrize(
    ("cells", "first", "shown"),
    [
        ("3/4/27|9/30/2027", "'04MAR2027'd", "03/04/2027"),
        ("3/4/2027|30/9/2027", "'03APR2027'd", "03/04/2027"),
        ("30.09.2027|.", "'30SEP2027'd", "30/09/2027"),
        ("2027-09-30|", "'30SEP2027'd", "2027-09-30"),
        ("30-Sep-27|1OCT2027", "'30SEP2027'd", "30SEP2027"),
        ("SEP2027", "'01SEP2027'd", "SEP2027"),
        ("2:30 PM|9:00:01.5", "'14:30't", "14:30:00.000"),
        ("2027-03-15T14:30:05|2027-03-16", MOMENT, "15MAR2027:14:30:05"),
        ("15MAR2027:14:30:05", MOMENT, "15MAR2027:14:30:05"),
        ("3/15/2027 2:30:05 PM", MOMENT, "15MAR2027:14:30:05"),
        ("1.2.10|1.2.11", "'1.2.10'", "1.2.10"),
        ("1:2|3:1", "'1:2'", "1:2"),
        ("1234-56-78", "'1234-56-78'", "1234-56-78"),
    ],
)
def test_import_knows_each_layout(clean, tmp_path, cells, first, shown, how):
    (tmp_path / "in.csv").write_text("var1,k\n" + "".join(f"{it},a\n" for it in cells.split("|")))
    showing = f"data _null_; set t(obs=1); same = var1 = {first}; put same var1;"
    ran = clean(f"options yearcutoff=1950; {IMPORT} {how} {showing}")
    assert ran.said == [f"1 {shown}"]


def test_import_says_how_it_read_doubtful_dates(job, clean, tmp_path):
    (tmp_path / "in.csv").write_text("d,k\n3/4/2027,a\n")
    program = f"{IMPORT} data _null_; set t; put d date9.;"
    ran = job(program)
    assert ran.said == ["04MAR2027"] and "WARNING" in ran.err and "DATESTYLE=DMY" in ran.err
    assert clean(f"options datestyle=dmy; {program}").said == ["03APR2027"]


def test_import_says_when_a_short_year_is_long_ago(job, tmp_path):
    (tmp_path / "in.csv").write_text("d,_DUEDATE_\n9/30/27,9/30/27\n")
    ran = job(f"{IMPORT} data _null_; set t; put d _duedate_;")
    assert ran.said == ["09/30/1927 9/30/27"] and ran.err.count("YEARCUTOFF=1926") == 1


def test_one_bad_date_leaves_its_column_text(job, tmp_path):
    (tmp_path / "in.csv").write_text("d,k\n2027-02-28,a\n2027-02-30,b\n")
    ran = job(f"{IMPORT} data _null_; set t; put d;")
    assert ran.said == ["2027-02-28", "2027-02-30"] and "'2027-02-30' is no date" in ran.err


def test_a_project_takes_imported_dates(clean, tmp_path):
    (tmp_path / "in.csv").write_text("_ACTIVITY_,_DURATION_,_DUEDATE_\n2027-01-01,5,3/13/2027\n")
    program = f"{IMPORT} proc clp actdata=t; run;"
    ran = clean(program, "--min-tardiness", "--start-date", "2027-03-10", "--interval", "day")
    assert "OBJECTIVE=2 " in ran.out and ",2027-01-01," in ran.out


def test_a_workbook_has_numbers_for_dates_and_times(clean, tmp_path):
    book = Workbook()
    book.active.append(["d", "dt", "t", "text"])
    book.active.append([date(1960, 1, 3), datetime(1960, 1, 1, 1), time(0, 2), "9/30/2027"])
    book.save(tmp_path / "in.xlsx")
    program = (
        "proc import datafile='in.xlsx' out=t; data _null_; set t; n = d + dt + t; put n text;"
    )
    assert clean(program).said == ["3722 9/30/2027"]
