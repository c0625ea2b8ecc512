"""An order that is still to come, as the buyer's own list has it: with its dates, and its cells."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field

from xlopt.problem.settings import Settings
from xlopt.workbook.read.rows import Row
from xlopt.workbook.read.stock.weeks import week_of
from xlopt.workbook.schema import ORDERED_ON


@dataclass(frozen=True)
class OpenOrderLine:
    """So many units of a product are on order. The last three fields say where that was read, if anywhere."""

    product: str
    quantity: float
    due: datetime.date | int | None = None  # a number is a week of the plan, and a blank is week 1
    assume_on_time: bool | None = None
    ordered_on: datetime.date | None = None
    sheet: str = ""
    line: int = 0
    columns: Mapping[str, int] = field(default_factory=dict)  # their positions, by name

    @classmethod
    def of_row(cls, row: Row) -> "OpenOrderLine":
        cells = row.values
        dates = cells.get("Due"), cells.get("Assume on time"), cells.get(ORDERED_ON.name)
        return cls(cells["Product"], cells["Quantity"], *dates, row.sheet, row.line, row.positions)

    def as_row(self) -> Row:
        cells = {
            "Product": self.product,
            "Quantity": self.quantity,
            "Due": self.due,
            "Assume on time": self.assume_on_time,
            ORDERED_ON.name: self.ordered_on,
        }
        filled = {column: value for column, value in cells.items() if value is not None}
        return Row(filled, self.sheet, self.line, dict(self.columns), label=self.product)

    def due_week(self, settings: Settings) -> int:
        """Give the week of the plan in which it is due. That is below 1 if it is overdue."""
        return 1 if self.due is None else week_of(self.due, settings)
