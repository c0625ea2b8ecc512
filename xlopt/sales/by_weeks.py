"""The time that a workbook asks its sales history to be planned for."""

from xlopt.demand.ahead import Ahead
from xlopt.demand.dating import day_after, days_in
from xlopt.demand.history import Periods
from xlopt.tables.findings import Findings, Place
from xlopt.workbook.read.rows import Tables
from xlopt.workbook.read.sizes import PLAN_STARTS, periods_to_plan, set_setting, setting_row, weeks_to_plan
from xlopt.workbook.schema import WEEKS_TO_PLAN


def time_ahead(periods: Periods, tables: Tables) -> Ahead:
    """Read it from Settings. A blank Plan starts is the day after a dated history ends."""
    weeks = weeks_to_plan(tables)
    if not weeks:
        return Ahead(periods_to_plan(tables) or 1)
    return Ahead(weeks=weeks, start=setting_row(tables, PLAN_STARTS).values.get("Value") or day_after(periods))


def fill_in_the_start(periods: Periods, tables: Tables, findings: Findings) -> None:
    """Put that day into a blank Plan starts of a plan by weeks, in place and with a note."""
    if not weeks_to_plan(tables):
        return
    place = setting_row(tables, WEEKS_TO_PLAN.name).place("Value")
    note_unknown_length(periods, place, findings)
    start = day_after(periods)
    if start and not setting_row(tables, PLAN_STARTS).filled("Value"):
        set_setting(tables, PLAN_STARTS, start)
        message = f"The plan starts on {start}, the day after the sales history ends."
        findings.note(place, f"{message} For another day, fill in the setting {PLAN_STARTS}.")


def note_unknown_length(periods: Periods, place: Place, findings: Findings) -> None:
    """Note that periods of unknown length count as weeks."""
    if days_in(periods) is None:
        message = "The periods of the sales history have no known length, so they count as weeks."
        findings.note(place, f"{message} If they are not, give each one its date.")
