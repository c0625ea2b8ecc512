"""A stock export to the units on hand of each product."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from xlopt.exports.catalogue import Catalogue
from xlopt.exports.given import STOCK, GivenFile, StockCount
from xlopt.exports.listing import Listing, names_a_product
from xlopt.exports.matching import MOST_NAMED, Matches, matched, note_strangers
from xlopt.exports.quantities import UnitsReader, counts_something_else
from xlopt.tables.findings import Findings, Place
from xlopt.tables.text import Labels, label_key, listed, word_key
from xlopt.tables.totals import says_total
from xlopt.tables.words import has, is_only, plain_words
from xlopt.workbook.schema import Column

_AS_OF = Column("Date", "date", "")
_FEWEST_TO_TELL = 3  # products, in all of which one location must be the sum of the others to be their total


class _Count(NamedTuple):
    line: int
    location: str
    units: float
    is_called_a_total: bool


def _rank(header: str) -> int:
    """Rank a header as that of the stock, where 0 is none. What is on hand counts before what is still free."""
    if word_key(header) == word_key(STOCK):
        return 5
    if counts_something_else(header) or has(header, "not_on_hand") or is_only(header, "store", "warehouse", "name"):
        return 0
    if has(header, "on_hand"):
        return 4
    if has(header, "available"):
        return 2
    if has(header, "in_store"):
        return 3
    return int(has(header, "quantity") or is_only(header, "case") or word_key(header) == "amount")


def read_stock(
    file: GivenFile, catalogue: Catalogue, stores: Sequence[str], choices: Mapping[str, str], findings: Findings
) -> StockCount:
    """Read each product's stock. `stores` are those of the sales. Raises InputError."""
    listing = Listing(file, _rank, choices, findings)
    columns = listing.chosen(STOCK) or _stock_columns(listing, stores)
    matches = matched(listing, catalogue, findings)
    if not matches.products:
        called = f", which has {listed(matches.strangers.values(), most=3)}" if matches.strangers else ""
        message = f"None of your products is in {listing.name}{called}. Export their names, or the codes of the sales."
        findings.fault(listing.header_place(matches.columns[0]), message)
    counts = _counts(listing, columns, matches, catalogue, findings)
    findings.raise_faults()
    stock = {product: math.fsum(count.units for count in own) for product, own in counts.items()}
    places = {product: listing.place(own[0].line, columns[0], product) for product, own in counts.items()}
    headers = listed(f'"{listing.headers[at]}"' for at in columns)
    found = f"{math.fsum(max(units, 0.0) for units in stock.values()):,.12g} units of {len(stock):,} products"
    findings.note(listing.header_place(columns[0]), f"Stock was taken from {headers}, and adds up to {found}.")
    note_strangers(listing, matches.strangers, matches.columns[0], findings)
    if missing := [f'"{product}"' for product in catalogue.offered if product not in stock]:
        message = f"These are not in {listing.name}, so their Stock is 0: {listed(missing, most=MOST_NAMED)}."
        findings.warn(Place(listing.name), f"{message} If you do hold one, it would be ordered again.")
    return StockCount(dict.fromkeys(catalogue.offered, 0.0) | stock, places, listing.header_place(columns[0]))


def _stock_columns(listing: Listing, stores: Sequence[str]) -> list[int]:
    """Give the one column of the stock, or one for each location."""
    headers = listing.headers
    ranked = [at for at in listing.columns(_rank) if not names_a_product(headers[at]) or _rank(headers[at]) > 1]
    ranked = listing.filled(ranked) or ranked
    top = max((_rank(headers[at]) for at in ranked), default=0)
    best = [at for at in ranked if _rank(headers[at]) == top]
    if not best:
        totals = listing.columns(lambda header: is_only(header, "total"))
        best = listing.columns(Labels(stores).find) or totals[:1]
        if not best:
            listing.refuse_missing(STOCK)
        return best
    in_units = [at for at in best if not has(headers[at], "case")] or best
    plain = [
        at
        for at in in_units
        if is_only(
            f"{headers[at]} qty", "quantity", "on_hand", "in_store", "available", "total", "case", "filler_of_stock"
        )
    ]
    if plain:
        return [max(plain, key=lambda at: has(headers[at], "total"))]
    words = [plain_words(headers[at]).split() for at in in_units]
    are_alike = any(len({own[end] for own in words}) == 1 for end in (0, -1))
    return in_units if are_alike else in_units[:1]


