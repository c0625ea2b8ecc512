"""One currency and one measure of weight, throughout the workbook."""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from xlopt.tables.currencies import Currency
from xlopt.tables.findings import Findings
from xlopt.tables.text import listed
from xlopt.tables.units import LOADS
from xlopt.workbook.read.rows import CURRENCY, Row, Tables
from xlopt.workbook.schema import RESERVATION_PRICE, SETTING_COLUMNS, SUPPLIERS, TABLES, Column

_KILOGRAMS = {"kg": 1, "g": 0.001, "t": 1000, "lb": 0.45359237, "oz": 0.45359237 / 16}
_WEIGHED = (("Products", "Weight"), ("Suppliers", "Truck capacity"), ("Suppliers", "LTL rate"))
_THRESHOLDS = tuple(column.name for column in SUPPLIERS.columns if column.late and column.money)


def _column(table: str, row: Row, name: str) -> Column:
    if table == "ReservationPrices" or name == CURRENCY:
        return RESERVATION_PRICE
    return SETTING_COLUMNS[row.values["Setting"]] if table == "Settings" else TABLES[table][name]


def _in_a_currency(tables: Tables) -> list[tuple[Currency, str, Row, str]]:
    """List the amounts that name a currency, with their range, row and column. A 0 is the same in any currency."""
    return [
        (unit.currency, table, row, name)
        for table, rows in tables.items()
        for row in rows
        for name, unit in row.units.items()
        if unit.currency
        and row.values.get("Unit cost" if name == CURRENCY else name)
        and _column(table, row, name).money
    ]


def without_foreign_thresholds(tables: Tables, findings: Findings) -> Tables:
    """Clear, with a note, each Min order value or Free freight from that is in another currency than the rest.

    A workbook from before those columns may keep a supplier's terms under them, in that supplier's currency.
    """
    cells = _in_a_currency(tables)
    typed = [cell for cell in cells if cell[1] == SUPPLIERS.name and cell[3] in _THRESHOLDS]
    typed = [cell for cell in typed if cell[3] not in cell[2].edited]
    if not typed:
        return tables
    others = [currency for currency, table, _, name in cells if table != SUPPLIERS.name or name not in _THRESHOLDS]
    own = [cell[0] for cell in typed]
    # Where nothing else names a currency, thresholds that disagree do not say which one is the workbook's.
    odd = _clashing(others + own) if others else set(own if _clashing(own) else ())
    rows = {id(row): row for row in tables[SUPPLIERS.name]}
    for currency, _, row, name in (cell for cell in typed if cell[0] in odd):
        message = f"This {name} is in {currency.written}, and other amounts are not, so it was not used."
        findings.note(row.place(name), f"{message} To make it count, convert them all to one currency.")
        rows[id(row)] = rows[id(row)].with_value(name, None, row.place(name))
    return tables | {SUPPLIERS.name: list(rows.values())}


def check_one_currency(tables: Tables, findings: Findings) -> None:
    """Report amounts that are in another currency than the rest."""
    cells = _in_a_currency(tables)
    if not cells:
        return
    counts = Counter(cell[0] for cell in cells)
    main = counts.most_common(1)[0][0]
    odd = _clashing([currency for currency, _ in counts.most_common()])
    example = next(row.place(name) for currency, _, row, name in cells if currency not in odd)
    reported = set()
    for currency, table, row, name in (cell for cell in cells if cell[0] in odd):
        if (group := (currency.codes, table, _column(table, row, name))) not in reported:
            reported.add(group)
            others = listed(dict.fromkeys(other.written for other in counts if not other.codes & currency.codes), "or")
            findings.fault(
                row.place(name),
                f"This amount is in {currency.written}, but others are in {others or main.written}, as at {example}. "
                "Give the supplier a Currency and a Convert at in Suppliers, or convert them all to one currency, "
                "or remove a sign that is wrong.",
            )
    offers = [row for row in tables.get("Offers", []) if row.values.get("Unit cost")]
    bare = [row for row in offers if not row.unit("Unit cost").currency and CURRENCY not in row.units]
    if 0 < len(bare) < len(offers) and not odd:
        message = f"Some unit costs are in {main.written}. Those with no currency, such as this, are taken to be too."
        findings.note(bare[0].place("Unit cost"), message)


