"""Sizes are scaled from the span that they cover to the span that is planned."""

import pytest

from tests.support.books import problems, read, shop
from xlopt.problem.span import Span

SCENARIO = ["Scenario", "Table", "Row", "Column", "Value", "Change"]


def covering(cover, periods=None, **ranges):
    return shop(Settings=[["Setting", "Value"], ["Sizes cover", cover], ["Periods to plan", periods]], **ranges)


def sized(*sizes):
    return [["Segment", "Size"], *map(list, zip(["Families", "Cafés", "Students"], sizes))]


@pytest.mark.parametrize(
    ("typed", "span"),
    [
        ("13 weeks", Span(13, "week")),
        ("13 Wks", Span(13, "week")),
        ("13w", Span(13, "week")),
        ("1,5 months", Span(1.5, "month")),
        ("a quarter", Span(1, "quarter")),
        ("4 periods", Span(4, "period")),
    ],
)
def test_alone_it_names_the_span_and_scales_nothing(typed, span):
    problem = read(covering(typed)).problem
    assert (problem.settings.span, problem.sizes.tolist()) == (span, [1200, 300, 450])


def test_a_span_knows_its_weeks_unless_it_counts_periods():
    assert [Span(14, "day").weeks, Span(4, "period").weeks] == [2, None]


def test_whole_sizes_stay_whole_and_others_are_scaled_exactly():
    reading = read(covering("13 weeks", 4, Segments=sized(1200, 300, 450.5)))
    assert reading.problem.sizes.tolist() == [369, 93, pytest.approx(450.5 * 4 / 13)]
    assert reading.problem.settings.span == Span(4, "week")


def test_small_sizes_keep_their_total_with_a_note():
    reading = read(covering("3 weeks", 4, Segments=sized(1, 1, 1)))
    assert reading.problem.sizes.tolist() == [2, 1, 1]
    assert [str(note)[:39] for note in reading.notes] == ["Settings!B3: The scaled sizes are small"]


@pytest.mark.parametrize("typed", [13, "weeks", "soon", "0 weeks", "-4 weeks", "3 moons", "1,000 days", "1.000 days"])
def test_nonsense_is_refused_with_its_cell(typed):
    (problem,) = problems(covering(typed, 4))
    assert problem.startswith(f'Settings!B2: Sizes cover is "{typed}"')


@pytest.mark.parametrize("periods", ["1 year", "2 months", 1e9, 0])
def test_periods_that_cannot_be_meant_are_refused(periods):
    (problem,) = problems(covering("13 weeks", periods))
    assert problem.startswith("Settings!B3: ") and "Periods to plan" in problem


@pytest.mark.parametrize(
    ("periods", "edit", "sizes"),
    [
        (None, ["Settings", "Periods to plan", "Value", 26, None], [2400, 600, 900]),
        (None, ["Settings", "Periods to plan", "Value", None, 1.0], [2400, 600, 900]),
        (26, ["Settings", "Sizes cover", "Value", "52 weeks", None], [600, 150, 225]),
        (26, ["Segments", "Families", "Size", 100, None], [200, 600, 900]),
    ],
)
def test_a_scenario_is_scaled_by_its_own_settings(periods, edit, sizes):
    reading = read(covering("13 weeks", periods, Scenarios=[SCENARIO, ["S", *edit]]))
    assert reading.scenarios["S"].sizes.tolist() == sizes


def test_without_it_a_scenario_cannot_change_the_span():
    rows = [SCENARIO, ["S", "Settings", "Periods to plan", "Value", 26, None]]
    (problem,) = problems(shop(Scenarios=rows))
    assert "until Sizes cover is filled in" in problem
