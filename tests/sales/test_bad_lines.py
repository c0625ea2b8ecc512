"""One bad line does no harm."""

import pandas as pd
import pytest

from tests.support.sales import sales
from tests.support.tills import assert_right, export, lines, read, with_extra
from xlopt.errors import InputError

PLAIN = "Date=date, Item=name, Qty=units, Net sales=paid"


@pytest.mark.parametrize("word", ["n/a", "NaN", "null", "–"])
def test_a_word_for_no_units_is_a_blank(word):
    found, notes = read(export(PLAIN, with_extra(every=1000, units=word)))
    assert_right(found)
    assert "Lines without units were left out: row 3" in notes
    with pytest.raises(InputError, match="Row 3: Units is missing"):
        read(export(PLAIN, with_extra(every=1000, units=word)[:50]))


@pytest.mark.parametrize("date", ["2062-02-02", "2027-02-02", "2016-02-02", "9999-12-31", "1900-01-01", "2026-06-22"])
def test_a_date_far_from_the_others_is_left_out_with_its_row(date):
    frame = lines().astype({"date": str})
    found, notes = read(export(PLAIN, pd.concat([frame[:1].assign(date=date), frame])))
    assert_right(found)
    assert f'dated far from all the others ("{date}") were left out: row 2' in notes


@pytest.mark.parametrize(("label", "slip"), [("2026-W{:02}", "2062-W03"), ("{}", "311")])
def test_so_is_a_week_far_from_the_others(label, slip):
    frame = lines().assign(date=lambda frame: frame["date"].dt.isocalendar().week.map(label.format))
    assert_right(read(export(PLAIN, pd.concat([frame[:1].assign(date=slip), frame])))[0])


def test_the_first_week_after_a_long_holiday_is_no_slip():
    history = sales(60)
    weeks = history["Period"].unique()
    found, notes = read(history[~history["Period"].isin(weeks[-9:-1])])
    assert found.periods.dates[-1] == weeks[-1].date() and "left out" not in notes


def test_many_lines_at_the_end_of_time_are_refused_with_their_cells():
    frame = lines().astype({"date": str})
    with pytest.raises(InputError, match='Row 2: "9999-12-31" is too far ahead'):
        read(export(PLAIN, pd.concat([frame[:99].assign(date="9999-12-31"), frame])))
