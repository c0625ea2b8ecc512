"""What real histories hold."""

import numpy as np
import pandas as pd
import pytest

import xlopt
from tests.support.sales import sales
from xlopt.sales.read.grids import from_frame
from xlopt.sales.read.reading import read_sales
from xlopt.tables.findings import Findings


def tidy(rows, columns=("Period", "Product", "Units", "Price")):
    findings = Findings()
    found = read_sales(from_frame(pd.DataFrame(rows, columns=columns)), findings)
    cells = zip(
        found.period.tolist(), found.units.tolist(), np.nan_to_num(found.price).tolist(), found.counted.tolist()
    )
    return list(cells), " ".join(note.message for note in findings.notes)


def test_till_lines_and_returns_are_added_up():
    rows = [[1, "A", 10, 20], [1, "A", 30, 90], [1, "A", -5, -10], [1, "A", 1, -2], [2, "A", -3, -6], [3, "A", 0.5, 1]]
    cells, notes = tidy(rows, ("Period", "Product", "Units", "Revenue"))
    assert cells == [(0, 34, 2.75, True), (1, 0, 2, True), (2, 0.5, 2, True)] and "rows 4, 5 and 6" in notes


def test_giveaways_and_slips_tell_nothing():
    rows = [[1, "A", 10, 2], [2, "A", 11, 200], [3, "A", 500, 0], [4, "A", 12, 2], [4, "A", 7, 0], [5, "A", 9, 2.5]]
    cells, notes = tidy([*rows, [1, "Gift", 5, 0]])
    assert cells == [(0, 10, 2, True), (1, 11, 0, False), (2, 0, 0, False), (3, 12, 2, True), (4, 9, 2.5, True)]
    assert "slip. See row 3." in notes and "giveaways" in notes and "never sold" in notes


def test_an_unfinished_last_period_is_not_counted():
    cells, notes = tidy([[week, "A", 100 if week < 12 else 20, 2] for week in range(1, 13)])
    assert [cell[3] for cell in cells] == [True] * 11 + [False] and "unfinished" in notes


def test_slips_and_giveaways_leave_the_range_seen_alone():
    history = sales()
    history.loc[[7, 50], "Price"] = [history["Price"][7] * 100, 0]
    assert xlopt.estimate(history).products.equals(xlopt.estimate(sales()).products)


@pytest.mark.parametrize("seed", range(25))
def test_any_ragged_history_gives_a_plan(seed):
    random = np.random.default_rng(seed)
    history = sales(weeks=random.integers(1, 30), seed=seed).sample(frac=random.uniform(0.3, 1), random_state=seed)
    history["Units"] = (
        history["Units"] * random.choice([1e-3, 1, 1e3]) * random.choice([0, 1, 1, 1, -0.1], len(history))
    ).round(seed % 2)
    history["Price"] *= random.choice([1e-2, 1, 1e3]) * random.choice([0, 100, *[1] * 20], len(history))
    history.iloc[0, 3:] = 5, history["Price"].median()
    history["Promotion"] = random.choice([0, 0, 0, 0.5], len(history))
    offers = [{"Product": name, "Unit cost": history["Price"].median() / 4} for name in history["Product"].unique()]
    result = xlopt.solve(xlopt.Instance.from_frames(sales_history=history, offers=offers, settings={"Compare": False}))
    assert 0 < result.profit < np.inf
