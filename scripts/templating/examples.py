"""What each template holds. The coffee category is invented, and so are its suppliers."""

import json
from collections.abc import Iterator
from pathlib import Path
from random import Random
from typing import Any

from templating.sales_example import sales
from templating.stock_example import stock
from xlopt.forms.layout import Template
from xlopt.workbook.schema import SETTING_COLUMNS, TABLES, WEEKS_TO_PLAN

NORTH, MERIDIAN, HARBOR = "Northbay Roasters", "Meridian Foods", "Harbor Wholesale"
_SEGMENTS = {"Budget shoppers": 2600, "Families": 1900, "Offices": 800, "Enthusiasts": 550, "Decaf drinkers": 400}
_ = None
# The weight in kilograms, and what each segment would pay.
_COFFEES = {
    "House Blend 500 g": (0.55, 7.60, 8.40, 7.90, 6.50, _),
    "House Blend 1 kg": (1.05, 11.80, 13.40, 15.60, 11.00, _),
    "Value Ground 500 g": (0.55, 6.90, 6.40, 5.80, _, _),
    "Breakfast Roast 500 g": (0.55, 7.10, 8.90, 8.60, 7.80, _),
    "Espresso Beans 500 g": (0.55, 6.80, 9.20, 10.40, 11.90, _),
    "Espresso Beans 1 kg": (1.05, _, 13.90, 17.40, 17.50, _),
    "Colombia 250 g": (0.30, 5.20, 7.10, _, 10.80, _),
    "Ethiopia 250 g": (0.30, _, 6.90, _, 12.60, _),
    "Organic Blend 500 g": (0.55, 6.90, 9.60, 9.40, 11.20, _),
    "Decaf Ground 250 g": (0.30, 4.10, 4.90, 4.60, _, 7.20),
    "Decaf Beans 500 g": (0.55, _, 8.10, 8.30, 8.00, 11.90),
    "Instant 200 g": (0.45, 6.30, 5.90, 7.40, _, 4.20),
}
# One supplier's unit cost, and its tiers.
_TERMS = {
    "House Blend 500 g": (5.90, (2000, 5.45), (4000, 4.85)),
    "House Blend 1 kg": (11.10, (1500, 10.50)),
    "Value Ground 500 g": (4.95, (3000, 4.70)),
    "Breakfast Roast 500 g": (6.40, (1500, 6.15)),
    "Espresso Beans 500 g": (7.30, (1000, 6.90)),
    "Espresso Beans 1 kg": (13.20, (750, 12.40), (1500, 11.90)),
    "Colombia 250 g": (6.10, (500, 5.60)),
    "Ethiopia 250 g": (7.40, (1000, 6.70)),
    "Organic Blend 500 g": (7.20, (2000, 6.60)),
    "Decaf Ground 250 g": (4.20,),
    "Decaf Beans 500 g": (8.10, (400, 7.50)),
    "Instant 200 g": (4.70, (2500, 4.30)),
}
# Three suppliers' unit costs.
_COSTS = {
    "House Blend 500 g": (5.60, 5.45, _),
    "House Blend 1 kg": (10.70, 10.40, 10.10),
    "Value Ground 500 g": (_, 4.85, 4.60),
    "Breakfast Roast 500 g": (6.15, _, 5.95),
    "Espresso Beans 500 g": (7.00, 7.20, _),
    "Espresso Beans 1 kg": (12.60, _, 12.20),
    "Colombia 250 g": (5.90, _, _),
    "Ethiopia 250 g": (7.10, _, 6.60),
    "Organic Blend 500 g": (_, 7.10, _),
    "Decaf Ground 250 g": (4.10, 3.95, _),
    "Decaf Beans 500 g": (7.80, _, _),
    "Instant 200 g": (_, 4.55, 4.35),
}
_FREIGHT = {NORTH: (250, 2000, 620, 0.55), MERIDIAN: (300, 1500, 540, 0.60), HARBOR: (400, 3000, 2900, 1.40)}
_SHELF_PRICES = {
    "House Blend 500 g": 7.59,
    "House Blend 1 kg": 13.99,
    "Value Ground 500 g": 6.49,
    "Breakfast Roast 500 g": 8.19,
    "Espresso Beans 500 g": 9.79,
    "Organic Blend 500 g": 9.49,
}
_RESPONDENTS, _SURVEYED = 50, 9
_ANALYSES = [
    "Compare",
    "Price uncertainty",
    "Search safety margins",
    "Use safer plan",
    "Negotiation",
    "Time limit",
    "Solver",
]


