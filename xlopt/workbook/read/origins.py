"""Where each value of a problem came from, for the messages that point a buyer to a cell."""

from typing import NamedTuple

from xlopt.errors import Fault
from xlopt.problem.numbers import Extreme
from xlopt.tables.findings import Place
from xlopt.tables.text import as_text
from xlopt.workbook.read.extremes import extreme_fault
from xlopt.workbook.read.rows import Row, Tables
from xlopt.workbook.schema import OFFERS, PRICE_GAPS, PRODUCTS, SETTING_COLUMNS, SUPPLIERS, Table


class Origin(NamedTuple):
    """One value, as the buyer knows it."""

    place: Place  # its cell, in the workbook or in an export
    name: str  # of its column or its setting
    text: str
    owner: str = ""  # its row's labels, such as "Espresso / Acme"
    is_estimated: bool = False  # whether an estimate from sales filled it in


class Origins:
    """It finds a value by the name of its field in the problem, such as `min_order`."""

    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        self._products = {row.values["Product"]: row for row in tables["Products"]}

    def of_setting(self, field: str) -> Origin:
        """A setting that is blank has no cell."""
        name = next(setting.name for setting in SETTING_COLUMNS.values() if setting.field == field)
        row = next((row for row in self._tables["Settings"] if row.values["Setting"] == name), Row({}))
        return Origin(row.place("Value"), name, as_text(row.values.get("Value")))

    def of_product(self, product: str, field: str) -> Origin:
        return _origin(PRODUCTS, self._products.get(product, Row({})), field)

    def of_supplier(self, supplier: str, field: str) -> Origin:
        row = next(row for row in self._tables["Suppliers"] if row.values["Supplier"] == supplier)
        return _origin(SUPPLIERS, row, field)

    def of_offer(self, position: int, field: str) -> Origin:
        return _origin(OFFERS, self._tables["Offers"][position], field)

    def of_price_gap(self, position: int, field: str) -> Origin:
        return _origin(PRICE_GAPS, self._tables[PRICE_GAPS.name][position], field)

    def where_named(self, product: str) -> Place:
        """Find a product's name in Products, or else in its last offer."""
        offers = (row for row in reversed(self._tables["Offers"]) if row.values["Product"] == product)
        return (self._products.get(product) or next(offers)).place("Product")

    def fault_of(self, extreme: Extreme) -> Fault:
        """Point to a number that is too large to calculate with."""
        return extreme_fault(extreme, self._tables)


def _origin(table: Table, row: Row, field: str) -> Origin:
    name = next(column.name for column in table.columns if column.field == field)
    owner = " / ".join(row.values[column] for column in table.key_names if column in row.positions)
    return Origin(row.place(name), name, as_text(row.values.get(name)), owner, name in row.defaults)
