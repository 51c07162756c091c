"""A date that has lost its format counts from the day that its workbook names."""

from datetime import datetime

import openpyxl
import pytest

from tests.command.running import clp


@pytest.mark.parametrize("epoch", [datetime(1899, 12, 30), datetime(1904, 1, 1)])
@pytest.mark.parametrize("day", [datetime(2027, 3, 8), datetime(2031, 6, 2)])
def test_a_date_with_no_format(tmp_path, epoch, day):
    book = openpyxl.Workbook()
    book.epoch = epoch
    book.active.append(["_ACTIVITY_", "_DURATION_", "_ALIGNDATE_", "_ALIGNTYPE_"])
    book.active.append(["roof", 2, (day - epoch).days, "SEQ"])
    book.save(tmp_path / "act.xlsx")
    ran = clp("--actdata", tmp_path / "act.xlsx", "--start-date", "2027-03-01")
    assert f"is read as an Excel date, {day.date()}" in ran.err
    assert f",{day.date()}," in ran.data[1]
