"""Checked rows to a problem. A column's value goes to the field of the same name."""

from collections import defaultdict
from typing import Any

import numpy as np

from xlopt.problem.problem import Offer, PriceGap, Problem, Product, Rebate, Supplier, Tier
from xlopt.problem.run_down import RUN_DOWN, run_down
from xlopt.problem.settings import Settings
from xlopt.workbook.read.checks import offer_key
from xlopt.workbook.read.links import labels_in
from xlopt.workbook.read.ranges.prices import PRODUCT
from xlopt.workbook.read.rows import Row, Tables
from xlopt.workbook.read.sizes import scaled_sizes
from xlopt.workbook.read.stock.weeks import open_orders, seasons
from xlopt.workbook.schema import OFFERS, PRICE_GAPS, PRODUCTS, SETTING_COLUMNS, SUPPLIERS, Table


def _terms(table: Table, row: Row | None) -> dict[str, Any]:
    values = row.values if row else {}
    return {column.field: values[column.name] for column in table.columns[table.key :] if column.name in values}


def settings_of(tables: Tables) -> Settings:
    """The settings that these rows give."""
    given = {row.values["Setting"]: row.values["Value"] for row in tables["Settings"] if "Value" in row.values}
    return Settings(**{SETTING_COLUMNS[name].field: value for name, value in given.items()})


def _reservation_prices(rows: list[Row], segments: list[str]) -> np.ndarray:
    """Go by the filled cells, which in a whole shop are few."""
    position = {name: at for at, name in enumerate(segments)}
    prices = np.full((len(segments), len(rows)), np.nan)
    for product, row in enumerate(rows):
        filled = [name for name in row.values if name in position]
        prices[[position[name] for name in filled], product] = [row.values[name] for name in filled]
    return prices


def build_problem(tables: Tables) -> Problem:
    """The problem that these checked rows describe, with its sizes scaled to the span of the plan."""
    segments = [row.values["Segment"] for row in tables["Segments"]]
    products = {row.values[PRODUCT]: at for at, row in enumerate(tables["ReservationPrices"])}
    suppliers = {name: at for at, name in enumerate(labels_in(tables, "Supplier", "Suppliers", "Offers").names)}
    tiers = defaultdict(list)
    rebates = defaultdict(list)
    for row in tables["Discounts"]:
        tiers[offer_key(row)].append(Tier(row.values["Min quantity"], row.values["Unit cost"]))
    for row in tables["Rebates"]:
        rebates[row.values["Supplier"]].append(Rebate(row.values["Min spend"], row.values["Rebate"]))
    product_rows = {row.values["Product"]: row for row in tables["Products"]}
    supplier_rows = {row.values["Supplier"]: row for row in tables["Suppliers"]}
    settings = settings_of(tables)
    spreads = [row.values.get("Spread", settings.spread) for row in tables["Segments"]]

    def product(name: str) -> Product:
        terms = _terms(PRODUCTS, product_rows.get(name))
        terms["stock"] = max(terms.get("stock", 0.0), 0.0)
        return Product(name, has_salvage_value="salvage_value" in terms, **terms)

    def offer(row: Row) -> Offer:
        key = offer_key(row)
        return Offer(products[key[0]], suppliers[key[1]], tiers=tuple(sorted(tiers[key])), **_terms(OFFERS, row))

    def supplier(name: str) -> Supplier:
        return Supplier(name, rebates=tuple(sorted(rebates[name])), **_terms(SUPPLIERS, supplier_rows.get(name)))

    problem = Problem(
        segments=tuple(segments),
        sizes=scaled_sizes(tables, settings),
        products=tuple(map(product, products)),
        reservation_prices=_reservation_prices(tables["ReservationPrices"], segments),
        offers=tuple(map(offer, tables["Offers"])),
        suppliers=tuple(map(supplier, suppliers)),
        settings=settings,
        spreads=np.array(spreads, dtype=float) if spreads and all(isinstance(s, float) for s in spreads) else None,
        price_gaps=tuple(
            PriceGap(products[row.values["Product"]], products[row.values["Compared with"]], **_terms(PRICE_GAPS, row))
            for row in tables["PriceGaps"]
        ),
        on_order=open_orders(tables, products, settings),
        seasons=seasons(tables, products, settings),
    )
    return run_down(problem, {at for at, own in enumerate(problem.products) if own.carry == RUN_DOWN})
