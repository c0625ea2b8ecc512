"""Input that is valid, but that a buyer hardly means. It is read as typed, with a note."""

from xlopt.tables.findings import Findings
from xlopt.tables.text import listed
from xlopt.workbook.read.cells.amounts import LARGE_SHARE
from xlopt.workbook.read.rows import Row, Tables

# Price lists often put 0 for "none". For each such column, what a 0 does, and what to do if none is meant.
_ZEROS = {
    ("Offers", "Unit cost"): "so the product is free. If there is no quote, delete the row.",
    ("Offers", "Max order"): "so nothing can be ordered. For no limit, leave it blank.",
    ("Discounts", "Unit cost"): "so the product is free at this tier. If there is no such tier, delete the row.",
    ("Products", "Max price"): "so the product can only be given away. For no limit, leave it blank.",
    ("Products", "Competitor price"): "so a rival gives the product away. If none sells it, leave it blank.",
    ("Products", "Current price"): "so you give it away today. If you do not carry it, leave it blank.",
}
_LARGE_RATIO = 50  # no pack is so many times the size of another
_ZERO_SETTINGS = ("Budget", "Max products", "Max suppliers")
# From these shares up, a number without its % sign may well be meant in percent.
_LARGE_SHARES = dict.fromkeys(("Rebate", "Cost of capital"), LARGE_SHARE)
_LARGE_SHARES |= dict.fromkeys(("Buffer", "Forecast error", "Holding cost", "Shortage cost"), 1.0)


def note_doubts(tables: Tables, findings: Findings) -> None:
    """Add a note for each valid entry that is probably a slip, such as a 0 that stands for "none"."""
    has_quotes = any(row.values["Unit cost"] for row in tables["Offers"])  # without any, revenue is what is studied
    for (table, column), effect in _ZEROS.items():
        if has_quotes or column != "Unit cost":
            zeros = [row for row in tables[table] if row.values.get(column) == 0]
            note_rows(zeros, column, f"{column} is 0, {effect}", findings)
    for row in tables["Settings"]:
        if row.values["Setting"] in _ZERO_SETTINGS and row.values.get("Value") == 0:
            message = f"{row.values['Setting']} is 0, so nothing can be bought. For no limit, leave it blank."
            findings.note(row.place("Value"), message)
    for free, other in (("LTL rate", "Truck rate"), ("Truck rate", "LTL rate")):
        rows = [row for row in tables["Suppliers"] if row.values.get(free) == 0 and row.values.get(other)]
        rows = [row for row in rows if "Truck capacity" in row.values]
        note_rows(rows, free, f"{free} is 0, so that freight is free. If it is not on offer, leave it blank.", findings)
    gaps = tables["PriceGaps"]
    idle = [row for row in gaps if not row.values.keys() & {"Min ratio", "Max ratio"}]
    note_rows(idle, "Min ratio", "This row of PriceGaps has no ratio, so it holds no price.", findings)
    for ratio in ("Min ratio", "Max ratio"):
        large = [row for row in gaps if row.values.get(ratio, 0) >= _LARGE_RATIO and not row.unit(ratio).percent]
        note_rows(large, ratio, f"{ratio} is {_LARGE_RATIO} or more. For a percentage, type the % sign.", findings)
    fractional = [row for row in tables["Segments"] if row.values["Size"] % 1]
    effect = "so the plan may order fractions of a unit of any product. Purchase orders round them up."
    note_rows(fractional, "Size", f"Size is not a whole number, {effect}", findings)
    shares = [(row, name, name) for row in tables["Rebates"] + tables["Products"] for name in row.typed]
    shares += [(row, "Value", row.values["Setting"]) for row in tables["Settings"]]
    for row, column, name in (found for found in shares if found[2] in _LARGE_SHARES):
        if (share := row.values.get(column, 0)) >= _LARGE_SHARES[name] and not row.unit(column).percent:
            findings.note(row.place(column), f"{name} is {share:.0%}. If {share:g}% is meant, type the % sign.")


def note_rows(rows: list[Row], column: str, message: str, findings: Findings) -> None:
    """Add one note for these rows, if there are any, at the first one's cell in this column."""
    if rows:
        others = listed(row.place(column).cell for row in rows[1:])
        findings.note(rows[0].place(column), f"{message} The same goes for {others}." if others else message)
