"""All that was read of a shop. Nothing changes it, so one reading can be planned from many times."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from xlopt.exports.given import MadeFrom, StockCount
from xlopt.inputs.history import History
from xlopt.sales.kept_fit import KeptFit
from xlopt.sales.record import Record
from xlopt.tables.findings import Findings
from xlopt.workbook.read.rows import Tables
from xlopt.workbook.read.stock.open_order_lines import OpenOrderLine

if TYPE_CHECKING:
    from xlopt.demand.history import Sales
    from xlopt.demand.shop_fit import Group


class WorkbookRows:
    """The typed and linked rows of a workbook's ranges, and what reading them turned up. Both are given as copies."""

    def __init__(self, tables: Tables, findings: Findings) -> None:
        self._tables = tables
        self._findings = findings

    def rows(self) -> Tables:
        return {name: [row.copy() for row in rows] for name, rows in self._tables.items()}

    def findings(self) -> Findings:
        return self._findings.copy()


@dataclass(frozen=True)
class Shop:
    """A workbook with its exports. Stock and open orders that are None are the workbook's own."""

    workbook: WorkbookRows
    history: History | None  # unless the workbook holds its customers
    categories: "tuple[Group, ...]"  # the history's products, by category
    stock: StockCount | None
    open_orders: tuple[OpenOrderLine, ...] | None
    kept_record: Record | None  # these two are what `xlopt estimate` left in a workbook that is planned as it stands
    kept_fit: KeptFit | None
    made_from: tuple[MadeFrom, ...]

    def with_sales(self, sales: "Sales") -> "Shop":
        """Give the same shop with other sales of the same products, such as `sales.before(period)`."""
        assert self.history is not None and sales.products == self.history.sales.products
        return replace(self, history=replace(self.history, sales=sales))

    def with_stock(self, units: Mapping[str, float], open_orders: Iterable[OpenOrderLine]) -> "Shop":
        """Give the same shop with this stock, by product, and these open orders. Any other product has none."""
        return replace(self, stock=StockCount(units), open_orders=tuple(open_orders))
