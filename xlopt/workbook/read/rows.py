"""Typed rows that remember their cells."""

from dataclasses import dataclass, field, replace

from xlopt.tables.findings import Place, joined
from xlopt.tables.source import CellValue, address
from xlopt.tables.units import NO_UNIT, Unit

# Keys, in a row's units, for what the buyer's own columns say of its amounts.
CURRENCY = "Currency"
PRICE_UNIT = "Price unit"


@dataclass
class Row:
    """A row holds the typed values of one record of a range, and the cells that they came from.

    `values` leaves out blank cells, and those in `refused`. A `turned` row runs down a column.

    `label` names it in a list of problems. In a row `by_segment`, each cell also has the name of its segment.
    """

    values: dict[str, CellValue]
    sheet: str = ""
    line: int = 0
    positions: dict[str, int] = field(default_factory=dict)
    turned: bool = False
    refused: set[str] = field(default_factory=set)
    edited: dict[str, Place] = field(default_factory=dict)  # cells whose value came from elsewhere
    units: dict[str, Unit] = field(default_factory=dict)  # where a cell or its header gave one
    label: str = ""
    by_segment: bool = False
    defaults: frozenset[str] = frozenset()  # cells that an estimate from sales filled in, and that count as blank

    @property
    def typed(self) -> dict[str, CellValue]:
        """These are its values without the defaults."""
        return {column: value for column, value in self.values.items() if column not in self.defaults}

    def copy(self) -> "Row":
        """Return a row whose values can be changed without changing this one's."""
        return replace(self, values=dict(self.values), refused=set(self.refused), units=dict(self.units))

    def with_defaults(self, cells: dict[str, CellValue]) -> "Row":
        """Return a copy with these defaults in place of any that it has."""
        return replace(self, values=self.typed | cells, defaults=frozenset(cells))

    def place(self, column: str) -> Place:
        """Find the column's cell, or the row's first where the range lacks that column."""
        label = joined([self.label, column]) if self.by_segment else self.label
        if column in self.edited:
            return self.edited[column]._replace(label=self.edited[column].label or label)
        if not self.positions:
            return next(iter(self.edited.values()), Place())
        at = self.positions.get(column) or next(iter(self.positions.values()))
        return Place(self.sheet, address(at, self.line) if self.turned else address(self.line, at), label)

    def unit(self, column: str) -> Unit:
        return self.units.get(column, NO_UNIT)

    def filled(self, column: str) -> bool:
        return column in self.values or column in self.refused

    def with_value(self, column: str, value: CellValue, place: Place, unit: Unit = NO_UNIT) -> "Row":
        """Return a copy with one value replaced, or cleared if it is None.

        Without a unit, the value is in the currency and measure of the one that it replaces.
        """
        values = {name: old for name, old in self.values.items() if name != column}
        values |= {} if value is None else {column: value}
        units = self.units | {column: unit.under(self.unit(column)._replace(times=1, per_count=1))}
        edited = self.edited | {column: place}
        refused = self.refused - {column}
        return replace(
            self, values=values, edited=edited, refused=refused, units=units, defaults=self.defaults - {column}
        )


# A range that is missing is empty. One that could not be read is absent, so that nothing is checked against it.
Tables = dict[str, list[Row]]
