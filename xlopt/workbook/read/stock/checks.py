"""Input on stock that makes no sense beside the rest."""

import datetime

from xlopt.tables.findings import Findings
from xlopt.workbook.read.rows import Tables
from xlopt.workbook.read.sizes import PLAN_STARTS, setting_row

_DATED = {"OnOrder": "Due", "Seasons": "Week"}


def check_dates(tables: Tables, findings: Findings) -> None:
    """Report the first date of each range that cannot be placed in a week, for want of Plan starts."""
    if setting_row(tables, PLAN_STARTS).filled("Value"):
        return
    for name, column in _DATED.items():
        dated = [row for row in tables.get(name, []) if isinstance(row.values.get(column), datetime.date)]
        if dated:
            advice = f"Fill in {PLAN_STARTS} in Settings, or type weeks of the plan here, such as 3."
            findings.fault(dated[0].place(column), f"{column} is a date, but the plan's weeks have none. {advice}")
