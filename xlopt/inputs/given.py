"""What a run takes besides its workbook: other files in place of ranges, and how to read and fit them."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from xlopt.demand.dating import day_after
from xlopt.exports.given import STOCK, GivenFile, MadeFrom
from xlopt.sales.basis import Basis
from xlopt.tables.findings import Findings, Place
from xlopt.tables.source import Area, Grid, Source
from xlopt.tables.text import find_word
from xlopt.workbook.read.ranges.every_range import GivenRanges
from xlopt.workbook.read.ranges.locate import GivenRange, Located
from xlopt.workbook.read.rows import Tables
from xlopt.workbook.read.sizes import PLAN_STARTS, setting_row, weeks_to_plan
from xlopt.workbook.read.stock.weeks import ordered_this_week
from xlopt.workbook.schema import ON_ORDER, SALES, WEEKS_TO_PLAN

if TYPE_CHECKING:
    from xlopt.demand.customers.estimate import Fitter

_EXPORT_COLUMNS = (STOCK, "Quantity", "Due")  # the ones that --column names in stock and open orders
_WITH_OWN_READERS = (SALES.name, STOCK, ON_ORDER.name)
_STALE_DAYS = 14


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


def fill_in_from_exports(
    inputs: Inputs,
    source: Source,
    tables: Tables,
    other_names: Mapping[str, Sequence[str]],
    stores: Sequence[str],
    findings: Findings,
) -> None:
    """Put the stock and the open orders of exports into the rows, in place. Raises InputError."""
    stock = inputs.file(STOCK)
    on_order = inputs.file(ON_ORDER.name)
    if not stock and not on_order:
        return
    from xlopt.exports.catalogue import Catalogue
    from xlopt.exports.open_orders import read_open_orders
    from xlopt.exports.stock import fill_in_stock

    if not weeks_to_plan(tables) and not setting_row(tables, WEEKS_TO_PLAN.name).refused:
        message = "Stock and open orders count only in a plan by weeks, and this one would order as if you had none."
        findings.fault(Place(), f'{message} Fill in the setting Weeks to plan, or add --set "Weeks to plan=13".')
    findings.raise_faults()
    catalogue = Catalogue(source, tables, other_names, findings)
    if stock:
        fill_in_stock(stock, tables, catalogue, stores, inputs.export_columns, findings)
    if on_order:
        tables[ON_ORDER.name] = read_open_orders(on_order, catalogue, inputs.export_columns, findings)


def note_stale_input(inputs: Inputs, tables: Tables, basis: Basis | None, findings: Findings) -> None:
    """Warn a run from exports of sales that are old, and of open orders that this week's own run wrote."""
    if not inputs.files:
        return
    start = setting_row(tables, PLAN_STARTS)
    after = (
        day_after(basis.fit.sales.periods) if basis and basis.fit else start.values["Value"] if start.defaults else None
    )
    if after and (days := (datetime.date.today() - after).days + 1) > _STALE_DAYS:
        file = inputs.file(SALES.name)
        message = f"The sales end on {after - datetime.timedelta(days=1)}, which is {days:,} days before today."
        findings.warn(Place(file.name if file else ""), f"{message} Export the latest before you order.")
    if placed := ordered_this_week(tables.get(ON_ORDER.name, []), start.values.get("Value")):
        message = "Some open orders are this week's own, from an earlier run. They count as sent, and are not repeated."
        advice = "If you have not sent them, delete the rows that were ordered on"
        findings.warn(placed[0].place("Ordered on"), f"{message} {advice} {start.values['Value']}, and run this again.")
