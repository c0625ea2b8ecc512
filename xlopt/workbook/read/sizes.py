"""The sizes of the segments, scaled from the span that they cover to the span that is planned."""

import numpy as np

from xlopt.problem.problem import Problem
from xlopt.problem.settings import Settings
from xlopt.problem.span import PERIOD, Span
from xlopt.tables.findings import Findings
from xlopt.tables.source import CellValue
from xlopt.workbook.read.rows import Row, Tables
from xlopt.workbook.schema import WEEKS_TO_PLAN

SIZES_COVER = "Sizes cover"
PERIODS_TO_PLAN = "Periods to plan"
PLAN_STARTS = "Plan starts"
_FARTHEST = 10_000  # times, up or down. One day to ten years is 3,653, so more than this is a slip.
_COARSE = 0.01  # of all customers. Rounding that moves more than this can change the plan.


def setting_row(tables: Tables, name: str) -> Row:
    """The row of Settings that fills in this setting, or an empty row."""
    return next((row for row in tables["Settings"] if row.values["Setting"] == name and row.filled("Value")), Row({}))


def periods_to_plan(tables: Tables) -> float | None:
    """The value of Periods to plan, if it has one."""
    return setting_row(tables, PERIODS_TO_PLAN).values.get("Value")


def weeks_to_plan(tables: Tables) -> int:
    """The value of Weeks to plan, or 0 for a single order."""
    return int(setting_row(tables, WEEKS_TO_PLAN.name).values.get("Value", 0))


def sizes_cover(tables: Tables) -> Span | None:
    """The value of Sizes cover, if it has one."""
    return setting_row(tables, SIZES_COVER).values.get("Value")


def set_setting(tables: Tables, name: str, value: CellValue) -> None:
    """Fill in a setting, in place of any row that the tables have for it."""
    others = [row for row in tables["Settings"] if row.values["Setting"] != name]
    tables["Settings"] = [*others, Row({"Setting": name, "Value": value})]


def scaled_sizes(tables: Tables, settings: Settings) -> np.ndarray:
    """Each segment's size for the span of the plan. A whole size stays whole."""
    typed = _typed_sizes(tables)
    sizes = typed * _factor(settings)
    is_whole = typed % 1 == 0
    sizes[is_whole] = _rounded_together(sizes[is_whole])
    return sizes


def _typed_sizes(tables: Tables) -> np.ndarray:
    return np.array([row.values["Size"] for row in tables["Segments"]], dtype=float)


def _factor(settings: Settings) -> float:
    if settings.span is None or settings.sizes_cover is None:
        return 1.0
    if settings.weeks:
        return settings.weeks / _weeks_in(settings.sizes_cover)
    return settings.span.length / settings.sizes_cover.length


def _weeks_in(cover: Span) -> float:
    """Give a span's length in weeks. Periods of unknown length count as weeks."""
    return cover.weeks or cover.length


def _rounded_together(sizes: np.ndarray) -> np.ndarray:
    """Round by largest remainder, which keeps the total. Rounded alone, a survey's small sizes all err the same way."""
    rounded = np.floor(sizes)
    remainders = sizes - rounded
    rounded_up = np.argsort(-remainders, kind="stable")[: int(remainders.sum() + 0.5)]
    rounded[rounded_up] += 1
    return rounded


def check_span(tables: Tables, findings: Findings) -> None:
    """Refuse a span to plan that cannot be meant beside Sizes cover."""
    cover = sizes_cover(tables)
    periods = periods_to_plan(tables)
    weeks = weeks_to_plan(tables)
    if cover and weeks and not 1 / _FARTHEST <= weeks / _weeks_in(cover) <= _FARTHEST:
        message = f"Sizes cover is {cover}, which is too far from Weeks to plan to scale from. Correct one of them."
        findings.fault(setting_row(tables, SIZES_COVER).place("Value"), message)
    if cover is None or periods is None or weeks:
        return
    row = setting_row(tables, PERIODS_TO_PLAN)
    if row.unit("Value").of == "year" and cover.unit != "year":
        findings.fault(row.place("Value"), f"Periods to plan counts {cover.unit}s here. Type just their number.")
    elif not 1 / _FARTHEST <= periods / cover.length <= _FARTHEST:
        message = f"Periods to plan is {periods:.12g}, which is too far from the {cover} of Sizes cover to scale to."
        findings.fault(row.place("Value"), f"{message} Correct one of them.")


def why_span_cannot_change(base: Tables, edited: Tables) -> str:
    """Say why a what-if cannot have the span that it has, or return nothing if it can."""
    if bool(weeks_to_plan(base)) != bool(weeks_to_plan(edited)):
        return "Weeks to plan cannot be turned on or off in a what-if, since the profits would count different things."
    has_changed = (periods_to_plan(edited) or 1) != (periods_to_plan(base) or 1)
    if has_changed and weeks_to_plan(base):
        return "Periods to plan is not used beside Weeks to plan. Change that instead."
    if has_changed and not sizes_cover(edited):
        return "Periods to plan cannot change in a what-if until Sizes cover is filled in."
    return ""


def note_span(problem: Problem, tables: Tables, findings: Findings) -> None:
    """Note a Periods to plan that has no effect, and sizes that are too small to scale well."""
    settings = problem.settings
    place = setting_row(tables, PERIODS_TO_PLAN).place("Value")
    if settings.weeks:
        if settings.periods_to_plan is not None:
            findings.note(place, "Periods to plan is not used, since Weeks to plan takes its place.")
        place = setting_row(tables, WEEKS_TO_PLAN.name).place("Value")
        if settings.sizes_cover and settings.sizes_cover.unit == PERIOD:
            message = "The periods of Sizes cover count as weeks. If they are not, type it in days, weeks or months."
            findings.note(setting_row(tables, SIZES_COVER).place("Value"), message)
    elif settings.sizes_cover is None and settings.periods_to_plan not in (None, 1):
        findings.note(place, "Periods to plan is not used, since the sizes are given in Segments. Scale those instead.")
    exact = _typed_sizes(tables) * _factor(settings)
    moved = np.abs(problem.sizes - exact).sum()
    if moved > _COARSE * exact.sum():
        message = f"The scaled sizes are small, and rounding them to whole customers moved {moved / exact.sum():.0%}"
        findings.note(place, f"{message} of them. Plan for a longer span, or type the sizes for this one.")
