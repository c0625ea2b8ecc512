"""The units that each kind of column may be given in."""

from typing import NamedTuple

from xlopt.tables.units import CASES, LOADS, VOLUMES, Unit
from xlopt.workbook.schema import Column


class _Measure(NamedTuple):
    of: tuple[str, ...]
    per: tuple[str, ...]
    wanted: str


_MEASURES = {
    "": _Measure(("piece", "product", "year"), ("year",), "a plain number"),
    "price": _Measure((), ("piece",), "the amount for one unit, as a customer buys it"),
    "case price": _Measure((), ("case", "cases"), "the amount for one case"),
    "fee": _Measure((), ("order", "product"), "the amount that is paid once"),
    "spend": _Measure((), ("order",), "the amount for the whole selling period"),
    "truck rate": _Measure((), ("truck",), "the cost of one truck"),
    "freight rate": _Measure((), LOADS, "the cost for each unit of weight"),
    "quantity": _Measure(("piece",), ("order", "product"), "the number of single units"),
    "pack": _Measure(("piece", "case"), ("case",), "the number of units in a case"),
    "weight": _Measure(LOADS, ("piece",), "the weight of one unit"),
    "load": _Measure(LOADS, ("truck",), "the weight that one truck holds"),
    "days": _Measure(("day",), (), "the number of days"),
    "duration": _Measure(("second", "day", "workday", "month", "year"), (), "the number of days"),
    "weeks": _Measure(("day", "month", "year"), (), "the number of weeks"),
    "volume": _Measure(VOLUMES, ("piece",), "the volume of one unit"),
    "room": _Measure(VOLUMES, ("truck",), "the volume that one truck holds"),
    "index": _Measure((), (), "a plain number"),
    "share": _Measure((), (), "a percentage"),
    "seconds": _Measure(("second",), (), "the number of seconds"),
    "span": _Measure((), (), "a number and its unit in one cell, such as 13 weeks"),
}


def misfit(unit: Unit, column: Column, in_header: bool = False) -> str:
    """Say in a sentence why the column cannot be in this unit, or return nothing if it can.

    A currency sign in a cell may be mere habit.
    """
    measure = _MEASURES[column.measure]
    if unit.of and unit.of not in measure.of and not (column.in_cases and unit.of in CASES):
        given = f'counts in "{unit.of}"'
    elif unit.per and unit.per not in measure.per:
        given = f"is per {unit.per}"
    elif unit.per_count != 1 and column.measure not in ("price", "freight rate", "weight"):
        given = f"is per {unit.per_count:g}"
    elif in_header and unit.currency and not column.money:
        given = "is an amount of money"
    elif unit.percent and column.kind not in ("share", "change"):
        given = "is a percentage"
    else:
        return ""
    return f"{column.name} {given} here, but must be {measure.wanted}."
