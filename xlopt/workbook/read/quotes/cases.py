"""Costs and quantities that are quoted by the case."""

import math
from collections import Counter
from dataclasses import replace

from xlopt.tables.findings import Findings
from xlopt.tables.units import CASES, NO_UNIT
from xlopt.workbook.read.checks import offer_key
from xlopt.workbook.read.doubts import note_rows
from xlopt.workbook.read.rows import Row, Tables
from xlopt.workbook.schema import CASE_COST, TABLES

_QUOTES = ("Offers", "Discounts")
_UNIT_COST = "Unit cost"
_CODE = "Supplier code"
_ROUNDED = 0.0051  # by which a Unit cost may differ from its share of the case


def drop_the_buyers_own(tables: Tables, findings: Findings) -> None:
    """Clear, in place, a Case cost beside a Unit cost, and a Supplier code that is the supplier's own number."""
    offers = tables.get("Offers", [])
    packs = {offer_key(row): row.values.get("Case pack") for row in offers}
    differing = []
    for row in (row for name in _QUOTES for row in tables.get(name, [])):
        if _UNIT_COST in row.values and CASE_COST.name in row.values:
            pack = packs.get(offer_key(row))
            cost = row.values.pop(CASE_COST.name)
            row.units.pop(CASE_COST.name, None)
            differing += (
                [row] if pack and not math.isclose(cost / pack, row.values[_UNIT_COST], abs_tol=_ROUNDED) else []
            )
    message = "Case cost is not Unit cost × Case pack here, and Unit cost was used. To use Case cost, clear Unit cost."
    note_rows(differing, CASE_COST.name, message, findings)

    coded = [row for row in offers if _CODE in row.values]
    uses = Counter((row.values.get("Supplier"), row.values[_CODE]) for row in coded)
    if len(uses) == len({supplier for supplier, _ in uses}) < len(coded):
        message = "This column has one code for each supplier, so it is taken to be your own, and no article number."
        findings.note(coded[0].place(_CODE), message)
        for row in coded:
            del row.values[_CODE]


def in_units(tables: Tables, findings: Findings) -> Tables:
    """Give the tables with each Case cost as a Unit cost too, and with quantities in cases as units."""
    offers = {offer_key(row): row for row in tables.get("Offers", [])}
    return tables | {
        name: [_row_in_units(name, row, offers.get(offer_key(row), row), findings) for row in tables[name]]
        for name in _QUOTES
        if name in tables
    }


def _row_in_units(table: str, row: Row, offer: Row, findings: Findings) -> Row:
    counted = [
        c.name for c in TABLES[table].columns if c.in_cases and c.name in row.values and row.unit(c.name).of in CASES
    ]
    needs_a_cost = _UNIT_COST not in row.typed and _UNIT_COST not in row.refused
    if not counted and not needs_a_cost:
        return row
    pack = offer.values.get("Case pack")
    if needs_a_cost and CASE_COST.name not in row.values:
        if CASE_COST.name not in row.refused:
            findings.fault(row.place(CASE_COST.name), "The cost is missing. Fill in Case cost or Unit cost.")
        return replace(row, refused=row.refused | {_UNIT_COST})
    if not pack:
        column = CASE_COST.name if needs_a_cost else counted[0]
        if "Case pack" not in offer.refused:
            message = f"{column} goes by the case, but the offer has no Case pack. Fill that in, in Offers."
            findings.fault(row.place(column), message)
        return replace(row, refused=row.refused | {column, *([_UNIT_COST] if needs_a_cost else [])})
    values = row.values | {name: float(f"{row.values[name] * pack:.15g}") for name in counted}
    row = replace(row, values=values, units=row.units | dict.fromkeys(counted, NO_UNIT))
    if not needs_a_cost:
        return row
    row = row.with_defaults({_UNIT_COST: row.values[CASE_COST.name] / pack})
    currency = NO_UNIT._replace(currency=row.unit(CASE_COST.name).currency)
    units = {name: unit for name, unit in row.units.items() if name != _UNIT_COST} | {_UNIT_COST: currency}
    return replace(row, units=units, edited=row.edited | {_UNIT_COST: row.place(CASE_COST.name)})
