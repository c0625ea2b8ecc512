"""A plan by weeks from a sales history."""

import datetime

import pandas as pd
import pytest

import xlopt
from tests.support.sales import COSTS, sales
from xlopt.demand.dating import day_after, days_in
from xlopt.problem.problem import OpenOrder
from xlopt.sales.read.grids import from_frame
from xlopt.sales.read.lines import read_lines
from xlopt.tables.findings import Findings


def dates(first, count, step):
    return list(pd.date_range(first, periods=count, freq=step))


@pytest.mark.parametrize(
    ("header", "labels", "in_a_week", "start"),
    [
        ("Period", dates("2026-01-05", 4, "7D"), 1, "2026-02-02"),
        ("Week ending", dates("2026-01-11", 4, "7D"), 1, "2026-02-02"),
        ("Period", dates("2026-01-05", 4, "14D"), 0.5, "2026-03-02"),
        ("Period", dates("2026-01-05", 4, "28D"), 0.25, "2026-04-27"),
        ("Month", ["2026-10", "2026-11", "2026-12"], 7 / 30.4, "2027-01-01"),
        ("Period", ["2026-09-30", "2026-10-31", "2026-11-30"], 7 / 30.4, "2026-12-01"),
        ("Month", ["Mar", "Apr", "May"], 7 / 30.4, None),
        ("Period", ["2026-W01", "2026-W02"], 1, None),
        ("Period", [1, 2, 3], None, None),
    ],
)
def test_a_history_on_the_calendar(header, labels, in_a_week, start):
    frame = pd.DataFrame({header: labels, "Product": "Tea", "Units": 5, "Price": 2})
    periods = read_lines(from_frame(frame), Findings()).periods
    assert days_in(periods) == (in_a_week and pytest.approx(7 / in_a_week))
    assert day_after(periods) == (start and datetime.date.fromisoformat(start))


def reading(history, settings, **frames):
    return xlopt.Instance.from_frames(sales_history=history, offers=COSTS, settings=settings, **frames)._reading


def monthly():
    history = sales(weeks=3, stores=("North",))
    return history.assign(Period=history["Period"].rank(method="dense").map("2026-{:02.0f}".format))


def test_weeks_take_the_place_of_periods_and_start_after_the_history():
    due = [{"Product": "Filter", "Quantity": 5, "Due": "2026-04-08"}]
    found = reading(monthly(), {"Weeks to plan": 26, "Periods to plan": 2}, on_order=due)
    settings = found.problem.settings
    in_months = reading(monthly(), {"Periods to plan": 26 * 7 / 30.4}).problem
    assert found.problem.sizes == pytest.approx(in_months.sizes, abs=1)
    assert (str(settings.span), str(found.basis.fit.span)) == ("26 weeks", "26 weeks")
    assert found.problem.on_order == (OpenOrder(1, 5, 2),) and found.problem.seasons == ()
    assert [note.message.partition(",")[0] for note in found.notes] == [
        "The plan starts on 2026-04-01",
        "Periods to plan is not used",
    ]


def test_a_typed_start_stands():
    found = reading(monthly(), {"Weeks to plan": 4, "Plan starts": "2026-05-04"})
    assert found.problem.settings.plan_starts == datetime.date(2026, 5, 4) and found.notes == ()


def test_periods_of_unknown_length_count_as_weeks():
    history = monthly()
    found = reading(history.assign(Period=history["Period"].rank(method="dense")), {"Weeks to plan": 4})
    assert (found.basis.fit.periods_to_plan, found.problem.settings.plan_starts) == (4, None)
    assert [str(note)[:43] for note in found.notes] == ["Settings!B2: The periods of the sales histo"]
