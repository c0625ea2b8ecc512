"""One overview of a batch, as a workbook and as JSON."""

import json
import math
from pathlib import Path
from typing import Any

from xlopt.batch.inputs import OVERVIEW
from xlopt.errors import Fault
from xlopt.report.sheets.page import MONEY, SHARE, WHOLE, Heading, Page
from xlopt.report.words import counted, ratio, status_word
from xlopt.workbook.file.render import render
from xlopt.workbook.file.saving import write_whole
from xlopt.workbook.placement import marked
from xlopt.workbook.sheet import Value

Entry = dict[str, Any]  # one workbook's JSON result, with its input, output and exit status
_HEADINGS = (
    Heading("Workbook"),
    Heading("Status"),
    Heading("Profit", MONEY),
    Heading("Revenue", MONEY),
    Heading("Profit %", SHARE),
    Heading("Expected under stress", MONEY),
    Heading("Gap", "0.00%"),
    Heading("Products", WHOLE),
    Heading("Results, or what is wrong"),
)


def problems_of(entry: Entry) -> list[str]:
    """List the problems in a workbook's entry, as lines of text."""
    return [str(Fault(**fault)) for fault in entry.get("problems", [])]


def _row(entry: Entry) -> list[Value]:
    status = "Bad input" if entry["status"] == "invalid" else status_word(entry["status"], entry.get("gap", 0.0))
    start = [entry["input"], status]
    if entry["exit_status"]:
        return [*start, *[None] * 6, "\n".join(problems_of(entry)[:5])]
    profit = entry["profit"]
    revenue = entry["breakdown"]["revenue"]
    expected = entry.get("stress_test", {}).get("mean")
    return [
        *start,
        profit,
        revenue,
        ratio(profit, revenue),
        expected,
        entry["gap"],
        len(entry["prices"]),
        Path(entry["output"]).name,
    ]


def write_overview(folder: Path, entries: list[Entry]) -> Path:
    """Write the overview into the folder, as JSON and as a workbook, and return the workbook's path."""
    solved = [entry for entry in entries if not entry["exit_status"]]
    profit = math.fsum(e["profit"] for e in solved)
    revenue = math.fsum(e["breakdown"]["revenue"] for e in solved)
    totals = {"solved": len(solved), "failed": len(entries) - len(solved), "profit": profit}
    write_whole(folder / f"{OVERVIEW}.json", json.dumps(totals | {"workbooks": entries}, indent=2).encode())
    page = Page("Overview", "Batch overview", f"{len(solved)} of {counted(len(entries), 'workbook')} solved.")
    total = ["Total", None, profit, revenue, ratio(profit, revenue), None, None, None, None]
    page.table(_HEADINGS, [*map(_row, entries), total], total=True, frozen=True)
    write_whole(folder / f"{OVERVIEW}.xlsx", render([marked(page.finish(), "Overview")]))
    return folder / f"{OVERVIEW}.xlsx"