def _counts(
    listing: Listing, columns: list[int], matches: Matches, catalogue: Catalogue, findings: Findings
) -> dict[str, list[_Count]]:
    """Give each product's counts, without those that are totals of the others, or older than the others."""
    reader = UnitsReader(listing, STOCK, catalogue, findings)
    places = listing.columns(lambda header: has(header, "store", "warehouse") and not names_a_product(header))
    places = [at for at in places if at not in columns and not _rank(listing.headers[at])]
    counts: dict[str, list[_Count]] = defaultdict(list)
    product = None
    for line in listing.lines:
        labels = [listing.text(line, at) for at in matches.columns]
        location = " ".join(filter(None, (listing.text(line, at) for at in places)))
        # Under a product's first line, those of its other locations may leave its name out.
        product = matches.products.get(line) or (product if location and not any(labels) else None)
        if product:
            is_total = _is_every_location(location) or any(
                says_total(text) and not catalogue.find(text) for text in labels
            )
            units = [reader.units(line, at, product) for at in columns]
            counts[product].append(_Count(line, label_key(location), math.fsum(filter(None, units)), is_total))
    counts = _latest(listing, counts, findings)
    counts = {product: _without_totals(own) for product, own in counts.items()}
    sums = _locations_that_are_sums(counts)
    return {product: [count for count in own if count.location not in sums] or own for product, own in counts.items()}


def _is_every_location(location: str) -> bool:
    words = location.split()
    return says_total(location) or any(has(word, "total") for word in words[:1] + words[-1:])


def _without_totals(counts: list[_Count]) -> list[_Count]:
    parts = [count for count in counts if not count.is_called_a_total]
    if not parts:
        return [count for count in counts if not _is_every_location(count.location)] or counts[:1]
    located = [count for count in parts if count.location]
    unlocated = math.fsum(count.units for count in parts if not count.location)
    return located if located and math.isclose(unlocated, math.fsum(count.units for count in located)) else parts


def _locations_that_are_sums(counts: Mapping[str, list[_Count]]) -> set[str]:
    """Find a location such as "Company", which for every product holds what two or more others do."""
    is_a_sum = defaultdict(list)
    for own in counts.values():
        total = math.fsum(count.units for count in own)
        for count in own if total else ():
            is_a_sum[count.location].append(len(own) > 2 and math.isclose(2 * count.units, total))
    return {location for location, tests in is_a_sum.items() if all(tests) and len(tests) >= _FEWEST_TO_TELL}


def _latest(listing: Listing, counts: dict[str, list[_Count]], findings: Findings) -> dict[str, list[_Count]]:
    """An export of several days' stock has each location once for each day."""
    at = next(
        iter(listing.columns(lambda header: is_only(header, "date", "snapshot") or is_only(header, "snapshot"))), None
    )
    if at is None or all(len({count.location for count in own}) == len(own) for own in counts.values()):
        return counts
    found = {}
    for product, own in counts.items():
        days = {count.line: str(listing.read(count.line, at, _AS_OF, product).value or "") for count in own}
        latest = {count.location: days[count.line] for count in sorted(own, key=lambda count: days[count.line])}
        found[product] = [count for count in own if days[count.line] == latest[count.location]]
    if found != counts:
        findings.note(listing.header_place(at), "Where a product's stock is given for several days, the last counts.")
    return found
