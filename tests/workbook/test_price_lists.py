"""Price lists by the case and in another currency, through to the purchase order."""

import pytest

from tests.support import books

OFFERS = [
    ["Description", "Vendor", "Vendor item no.", "Units per case", "Price per case", "MOQ"],
    ["Oil", "Sud", "00417", 12, "€ 49,99", "5 cases"],
]


def price_list(**replaced):
    tables = {
        "Segments": [["Segment", "Size"], ["Families", 900]],
        "ReservationPrices": [["Product", "Families"], ["Oil", "£7.50"]],
        "Offers": OFFERS,
        "Discounts": [["Product", "Supplier", "Min quantity", "Case cost"], ["Oil", "Sud", "50 cases", "€ 46,99"]],
        "Suppliers": [["Supplier", "Currency", "Convert at", "Fixed cost"], ["Sud", "EUR", 0.8, "€60"]],
        "Settings": [["Setting", "Value"], ["Solver", "highs"], ["Compare", "No"]],
    }
    return {name: rows for name, rows in (tables | replaced).items() if rows}


def notes(book):
    return " ".join(map(str, books.read(book).notes))


def test_cases_become_units_and_their_money_ours():
    problem = books.read(price_list()).problem
    (offer,) = problem.offers
    assert (offer.unit_cost, offer.min_order) == (pytest.approx(49.99 / 12 * 0.8), 60)
    assert offer.tiers[0] == (600, pytest.approx(46.99 / 12 * 0.8))
    assert problem.suppliers[0].fixed_cost == 48


@pytest.mark.parametrize("weeks", [None, 1])
def test_the_purchase_order_is_in_the_suppliers_cases_codes_and_money(weeks, xlopt_command, tmp_path):
    book = price_list()
    book["Settings"] += [["Weeks to plan", weeks], ["Leftover value", 0.5]] if weeks else []
    assert xlopt_command("solve", books.save(book, tmp_path / "a.xlsx")).status == 0
    sheets = books.values((tmp_path / "a-solved.xlsx").read_bytes())
    cells = list(next(cells for name, cells in sheets.items() if name.startswith("PO")).values())
    assert {"00417", "Case cost (EUR)", 46.99, 3524.25} <= set(cells)  # 75 cases


@pytest.mark.parametrize("header", ["Case cost", "Case price", "Cost per case", "Price (per carton)"])
def test_the_usual_spellings(header):
    offers = [[*OFFERS[0][:4], header, "Min cases"], [*OFFERS[1][:5], 5]]
    assert books.read(price_list(Offers=offers)).problem.offers == books.read(price_list()).problem.offers


def test_a_case_needs_its_pack():
    offers = [["Product", "Supplier", "Case cost"], ["Oil", "Sud", 49.99]]
    (problem,) = books.problems(price_list(Offers=offers, Discounts=None))
    assert problem.startswith("Offers!C2") and "no Case pack" in problem


def test_two_currencies_without_a_rate_are_refused_with_the_remedy():
    assert "Convert at" in books.problems(price_list(Suppliers=None))[0]


def test_an_amount_in_a_third_currency_is_refused():
    offers = [OFFERS[0], [*OFFERS[1][:4], "$49.99", 60]]
    assert books.problems(price_list(Offers=offers))[0].startswith("Offers!E2")


def test_a_scenario_moves_the_rate(xlopt_command, tmp_path):
    header = ["Scenario", "Table", "Row", "Column", "Value"]
    book = price_list(Scenarios=[header, ["Weak pound", "Suppliers", "Sud", "Convert at", 0.9]])
    found = xlopt_command("solve", books.save(book, tmp_path / "a.xlsx"), "--json", "--set", "Compare=Yes").json
    assert found["profit"] == pytest.approx(900 * 7.5 - 0.8 * (3524.25 + 60))
    assert found["scenarios"][0]["profit"] == pytest.approx(900 * 7.5 - 0.9 * (3524.25 + 60))


def test_a_unit_cost_beside_a_case_cost_keeps_its_answer():
    plain = books.shop()
    book = books.shop(Offers=books.with_column(plain["Offers"], "Case cost", 1, 2, 3, 4))
    assert books.facts(books.read(book)) == books.facts(books.read(plain))


def test_an_exchange_rate_stays_the_buyers_own():
    book = books.shop(Suppliers=books.with_column(books.shop()["Suppliers"], "Exchange rate", 0.8, 1.1))
    assert books.facts(books.read(book)) == books.facts(books.read(books.shop()))
    assert '"Convert at"' in notes(book)


def test_one_code_for_each_supplier_is_no_article_number():
    book = books.shop(Offers=books.with_column(books.shop()["Offers"], "Supplier code", "A", "B", "A", "B"))
    assert not any(offer.supplier_code for offer in books.read(book).problem.offers)
    assert "one code for each supplier" in notes(book)
