"""What a sales history gives a plan by weeks: its length in the history's periods, and its first day."""

from xlopt.sales.dating import day_after, periods_in_a_week
from xlopt.sales.history import Periods
from xlopt.workbook.read.findings import Findings
from xlopt.workbook.read.rows import Tables
from xlopt.workbook.read.sizes import PLAN_STARTS, set_setting, setting_row, weeks_to_plan
from xlopt.workbook.schema import WEEKS_TO_PLAN


def periods_in_plan(periods: Periods, tables: Tables, findings: Findings) -> float:
    """Convert Weeks to plan to the history's periods. Those of unknown length count as weeks, with a note."""
    in_a_week = periods_in_a_week(periods)
    if in_a_week is None:
        message = "The periods of the sales history have no known length, so they count as weeks."
        place = setting_row(tables, WEEKS_TO_PLAN.name).place("Value")
        findings.note(place, f"{message} If they are not, give each one its date.")
    return weeks_to_plan(tables) * (in_a_week or 1)


def start_after_history(periods: Periods, tables: Tables, findings: Findings) -> None:
    """Fill in a blank Plan starts with the day after a dated history ends, with a note."""
    start = day_after(periods)
    if start and not setting_row(tables, PLAN_STARTS).filled("Value"):
        set_setting(tables, PLAN_STARTS, start)
        message = f"The plan starts on {start}, the day after the sales history ends."
        place = setting_row(tables, WEEKS_TO_PLAN.name).place("Value")
        findings.note(place, f"{message} For another day, fill in the setting {PLAN_STARTS}.")