def _table(name: str, rows: list[dict[str, Any]], every_column: bool = False) -> list[list[Any]]:
    columns = [column.name for column in TABLES[name].columns if not column.for_stock]
    header = [column for column in columns if every_column or any(column in row for row in rows)]
    return [header, *([row.get(column) for column in header] for row in rows)]


def _customers() -> dict[str, list[list[Any]]]:
    return {
        "Segments": [["Segment", "Size"], *map(list, _SEGMENTS.items())],
        "ReservationPrices": [["Product", *_SEGMENTS], *([name, *facts[1:]] for name, facts in _COFFEES.items())],
    }


def _offers() -> list[dict[str, Any]]:
    return [
        {"Product": name, "Supplier": supplier, "Unit cost": cost, "Fixed cost": 120}
        for name, costs in _COSTS.items()
        for supplier, cost in zip(_FREIGHT, costs)
        if cost
    ]


def _products() -> list[dict[str, Any]]:
    return [{"Product": name, "Weight": facts[0]} for name, facts in _COFFEES.items()]


def _suppliers() -> list[dict[str, Any]]:
    header = "Supplier", "Fixed cost", "Truck capacity", "Truck rate", "LTL rate"
    return [dict(zip(header, (name, *terms))) for name, terms in _FREIGHT.items()]


def quantity_discount() -> Template:
    tables = _customers() | {
        "Offers": [["Product", "Unit cost", "Fixed cost"], *([name, terms[0], 120] for name, terms in _TERMS.items())],
        "Discounts": [
            ["Product", "Min quantity", "Unit cost"],
            *([n, *tier] for n, terms in _TERMS.items() for tier in terms[1:]),
        ],
    }
    purpose = "Finds what to carry, at what price, and how much to order, when unit costs fall with quantity."
    return Template("Quantity discounts", purpose, tables, dict.fromkeys(["Overbuy", *_ANALYSES]))


def truckload() -> Template:
    rows = {"Offers": _offers(), "Products": _products(), "Suppliers": _suppliers()}
    tables = _customers() | {name: _table(name, found) for name, found in rows.items()}
    purpose = "Finds what to carry, at what price, and from whom to order, when suppliers charge for freight."
    return Template("Truckload freight", purpose, tables, dict.fromkeys(["Overbuy", "Part-filled trucks", *_ANALYSES]))


def combined() -> Template:
    rival = "Rival's Own Brand 500 g"
    offer_terms = {
        ("House Blend 500 g", MERIDIAN): {"Case pack": 12},
        ("Value Ground 500 g", HARBOR): {"Min order": 3000},
        ("Breakfast Roast 500 g", NORTH): {"Case pack": 12},
        ("Espresso Beans 1 kg", NORTH): {"Discount type": "Incremental", "Case pack": 6},
        ("Ethiopia 250 g", HARBOR): {"Max order": 300},
    }
    product_terms = {
        "House Blend 500 g": {"Max price": 8.99, "Salvage value": 2.5, "Current price": 7.99},
        "Value Ground 500 g": {"Current price": 5.99},
        "Espresso Beans 500 g": {"Current price": 9.99},
        "Ethiopia 250 g": {"Min price": 9.99},
        "Decaf Ground 250 g": {"Carry": "Must", "Current price": 5.99},
        "Instant 200 g": {"Carry": "Never"},
    }
    thresholds = dict.fromkeys(["Min order value", "Free freight from"])
    days = {NORTH: 30, MERIDIAN: 60}
    rows = {
        "Offers": [row | offer_terms.get((row["Product"], row["Supplier"]), {}) for row in _offers()],
        "Products": [
            *(row | product_terms.get(row["Product"], {}) for row in _products()),
            {"Product": rival, "Competitor price": 6.49},
        ],
        "Suppliers": [row | {"Payment days": days.get(row["Supplier"])} | thresholds for row in _suppliers()],
    }
    full = {name: _table(name, found, every_column=True) for name, found in rows.items()}
    tables = _customers()
    tables["Segments"] = [[*row, "Spread" if at == 0 else None] for at, row in enumerate(tables["Segments"])]
    tables["ReservationPrices"].append([rival, 6.70, 6.60, _, _, _])
    tables |= {
        "Offers": full["Offers"],
        "Discounts": [
            ["Product", "Supplier", "Min quantity", "Unit cost"],
            ["House Blend 500 g", MERIDIAN, 2000, 5.15],
            ["House Blend 500 g", MERIDIAN, 4000, 4.35],
            ["House Blend 1 kg", HARBOR, 500, 9.10],
            ["Breakfast Roast 500 g", NORTH, 1500, 5.90],
            ["Espresso Beans 1 kg", NORTH, 500, 11.60],
            ["Colombia 250 g", NORTH, 500, 5.40],
            ["Organic Blend 500 g", MERIDIAN, 2000, 6.40],
        ],
        "Products": full["Products"],
        "Suppliers": full["Suppliers"],
        "Rebates": [
            ["Supplier", "Min spend", "Rebate"],
            [NORTH, 10000, 0.02],
            [NORTH, 30000, 0.04],
            [MERIDIAN, 25000, 0.03],
        ],
        "PriceGaps": _table("PriceGaps", [], every_column=True),
        "Scenarios": [
            [column.name for column in TABLES["Scenarios"].columns],
            ["Demand falls by 15%", "Segments", _, "Size", _, -0.15],
            ["Only one supplier", "Settings", "Max suppliers", "Value", 1, _],
        ],
    }
    tables["Discounts"] = [[*row, "Case cost" if at == 0 else None] for at, row in enumerate(tables["Discounts"])]
    purpose = "Finds what to carry, at what price, and from whom to order, under discounts, freight and your own rules."
    names = [name for name, setting in SETTING_COLUMNS.items() if not setting.for_stock and setting != WEEKS_TO_PLAN]
    settings = dict.fromkeys(names) | {"Price step": 0.1, "Price ending": 0.09, "Cost of capital": 0.08}
    settings["Use safer plan"] = "Yes"
    return Template("Discounts, freight and rules", purpose, tables, settings)


