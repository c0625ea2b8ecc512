"""The files of --orders, as bytes. A supplier's own hold nothing but that supplier's order."""

import datetime
import itertools
import re
import unicodedata
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from xlopt.analysis.outcome import Decision
from xlopt.problem.problem import Problem
from xlopt.report.sheets.purchase_orders import order_lines, purchase_order
from xlopt.report.sheets.summary import money_format
from xlopt.report.stock.to_place import Placing, to_order_now
from xlopt.report.to_send.csv_text import CsvValue, as_csv
from xlopt.report.to_send.price_changes import price_changes
from xlopt.report.words import counted
from xlopt.tables.text import listed
from xlopt.workbook.file.render import render
from xlopt.workbook.read.stock.open_order_lines import OpenOrderLine
from xlopt.workbook.schema import ON_ORDER, ORDERED_ON

PRICE_CHANGES = "price-changes.csv"
STILL_OPEN = "on-order.csv"
_LONGEST = 50  # characters of a supplier's name. With its ending, that fits a file system in any script.
_ORDER_HEADER = (
    *("Supplier", "Order date", "Delivery date", "Product", "Supplier code"),
    *("Quantity", "Cases", "Units a case", "Unit cost", "Case cost", "Amount", "Currency"),
)


class SupplierFiles(NamedTuple):
    """One purchase order in both formats, and the name that it would like, without an ending."""

    stem: str
    xlsx: bytes
    csv: bytes


@dataclass(frozen=True)
class OrderFiles:
    """The orders to place now, and the buyer's own `lists` by their names."""

    orders: list[SupplierFiles]
    lists: dict[str, bytes]
    last_due: datetime.date | None  # of all that is then on order

    def in_words(self, kind: str = "order") -> str:
        """Say what the files are."""
        orders = f"{counted(len(self.orders), kind)} to send, as .xlsx and .csv" if self.orders else ""
        return f"{orders or f'no {kind} to send'}, and for you {listed(self.lists)}"

    def named(self, taken: Collection[str] = ()) -> dict[str, bytes]:
        """Give each file a name that is not `taken`, nor another's on a disk that ignores case."""
        used = set(map(_name_key, [*taken, *self.lists]))
        found: dict[str, bytes] = {}
        for order in self.orders:
            stems = itertools.chain([order.stem], (f"{order.stem} ({count})" for count in itertools.count(2)))
            stem = next(stem for stem in stems if not used & {_name_key(f"{stem}.xlsx"), _name_key(f"{stem}.csv")})
            own = {f"{stem}.xlsx": order.xlsx, f"{stem}.csv": order.csv}
            used |= set(map(_name_key, own))
            found |= own
        return found | self.lists


def _name_key(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold()


def order_files(decision: Decision, on_order: Sequence[OpenOrderLine]) -> OrderFiles:
    """Write the orders to place now, the price changes and, with stock, all that is then on order."""
    problem = decision.problem.with_settings(purchase_orders=True)  # so that they are in whole units
    # As if it had been planned so, since how a line was rounded is not for the supplier.
    placings = [Placing(sent, sent) for _, sent in to_order_now(problem, decision.statement)]
    orders = [_for_supplier(problem, placing, money_format(decision)) for placing in placings]
    start = problem.settings.plan_starts
    changes = (
        [*(record[key] for key in ("code", "product", "category", "today", "price")), start]
        for record in price_changes(decision)
    )
    lists = {PRICE_CHANGES: as_csv(("Code", "Product", "Category", "Price today", "New price", "From"), changes)}
    still_open = list(_still_open(problem, on_order, placings)) if problem.settings.weeks else []
    if problem.settings.weeks:
        header = *(column.name for column in ON_ORDER.columns), ORDERED_ON.name
        rows: list[list[CsvValue]] = [[row.product, row.quantity, row.due, "Yes", row.ordered_on] for row in still_open]
        lists[STILL_OPEN] = _csv_with_codes(problem, header, rows)
    return OrderFiles(
        orders, lists, max((row.due for row in still_open if isinstance(row.due, datetime.date)), default=None)
    )


def _for_supplier(problem: Problem, placing: Placing, amounts: str) -> SupplierFiles:
    settings = problem.settings
    delivery = placing.sent
    supplier = problem.suppliers[delivery.supplier]
    dates = (settings.date_of(week) if settings.weeks else None for week in (delivery.order_week, delivery.week))
    ordered, due = dates
    currency = supplier.currency if supplier.convert_at else None
    keys = ("product", "code", "quantity", "cases", "pack", "unit_cost", "case_cost", "cost")
    rows: list[list[CsvValue]] = [
        [supplier.name, ordered, due, *(line[key] for key in keys), currency] for line in order_lines(problem, placing)
    ]
    sheet = replace(purchase_order(problem, placing, amounts), name="Purchase order")
    csv = _csv_with_codes(problem, _ORDER_HEADER, rows)
    return SupplierFiles(f"{_plain(supplier.name)} {ordered or 'order'}", render([sheet]), csv)


def _csv_with_codes(problem: Problem, header: tuple[str, ...], rows: list[list[CsvValue]]) -> bytes:
    """Where the shop has codes they come last, so that a program which reads the other columns by place still can."""
    if not problem.codes:
        return as_csv(header, rows)
    product = header.index("Product")
    return as_csv((*header, "Code"), ([*row, problem.codes.get(str(row[product]))] for row in rows))


def _plain(name: str) -> str:
    """Keep a name's letters and digits. Without dots and slashes it can name no other folder, and no device."""
    marks = (
        mark if unicodedata.category(mark)[0] in "LMN" or mark in "&+-_" else " "
        for mark in unicodedata.normalize("NFC", name)
    )
    return re.sub(r"^[-+ ]+", "", " ".join("".join(marks).split()))[:_LONGEST].strip() or "Supplier"


class _Open(NamedTuple):
    product: str
    quantity: float
    due: datetime.date | int
    ordered_on: datetime.date | None


def _still_open(problem: Problem, on_order: Sequence[OpenOrderLine], placings: list[Placing]) -> Iterator[_Open]:
    """Without dates, weeks are counted as the next run will count them, and those before its first are left out."""
    settings = problem.settings

    def when(week: int) -> datetime.date | int:
        return settings.date_of(week) or week - int(settings.order_every)

    found = []
    for open_line in on_order:
        week = open_line.due_week(settings)
        if week >= 1 or not open_line.assume_on_time:
            due = open_line.due if week >= 1 and isinstance(open_line.due, datetime.date) else when(max(week, 1))
            found.append(_Open(open_line.product, open_line.quantity, due, open_line.ordered_on))
    for delivery in (placing.sent for placing in placings):
        for line in delivery.lines:
            product = problem.products[problem.offers[line.offer].product]
            found.append(_Open(product.name, line.quantity, when(delivery.week), settings.plan_starts))
    return (row for row in found if isinstance(row.due, datetime.date) or row.due >= 1)
