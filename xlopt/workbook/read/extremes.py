"""The cell of a number that is too large to calculate with, and what to do about it."""

from xlopt.errors import Fault
from xlopt.problem.numbers import Extreme
from xlopt.workbook.read.ranges.prices import PRODUCT
from xlopt.workbook.read.rows import Row, Tables
from xlopt.workbook.schema import RESERVATION_PRICE, TABLES

_ADVICE = {
    RESERVATION_PRICE.field: 'If it stands for "any price", give the product a real Max price.',
    "size": "Type the real number of customers.",
    "max_order": "Spare units pay, so the plan would buy them all. Type the real limit, or lower the Salvage value.",
}
_OTHERWISE = "Type the real figure. If the term does not apply, clear it, and if there is no such offer, delete it."


def extreme_fault(extreme: Extreme, tables: Tables) -> Fault:
    """Find the cell of a number that is too large to calculate with, and say what to do about it."""
    if extreme.field == RESERVATION_PRICE.field:
        product, segment = extreme.owners
        row = next(row for row in tables["ReservationPrices"] if row.values[PRODUCT] == product)
        name = RESERVATION_PRICE.name
        place = row.place(segment)
    else:
        row, name = max(_cells(extreme, tables), key=lambda cell: cell[0].values[cell[1]])
        place = row.place(name)
    what = f"{name} is {extreme.value:,.15g}. Beside the other numbers, that is too large to calculate with."
    return Fault(f"{what} {_ADVICE.get(extreme.field, _OTHERWISE)}", *place)


def _cells(extreme: Extreme, tables: Tables) -> list[tuple[Row, str]]:
    found = []
    for table in TABLES.values():
        labels = [column.name for column in table.columns if column.kind == "label"]
        for name in (column.name for column in table.columns if column.field == extreme.field):
            rows = [row for row in tables[table.name] if tuple(map(row.values.get, labels)) == extreme.owners]
            found += [(row, name) for row in rows if name in row.values]
    return found
