"""A frame's index is its labels only where it was meant to be."""

import json

import pandas as pd
import pytest

import xlopt
from tests.support.books import facts
from tests.support.sales import COSTS, sales
from xlopt.workbook.frames import FrameSource

SEGMENTS = pd.DataFrame({"Segment": ["All"], "Size": [100]})
PRICES = pd.DataFrame({"Product": [1, 2, 3, 4], "All": [9, 8, 7, 30]})
OFFERS = pd.DataFrame({"Product": [1, 2, 3, 4], "Unit cost": [7, 99, 6, 20]})

# Everything is numbered, so that row numbers can pass for labels.
NUMBERED = {
    "Segments": pd.DataFrame({"Respondent": [2, 3, 4], "Size": [100, 20, 5]}),
    "ReservationPrices": pd.DataFrame({"SKU": [1, 2, 3], 2: [9, 8, 7], 3: [5, 12, 6], 4: [4, 4, 30]}),
    "Offers": pd.DataFrame({"Item no": [1, 2, 3], "Vendor": [2, 1, 3], "Unit cost": [7, 5, 6]}),
    "Discounts": pd.DataFrame({"EAN": [3, 1, 2], "Min quantity": [10, 20, 30], "Unit cost": [3, 4, 2]}),
    "Products": pd.DataFrame({"Article": [1, 2, 3], "Max price": [8, 11, 25]}),
    "Suppliers": pd.DataFrame({"Vendor": [1, 2, 3], "Fixed cost": [10, 20, 30]}),
    "Rebates": pd.DataFrame({"Supplier name": [3, 1, 2], "Min spend": [50, 60, 70], "Rebate": [0.01, 0.02, 0.03]}),
    "Scenarios": pd.DataFrame({"What if": ["Up", "Up", "Down"], "Table": "Offers", "Column": "Unit cost", "Value": 9}),
    "Settings": pd.DataFrame({"Parameter": ["Budget", "Overbuy", "Solver"], "Value": [900, "Yes", "highs"]}),
}
LEFT_BEHIND = {
    "filtered": lambda frame: frame.set_axis([3, 1, 2]),
    "sorted": lambda frame: frame.set_axis([2, 0, 1]),
    "concatenated": lambda frame: pd.concat([frame[:2], frame[2:].reset_index(drop=True)]),
    "concatenated with keys": lambda frame: pd.concat([frame[:2], frame[2:]], keys=[1, 2]),
    "through JSON": lambda frame: pd.DataFrame(json.loads(frame.set_axis([3, 1, 2]).to_json())),
    "indexed and kept": lambda frame: frame.set_index(frame.columns[0], drop=False),
    "partly named": lambda frame: frame.set_axis([3, 1, 2]).set_index(frame.columns[0], append=True),
}


def instance(**frames):
    return xlopt.Instance.from_frames(**{"segments": SEGMENTS, "reservation_prices": PRICES, "offers": OFFERS} | frames)


def read(frames):
    found = xlopt.Instance.from_frames(frames)
    return facts(found._reading), list(found._reading.scenarios), found.notes


def test_a_filtered_frame_keeps_its_products():
    offers = OFFERS.rename(columns={"Product": "SKU"}).loc[[2, 3, 1]]
    assert xlopt.solve(instance(offers=offers), solver="highs").profit == 1000


@pytest.mark.parametrize("how", LEFT_BEHIND)
def test_row_numbers_change_nothing_in_any_frame(how):
    expected = read(NUMBERED)
    for changed in [*([name] for name in NUMBERED), NUMBERED]:
        assert read(NUMBERED | {name: LEFT_BEHIND[how](NUMBERED[name]) for name in changed}) == expected, changed


