"""How a sales file was read, so that the buyer can hold it against the till's own report."""

from xlopt.demand.export import Export
from xlopt.report.words import counted, figure, money


def totals_sentence(export: Export) -> str:
    """Say what the lines that were counted add up to."""
    tax = {None: "", 0.0: " without tax"}.get(export.vat, " with tax")
    sums = f"{figure(round(export.units, 3), 0)} units, for {money(export.revenue)}{tax}"
    return f"{counted(export.lines, 'line')} of sales add up to {sums}. Hold that against your till's own report."


def how_read(export: Export) -> list[str]:
    """Say which column became what, what was left out, and what the rest adds up to."""
    columns = "; ".join(f'{role} from "{header}"' for role, header in export.columns.items())
    left_out = "; ".join(f"{reason}: {count:,}" for reason, count in export.left_out.items())
    return [
        f"Columns: {columns}. A unit's price is {export.price_from}.",
        f"Left out: {left_out}." if left_out else "No line was left out.",
        totals_sentence(export),
    ]


def how_read_as_json(export: Export) -> dict[str, object]:
    """The same as the JSON's `read`."""
    return {
        "headers": list(export.headers),
        "columns": dict(export.columns),
        "lines": export.lines,
        "left_out": dict(export.left_out),
        "units": export.units,
        "revenue": export.revenue,
        "vat": export.vat,
    }
