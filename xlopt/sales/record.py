"""The hidden sheet on which `xlopt estimate` records what it found, and which cells it filled with defaults.

Each row under the mark is one JSON object. A cell that still holds its recorded default counts as blank.
"""

import datetime
import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from xlopt.demand.facts import ProductFacts, SeasonRow
from xlopt.tables.findings import Findings
from xlopt.tables.source import CellValue, Source
from xlopt.tables.text import is_number
from xlopt.workbook.read.rows import Row, Tables
from xlopt.workbook.read.sold import OtherNames
from xlopt.workbook.sheet import Sheet

# Saved workbooks hold these two, so they never change.
_SHEET = "Estimate record"
_MARK = "xlopt estimate: its record of the cells that it filled in. Without this sheet, they count as typed by you."

_SPANS = ("Weeks to plan", "Periods to plan")
_MOST_NAMES = 50  # of one product, so that they fit into a cell


@dataclass(frozen=True)
class Record:
    """What an estimate found of each product, and what it wrote."""

    facts: tuple[ProductFacts, ...]
    cells: Mapping[str, Mapping[str, Any]]  # of Products, by product and column
    seasons: tuple[SeasonRow, ...]
    settings: Mapping[str, Any]
    other_names: Mapping[str, Sequence[str]]  # of each product, such as its code


def record_sheet(record: Record) -> Sheet:
    """Lay the record out."""
    entries: list[dict[str, Any]] = [{"settings": record.settings}]
    for facts in record.facts:
        names = record.other_names[facts.product][:_MOST_NAMES]
        entries.append({"facts": asdict(facts), "cells": record.cells[facts.product], "other_names": names})
    entries += [{"season": asdict(row)} for row in record.seasons]
    lines = [_MARK, *(json.dumps(entry, default=str) for entry in entries)]
    return Sheet(_SHEET, [[line] for line in lines], widths=[100], hidden=True)


def read_record(source: Source) -> Record | None:
    """Read the workbook's record. One that was tampered with counts as none."""
    if _SHEET not in source.sheet_names or source.cell(_SHEET, 1, 1) != _MARK:
        return None
    try:
        entries = [json.loads(cells[1]) for row, cells in source.grid(_SHEET).rows.items() if row > 1]
        products = [entry for entry in entries if "facts" in entry]
        seasons = [entry["season"] for entry in entries if "season" in entry]
        return Record(
            facts=tuple(_facts(entry["facts"]) for entry in products),
            cells={entry["facts"]["product"]: dict(entry["cells"]) for entry in products},
            seasons=tuple(SeasonRow(**row | {"week": _week(row["week"])}) for row in seasons),
            settings={name: value for entry in entries for name, value in entry.get("settings", {}).items()},
            other_names={entry["facts"]["product"]: list(map(str, entry["other_names"])) for entry in products},
        )
    except (ValueError, TypeError, LookupError, AttributeError):
        return None


def _facts(given: dict[str, Any]) -> ProductFacts:
    facts = ProductFacts(**given)
    if not all(isinstance(getattr(facts, name), kind) for name, kind in ProductFacts.__annotations__.items()):
        raise TypeError
    return facts


def _week(written: str | int) -> datetime.date | int:
    return datetime.date.fromisoformat(written) if isinstance(written, str) else written


def mark_defaults(record: Record, tables: Tables) -> None:
    """Mark the cells that are still as the estimate wrote them, in place."""
    for row in tables.get("Products", []):
        written = record.cells.get(row.values.get("Product", ""), {})
        row.defaults = frozenset(column for column, value in written.items() if _same(row.values.get(column), value))
    seasons = set(record.seasons)
    for row in tables.get("Seasons", []):
        cells = row.values
        if (
            SeasonRow(cells.get("Week", 0), cells.get("Product"), cells.get("Index", 0.0), cells.get("Category"))
            in seasons
        ):
            row.defaults = frozenset(row.values)
    for row in tables["Settings"]:
        if "Value" in row.values and _same(row.values["Value"], record.settings.get(row.values["Setting"])):
            row.defaults = frozenset(["Value"])


def clear_defaults(record: Record, tables: Tables) -> None:
    """Take out what the estimate wrote and nobody has changed, in place, for another to fill in. The span stays."""
    mark_defaults(record, tables)
    tables["Products"] = [row.with_defaults({}) for row in tables.get("Products", [])]
    tables["Seasons"] = [row for row in tables.get("Seasons", []) if not row.defaults]
    tables["Settings"] = [row for row in tables["Settings"] if not row.defaults or row.values["Setting"] in _SPANS]


def under_new_names(record: Record, other_names: Mapping[str, Sequence[str]]) -> Record:
    """Give the record for the products of a newer history. One that has been renamed is known by its code."""
    known = OtherNames(other_names)
    new_name = {
        old: next(filter(None, map(known.find, [old, *others])), old) for old, others in record.other_names.items()
    }
    earlier = {new: (old, *record.other_names[old]) for old, new in new_name.items() if new != old}
    return replace(
        record,
        facts=tuple(replace(facts, product=new_name[facts.product]) for facts in record.facts),
        cells={new_name[old]: cells for old, cells in record.cells.items()},
        seasons=tuple(replace(row, product=new_name.get(row.product or "", row.product)) for row in record.seasons),
        other_names={name: (*others, *earlier.get(name, ())) for name, others in other_names.items()},
    )


def _same(value: CellValue, written: CellValue) -> bool:
    return math.isclose(value, written) if is_number(value) and is_number(written) else str(value) == written


def note_seasons_that_end(rows: list[Row], first_day: datetime.date | None, weeks: int, findings: Findings) -> None:
    """Note a plan that reaches beyond the dates of the estimated season."""
    dates = [week for row in rows if row.defaults and isinstance(week := row.values["Week"], datetime.date)]
    if dates and first_day and weeks:
        week = datetime.timedelta(weeks=1)
        if first_day + (weeks - 1) * week > max(dates) or first_day + week <= min(dates):
            message = f"The estimated season covers only the weeks from {min(dates)} to {max(dates)}."
            findings.note(
                rows[-1].place("Week"), f"{message} Others count as usual weeks. Estimate again, or add rows."
            )
