"""What the sales template holds: two years of one shop's coffee. It is invented, and so are its suppliers."""

import datetime
import math
from random import Random
from typing import Any, NamedTuple

from templating.stock_example import HARBOR, MERIDIAN, NORTH
from xlopt.forms.layout import VAT_QUESTION, Template


class _Coffee(NamedTuple):
    price: float  # today
    weekly_units: float
    elasticity: float
    supplier: str
    unit_cost: float
    case_pack: int
    stock: int


_COFFEES = {
    "House Blend 500 g": _Coffee(7.59, 190, -2.0, MERIDIAN, 3.40, 12, 330),
    "House Blend 1 kg": _Coffee(13.99, 70, -2.4, MERIDIAN, 7.20, 6, 150),
    "Value Ground 500 g": _Coffee(5.49, 240, -3.0, HARBOR, 3.05, 24, 720),
    "Breakfast Roast 500 g": _Coffee(8.19, 110, -2.2, MERIDIAN, 3.95, 12, 420),
    "Espresso Beans 500 g": _Coffee(9.79, 85, -1.7, NORTH, 4.60, 6, 120),
    "Organic Blend 500 g": _Coffee(9.49, 55, -1.6, NORTH, 5.60, 6, 95),
}


class _Sideline(NamedTuple):
    """A product of the kind that most of a shop is: slow, lumpy, new or on its way out. Its price never moves."""

    price: float
    weeks: range  # in which it is on sale
    chance_of_a_sale: float  # in a week
    units: tuple[int, int]  # the fewest and the most of a week with a sale
    supplier: str
    unit_cost: float
    case_pack: int
    stock: int


_SIDELINES = {
    "Decaf Beans 250 g": _Sideline(5.99, range(104), 0.45, (1, 3), NORTH, 3.10, 6, 2),
    "Catering Tin 3 kg": _Sideline(34.99, range(104), 0.3, (4, 12), HARBOR, 21.00, 4, 9),
    "Cold Brew 1 l": _Sideline(4.49, range(97, 104), 1.0, (22, 34), MERIDIAN, 2.35, 12, 40),
    "Hazelnut Roast 250 g": _Sideline(6.29, range(82), 0.9, (5, 14), NORTH, 3.30, 6, 14),
}
_BULK_ORDER = "Catering Tin 3 kg", 99, 240, 29.99  # the product, the week, the units and their price
_FIRST_WEEK = datetime.date(2025, 1, 6)
_WEEKS = 104
_SWITCHING = 0.3  # of the sales that a product loses to its price, which go to the others
_ = None
_TERMS = {
    "Discounts": [
        ["Product", "Supplier", "Min quantity", "Unit cost"],
        ["House Blend 500 g", MERIDIAN, 720, 3.28],
        ["Value Ground 500 g", HARBOR, 1200, 2.96],
    ],
    "Suppliers": [
        ["Supplier", "Lead time", "Fixed cost", "Min order value"],
        [NORTH, 5, 25, 400],
        [MERIDIAN, 7, 40, 1500],
        [HARBOR, 14, 45, 1200],
    ],
    "PriceGaps": [
        ["Product", "Compared with", "Min ratio", "Max ratio"],
        ["House Blend 1 kg", "House Blend 500 g", 1.6, 1.9],
    ],
    "OnOrder": [["Product", "Quantity", "Due"]],
    "Seasons": [["Week", "Product", "Index"]],
}
_SETTINGS = {
    "Weeks to plan": 13,
    "Plan starts": _,
    "Order every": 2,
    "VAT": _,
    "Price step": 0.1,
    "Price ending": 0.09,
    **dict.fromkeys(["Max price change", "Min margin", "Service level", "Budget", "Compare", "Time limit", "Solver"]),
}
_REMARKS = (
    "Each time you order, paste in the latest sales, bring Stock and On order up to date, and get the plan again.",
    "With more than a year of sales, the season is estimated. Rows in Seasons, such as a promotion, come on top of it.",
    VAT_QUESTION,
)


def _season(date: datetime.date) -> float:
    """Coffee sells more in winter, and most in the weeks before Christmas."""
    day = date.timetuple().tm_yday
    return 1 + 0.18 * math.cos(2 * math.pi * (day - 10) / 365) + 0.35 * math.exp(-(((day - 347) / 9) ** 2))


def _history() -> list[list[Any]]:
    """Each price is reviewed about every six weeks, and now and then one product is on promotion."""
    random = Random(1)
    prices = {name: coffee.price for name, coffee in _COFFEES.items()}
    rows = []
    for week in range(_WEEKS):
        date = _FIRST_WEEK + datetime.timedelta(weeks=week)
        is_recent = week >= _WEEKS - 5
        for name, coffee in _COFFEES.items():
            if random.random() < 1 / 6 or is_recent:
                times = 1.0 if is_recent else random.uniform(0.88, 1.12)
                prices[name] = round(round(coffee.price * times + 0.01, 1) - 0.01, 2)
        promoted = None if is_recent else random.choice([*prices, *[None] * 16])
        shelf = {name: round(price * 0.85, 2) if name == promoted else price for name, price in prices.items()}
        own = {name: c.weekly_units * (shelf[name] / c.price) ** c.elasticity for name, c in _COFFEES.items()}
        lost = {name: coffee.weekly_units - own[name] for name, coffee in _COFFEES.items()}
        for name, coffee in _COFFEES.items():
            share = coffee.weekly_units / sum(other.weekly_units for other in _COFFEES.values())
            units = own[name] + _SWITCHING * share * (sum(lost.values()) - lost[name])
            mean = units * _season(date) * (1.3 if name == promoted else 1.0)
            sold = max(0, round(random.gauss(mean, math.sqrt(mean + (0.05 * mean) ** 2))))
            rows.append([date, name, sold, shelf[name], "Yes" if name == promoted else None])
    return rows


def _sideline_history() -> list[list[Any]]:
    """As from a till, a week without a sale has no row."""
    random = Random(2)
    name, week, units, price = _BULK_ORDER
    rows = [[_FIRST_WEEK + datetime.timedelta(weeks=week), name, units, price, None]]
    for name, own in _SIDELINES.items():
        for week in own.weeks:
            if random.random() < own.chance_of_a_sale:
                date = _FIRST_WEEK + datetime.timedelta(weeks=week)
                rows.append([date, name, round(random.randint(*own.units) * _season(date)), own.price, None])
    return rows


def sales() -> Template:
    everything = {**_COFFEES, **_SIDELINES}
    offers = ([name, own.supplier, own.unit_cost, own.case_pack, _, _] for name, own in everything.items())
    products = (
        [name, own.stock, _, _, _, _, "Coffee" if name in _COFFEES else "Sidelines"] for name, own in everything.items()
    )
    history = sorted([*_history(), *_sideline_history()], key=lambda row: row[0])
    tables = {
        "SalesHistory": [["Period", "Product", "Units", "Price", "Promotion"], *history],
        "Offers": [["Product", "Supplier", "Unit cost", "Case pack", "Case cost", "Supplier code"], *offers],
        "Products": [["Product", "Stock", "Min price", "Max price", "Carry", "Price family", "Category"], *products],
        **_TERMS,
    }
    purpose = "Finds your prices, and what to order now and in the weeks ahead, from your sales and your stock."
    return Template("A sales history", purpose, tables, dict(_SETTINGS), remarks=_REMARKS)
