"""Which of the input on stock a workbook has a use for. The rest is not read, so it cannot be wrong."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from xlopt.tables.findings import Findings
from xlopt.tables.text import find_word
from xlopt.workbook.read.cells.phrases import means_blank
from xlopt.workbook.read.ranges.spellings import match_setting
from xlopt.workbook.read.rows import Row
from xlopt.workbook.schema import TRUCK_VOLUME, VOLUME, WEEKS_TO_PLAN, Column, Table

_FOR_SALES = ("Forecast error", "Category")  # the stress test draws from one, and the estimate goes by the other
_TRUCK_CAPACITY = "Truck capacity"


class Scope(NamedTuple):
    """This says whether a workbook has Weeks to plan, a truck with a volume, and customers from sales."""

    by_weeks: bool = False
    by_volume: bool = False
    from_sales: bool = False

    def reads(self, column: Column) -> bool:
        """Say whether this column or setting is read."""
        if column.name in _FOR_SALES and self.from_sales:
            return True
        return self.by_volume if column is VOLUME else self.by_weeks or not column.for_stock

    def narrowed(self, table: Table) -> Table:
        """Leave out the range's columns that are not read."""
        kept = tuple(filter(self.reads, table.columns))
        return table if len(kept) == len(table.columns) else replace(table, columns=kept)


def setting_of(row: Row) -> Column | None:
    """Find the setting that a row of Settings names, in any spelling."""
    found = match_setting(row.values.get("Setting", ""))
    return found.column if found else None


def scope_of(settings: Iterable[Row], suppliers: Iterable[Row], scenarios: Iterable[Row]) -> Scope:
    """Work the scope out from these rows. The values of `settings` are not yet typed, and the last of each counts."""
    has_weeks = [_is_filled(row, WEEKS_TO_PLAN) for row in settings if setting_of(row) is WEEKS_TO_PLAN]
    edited = {find_word(row.values.get("Column"), [TRUCK_VOLUME.name, _TRUCK_CAPACITY]) for row in scenarios}
    trucks = (row for row in suppliers if row.filled(_TRUCK_CAPACITY) or _TRUCK_CAPACITY in edited)
    has_volume = any(row.filled(TRUCK_VOLUME.name) for row in trucks)
    return Scope(by_weeks=any(has_weeks[-1:]), by_volume=has_volume or TRUCK_VOLUME.name in edited)


def settings_in_scope(rows: list[Row], scope: Scope, findings: Findings) -> list[Row]:
    """Leave out the rows of Settings that are not read, and record those that are filled in."""
    kept = []
    for row in rows:
        setting = setting_of(row)
        if setting is None or scope.reads(setting):
            kept.append(row)
        elif _is_filled(row, setting):
            findings.awaiting_weeks.append((f"the setting {setting.name}", row.place("Value")))
    return kept


def _is_filled(row: Row, setting: Column) -> bool:
    return "Value" in row.values and not means_blank(setting, row.values["Value"][0])
