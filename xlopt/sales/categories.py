"""A history's products, by the category that the shop gave each."""

from collections import defaultdict
from collections.abc import Mapping

from xlopt.demand.history import Sales
from xlopt.demand.shop_fit import Group
from xlopt.tables.findings import Findings, Place
from xlopt.tables.text import Labels, listed

MAX_CATEGORIES = 1000


def grouped(sales: Sales, given: Mapping[str, str], place: Place, findings: Findings) -> list[Group]:
    """Group the products by category. The buyer's own, which are `given` by product, overrule the history's."""
    found = {**(sales.export.categories if sales.export else {}), **given}
    labels = Labels([*given.values(), *found.values()])
    members = defaultdict(list)
    for at, product in enumerate(sales.products):
        members[labels.exactly(found.get(product, "")) or ""].append(at)
    if "" in members and len(members) > 1:
        names = listed(f'"{sales.products[at]}"' for at in members[""])
        findings.note(place, f"These have no Category, so no other product is taken to replace them: {names}.")
    if len(members) > MAX_CATEGORIES:
        message = f"There are {len(members):,} categories, and the limit is {MAX_CATEGORIES:,}. Use broader ones."
        findings.fault(place, message)
    return [Group(name, members[name]) for name in sorted(members, key=str.casefold)]
