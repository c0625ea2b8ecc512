"""A source to a checked category, with its scenarios and notes."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from xlopt.errors import Fault
from xlopt.problem.category import Category
from xlopt.sales.read.locating import Basis, history_to_read, kept_basis
from xlopt.workbook.ownership import built_on, our_sheets
from xlopt.workbook.placement import successor
from xlopt.workbook.read.build import build_category
from xlopt.workbook.read.cells.text import Labels, as_text, is_blank
from xlopt.workbook.read.checks import check_category, check_tables
from xlopt.workbook.read.common_units import check_one_currency, in_one_weight
from xlopt.workbook.read.doubts import note_doubts
from xlopt.workbook.read.findings import Findings, Place
from xlopt.workbook.read.links import labels_in, link, without_repeats
from xlopt.workbook.read.price_units import settle_price_units
from xlopt.workbook.read.ranges.blocks import Block, Known
from xlopt.workbook.read.ranges.locate import Located, check_version, locate
from xlopt.workbook.read.ranges.prices import PRODUCT, read_prices
from xlopt.workbook.read.ranges.records import read_rows, type_settings
from xlopt.workbook.read.ranges.spellings import match_setting
from xlopt.workbook.read.ranges.totals import unless_totals
from xlopt.workbook.read.rows import Row, Tables
from xlopt.workbook.read.scenarios import edited_tables
from xlopt.workbook.read.sizes import check_span, note_span, periods_to_plan, sizes_cover
from xlopt.workbook.schema import TABLES, Column
from xlopt.workbook.source import Source

if TYPE_CHECKING:
    from xlopt.sales.estimation.estimate import SalesFit
    from xlopt.sales.in_workbook import History

_ESTIMATED = ("Segments", "ReservationPrices")


@dataclass(frozen=True)
class Reading:
    category: Category
    scenarios: dict[str, Category]
    notes: tuple[Fault, ...]
    tables: Tables
    estimate: "SalesFit | None" = None  # from its own SalesHistory
    basis: Basis | None = None  # from the Fit sheet of an earlier estimate


def read(
    source: Source, overrides: Mapping[str, Any] | None = None, tell: Callable[[str], None] = lambda stage: None
) -> Reading:
    """`overrides` take the place of the workbook's settings. Raises InputError with every problem found."""
    check_version(source)
    findings = Findings()
    given = [
        Row({"Setting": as_text(name)} | ({} if is_blank(value) else {"Value": (value, "")}))
        for name, value in (overrides or {}).items()
    ]
    history = _history(source, findings)
    tables = _read_tables(source, history, findings)
    replaced = [found.column for row in given if (found := match_setting(row.values["Setting"]))]
    kept = [row for row in tables.get("Settings", []) if _setting_of(row) not in replaced]
    newest = {row.values["Setting"]: row for row in type_settings(given, findings)}
    tables["Settings"] = type_settings(kept, findings) + list(newest.values())
    link(tables, findings)
    settle_price_units(tables, findings)
    estimate = history.estimate_into(tables, periods_to_plan(tables) or 1, findings, tell) if history else None
    category = _category(tables, findings)
    scenarios = _scenarios(tables, findings) if category else {}
    findings.raise_problems()
    assert category is not None
    note_doubts(tables, findings)
    findings.note_unused()
    _note_sheets_built_on(source, findings)
    if not history:
        note_span(category, tables, findings)
    basis = None if history else kept_basis(source)
    return Reading(category, scenarios, tuple(dict.fromkeys(findings.notes)), tables, estimate, basis)


def _history(source: Source, findings: Findings) -> "History | None":
    if not (area := history_to_read(source, findings)):
        return None
    from xlopt.sales.in_workbook import History  # it loads pandas and SciPy

    return History(source, area, findings)


def _setting_of(row: Row) -> Column | None:
    found = match_setting(row.values.get("Setting", ""))
    return found.column if found else None


