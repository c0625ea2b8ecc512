"""An estimate as the rows that a buyer would otherwise have typed."""

import math

from xlopt.demand.facts import SeasonRow
from xlopt.demand.shop_fit import ShopFit
from xlopt.problem.settings import Settings
from xlopt.sales.defaults import default_cells
from xlopt.sales.record import Record
from xlopt.sales.segment_rows import segments_of
from xlopt.tables.findings import Findings
from xlopt.tables.source import CellValue
from xlopt.workbook.read.rows import Row, Tables
from xlopt.workbook.read.sizes import PERIODS_TO_PLAN, PLAN_STARTS, SIZES_COVER, set_setting, setting_row
from xlopt.workbook.schema import (
    CODE,
    MOST_WEEKS,
    ON_ORDER,
    PRICE_GAPS,
    REBATES,
    SUPPLIERS,
    TO_CHECK,
    TRUCK_VOLUME,
    WEEKS_TO_PLAN,
    Table,
)

_ESTIMATED_SETTINGS = {"Spread": "spreads", SIZES_COVER: "sizes"}
_FROM_THE_FILE = "Cost from your sales: check it"
_SAME_RATE = 0.002
_PRODUCT_COLUMNS = (
    "Category",
    "Current price",
    "Min price",
    "Max price",
    "Carry",
    "Weight",
    "Stock",
    "Forecast error",
    "Price family",
)


def note_unused_settings(tables: Tables, findings: Findings) -> None:
    """Clear the settings that an estimate takes the place of, with a note on each that was filled in."""
    for row in tables["Settings"]:
        name = row.values["Setting"]
        if name in _ESTIMATED_SETTINGS and row.values.pop("Value", None):
            message = f"{name} is not used, since the {_ESTIMATED_SETTINGS[name]} are estimated from the sales."
            findings.note(row.place("Value"), message)


def match_vat(estimate: ShopFit, tables: Tables, findings: Findings) -> None:
    """Fill in a blank VAT with what the history's prices include, and note one that is typed otherwise."""
    found = estimate.export.vat
    row = setting_row(tables, "VAT")
    typed = row.values.get("Value")
    if found and typed is None:
        set_setting(tables, "VAT", found)
    elif found is not None and typed is not None and not math.isclose(found, typed, abs_tol=_SAME_RATE):
        message = f"VAT is {typed:.1%}, but the prices that were taken from the sales include {found:.1%}."
        findings.note(row.place("Value"), f"{message} Yours counts. Clear it to use that.")


def fill_in(estimate: ShopFit, tables: Tables) -> None:
    """Put the estimated segments, reservation prices, season and span into a workbook's rows, in place."""
    segments = segments_of(estimate)
    tables["Segments"] = [Row({"Segment": own.name, "Size": own.size, "Spread": own.spread}) for own in segments]
    rows = dict(zip(estimate.products, tables["ReservationPrices"]))
    for segment in segments:
        for product, price in segment.prices.items():
            rows[product].values[segment.name] = price
    for season in estimate.season_rows(estimate.ahead.weeks):
        cells = {"Week": season.week, "Product": season.product, "Category": season.category, "Index": season.index}
        tables["Seasons"].append(
            Row({}).with_defaults({name: cell for name, cell in cells.items() if cell is not None})
        )
    set_setting(tables, SIZES_COVER, estimate.span)


def record_of(estimate: ShopFit) -> Record:
    """List what a workbook that holds this estimate is filled in with."""
    weeks = estimate.ahead.weeks
    settings: dict[str, CellValue] = {WEEKS_TO_PLAN.name: weeks} if weeks else {PERIODS_TO_PLAN: estimate.span.length}
    settings[SIZES_COVER] = str(estimate.span)
    if weeks and estimate.first_day:
        settings[PLAN_STARTS] = estimate.first_day
    if estimate.export.vat:
        settings["VAT"] = estimate.export.vat
    cells = {facts.product: default_cells(facts, {}, Settings()) for facts in estimate.facts}
    seasons = estimate.season_rows(MOST_WEEKS if weeks else 0)
    return Record(estimate.facts, cells, seasons, settings, estimate.sales.other_names)


def estimated_tables(estimate: ShopFit) -> dict[str, list[list[CellValue]]]:
    """The ranges of a workbook that holds this estimate. Each is a list of rows, the header first."""
    segments = segments_of(estimate)
    record = record_of(estimate)
    columns = [name for name in _PRODUCT_COLUMNS if name != "Category" or any(own.category for own in estimate.facts)]
    suppliers = [name for name in _header(SUPPLIERS) if name not in ("Supplier", "Lead time", TRUCK_VOLUME.name)]
    products: list[list[CellValue]] = [["Product", *columns]]
    products += [[name, *map(record.cells[name].get, columns)] for name in estimate.products]
    return {
        "Offers": _with_codes(_offers(estimate), estimate),
        "Products": _with_codes(products, estimate),
        "Discounts": [["Product", "Supplier", "Min quantity", "Unit cost"]],
        "Suppliers": [["Supplier", "Lead time", *suppliers]],
        "Rebates": [_header(REBATES)],
        "PriceGaps": [_header(PRICE_GAPS)],
        "OnOrder": [_header(ON_ORDER)],
        "Seasons": _seasons(record.seasons, by_category=len(estimate.groups) > 1),
        "Segments": [["Segment", "Size", "Spread"], *([own.name, int(own.size), own.spread] for own in segments)],
        "ReservationPrices": _reservation_prices(estimate),
    }


def _offers(estimate: ShopFit) -> list[list[CellValue]]:
    costs = estimate.export.costs
    header = ["Product", "Supplier", "Unit cost", "Min order", "Case pack", "Case cost", "Supplier code"]
    if costs:
        header.append(TO_CHECK.name)
    rows: list[list[CellValue]] = [list(header)]
    for name in estimate.products:
        cells = {
            "Product": name,
            "Unit cost": costs.get(name),
            TO_CHECK.name: _FROM_THE_FILE if name in costs else None,
        }
        rows.append([cells.get(column) for column in header])
    return rows


def _with_codes(rows: list[list[CellValue]], estimate: ShopFit) -> list[list[CellValue]]:
    """Put each product's code beside its name, which is in the first column."""
    codes = {facts.product: facts.code for facts in estimate.facts if facts.code}
    if not codes:
        return rows
    header, *body = rows
    return [[header[0], CODE.name, *header[1:]], *([name, codes.get(name), *rest] for name, *rest in body)]


def _seasons(rows: tuple[SeasonRow, ...], by_category: bool) -> list[list[CellValue]]:
    return [
        ["Week", "Product", *(["Category"] if by_category else []), "Index"],
        *([row.week, row.product, *([row.category] if by_category else []), row.index] for row in rows),
    ]


def _reservation_prices(estimate: ShopFit) -> list[list[CellValue]]:
    segments = segments_of(estimate)
    rows: dict[str, list[CellValue]] = {name: [name, *[None] * len(segments)] for name in estimate.products}
    for column, segment in enumerate(segments, start=1):
        for product, price in segment.prices.items():
            rows[product][column] = price
    return [["Product", *(segment.name for segment in segments)], *rows.values()]


def _header(table: Table) -> list[CellValue]:
    return [column.name for column in table.columns]
