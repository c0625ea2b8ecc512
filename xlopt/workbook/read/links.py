"""Tie the ranges together by their labels: one spelling for each, none unknown, and none twice."""

from xlopt.tables.findings import Findings
from xlopt.tables.text import Labels, as_text, label_key, listed, loose_key
from xlopt.workbook.read.ranges.prices import PRODUCT
from xlopt.workbook.read.rows import Row, Tables
from xlopt.workbook.schema import TABLES

UNNAMED_SUPPLIER = "Supplier"
_NOTED = 5  # retyped labels in one range. An export may have changed every one of them.


def labels_in(tables: Tables, column: str, *names: str) -> Labels:
    """Collect the labels that a column holds in the ranges with these names."""
    return Labels(row.values[column] for name in names for row in tables.get(name, []) if column in row.values)


def key_columns(table: str) -> list[str]:
    """List the columns that tell one row of this range from another."""
    return [PRODUCT] if table == "ReservationPrices" else TABLES[table].key_names


def link(tables: Tables, findings: Findings) -> None:
    """Give each product, supplier and category one spelling in all ranges, in place, and report unknown ones."""
    if "ReservationPrices" in tables:
        products = labels_in(tables, PRODUCT, "ReservationPrices")
        for name in ("Offers", "Discounts", "Products", "PriceGaps", "OnOrder", "Seasons"):
            _respell(tables.get(name, []), "Product", products, "ReservationPrices", findings)
        _respell(tables.get("PriceGaps", []), "Compared with", products, "ReservationPrices", findings)
    if "Suppliers" in tables and "Offers" in tables:
        _link_suppliers(tables, findings)
    if "Products" in tables:
        _respell(tables["Products"], "Price family", labels_in(tables, "Price family", "Products"), "", findings)
        categories = labels_in(tables, "Category", "Products")
        for name in ("Products", "Seasons"):
            _respell(tables.get(name, []), "Category", categories, "Products", findings)


def _link_suppliers(tables: Tables, findings: Findings) -> None:
    home = "Suppliers" if tables["Suppliers"] else "Offers"
    named = labels_in(tables, "Supplier", home).names or labels_in(tables, "Supplier", "Discounts", "Rebates").names[:1]
    suppliers = Labels(named or [UNNAMED_SUPPLIER])
    if home == "Offers":
        _note_near_twins(tables["Offers"], findings)
    for name in ("Offers", "Discounts", "Rebates"):
        _respell(tables.get(name, []), "Supplier", suppliers, home, findings)
    sellers: dict[str, set[str]] = {}
    for name in ("Offers", "Discounts"):
        for row in tables.get(name, []):
            product = row.values.get("Product", "")
            if not row.filled("Supplier"):
                among = sorted(sellers.get(product, ())) if name == "Discounts" else []
                among = among or suppliers.names
                if len(among) == 1:
                    row.values["Supplier"] = among[0]
                else:
                    row.refused.add("Supplier")
                    findings.fault(row.place("Supplier"), f"Supplier is missing. Name one of {listed(among, 'or')}.")
            if name == "Offers" and "Supplier" in row.values:
                sellers.setdefault(product, set()).add(row.values["Supplier"])


def _note_near_twins(offers: list[Row], findings: Findings) -> None:
    first: dict[str, str] = {}
    for row in (row for row in offers if "Supplier" in row.values):
        name = row.values["Supplier"]
        if label_key(other := first.setdefault(loose_key(name), name)) != label_key(name):
            findings.note(row.place("Supplier"), f'"{name}" and "{other}" are taken to be two suppliers.')


def _respell(rows: list[Row], column: str, known: Labels, home: str, findings: Findings) -> None:
    retyped: dict[str, Row] = {}
    for row in (row for row in rows if column in row.values):
        written = row.values.pop(column)
        if name := known.find(written):
            row.values[column] = name
            if label_key(name) != label_key(written):
                retyped.setdefault(written, row)
        else:
            row.refused.add(column)
            advice = known.suggest(written) or " Add it there, or correct it here."
            findings.fault(
                row.place(column),
                f'The {column.lower().replace("compared with", "product")} "{written}" is not in {home}.{advice}',
            )
    for count, (written, row) in enumerate(list(retyped.items())[:_NOTED], start=1):
        more = f" {len(retyped) - count} more were matched like this." if count == _NOTED < len(retyped) else ""
        findings.note(row.place(column), f'"{written}" was read as "{row.values[column]}".{more}')


def without_repeats(tables: Tables, findings: Findings) -> Tables:
    """Keep only the first row for each key, and report each repeat as a problem."""
    kept: Tables = {}
    for name, rows in tables.items():
        columns = [] if TABLES[name].for_stock else key_columns(name)
        first = dict[tuple[str, ...], Row]()
        kept[name] = []
        for row in rows:
            parts = [as_text(row.values.get(column)) for column in columns]
            key = tuple(map(label_key, parts))
            if columns and all(parts) and key in first:
                shown = " / ".join(part for part in parts if part != UNNAMED_SUPPLIER) or parts[0]
                message = (
                    f'"{shown}" appears twice in {name}, here and at {first[key].place(columns[0]).cell}. Keep one.'
                )
                findings.fault(row.place(columns[0]), message)
            else:
                first[key] = row
                kept[name].append(row)
    return kept
