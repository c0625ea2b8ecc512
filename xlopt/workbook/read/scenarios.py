"""The rows of Scenarios, applied as edits to the other ranges."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from xlopt.problem.settings import Settings
from xlopt.tables.findings import Findings, Refused
from xlopt.tables.text import as_text, did_you_mean, find_word, label_key, listed, loose_key
from xlopt.workbook.read.cells.amounts import Typed, in_range
from xlopt.workbook.read.cells.phrases import says_nothing
from xlopt.workbook.read.cells.values import ColumnReader
from xlopt.workbook.read.links import key_columns, labels_in
from xlopt.workbook.read.ranges.prices import PRODUCT
from xlopt.workbook.read.rows import Row, Tables
from xlopt.workbook.read.sizes import PERIODS_TO_PLAN, PLAN_STARTS, setting_row, sizes_cover, weeks_to_plan
from xlopt.workbook.read.stock.weeks import week_of
from xlopt.workbook.schema import RESERVATION_PRICE, SETTING_COLUMNS, TABLES, Column

EDITABLE = [name for name in TABLES if name != "Scenarios"]
ALL_SEGMENTS = "All"


class _Wrong(Exception):
    """A row of Scenarios cannot be applied, for what is in this column of it."""

    def __init__(self, column: str, message: str) -> None:
        super().__init__(message)
        self.column = column


def edited_tables(base: Tables, findings: Findings) -> Iterator[tuple[str, Tables]]:
    """Yield the name and the edited tables of each scenario whose rows can all be applied."""
    edits = [row for row in base["Scenarios"] if not row.refused]
    if not weeks_to_plan(base):
        edits = _without_edits_to_stock(edits, findings)
    names = labels_in({"": edits}, "Scenario", "")
    base = _completed(base)
    reader = ColumnReader(row.values["Value"][0] for row in edits if "Value" in row.values)
    for name in names.names:
        tables = {table: list(rows) for table, rows in base.items()}
        problems = len(findings.faults)
        for edit in (edit for edit in edits if names.exactly(edit.values["Scenario"]) == name):
            try:
                _apply(edit, base, tables, reader, findings)
            except _Wrong as wrong:
                findings.fault(edit.place(wrong.column), str(wrong))
        if len(findings.faults) == problems:
            yield name, tables


def _without_edits_to_stock(edits: list[Row], findings: Findings) -> list[Row]:
    """Leave out the rows that edit what is read only with Weeks to plan, and record their scenarios."""
    kept = []
    for edit in edits:
        if _edits_stock(edit):
            name = f'the edits to stock in the scenario "{edit.values["Scenario"]}"'
            findings.awaiting_weeks.append((name, edit.place("Column")))
        else:
            kept.append(edit)
    return kept


def _edits_stock(edit: Row) -> bool:
    table = _table_named(edit.values["Table"])
    if table is None:
        return False
    header = edit.values["Column"]
    columns: Iterable[Column] = TABLES[table].columns
    if table == "Settings":
        header = edit.values.get("Row") or header
        columns = SETTING_COLUMNS.values()
    return TABLES[table].for_stock or bool(find_word(header, (column.name for column in columns if column.for_stock)))


def _table_named(text: str) -> str | None:
    return next((name for name in EDITABLE if find_word(text, TABLES[name].names)), None)


def _completed(tables: Tables) -> Tables:
    """With a blank row for each product, supplier and setting that has none, so that it can be edited."""
    every = {
        "Products": labels_in(tables, PRODUCT, "ReservationPrices").names,
        "Suppliers": labels_in(tables, "Supplier", "Offers").names,
        "Settings": list(SETTING_COLUMNS),
    }
    completed = dict(tables)
    for table, names in every.items():
        (key,) = key_columns(table)
        present = labels_in(tables, key, table)
        completed[table] = tables[table] + [Row({key: name}) for name in names if not present.exactly(name)]
    return completed


def _apply(edit: Row, base: Tables, tables: Tables, reader: ColumnReader, findings: Findings) -> None:
    given = dict(edit.values)
    if "Change" in given and "Value" in given and says_nothing(given["Value"][0]):
        del given["Value"]
    table = _table_named(given["Table"])
    if not table:
        hint = did_you_mean(given["Table"], EDITABLE) or f" Type {listed(EDITABLE, 'or')}."
        raise _Wrong("Table", f'There is no table "{given["Table"]}".{hint}')
    if ("Value" in given) == ("Change" in given):
        raise _Wrong("Value", "Fill in either Value or Change. To empty the cell, type the word blank as its Value.")
    source = "Value" if "Value" in given else "Change"
    key = given.get("Row", "")
    header = given["Column"]
    if table == "Settings" and not key:
        key = header
        header = "Value"
    columns = _columns(table, header, base)
    changed = False
    for at in _matching(table, key, base):
        for name, column in columns.items():
            row = tables[table][at]
            old = row.values.get(name)
            if table == "Settings":
                column = SETTING_COLUMNS[row.values["Setting"]]
                old = old if old is not None else _default(column, base)
            try:
                new, unit, note = (
                    _value(given["Value"], column, reader)
                    if source == "Value"
                    else _scaled(old, given["Change"], column)
                )
            except Refused as refusal:
                raise _Wrong(source, str(refusal)) from None
            changed |= new is not None or source == "Value"
            if source == "Value" and unit.factor == 1 and row.unit(name).factor != 1:
                note = f"{column.name} is given in other units in {table}, but this Value is taken as it stands."
            if note:
                findings.note(edit.place(source), note)
            tables[table][at] = row.with_value(name, new, edit.place(source), unit)
    if not changed:
        findings.note(edit.place("Change"), "This row changes nothing, since the cells that it scales are blank.")


def _default(setting: Column, base: Tables) -> object:
    """What a blank setting stands for, which is what a Change scales."""
    if setting.name == PERIODS_TO_PLAN:
        cover = sizes_cover(base)
        return cover.length if cover else 1.0
    return getattr(Settings(), setting.field)


def _value(cell: tuple[Any, str], column: Column, reader: ColumnReader) -> Typed:
    typed = Typed(None) if find_word(cell[0], ["blank"]) else reader.read(column, *cell)
    if column.required and typed.value is None:
        raise Refused(f"{column.name} cannot be blank. Type a value.")
    return typed


def _scaled(old: Any, change: float, column: Column) -> Typed:
    if not column.numeric or isinstance(old, str):
        raise Refused(f"{column.name} is not a number, so it cannot be scaled. Use Value instead.")
    return Typed(None if old is None else in_range(column, float(f"{old + abs(old) * change:.14g}")))


def _columns(table: str, header: str, base: Tables) -> dict[str, Column]:
    if table == "ReservationPrices":
        segments = labels_in(base, "Segment", "Segments")
        if found := segments.find(header):
            return {found: RESERVATION_PRICE}
        if find_word(header, [ALL_SEGMENTS]):
            return dict.fromkeys(segments.names, RESERVATION_PRICE)
        hint = segments.suggest(header) or f" Name a segment, or type {ALL_SEGMENTS}."
        raise _Wrong("Column", f'"{header}" is not in Segments.{hint}')
    columns = {column.name: column for column in TABLES[table].columns if column.kind not in ("label", "text")}
    if found := find_word(header, columns):
        return {found: columns[found]}
    hint = did_you_mean(header, columns) or f" Type {listed(columns, 'or')}."
    raise _Wrong("Column", f'{table} has no column "{header}" that a scenario can edit.{hint}')


def _keys(table: str, row: Row) -> set[str]:
    """The row's key and each shorter one. Where the supplier is left out of the range, it may be here too."""
    columns = key_columns(table)
    ways = [columns, [name for name in columns if name != "Supplier" or name in row.positions]]
    return {" / ".join(as_text(row.values[name]) for name in way[: n + 1]) for way in ways for n in range(len(way))}


