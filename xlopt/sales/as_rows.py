"""An estimate as the rows that a buyer would otherwise have typed."""

import math

from xlopt.problem.category import FINEST_FOR_CENTS
from xlopt.sales.estimation.estimate import SalesFit
from xlopt.workbook.read.rows import Row, Tables


def fill_in(estimate: SalesFit, tables: Tables) -> None:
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
            rows[name].values |= price_cells(estimate, at, rows[name].values)
    given = {row.values["Setting"] for row in tables["Settings"] if "Value" in row.values}
    if needs_a_step(estimate) and not given & {"Price step", "Price ending"}:
        others = [row for row in tables["Settings"] if row.values["Setting"] != "Price step"]
        tables["Settings"] = [*others, Row({"Setting": "Price step", "Value": 0.01})]


def needs_a_step(estimate: SalesFit) -> bool:
    """With a very small spread and no Price step, a plan's prices are not rounded."""
    return bool(estimate.segments.spreads.min() < FINEST_FOR_CENTS and estimate.seen.lowest.min() >= 0.1)


def price_cells(estimate: SalesFit, at: int, given: dict[str, float]) -> dict[str, float]:
    """The buyer's own cells stand. A price in doubt is held, unless they gave a bound."""
    seen = estimate.seen
    today = given.get("Current price", float(seen.latest[at]))
    is_held = estimate.doubts[at] and not given.keys() & {"Min price", "Max price"}
    lowest, highest = (today, today) if is_held else (float(seen.lowest[at]), float(seen.highest[at]))
    cells = {
        "Min price": given.get("Min price", min(lowest, given.get("Max price", math.inf))),
        "Max price": given.get("Max price", max(highest, given.get("Min price", 0.0))),
    }
    return cells | ({"Current price": today} if seen.on_sale[at] else {})
