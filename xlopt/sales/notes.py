"""Notes on what an estimate found: what is out of stock or gone, what is on a deal, and what could not be fitted."""

import numpy as np

from xlopt.demand.shop_fit import ShopFit
from xlopt.demand.stores import open_now
from xlopt.tables.findings import Findings, Place
from xlopt.tables.text import listed

_MOST_NAMED = 50  # products in a note that the buyer has to act on


def note_what_was_found(shop: ShopFit, name: str, findings: Findings) -> None:
    """Put the notes on the sheet or file of this name."""
    place = Place(name)
    for category, failure in shop.failures.items():
        message = f'The customers of "{category or name}" could not be fitted, since {failure}.'
        findings.warn(place, f"{message} Each product is planned from its own recent average, at today's price.")
    for message in (*_on_stock_outs(shop), *_on_what_is_gone(shop), *_on_deals(shop)):
        findings.note(place, message)


def _named(shop: ShopFit, which: np.ndarray, most: int = 8) -> str:
    """Name these products, the best sellers first."""
    units = shop.forecast.units_sold.sum(axis=0)
    best_first = sorted(np.flatnonzero(which), key=lambda at: -units[at])
    return listed((f'"{shop.products[at]}"' for at in best_first), most=most)


def _on_stock_outs(shop: ShopFit) -> list[str]:
    shelves = shop.forecast.shelves
    if "In stock" in shop.export.columns or not (is_out := shelves.in_stock == 0).any():
        return []
    by_period = shelves.by_period_and_product(is_out) > 0
    periods = by_period.sum(axis=0)
    names = listed(
        f'"{shop.products[at]}" ({periods[at]})' for at in np.argsort(-periods, kind="stable") if periods[at]
    )
    message = f"Steady sellers sold nothing in these many {shelves.periods.unit}s: {names}."
    found = [f"{message} They were taken to be out of stock, and those were left out of the forecast."]
    if by_period[-1].any():
        message = f"Taken to be out of stock now, and so ordered again: {_named(shop, by_period[-1], _MOST_NAMED)}."
        found.append(f"{message} If one is discontinued, set its Carry to Run down.")
    return found


def _on_what_is_gone(shop: ShopFit) -> list[str]:
    found = []
    if closed := [store or "(blank)" for store, is_open in zip(shop.sales.stores, open_now(shop.sales)) if not is_open]:
        found.append(f"Stores without recent sales are taken to have closed: {listed(closed)}.")
    if (has_stopped := shop.forecast.has_stopped).any():
        message = f"These have stopped selling, so they are run down and not ordered: {_named(shop, has_stopped)}."
        found.append(f"{message} To bring one back, as it sold before, set its Carry to Must.")
    return found


def _on_deals(shop: ShopFit) -> list[str]:
    is_dealt = shop.forecast.prices.is_on_a_deal[-1]
    if not is_dealt.any():
        return []
    message = (
        f"On a deal in the last period, so the price today is the one before that discount: {_named(shop, is_dealt)}."
    )
    return [f"{message} If the lower price is to stay, type it as Current price."]
