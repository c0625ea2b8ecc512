"""A run's sales history: where it is read from, and its products' categories."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from xlopt.demand.facts import ProductFacts
from xlopt.exports.given import GivenFile
from xlopt.inputs.given import Inputs
from xlopt.sales.kept_fit import kept_fit
from xlopt.sales.read.locating import has_own_prices, history_to_read, note_unread_history
from xlopt.sales.record import Record, clear_defaults, read_record, under_new_names
from xlopt.tables.findings import Findings, Place
from xlopt.tables.source import Source
from xlopt.tables.text import Labels
from xlopt.workbook.read.rows import Row, Tables
from xlopt.workbook.schema import PRICES, SALES

if TYPE_CHECKING:
    from xlopt.demand.history import Sales
    from xlopt.demand.shop_fit import Group


@dataclass(frozen=True)
class History:
    """A sales history, the sheet or file that it is from, and the record of an estimate that it `replaces`."""

    name: str
    sales: "Sales"
    replaces: Record | None = None


def read_history(source: Source, inputs: Inputs, findings: Findings, tell: Callable[[str], None]) -> History | None:
    """Read the history that the customers are to be estimated from, if there is one. Raises InputError."""
    file = inputs.file(SALES.name)
    if inputs.file(PRICES.name):
        if file:
            note_unread_history(file.name, findings)
        return None
    if file:
        return _from_a_file(source, file, inputs, findings, tell)
    area = history_to_read(source, findings)
    if area is None:
        return None
    from xlopt.sales.read.grids import from_grid  # these load pandas
    from xlopt.sales.read.reading import read_sales

    columns = inputs.sales_columns
    return History(area.sheet, read_sales(from_grid(source.grid(area.sheet), area, columns), findings, columns))


def _from_a_file(
    source: Source, file: GivenFile, inputs: Inputs, findings: Findings, tell: Callable[[str], None]
) -> History | None:
    record = read_record(source)
    if record is None and kept_fit(source):
        message = (
            "This workbook has no record of what its estimate filled in, so the prices in Products count as yours."
        )
        findings.note(
            Place(), f"{message} Clear Current price, Min price and Max price to take them from the new sales."
        )
    elif record is None and has_own_prices(source):
        note_unread_history(file.name, findings)
        return None
    from xlopt.sales.read.files import raw_of_file  # these load pandas
    from xlopt.sales.read.grids import from_frame
    from xlopt.sales.read.reading import read_sales

    tell("Reading the sales")
    columns = inputs.sales_columns
    raw = raw_of_file(Path(file.name), file.data, findings, columns) if file.frame is None else from_frame(file.frame)
    sales = read_sales(raw, findings, columns)
    return History(raw.name, sales, record and under_new_names(record, sales.other_names))


def sort_into_categories(history: History, tables: Tables, findings: Findings) -> "list[Group]":
    """Group the products, and give each its Category in Products, in place, so that Seasons can name it."""
    from xlopt.sales.categories import grouped

    if "Products" not in tables:  # it cannot be read, which is reported
        return []
    sold = Labels(history.sales.products)
    given = {}
    if record := history.replaces:
        clear_defaults(record, tables)
        if history.sales.export and not history.sales.export.categories:
            given = {facts.product: facts.category for facts in record.facts if _is_the_shops(facts)}
    rows = {name: row for row in tables["Products"] if (name := sold.find(row.values.get("Product", "")))}
    given |= {name: row.values["Category"] for name, row in rows.items() if "Category" in row.values}
    groups = grouped(history.sales, given, Place(history.name), findings)
    for group in (group for group in groups if group.category):
        for name in (history.sales.products[at] for at in group.products):
            if name not in rows:
                tables["Products"].append(Row({"Product": name}).with_defaults({"Category": group.category}))
            elif "Category" not in rows[name].values:
                rows[name].values["Category"] = group.category
                rows[name].defaults |= {"Category"}
    return groups


def _is_the_shops(facts: ProductFacts) -> bool:
    """MIGRATION: earlier estimates made categories up where the shop gave none."""
    is_made_up = not facts.has_own_forecast and re.fullmatch(r"Group \d+|No category", facts.category)
    return bool(facts.category) and not is_made_up
