"""The SalesHistory of a workbook that is planned from it."""

from collections.abc import Callable

from xlopt.sales.as_rows import fill_in
from xlopt.sales.estimation.estimate import SalesFit
from xlopt.sales.read.raw import from_grid
from xlopt.sales.read.reading import estimated, read_sales
from xlopt.workbook.read.cells.text import Labels
from xlopt.workbook.read.findings import Findings
from xlopt.workbook.read.ranges.prices import PRODUCT
from xlopt.workbook.read.rows import Row, Tables
from xlopt.workbook.source import Area, Source


class History:
    def __init__(self, source: Source, area: Area, findings: Findings) -> None:
        """Raises InputError."""
        self._sheet = area.sheet
        self._sales = read_sales(from_grid(source.grid(area.sheet), area), findings)
        self.products = self._sales.products

    def product_rows(self, tables: Tables, findings: Findings) -> list[Row]:
        """ReservationPrices without its prices, so that the other ranges can be linked before the long work."""
        sold = Labels(self.products)
        unsold = dict[str, Row]()
        for row in (row for table in ("Offers", "Products") for row in tables.get(table, [])):
            name = row.values.get("Product")
            if name and not sold.find(name) and not Labels(unsold).find(name):
                unsold[name] = Row({PRODUCT: name}, edited={PRODUCT: row.place("Product")})
                message = f'"{name}" has no sales in the history, so it is left out of the plan.'
                findings.note(row.place("Product"), message + sold.suggest(name))
        return [*(Row({PRODUCT: name}) for name in self.products), *unsold.values()]

    def estimate_into(
        self, tables: Tables, periods: float, findings: Findings, tell: Callable[[str], None]
    ) -> SalesFit:
        """Changes the tables in place. Raises InputError for the problems so far, since the work is long."""
        findings.raise_problems()
        for row in tables["Settings"]:
            if row.values["Setting"] == "Spread" and row.values.pop("Value", None):
                findings.note(row.place("Value"), "Spread is not used, since the spreads are estimated from the sales.")
        found = estimated(self._sheet, self._sales, periods, findings, tell)
        fill_in(found, tables)
        return found