def _note_sheets_built_on(source: Source, findings: Findings) -> None:
    for sheet in built_on(source):
        new = successor(sheet, source.sheet_names, our_sheets(source))
        findings.note(
            Place(sheet),
            "This sheet holds a Table or pivot of yours, so it is kept, and its figures are out of date. "
            f'New results go to "{new}". Rename the old sheet to end this note.',
        )


def _category(tables: Tables, findings: Findings) -> Category | None:
    tables = in_one_weight(without_repeats(tables, findings), findings)
    check_one_currency(tables, findings)
    check_tables(tables, findings)
    check_span(tables, findings)
    if findings.problems:
        return None
    category = build_category(tables)
    check_category(category, tables, findings)
    return None if findings.problems else category


def _scenarios(base: Tables, findings: Findings) -> dict[str, Category]:
    found = {}
    for name, tables in edited_tables(base, findings):
        own = Findings()
        if category := _category(tables, own):
            found[name] = category
        first = next(row for row in base["Scenarios"] if row.values["Scenario"] == name).place("Scenario")
        if not sizes_cover(tables) and (periods_to_plan(tables) or 1) != (periods_to_plan(base) or 1):
            own.problem(first, "Periods to plan cannot change in a what-if until Sizes cover is filled in.")
        for fault in own.problems:
            place = Place(fault.sheet, fault.cell, fault.label) if fault.cell else first
            findings.problem(place, f'In the scenario "{name}" ({first}): {fault.message}')
    return found


def _read_tables(source: Source, history: "History | None", findings: Findings) -> Tables:
    located = locate(source, findings, without=_ESTIMATED if history else ())
    tables: Tables = {name: [] for name in TABLES if name not in located}

    def block(name: str, found: Located, into: Findings) -> Block:
        area = found.area
        others = [other.area for key, other in located.items() if other and key != name]
        others += [table.area for table in source.tables if not table.area.overlaps(area)]
        return Block(name, source.grid(area.sheet), found, [a for a in others if a.sheet == area.sheet], into)

    def read_table(name: str, is_known: Known, into: Findings) -> None:
        found = located.get(name)
        if found and (rows := read_rows(block(name, found, into), TABLES[name], is_known)) is not None:
            tables[name] = rows

    nothing = Labels([]).find
    read_table("Segments", unless_totals(_words_in(source, located.get("ReservationPrices")).find), findings)
    # A first look, since the products that these name tell which way round the prices lie.
    read_table("Offers", nothing, Findings())
    read_table("Products", nothing, Findings())
    if (found := located.get("ReservationPrices")) and "Segments" in tables:
        segments = labels_in(tables, "Segment", "Segments")
        named = labels_in(tables, "Product", "Offers", "Products")
        if (rows := read_prices(block("ReservationPrices", found, findings), segments, named)) is not None:
            tables["ReservationPrices"] = rows
    products = Labels(history.products) if history else labels_in(tables, PRODUCT, "ReservationPrices")
    for name in ("Offers", "Discounts", "Products"):
        read_table(name, products.find, findings)
    if history:
        tables["ReservationPrices"] = history.product_rows(tables, findings)
    read_table("Rebates", labels_in(tables, "Supplier", "Offers").find, findings)
    suppliers = labels_in(tables, "Supplier", "Offers", "Discounts", "Rebates")
    read_table("Suppliers", suppliers.find, Findings())
    named_only_there = not suppliers.names and not tables.get("Suppliers")  # so a name alone is no heading
    read_table("Suppliers", bool if named_only_there else suppliers.find, findings)
    read_table("Scenarios", nothing, findings)
    read_table("Settings", match_setting, findings)
    return tables


def _words_in(source: Source, found: Located | None) -> Labels:
    """The text in a range, but for its titles and footnotes."""
    if not found:
        return Labels([])
    rows = [
        cells for row, cells in source.grid(found.area.sheet).rows.items() if found.area.holds(row, found.area.left)
    ]
    return Labels(as_text(value) for cells in rows if len(cells) > 1 for value in cells.values() if type(value) is str)
