"""What a run takes besides its workbook: other files in place of ranges, and how to read and fit them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from xlopt.exports.given import STOCK, GivenFile, MadeFrom
from xlopt.tables.findings import Findings
from xlopt.tables.source import Area, Grid
from xlopt.tables.text import find_word
from xlopt.workbook.read.ranges.every_range import GivenRanges
from xlopt.workbook.read.ranges.locate import GivenRange, Located
from xlopt.workbook.schema import ON_ORDER, SALES

if TYPE_CHECKING:
    from xlopt.demand.customers.estimate import Fitter

_EXPORT_COLUMNS = (STOCK, "Quantity", "Due")  # the ones that --column names in stock and open orders
_WITH_OWN_READERS = (SALES.name, STOCK, ON_ORDER.name)


@dataclass(frozen=True)
class Inputs:
    """`columns` say which header of an export is which of ours. Without a `fitter`, categories are fitted in turn."""

    files: tuple[GivenFile, ...] = ()
    columns: Mapping[str, str] = field(default_factory=dict)
    fitter: "Fitter | None" = None

    def file(self, name: str) -> GivenFile | None:
        """Give the file for this range, if there is one."""
        return next((file for file in self.files if file.range == name), None)

    @property
    def sales_columns(self) -> dict[str, str]:
        return {ours: theirs for ours, theirs in self.columns.items() if not find_word(ours, _EXPORT_COLUMNS)}

    @property
    def export_columns(self) -> dict[str, str]:
        return {name: theirs for ours, theirs in self.columns.items() if (name := find_word(ours, _EXPORT_COLUMNS))}

    def ranges(self, findings: Findings) -> GivenRanges:
        """Read the files of the ordinary ranges. OnOrder is empty, until its own reader fills it."""
        if not self.files:
            return {}
        from xlopt.exports.cells import given_range

        found = {file.range: given_range(file, findings) for file in self.files if file.range not in _WITH_OWN_READERS}
        if self.file(ON_ORDER.name):
            found[ON_ORDER.name] = GivenRange(Grid(""), Located(Area("", 1, 1, 1, 1)))
        return found

    def made_from(self, has_read_sales: bool) -> tuple[MadeFrom, ...]:
        """List the files that were read."""
        return tuple(
            MadeFrom(file.range, file.name) for file in self.files if has_read_sales or file.range != SALES.name
        )
