"""An export of purchase orders to the lines that are still to come."""

import math
from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from xlopt.exports.catalogue import Catalogue
from xlopt.exports.given import GivenFile
from xlopt.exports.listing import Listing, names_a_product
from xlopt.exports.matching import matched, note_strangers
from xlopt.exports.quantities import UnitsReader, counts_something_else
from xlopt.tables.findings import Findings
from xlopt.tables.source import CellValue
from xlopt.tables.text import listed, word_key
from xlopt.tables.words import has, is_only
from xlopt.workbook.read.ranges.spellings import Rank, match_header
from xlopt.workbook.read.stock.open_order_lines import OpenOrderLine
from xlopt.workbook.schema import ON_ORDER, ORDERED_ON, Column

_QUANTITY, _DUE, _ON_TIME = (ON_ORDER[name] for name in ("Quantity", "Due", "Assume on time"))


class _OrderColumns(NamedTuple):
    quantity: int
    received: list[int]  # and cancelled, both of which come off the quantity
    due: int | None
    on_time: int | None
    ordered_on: int | None
    statuses: list[int]
    number: int | None


def _is_ours(header: str, name: str, least: Rank = Rank.USUAL) -> bool:
    found = match_header(header, ON_ORDER.name)
    return bool(found and found.column.name == name and found.rank >= least)


def _is_received(header: str) -> bool:
    is_done = has(header, "received", "cancelled") and not has(header, "still_open", "partly")
    return is_done and not counts_something_else(header) and not has(header, "by_whom")


def _rank(header: str) -> int:
    """Rank a header as that of the units still to come, where 0 is none."""
    if (
        counts_something_else(header)
        or _is_received(header)
        or has(header, "on_hand", "in_store", "available", "billed")
    ):
        return 0
    is_a_count = has(header, "quantity") or is_only(header, "case")
    is_open = has(header, "still_open") or (has(header, "received") and has(header, "partly"))
    if (is_open and not has(header, "amount")) or (is_a_count and has(header, "due")):
        return 4 - has(header, "case")
    if is_a_count or _is_ours(header, _QUANTITY.name) or is_only(header, "ordered"):
        return 2 - has(header, "case")
    return 0


def _columns(listing: Listing) -> _OrderColumns:
    headers = listing.headers
    # A column of dates may be headed just Ordered or Received.
    numeric = [at for at in headers if not _holds_dates_or_words(listing, at)]
    ranked = [at for at in numeric if _rank(headers[at])]
    quantities = listing.chosen(_QUANTITY.name) or listing.filled(ranked) or ranked
    if not quantities:
        listing.refuse_missing(_QUANTITY.name)
    quantity = max(quantities, key=lambda at: _rank(headers[at]))
    is_gross = _rank(headers[quantity]) <= 2
    received = [at for at in numeric if is_gross and _is_received(headers[at])]
    due = [at for at in headers if at != quantity and _is_due(headers[at])]
    due = listing.chosen(_DUE.name) or listing.filled(sorted(due, key=lambda at: not _is_ours(headers[at], _DUE.name)))
    due = due or listing.columns(lambda header: _is_ours(header, _DUE.name, Rank.DOUBTFUL))
    numbers = listing.columns(
        lambda header: (
            has(header, "order", "purchase_order")
            and not has(header, "date", "status")
            and not _rank(header)
            and not names_a_product(header)
        )
    )
    return _OrderColumns(
        quantity=quantity,
        received=list({has(headers[at], "cancelled"): at for at in reversed(received)}.values()),
        due=next(iter(due), None),
        on_time=next(iter(listing.columns(lambda header: _is_ours(header, _ON_TIME.name, Rank.EXACT))), None),
        ordered_on=next(iter(listing.columns(lambda header: word_key(header) == word_key(ORDERED_ON.name))), None),
        statuses=listing.columns(lambda header: has(header, "status") and not has(header, "billed")),
        number=next(iter(numbers), None),
    )


