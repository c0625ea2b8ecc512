"""What is known of an upload before its files are read."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from xlopt.demand.ahead import Ahead


class Upload(NamedTuple):
    """An upload is a workbook to solve, perhaps with other files, or else a sales history to estimate."""

    name: str
    is_sales: bool
    ahead: Ahead  # to plan for. Of this, a workbook takes only the weeks.
    columns: Mapping[str, str]  # of its exports, as the buyer chose them
    others: Mapping[str, str]  # the names of the other files, by the range that each is for

    @property
    def result_name(self) -> str:
        """The name under which the result is downloaded."""
        path = Path(self.name)
        solved = "-solved.xlsm" if path.suffix.lower() == ".xlsm" else "-solved.xlsx"
        return path.stem + ("-plan.xlsx" if self.is_sales else solved)

    @property
    def orders_name(self) -> str:
        """The name under which the orders are downloaded."""
        return f"{Path(self.name).stem}-orders.zip"