def _clashing(currencies: list[Currency]) -> set[Currency]:
    """Find the currencies that cannot be the same as the ones before them. $ can be USD or CAD, but not both."""
    possible = currencies[0].codes
    odd = set()
    for currency in currencies:
        if possible & currency.codes:
            possible &= currency.codes
        else:
            odd.add(currency)
    return odd


class _Weight(NamedTuple):
    row: Row
    name: str
    measure: str  # blank where none is given


def _measure(row: Row, name: str) -> str:
    unit = row.unit(name)
    measure = unit.per if name == "LTL rate" else unit.of
    return measure if measure in LOADS else ""


def in_one_weight(tables: Tables, findings: Findings) -> Tables:
    """Return the tables with weights in several measures converted to kg or lb. A lone measure is left alone."""
    weights = [
        _Weight(row, name, _measure(row, name))
        for table, name in _WEIGHED
        for row in tables.get(table, [])
        if row.values.get(name)
    ]
    given = [weight for weight in weights if weight.measure]
    if not given or all(weight.name == "Weight" for weight in weights):  # without freight they count for nothing
        return tables
    measures = list(dict.fromkeys(weight.measure for weight in given))
    common = "lb" if set(measures) == {"lb", "oz"} else "kg"
    target = measures[0] if len(measures) == 1 else common
    if len(measures) > 1 and (odd := next((w for w in given if w.measure not in _KILOGRAMS), None)):
        message = f"Weights are given in {listed(measures)}, which cannot be converted. Use one measure throughout."
        findings.fault(odd.row.place(odd.name), message)
        return tables
    _check_bare(weights, measures, target, findings)
    if len(measures) == 1:
        return tables
    first = next(weight for weight in given if weight.measure != target)
    findings.note(first.row.place(first.name), f"Weights in {listed(measures)} were all converted to {target}.")
    weighed = [table for table, _ in _WEIGHED if table in tables]
    return tables | {table: [_converted(row, target) for row in tables[table]] for table in weighed}


def _check_bare(weights: list[_Weight], measures: list[str], target: str, findings: Findings) -> None:
    """Take weights without a measure to be in the common one where that is beyond doubt, and report the rest."""
    bare = [weight for weight in weights if not weight.measure]
    if not bare or measures in (["kg"], ["lb"]):
        return
    if len(measures) == 1:
        with_measure = {weight.name for weight in weights if weight.measure}
        doubtful = [weight for weight in bare if weight.name in with_measure]
    else:
        doubtful = [] if set(measures) in ({"g", "kg"}, {"oz", "lb"}) else bare
    for weight in {weight.name: weight for weight in reversed(doubtful)}.values():
        message = f"{weight.name} has no unit here, while other weights are in {listed(measures)}. Give it one."
        findings.fault(weight.row.place(weight.name), message)
    if not doubtful:
        names = listed(dict.fromkeys(weight.name for weight in bare))
        stated = listed(dict.fromkeys(weight.name for weight in weights if weight.measure))
        message = f"To match {stated}, {target} was assumed for {names}, where no unit is given."
        message += " If that is wrong, put the unit in the header."
        findings.note(bare[0].row.place(bare[0].name), message)


def _converted(row: Row, target: str) -> Row:
    values = dict(row.values)
    for _, name in _WEIGHED:
        if values.get(name) and (measure := _measure(row, name)):
            ratio = _KILOGRAMS[measure] / _KILOGRAMS[target]
            values[name] = float(f"{values[name] / ratio if name == 'LTL rate' else values[name] * ratio:.14g}")
    return replace(row, values=values)