def _is_due(header: str) -> bool:
    is_other = has(header, "quantity", "price", "amount", "billed", "status", "cost", "address")
    return _is_ours(header, _DUE.name) or (has(header, "due") and not is_other)


def _holds_dates_or_words(listing: Listing, at: int) -> bool:
    texts = [text for line in listing.lines if (text := listing.text(line, at))]
    others = sum(not any(map(str.isdigit, text)) or any(text.count(mark) > 1 for mark in "-/") for text in texts)
    return others > len(texts) / 2


def _why_not_open(status: str) -> str:
    if has(status, "never_sold", "unsent"):
        return "cancelled or never sent"
    return "received or closed" if has(status, "received", "closed") and not has(status, "partly", "still_open") else ""


def read_open_orders(
    file: GivenFile, catalogue: Catalogue, choices: Mapping[str, str], findings: Findings
) -> tuple[OpenOrderLine, ...]:
    """Give the lines that are still to come. Raises InputError."""
    listing = Listing(file, _rank, choices, findings)
    columns = _columns(listing)
    matches = matched(listing, catalogue, findings)
    reader = UnitsReader(listing, _QUANTITY.name, catalogue, findings)
    lines = []
    strangers: dict[int, str] = {}
    left_out = Counter[str]()
    for line, first in _first_lines(listing, columns.number).items():
        product = matches.products.get(line)
        statuses = (listing.text(line, at) or listing.text(first, at) for at in columns.statuses)
        why = next(filter(None, map(_why_not_open, statuses)), "")
        if product is None:
            strangers |= {line: matches.strangers[line]} if line in matches.strangers and not why else {}
            continue
        ordered, *received = (reader.units(line, at, product) or 0.0 for at in (columns.quantity, *columns.received))
        units = ordered - math.fsum(received)
        if why or units <= 0:
            left_out[why or "with nothing left to come"] += 1
        else:
            lines.append(_open_line(listing, columns, line, first, product, units, matches.columns[0]))
    findings.raise_faults()
    _note_how_read(listing, columns, lines, left_out, findings)
    note_strangers(listing, strangers, matches.columns[0], findings)
    return tuple(lines)


def _first_lines(listing: Listing, number: int | None) -> dict[int, int]:
    """Give each line the first of its order, which may be the only one with the order's date and status."""
    found = {}
    firsts: dict[str, int] = {}
    order = ""
    for line in listing.lines:
        order = listing.text(line, number) or order
        found[line] = firsts.setdefault(order, line) if order else line
    return found


def _open_line(
    listing: Listing, columns: _OrderColumns, line: int, first: int, product: str, units: float, product_at: int
) -> OpenOrderLine:
    """A cell that is blank in this line is taken from the `first` of its order."""
    positions = {"Product": product_at, _QUANTITY.name: columns.quantity}

    def read(column: Column, at: int | None) -> CellValue:
        if at is None:
            return None
        positions[column.name] = at
        return listing.read(line if listing.text(line, at) else first, at, column, product).value

    return OpenOrderLine(
        product=product,
        quantity=units,
        due=read(_DUE, columns.due),
        assume_on_time=read(_ON_TIME, columns.on_time),
        ordered_on=read(ORDERED_ON, columns.ordered_on),
        sheet=listing.name,
        line=line,
        columns=positions,
    )


def _note_how_read(
    listing: Listing, columns: _OrderColumns, lines: list[OpenOrderLine], left_out: Counter[str], findings: Findings
) -> None:
    headers = listing.headers
    less = "".join(f' less "{headers[at]}"' for at in columns.received)
    due = f'due as in "{headers[columns.due]}"' if columns.due else "all due in week 1, since no column says when"
    units = math.fsum(line.quantity for line in lines)
    message = f'Open orders were taken from "{headers[columns.quantity]}"{less}: {units:,.12g} units, {due}.'
    others = listed(f"{count:,} {why}" for why, count in left_out.items())
    findings.note(listing.header_place(columns.quantity), f"{message} Lines left out: {others}." if others else message)
