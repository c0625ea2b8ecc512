"""A block of cells to typed rows, for every range but ReservationPrices."""

from typing import Any

from xlopt.tables.findings import Findings, Refused, joined
from xlopt.tables.source import Cells, ErrorValue, Unsaved
from xlopt.tables.text import as_name, did_you_mean
from xlopt.tables.units import NO_UNIT, Unit
from xlopt.workbook.read.cells.measures import misfit
from xlopt.workbook.read.cells.values import ColumnReader
from xlopt.workbook.read.ranges.blocks import Block, Known
from xlopt.workbook.read.ranges.columns import find_columns, header_score
from xlopt.workbook.read.ranges.data_rows import Layout, data_rows
from xlopt.workbook.read.ranges.header_rows import find_header, units_around
from xlopt.workbook.read.ranges.own_columns import list_unused, read_own_columns
from xlopt.workbook.read.ranges.passed_over.late_columns import may_be_unasked_for
from xlopt.workbook.read.ranges.spellings import match_setting
from xlopt.workbook.read.rows import Row
from xlopt.workbook.schema import OFFERS, SETTING_COLUMNS, Column, Table


def read_rows(block: Block, table: Table, is_known: Known) -> list[Row] | None:
    """The typed rows of a block, or None when its header is too wrong to read on.

    A cell of kind "any" is kept with its number format.
    """
    if not find_header(block, lambda text: header_score(text, table)):
        return []
    refuse_unreadable_headers(block)
    found = find_columns(block, table, is_known)
    if any(column.required and not found.keys() & {column.name, column.stand_in} for column in table.columns):
        return None
    positions = {name: column.at for name, column in found.items()}
    columns = {at: table[name] for name, at in positions.items()}
    label = positions[table.columns[0].name]
    units = header_units(block, columns, label, dict(found.values()))
    group = tuple(positions[name] for name in table.group_names if name in positions)
    section = positions.get("Supplier") if table is OFFERS else None
    cells = data_rows(block, Layout(columns.keys(), label, is_known, group, section))
    named = [at for at, column in columns.items() if column.kind == "label"]
    rows = [Row({}, block.grid.name, line, positions, label=_label(block, line, cells[line], named)) for line in cells]
    for at, column in columns.items():
        amounts = (value for filled in cells.values() for at, value in filled.items() if columns[at].numeric)
        name = column.name
        reader = ColumnReader((filled.get(at) for filled in cells.values()), amounts)
        for row in rows:
            value = cells[row.line].get(at)
            number_format = block.grid.formats.get((row.line, at), "")
            if value is not None and column.kind == "any":
                row.values[name] = value, number_format
            elif isinstance(value, Unsaved | ErrorValue) and may_be_unasked_for(block, column):
                message = f"This {name} is an error, or a formula without a value, so it was taken as blank."
                block.findings.note(row.place(name), f"{message} To make it count, correct it.")
            elif value is not None:
                fill(row, name, column, reader, (value, number_format), block.findings, units[at])
            has_a_stand_in = positions.get(column.stand_in) in cells[row.line]
            if column.required and column.kind != "any" and not row.filled(name) and not has_a_stand_in:
                row.refused.add(name)
                block.findings.fault(row.place(name), f"{name} is missing. Fill it in, or clear the row.")
    list_unused(block, cells, {*columns, *read_own_columns(block, rows, columns)})
    return rows


def _label(block: Block, line: int, cells: Cells, named: list[int]) -> str:
    return joined(as_name(cells.get(at), block.grid.formats.get((line, at), "")) for at in named)


def header_units(block: Block, columns: dict[int, Column], label: int, written: dict[int, Unit]) -> dict[int, Unit]:
    """The unit of each column. `written` are those in the headers themselves."""
    units = dict.fromkeys(columns, NO_UNIT) | written
    for at, unit in units_around(block, columns, label).items():
        units[at] = unit.under(units[at])
        if why := misfit(units[at], columns[at], in_header=True):
            block.findings.fault(block.header_place(at), f"The unit given for this column does not fit. {why}")
    return units


def fill(
    row: Row,
    name: str,
    column: Column,
    reader: ColumnReader,
    cell: tuple[Any, str],
    findings: Findings,
    header: Unit = NO_UNIT,
) -> None:
    """Read a cell and its number format into the row under this name, or report why it cannot be read."""
    try:
        value, unit, note = reader.read(column, *cell, header)
    except Refused as refusal:
        row.refused.add(name)
        findings.fault(row.place(name), str(refusal))
        return
    if value is not None:
        row.values[name] = value
    if unit is not NO_UNIT:
        row.units[name] = unit
    if note:
        findings.note(row.place(name), note)


def refuse_unreadable_headers(block: Block) -> None:
    """Report each header that cannot be read, since it may be one of ours."""
    for line in block.header_rows:
        for at in block.headers:
            value = block.grid.value(line, at)
            if isinstance(value, Unsaved | ErrorValue):
                row = Row({}, block.grid.name, line, {"": at})
                fill(row, "", Column("This header", "text", ""), ColumnReader([]), (value, ""), block.findings)


def type_settings(rows: list[Row], findings: Findings) -> list[Row]:
    """Give each row of Settings its proper name, and a value of that setting's kind."""
    reader = ColumnReader(row.values["Value"][0] for row in rows if "Value" in row.values)
    typed = []
    for row in (row for row in rows if "Setting" in row.values):
        written = row.values["Setting"]
        cell = row.values.pop("Value", None)
        if found := match_setting(written):
            setting = found.column
            unit = found.unit
            row.values["Setting"] = setting.name
            typed.append(row)
            if why := misfit(unit, setting, in_header=True):
                findings.fault(row.place("Setting"), f"{why} Convert it, and type just {setting.name} here.")
            elif cell:  # other settings say nothing of whether this one is in percent
                fill(row, "Value", setting, ColumnReader(cell[:1]) if unit.percent else reader, cell, findings, unit)
        else:
            hint = did_you_mean(written, SETTING_COLUMNS) or f" The settings are: {', '.join(SETTING_COLUMNS)}."
            findings.fault(row.place("Setting"), f'There is no setting "{written}".{hint}')
    return typed