@pytest.mark.parametrize("header", ["SKU", "Description", "Coffee"])
@pytest.mark.parametrize("labels", [[1, 2, 3, 4], list("ABCD")])
def test_frames_that_are_cut_from_one(header, labels):
    master = pd.DataFrame({header: labels, "Item": labels, "All": PRICES["All"], "Unit cost": OFFERS["Unit cost"]})
    master = master.loc[[2, 3, 1]]
    found = instance(reservation_prices=master[[header, "All"]], offers=master[["Item", "Unit cost"]])
    assert xlopt.solve(found, solver="highs").prices == {str(labels[3]): 30}


def test_a_filtered_survey_with_a_row_for_each_respondent():
    survey = pd.DataFrame({"Respondent": [2, 3, 4], "Tea": [5, 6, 7], "Coffee": [9, 3, 4]})
    frames = {"Segments": NUMBERED["Segments"], "Offers": {"Product": ["Tea", "Coffee"], "Unit cost": [1, 2]}}
    filtered = survey.set_axis([3, 1, 2])
    assert read(frames | {"ReservationPrices": filtered}) == read(frames | {"ReservationPrices": survey})


@pytest.mark.parametrize("codes", [[4, 2, 3, 1], [1001, 1007, 1003, 1002], list("PQRS")])
def test_labels_that_were_put_in_the_index_are_still_read(codes):
    prices = pd.DataFrame({"All": [9, 8, 7, 30]}, index=codes)
    offers = pd.DataFrame({"Unit cost": [7, 99, 6, 20]}, index=codes)
    assert instance(reservation_prices=prices, offers=offers).notes == []
    for own in (offers, offers.assign(Description=list("wxyz")), offers.iloc[[3, 0]]):
        assert xlopt.solve(instance(reservation_prices=prices, offers=own), solver="highs").prices == {
            str(codes[3]): 30
        }


def test_an_index_of_text_that_nothing_else_names_gives_way():
    offers = OFFERS.rename(columns={"Product": "SKU"}).set_axis(list("abcd"))
    assert xlopt.solve(instance(offers=offers), solver="highs").profit == 1000


def test_numbers_that_may_be_either_get_a_note():
    found = instance(offers=OFFERS[["Unit cost"]].loc[[2, 3, 1]])
    assert found.notes[0].startswith("Offers: The index has no name, and was read as Product.")
    assert xlopt.solve(found, solver="highs").to_dict()["notes"][0]["sheet"] == "Offers"


def test_suppliers_in_a_level_without_a_name_get_a_note():
    (note,) = instance(offers=pd.concat({"Acme": OFFERS[:2], "Bolt": OFFERS[2:]})).notes
    assert "If it holds the Supplier" in note


@pytest.mark.parametrize(
    ("offers", "expected"),
    [
        (OFFERS.rename(columns={"Product": "Ref"}).loc[[2, 3, 1]], 'Both the index and the column "Ref"'),
        (OFFERS.assign(Product=[1, 2, 3, 99]).rename(columns={"Product": "SKU"}).loc[[2, 3, 1]], '"99" is not in'),
        (pd.DataFrame({"Unit cost": {(1, "Acme"): 7, (2, "Bolt"): 5}}), "levels of the index have no names"),
    ],
)
def test_what_cannot_be_told_is_refused(offers, expected):
    with pytest.raises(xlopt.InputError, match=expected):
        instance(offers=offers)


def test_the_periods_of_a_sales_history():
    def headers(frame):
        return list(FrameSource({"SalesHistory": frame, "Offers": COSTS}).grid("SalesHistory").rows[1].values())

    history = sales(weeks=3).rename(columns={"Period": "Date"})
    shuffled = history.sample(frac=1, random_state=0)
    for frame in (shuffled, pd.concat([history, history]), shuffled.rename(index="line {}".format)):
        assert headers(frame) == list(history.columns)
    assert "Period" not in headers(shuffled.drop(columns="Date"))
    by_date = history.set_index("Date").rename_axis(None)
    for frame in (by_date, by_date.assign(Month=1), by_date.set_axis(by_date.index.day.tolist())):
        assert headers(frame)[0] == "Period"
