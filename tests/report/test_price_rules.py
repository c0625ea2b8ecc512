"""What the buyer is told of families, gaps and the Min margin."""

import pytest

from tests.support import books, sales

GAPS = ["Product", "Compared with", "Min ratio", "Max ratio"]


def yoghurts(products, *settings, **replaced):
    """Without rules, Plain sells at 2 and Berry at 3, for a profit of 290."""
    return {
        "Segments": [["Segment", "Size"], ["A", 100], ["B", 100]],
        "ReservationPrices": [["Product", "A", "B"], ["Plain", 2, None], ["Berry", None, 3]],
        "Offers": [["Product", "Unit cost"], ["Plain", 1.1], ["Berry", 1]],
        "Products": products,
        "Settings": [["Setting", "Value"], ["Solver", "highs"], *settings],
    } | replaced


def prices_of(found):
    return {record["product"]: record["price"] for record in found["assortment"]}


@pytest.fixture
def solve(xlopt_command, tmp_path):
    def run(book):
        found = xlopt_command("solve", books.save(book, tmp_path / "a.xlsx"), "--json").json
        solved = tmp_path / "a-solved.xlsx"
        sheets = books.values(solved.read_bytes()) if solved.exists() else {}
        return found, {name: " | ".join(map(str, cells.values())) for name, cells in sheets.items()}

    return run


def test_a_gap_holds_a_price_and_the_comparison_gives_its_cost(solve):
    products = [["Product", "Current price"], ["Plain", 2], ["Berry", 3]]
    found, sheets = solve(yoghurts(products, PriceGaps=[GAPS, ["Berry", "Plain", None, "125%"]]))
    assert found["profit"] == pytest.approx(240)
    assert found["comparisons"]["without_price_rules"] == pytest.approx(290)
    assert "The gap to Plain" in sheets["Assortment"]
    assert "the price of Berry is outside its PriceGaps ratios to Plain" in sheets["Today"].replace("The p", "the p")
    assert "PriceGaps (1 row)" in sheets["Summary"]


def test_a_note_names_the_rule_that_keeps_a_product_off(solve):
    found, sheets = solve(yoghurts([["Product", "Price family"], ["Plain", "Pots"], ["Berry", "pots"]]))
    assert found["profit"] == pytest.approx(200)
    assert '"Plain" is kept off the shelf by the Price family Pots' in sheets["Notes"]


def test_so_it_does_for_the_min_margin(solve):
    found, sheets = solve(yoghurts([["Product"]], ["Min margin", "50%"], ["Compare", "No"]))
    assert found["profit"] == pytest.approx(200)
    assert '"Plain" is kept off the shelf by Min margin' in sheets["Notes"]


def test_rules_that_allow_no_plan_are_named_with_their_cells(solve):
    products = [["Product", "Carry", "Min price"], ["Plain", "Must", None], ["Berry", "Must", 2.8]]
    found, _ = solve(yoghurts(products, PriceGaps=[GAPS, ["Berry", "Plain", 0.5, 1.25]]))
    cells = {f"{problem['sheet']}!{problem['cell']}" for problem in found["problems"][1:]}
    assert cells == {"Products!B2", "Products!B3", "Products!C3", "PriceGaps!D2"}


def test_the_safer_plan_keeps_the_rules(solve):
    products = [["Product", "Price family", "Carry"], ["Plain", "Pots", "Must"], ["Berry", "Pots", "Must"]]
    found, _ = solve(yoghurts(products, ["Use safer plan", "Yes"]))
    (price,) = {product["price"] for product in found["assortment"]}
    assert price < 2


@pytest.mark.parametrize(
    ("row", "cell"),
    [(["Berry", "Plain", 1.5, 1.2], "C2"), (["Berry", "Plane", 1, 2], "B2"), (["Berry"] * 2 + [1, 2], "B2")],
)
def test_a_bad_gap_is_refused_with_its_cell(row, cell):
    assert books.problems(yoghurts([["Product"]], PriceGaps=[GAPS, row]))[0].startswith(f"PriceGaps!{cell}")


def test_from_sales_the_defaults_widen_and_drop_nothing():
    products = [{"Product": name, "Price family": "Cups"} for name in ("Café crème", "Filter")]
    found = sales.solved(sales.sales(), products)
    prices = prices_of(found)
    assert prices["Filter"] == prices["Café crème"] == pytest.approx(3.6) and len(prices) == 3
    assert 'widened: "Filter" to 3.6' in str(found["notes"])


def test_prices_that_moved_together_stay_together():
    history = sales.sales()
    twin = history[history["Product"] == "Filter"].assign(Product="Decaf")
    history = history.merge(twin, how="outer")
    costs = [*sales.COSTS, {"Product": "Decaf", "Unit cost": 2.4}]
    together = prices_of(sales.solved(history, offers=costs))
    assert together["Decaf"] == together["Filter"] > 3
    apart = prices_of(sales.solved(history, [{"Product": "Decaf", "Price family": "Its own"}], costs))
    assert apart["Decaf"] > apart["Filter"]