def _season_keys(row: Row, settings: Settings) -> set[str]:
    """A dated row goes by its week's number too, and one without a product by its category."""
    when = row.values["Week"]
    weeks = {as_text(when), str(week_of(when, settings))}
    label = row.values.get("Product") or row.values.get("Category")
    return weeks | {f"{week} / {label}" for week in weeks if label}


def _parts(key: str, spelling: Callable[[str], str]) -> list[str]:
    return [spelling(part.strip()) for part in label_key(key).split("/")]


def _matching(table: str, key: str, base: Tables) -> list[int]:
    rows = base[table]
    if table == "Settings":
        key = find_word(key, SETTING_COLUMNS) or key
    if not rows:
        raise _Wrong("Table", f"{table} has no rows to edit. Add one there first.")
    if not key:
        return list(range(len(rows)))
    calendar = Settings(plan_starts=setting_row(base, PLAN_STARTS).values.get("Value"))
    keys = [_season_keys(row, calendar) if table == "Seasons" else _keys(table, row) for row in rows]
    for spelling in (label_key, loose_key):
        wanted = _parts(key, spelling)
        found = [at for at, own in enumerate(keys) if any(_parts(k, spelling) == wanted for k in own)]
        if found:
            return found
    shape = " / ".join(TABLES[table].key_names)
    hint = did_you_mean(key, sorted(set().union(*keys))) or f" Its keys have the form {shape}."
    raise _Wrong("Row", f'No row of {table} has the key "{key}".{hint}')
