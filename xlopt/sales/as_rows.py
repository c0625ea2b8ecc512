"""An estimate as the rows that a buyer would otherwise have typed."""

import math

from xlopt.demand.facts import SeasonRow
from xlopt.problem.category import FINEST_FOR_CENTS
from xlopt.problem.settings import Settings
from xlopt.sales.defaults import CENT, CHEAPEST_IN_CENTS, default_cells
from xlopt.sales.record import Record
from xlopt.sales.shop.shop_fit import ShopFit
from xlopt.workbook.read.findings import Findings
from xlopt.workbook.read.rows import Row, Tables
from xlopt.workbook.read.sizes import PERIODS_TO_PLAN, PLAN_STARTS, SIZES_COVER, set_setting, setting_row
from xlopt.workbook.schema import (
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
from xlopt.workbook.source import CellValue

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
    segments = estimate.segments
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
    given = {row.values["Setting"] for row in tables["Settings"] if "Value" in row.values}
    if _needs_a_step(estimate) and not given & {"Price step", "Price ending"}:
        set_setting(tables, "Price step", CENT)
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
    if _needs_a_step(estimate):
        settings["Price step"] = CENT
    cells = {facts.product: default_cells(facts, {}, Settings()) for facts in estimate.facts}
    seasons = estimate.season_rows(MOST_WEEKS if weeks else 0)
    return Record(estimate.facts, cells, seasons, settings, estimate.sales.other_names)


def estimated_tables(estimate: ShopFit) -> dict[str, list[list[CellValue]]]:
    """The ranges of a workbook that holds this estimate. Each is a list of rows, the header first."""
    segments = estimate.segments
    products = estimate.products
    record = record_of(estimate)
    costs = estimate.export.costs
    columns = [name for name in _PRODUCT_COLUMNS if name != "Category" or any(own.category for own in estimate.facts)]
    suppliers = [name for name in _header(SUPPLIERS) if name not in ("Supplier", "Lead time", TRUCK_VOLUME.name)]
    return {
        "Offers": [
            [
                "Product",
                "Supplier",
                "Unit cost",
                "Min order",
                "Case pack",
                "Case cost",
                "Supplier code",
                *[TO_CHECK.name] * bool(costs),
            ],
            *(
                [name, None, costs.get(name), *[None] * 4, *[_FROM_THE_FILE if name in costs else None] * bool(costs)]
                for name in products
            ),
        ],
        "Products": [
            ["Product", *columns],
            *([name, *map(record.cells[name].get, columns)] for name in products),
        ],
        "Discounts": [["Product", "Supplier", "Min quantity", "Unit cost"]],
        "Suppliers": [["Supplier", "Lead time", *suppliers]],
        "Rebates": [_header(REBATES)],
        "PriceGaps": [_header(PRICE_GAPS)],
        "OnOrder": [_header(ON_ORDER)],
        "Seasons": _seasons(record.seasons, by_category=not estimate.only),
        "Segments": [["Segment", "Size", "Spread"], *([own.name, int(own.size), own.spread] for own in segments)],
        "ReservationPrices": _reservation_prices(estimate),
    }


def _seasons(rows: tuple[SeasonRow, ...], by_category: bool) -> list[list[CellValue]]:
    return [
        ["Week", "Product", *["Category"] * by_category, "Index"],
        *([row.week, row.product, *[row.category] * by_category, row.index] for row in rows),
    ]


def _reservation_prices(estimate: ShopFit) -> list[list[CellValue]]:
    segments = estimate.segments
    rows: dict[str, list[CellValue]] = {name: [name, *[None] * len(segments)] for name in estimate.products}
    for column, segment in enumerate(segments, start=1):
        for product, price in segment.prices.items():
            rows[product][column] = price
    return [["Product", *(segment.name for segment in segments)], *rows.values()]


def _header(table: Table) -> list[CellValue]:
    return [column.name for column in table.columns]


def _needs_a_step(estimate: ShopFit) -> bool:
    """With a very small spread and no Price step, a plan's prices would not be rounded."""
    lowest = min(facts.lowest for facts in estimate.facts)
    return bool(min(segment.spread for segment in estimate.segments) < FINEST_FOR_CENTS and lowest >= CHEAPEST_IN_CENTS)
