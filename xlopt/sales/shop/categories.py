"""Which products are estimated together, and their part of the history."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlopt.demand.history import Sales
from xlopt.workbook.read.cells.text import Labels, listed
from xlopt.workbook.read.findings import Findings, Place

NO_CATEGORY = "No category"
MAX_CATEGORIES = 1000
_LIKELY_SEVERAL = 40  # products. More are seldom all alternatives to each other.
_MOST_TOGETHER = 150  # products in one fit, whose search grows with their square
_IN_A_PART = 50  # products, where more have to be split up


class Group(NamedTuple):
    """These products of a history are estimated together. They are a whole category, unless that is too large."""

    name: str
    category: str  # blank where the history has none
    products: list[int]
    is_whole: bool = True


def grouped(sales: Sales, given: Mapping[str, str], place: Place, findings: Findings) -> list[Group]:
    """Group the products by category. The buyer's own, which are `given` by product, overrule the history's."""
    found = {**(sales.export.categories if sales.export else {}), **given}
    labels = Labels([*given.values(), *found.values()])
    members = defaultdict(list)
    for at, product in enumerate(sales.products):
        members[labels.exactly(found.get(product, "")) or ""].append(at)
    if set(members) == {""}:
        return _without_categories(members[""], place, findings)
    if blank := members.pop("", None):
        members[labels.exactly(NO_CATEGORY) or NO_CATEGORY] += blank
        names = listed(f'"{sales.products[at]}"' for at in blank)
        findings.note(place, f"These have no Category, so they are estimated as one of their own: {names}.")
    if len(members) > MAX_CATEGORIES:
        message = f"There are {len(members):,} categories, and the limit is {MAX_CATEGORIES:,}. Use broader ones."
        findings.problem(place, message)
    if large := [f'"{name}"' for name, products in members.items() if len(products) > _MOST_TOGETHER]:
        message = (
            f"With over {_MOST_TOGETHER} products, these are estimated in parts, in order of name: {listed(large)}."
        )
        findings.note(place, f"{message} For better prices, give their products a narrower Category in Products.")
    return [group for name in sorted(members, key=str.casefold) for group in _parts(name, sorted(members[name]))]


def _without_categories(products: list[int], place: Place, findings: Findings) -> list[Group]:
    parts = _parts("Group", products)
    if len(products) > _LIKELY_SEVERAL:
        taken = f"{len(parts)} groups, in order of name" if parts[1:] else "one category, with one season"
        message = f"The sales have no Category, so their {len(products):,} products are estimated as {taken}."
        findings.note(place, f"{message} For better prices, export it too, or fill in Category in Products.")
    return [Group(part.name, part.name, part.products) for part in parts] if parts[1:] else [Group("", "", products)]


def _parts(category: str, products: list[int]) -> list[Group]:
    if len(products) <= _MOST_TOGETHER:
        return [Group(category, category, products)]
    parts = np.array_split(products, math.ceil(len(products) / _IN_A_PART))
    return [Group(f"{category} {at}", category, part.tolist(), False) for at, part in enumerate(parts, start=1)]


def sales_of(sales: Sales, groups: list[Group]) -> list[Sales]:
    """Give each group's rows. Its periods start with its first, and end with the shop's, so that what is gone shows."""
    if len(groups) == 1:
        return [replace(sales, export=None)]
    group_of = np.zeros(len(sales.products), dtype=int)
    for at, group in enumerate(groups):
        group_of[group.products] = at
    order = np.argsort(group_of[sales.product], kind="stable")
    ends = np.cumsum(np.bincount(group_of[sales.product], minlength=len(groups)))
    return [_renumbered(sales.rows(rows), group) for group, rows in zip(groups, np.split(order, ends[:-1]))]


def _renumbered(rows: Sales, group: Group) -> Sales:
    first = int(rows.period.min())
    stores, store = np.unique(rows.store, return_inverse=True)
    return replace(
        rows,
        periods=rows.periods._replace(labels=rows.periods.labels[first:], dates=rows.periods.dates[first:]),
        stores=[rows.stores[at] for at in stores],
        products=[rows.products[at] for at in group.products],
        period=rows.period - first,
        store=store,
        product=np.searchsorted(group.products, rows.product),
        export=None,
    )
