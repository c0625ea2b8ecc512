"""A supplier's amounts in the buyer's currency, at the supplier's Convert at."""

from dataclasses import replace

from xlopt.tables.currencies import find_currency
from xlopt.tables.findings import Findings
from xlopt.tables.text import listed
from xlopt.workbook.read.rows import CURRENCY, Row, Tables
from xlopt.workbook.schema import CASE_COST, TABLES

_OF_A_SUPPLIER = ("Offers", "Discounts", "Suppliers", "Rebates")
_RATE = "Convert at"


def in_our_currency(tables: Tables, findings: Findings) -> Tables:
    """Give the tables with every amount of a supplier that has a rate multiplied by it."""
    suppliers = tables.get("Suppliers", [])
    _note_currencies_without_a_rate(suppliers, findings)
    with_a_rate = {row.values.get("Supplier"): row for row in suppliers if _RATE in row.values}
    if not with_a_rate:
        return tables
    converted = dict(tables)
    for name in (name for name in _OF_A_SUPPLIER if name in tables):
        converted[name] = [
            _converted(name, row, supplier, findings)
            if (supplier := with_a_rate.get(row.values.get("Supplier")))
            else row
            for row in tables[name]
        ]
    return converted


def _note_currencies_without_a_rate(suppliers: list[Row], findings: Findings) -> None:
    rows = [row for row in suppliers if CURRENCY in row.values and not row.filled(_RATE)]
    named = list(dict.fromkeys(row.values[CURRENCY].upper() for row in rows))
    if len(named) > 1:
        message = f"This column names the currencies {listed(named)}. All amounts were taken to be in one currency."
        findings.note(
            rows[0].place(CURRENCY), f"{message} Give a {_RATE} to each supplier whose amounts are not yours."
        )


def _converted(table: str, row: Row, supplier: Row, findings: Findings) -> Row:
    amounts = [column.name for column in TABLES[table].columns if column.money and column.name in row.values]
    named = find_currency(supplier.values.get(CURRENCY, ""))
    for name in (*amounts, CURRENCY):
        written = row.unit(name).currency
        if named and written and not written.codes & named.codes and row.values.get(name, 1):
            message = f"This amount is in {written.written}, but its supplier's Currency is {named.written}"
            findings.fault(row.place(name), f"{message} ({supplier.place(CURRENCY)}). Correct one of them.")
            break
    rate = supplier.values[_RATE]
    values = row.values | {name: float(f"{row.values[name] * rate:.15g}") for name in amounts if name != CASE_COST.name}
    units = {name: unit._replace(currency=None) for name, unit in row.units.items() if name != CURRENCY}
    return replace(row, values=values, units=units)
