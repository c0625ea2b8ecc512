"""An estimate as the rows that a buyer would otherwise have typed."""

import math

from xlopt.problem.category import FINEST_FOR_CENTS
from xlopt.sales.estimation.estimate import SalesFit
from xlopt.sales.estimation.prices_seen import CHEAPEST_IN_CENTS
from xlopt.workbook.read.findings import Findings
from xlopt.workbook.read.rows import Row, Tables
from xlopt.workbook.read.sizes import SIZES_COVER, set_setting
from xlopt.workbook.read.stock.scope import Scope
from xlopt.workbook.schema import TABLES, TRUCK_VOLUME
from xlopt.workbook.source import CellValue

CENT = 0.01  # the Price step of an estimate that needs one
_PRICES = ("Current price", "Min price", "Max price")
_ESTIMATED_SETTINGS = {"Spread": "spreads", SIZES_COVER: "sizes"}


def note_unused_settings(tables: Tables, findings: Findings) -> None:
    """Clear the settings that an estimate takes the place of, with a note on each that was filled in."""
    for row in tables["Settings"]:
        name = row.values["Setting"]
        if name in _ESTIMATED_SETTINGS and row.values.pop("Value", None):
            message = f"{name} is not used, since the {_ESTIMATED_SETTINGS[name]} are estimated from the sales."
            findings.note(row.place("Value"), message)


def fill_in(estimate: SalesFit, tables: Tables) -> None:
    """Put the estimated segments, prices and span into a workbook's rows, in place."""
    segments = estimate.segments
    products = estimate.sales.products
    tables["Segments"] = [
        Row({"Segment": name, "Size": size, "Spread": spread})
        for name, size, spread in zip(segments.names, segments.sizes.tolist(), segments.spreads.tolist())
    ]
    for row, prices in zip(tables["ReservationPrices"], segments.reservation_prices.T.tolist()):
        row.values |= {name: price for name, price in zip(segments.names, prices) if not math.isnan(price)}
    rows = {row.values["Product"]: row for row in tables["Products"]}
    for at, name in enumerate(products):
        if name not in rows:
            rows[name] = Row({"Product": name})
            tables["Products"].append(rows[name])
        if "Competitor price" not in rows[name].values:
            rows[name].values |= _price_cells(estimate, at, rows[name].values)
    given = {row.values["Setting"] for row in tables["Settings"] if "Value" in row.values}
    if needs_a_step(estimate) and not given & {"Price step", "Price ending"}:
        set_setting(tables, "Price step", CENT)
    set_setting(tables, SIZES_COVER, estimate.span)


def estimated_tables(estimate: SalesFit) -> dict[str, list[list[CellValue]]]:
    """The ranges of a workbook that holds this estimate. Each is a list of rows, the header first."""
    segments = estimate.segments
    products = estimate.sales.products
    rows = zip(segments.names, segments.sizes.astype(int).tolist(), segments.spreads.tolist())
    prices = ([None if math.isnan(price) else price for price in row] for row in segments.reservation_prices.T.tolist())
    cells = [_price_cells(estimate, at, {}) for at in range(len(products))]
    return {
        "Offers": [
            ["Product", "Supplier", "Unit cost", "Min order", "Case pack"],
            *([name, *[None] * 4] for name in products),
        ],
        "Products": [
            ["Product", *_PRICES, "Carry", "Weight"],
            *([name, *map(own.get, _PRICES), None, None] for name, own in zip(products, cells)),
        ],
        **{name: [_plain_header(name)] for name in ("Discounts", "Suppliers", "Rebates")},
        "Segments": [["Segment", "Size", "Spread"], *map(list, rows)],
        "ReservationPrices": [["Product", *segments.names], *([name, *row] for name, row in zip(products, prices))],
    }


def _plain_header(table: str) -> list[CellValue]:
    """A range's header without the columns on stock and volume, which Products would need too."""
    return [column.name for column in Scope().narrowed(TABLES[table]).columns if column is not TRUCK_VOLUME]


def needs_a_step(estimate: SalesFit) -> bool:
    """Whether the estimate needs a Price step: with a very small spread and none, a plan's prices are not rounded."""
    return bool(estimate.segments.spreads.min() < FINEST_FOR_CENTS and estimate.seen.lowest.min() >= CHEAPEST_IN_CENTS)


def _price_cells(estimate: SalesFit, at: int, given: dict[str, float]) -> dict[str, float]:
    """A product's price cells. The buyer's own stand, and a price in doubt is held unless they gave a bound."""
    seen = estimate.seen
    today = given.get("Current price", float(seen.latest[at]))
    is_held = estimate.doubts[at] and not given.keys() & {"Min price", "Max price"}
    lowest, highest = (today, today) if is_held else (float(seen.lowest[at]), float(seen.highest[at]))
    cells = {
        "Min price": given.get("Min price", min(lowest, given.get("Max price", math.inf))),
        "Max price": given.get("Max price", max(highest, given.get("Min price", 0.0))),
    }
    return cells | ({"Current price": today} if seen.on_sale[at] else {})