def survey() -> Template:
    """Each respondent is drawn around one of the segments, with tastes of their own."""
    random, total, names = Random(0), sum(_SEGMENTS.values()), list(_COFFEES)[:_SURVEYED]
    answers = []
    for _respondent in range(_RESPONDENTS):
        (segment,) = random.choices(range(len(_SEGMENTS)), list(_SEGMENTS.values()))
        wealth = random.gauss(1, 0.08)
        usual = (_COFFEES[name][1 + segment] for name in names)
        answers.append([price and round(price * wealth * random.gauss(1, 0.07), 1) for price in usual])
    people = [f"Respondent {number}" for number in range(1, _RESPONDENTS + 1)]
    tables = {
        "Segments": [["Segment", "Size"], *([person, total // _RESPONDENTS] for person in people)],
        "ReservationPrices": [["Segment", *names], *([person, *row] for person, row in zip(people, answers))],
        "Offers": [["Product", "Unit cost", "Fixed cost"], *([name, _TERMS[name][0], 120] for name in names)],
        "Discounts": [["Product", "Min quantity", "Unit cost"], *([n, *tier] for n in names for tier in _TERMS[n][1:])],
    }
    purpose = "Finds what to carry, at what price, and how much to order, from what people said that they would pay."
    example = "The respondents are invented. Give each one a row, and as its Size the customers that it stands for."
    settings = {"Spread": "auto", "Price step": 0.1, "Price ending": 0.09}
    others = dict.fromkeys(["VAT", "Overbuy", "Compare", "Time limit", "Solver"])
    return Template("A survey", purpose, tables, settings | others, example)


def discount_scenarios() -> Template:
    """Each published case becomes the cells in which it differs from case 0."""
    cases = json.loads((Path(__file__).parents[2] / "tests/cases/thesis.json").read_text())
    published = {case["name"]: case["tables"] for case in cases}
    base = published["table 1, case 0"]

    def edits(number: int) -> Iterator[list[Any]]:
        for name, rows in base.items():
            for old, new in zip(rows, published[f"table 1, case {number}"][name], strict=True):
                key = next(iter(old.values()))
                yield from (
                    [f"Case {number}", name, key, column, new[column], _]
                    for column in old
                    if new[column] != old[column]
                )

    tables = {name: [list(rows[0]), *(list(row.values()) for row in rows)] for name, rows in base.items() if rows}
    header, unchanged = (
        [column.name for column in TABLES["Scenarios"].columns],
        ["Case 0", "Segments", _, "Size", _, 0],
    )
    tables["Scenarios"] = [header, unchanged, *(edit for number in range(1, 16) for edit in edits(number))]
    purpose = "Shows how the Scenarios sheet works: each what-if is solved, and set beside the base."
    example = "The figures are 16 published cases with two products and two segments. Case 0 is the base itself."
    return Template("Sixteen discount cases", purpose, tables, dict.fromkeys(["Overbuy", "Compare"]), example)


EXAMPLES = {
    "quantity-discount": quantity_discount,
    "truckload": truckload,
    "combined": combined,
    "survey": survey,
    "sales": sales,
    "stock": stock,
    "discount-scenarios": discount_scenarios,
}
