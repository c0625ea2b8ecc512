"""Notes on what an estimate found: what is gone, what is on a deal, and which prices go together."""

from xlopt.demand.customers.folding import stocked
from xlopt.demand.prices_seen import priced_alike
from xlopt.sales.shop.shop_fit import ShopFit
from xlopt.workbook.read.cells.text import listed
from xlopt.workbook.read.findings import Findings, Place

_MOST_FAMILIES = 10  # in one note


def note_what_is_gone(found: ShopFit, name: str, findings: Findings) -> None:
    """Note the stores that have closed and the products that are off the shelf, on the sheet or file of this name."""
    sales = found.sales
    if closed := [store or "(blank)" for store, has in zip(sales.stores, stocked(sales)) if not has.any()]:
        findings.note(Place(name), f"Stores without recent sales are taken to have closed: {listed(closed)}.")
    if gone := [f'"{facts.product}"' for facts in found.facts if not facts.on_sale]:
        message = f"No longer on sale, so left off the shelf: {listed(gone)}."
        findings.note(Place(name), f"{message} To bring one back, set its Carry to Must, or give its Current price.")
    deals = (pair for fit in found.fits for pair in zip(fit.products, fit.seen.on_a_deal_now))
    if dealt := [f'"{product}"' for product, is_dealt in deals if is_dealt]:
        message = f"On a deal in the last period, so the price today is the regular one before it: {listed(dealt)}."
        findings.note(Place(name), f"{message} If the lower price is to stay, type it as Current price.")


def note_failures(found: ShopFit, name: str, findings: Findings) -> None:
    """Warn of each category that could not be fitted."""
    for group, fit in found.categories:
        if fit.failure:
            message = f'The category "{group.name}" could not be fitted, since {fit.failure}.'
            findings.warn(Place(name), f"{message} It is planned from its recent average, at today's prices.")


def suggest_families(found: ShopFit, in_families: set[str], name: str, findings: Findings) -> None:
    """Note the products whose prices have always moved together, unless they are in a Price family."""
    groups = [[fit.products[at] for at in group] for fit in found.fits for group in priced_alike(fit.sales, fit.seen)]
    named = [listed(f'"{product}"' for product in group) for group in groups if not in_families.issuperset(group)]
    if named:
        more = f"; and {len(named) - _MOST_FAMILIES} more groups" * (len(named) > _MOST_FAMILIES)
        message = (
            f"These have always had one price, which the plan may part: {'; '.join(named[:_MOST_FAMILIES])}{more}."
        )
        findings.note(Place(name), f"{message} To keep them together, give them a Price family in Products.")
