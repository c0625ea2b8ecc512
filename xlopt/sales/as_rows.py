"""An estimate as the rows that a buyer would otherwise have typed."""

import math

from xlopt.problem.category import FINEST_FOR_CENTS
from xlopt.sales.estimation.estimate import Estimate
from xlopt.workbook.read.rows import Row, Tables


def fill_in(estimate: Estimate, tables: Tables) -> None:
    market = estimate.market
    products = estimate.sales.products
    tables["Segments"] = [
        Row({"Segment": name, "Size": size, "Spread": spread})
        for name, size, spread in zip(market.names, market.sizes.tolist(), market.spreads.tolist())
    ]
    for row, prices in zip(tables["ReservationPrices"], market.reservation_prices.T.tolist()):
        row.values |= {name: price for name, price in zip(market.names, prices) if not math.isnan(price)}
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


def needs_a_step(estimate: Estimate) -> bool:
    """With a very small spread and no Price step, a plan's prices are not rounded."""
    return bool(estimate.market.spreads.min() < FINEST_FOR_CENTS and estimate.seen.lowest.min() >= 0.1)


def price_cells(estimate: Estimate, at: int, given: dict[str, float]) -> dict[str, float]:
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
