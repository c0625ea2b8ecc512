"""Costs that are quoted per 100, or per case.

A column such as "Price unit" may describe Unit cost, or a list price that the buyer has already divided. The costs
tell which: one that is above what any customer would pay is not the cost of one unit.
"""

from xlopt.tables.findings import Findings
from xlopt.tables.units import CASES, NO_UNIT
from xlopt.workbook.read.cells.measures import misfit
from xlopt.workbook.read.checks import offer_key
from xlopt.workbook.read.ranges.prices import PRODUCT
from xlopt.workbook.read.rows import PRICE_UNIT, Row, Tables
from xlopt.workbook.schema import CASE_COST, OFFERS

_QUOTES = ("Offers", "Discounts")
_COST = OFFERS["Unit cost"]


def settle_price_units(tables: Tables, findings: Findings) -> None:
    """Divide costs that are quoted in bulk down to one unit, in place, and report other price units."""
    offers, tiers = ([row for row in tables.get(name, []) if row.values.get(_COST.name)] for name in _QUOTES)
    prices = {row.values[PRODUCT]: row.values for row in tables.get("ReservationPrices", [])}

    def mostly_too_dear(rows: list[Row]) -> bool:
        paid = [[p for key, p in prices.get(offer_key(row)[0], {}).items() if key != PRODUCT] for row in rows]
        verdicts = [row.values[_COST.name] > max(own) for row, own in zip(rows, paid) if own]
        return 2 * sum(verdicts) > len(verdicts)

    for rows in (offers, tiers):
        by_the_case = [row for row in rows if {row.unit(PRICE_UNIT).per, row.unit(_COST.name).per} & {*CASES}]
        if by_the_case and _all_have_packs(by_the_case, offers) and mostly_too_dear(by_the_case):
            _as_case_costs(by_the_case, findings)
            rows[:] = [row for row in rows if _COST.name in row.values]
        if foreign := [row for row in rows if _misfit(row)]:
            _report_foreign(foreign[0], mostly_too_dear(foreign), findings)
        quoted = [row for row in rows if row.unit(PRICE_UNIT).per_count != 1 and not _misfit(row)]
        if bulk := [row for row in quoted if row.unit(_COST.name).per_count == 1]:
            _settle_bulk(bulk, mostly_too_dear(bulk), findings)
    _follow_offers(offers, tiers, findings)


def _all_have_packs(rows: list[Row], offers: list[Row]) -> bool:
    packed = {offer_key(row) for row in [*offers, *rows] if "Case pack" in row.values}
    return all(offer_key(row) in packed for row in rows)


def _as_case_costs(rows: list[Row], findings: Findings) -> None:
    findings.note(rows[0].place(_COST.name), "Where a cost is per case, as here, it was read as the Case cost.")
    for row in rows:
        row.values[CASE_COST.name] = row.values.pop(_COST.name)
        row.units[CASE_COST.name] = row.units.pop(_COST.name, NO_UNIT)
        row.edited[CASE_COST.name] = row.place(_COST.name)


def _misfit(row: Row) -> str:
    return misfit(row.unit(PRICE_UNIT), _COST) or misfit(row.unit(_COST.name), _COST)


def _report_foreign(row: Row, too_dear: bool, findings: Findings) -> None:
    in_own_column = bool(misfit(row.unit(PRICE_UNIT), _COST))
    if too_dear:
        source = f"the price unit at {row.place(PRICE_UNIT).cell}" if in_own_column else "its number format"
        findings.fault(row.place(_COST.name), f"{_misfit(row)} So says {source}. Convert it, and others like it.")
    elif in_own_column:
        message = f"Price unit is {row.unit(PRICE_UNIT).per}, but Unit cost was read as the cost of one unit as sold."
        findings.note(row.place(PRICE_UNIT), message)


def _divide(row: Row, count: float) -> None:
    row.values[_COST.name] = float(f"{row.values[_COST.name] / count:.15g}")
    row.units[_COST.name] = row.unit(_COST.name)._replace(per_count=count)


def _settle_bulk(rows: list[Row], too_dear: bool, findings: Findings) -> None:
    count = rows[0].unit(PRICE_UNIT).per_count
    typed = rows[0].values[_COST.name]
    if too_dear:
        for row in rows:
            _divide(row, row.unit(PRICE_UNIT).per_count)
        message = f"Each Unit cost was divided by its Price unit: {typed:.12g} per {count:g} is {typed / count:.12g}."
    else:
        message = f"Price unit is {count:g}, but Unit cost looks like the cost of one unit, and was not divided."
    findings.note(rows[0].place(PRICE_UNIT), message)


def _follow_offers(offers: list[Row], tiers: list[Row], findings: Findings) -> None:
    """A tier that names no price unit has its offer's, if its cost is of that size."""
    bulk = {offer_key(row): row for row in offers if row.unit(_COST.name).per_count != 1}
    divided = []
    for tier in tiers:
        offer = bulk.get(offer_key(tier))
        names_one = PRICE_UNIT in tier.units or tier.unit(_COST.name).per
        if offer and not names_one and tier.unit(_COST.name).per_count == 1:
            count = offer.unit(_COST.name).per_count
            if tier.values[_COST.name] > offer.values[_COST.name] * count**0.5:  # nearer to that than to one unit
                _divide(tier, count)
                divided.append(tier)
    if divided:
        count = divided[0].unit(_COST.name).per_count
        message = f"Where a tier's cost is of the size of its offer's, as here, it was read per {count:g} too."
        findings.note(divided[0].place(_COST.name), message)
