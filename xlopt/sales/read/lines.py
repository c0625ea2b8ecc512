"""A history's raw cells to typed lines: the steps, in their order."""

from dataclasses import replace

import numpy as np
import pandas as pd

from xlopt.demand.export import Export
from xlopt.demand.history import Periods, Sales
from xlopt.sales.read.amounts import is_a_flag, loose_amounts, read_amounts, says_nothing
from xlopt.sales.read.labels import Labelled, labelled
from xlopt.sales.read.other_rows import leave_out_other_rows
from xlopt.sales.read.period_column import read_periods
from xlopt.sales.read.prices import Quantities, in_words, latest_costs, note_tax, prices_paid, times_before_discounts
from xlopt.sales.read.raw import MAX_PRODUCTS, Distinct, Raw
from xlopt.sales.read.stray_dates import stray_periods
from xlopt.sales.tills.behaviour import Neighbours, is_of_the_order
from xlopt.sales.tills.columns import Choices, ColumnRoles, find_layout, refuse_missing, refuse_repeats
from xlopt.sales.tills.money import MoneyColumn, Paid, unit_cost_column, what_was_paid
from xlopt.sales.tills.not_sales import (
    are_refunds,
    keep_to_one_currency,
    leave_out_orders_own_rows,
    leave_out_other_lines,
)
from xlopt.sales.tills.products import Identities, identify, refuse_baskets, settle_product_columns
from xlopt.sales.tills.roles import NUMBERS, Role, roles_of
from xlopt.sales.tills.shapes import continues_an_order, filled_down, with_headings_as_a_column
from xlopt.sales.tills.sieve import Sieve, are_a_few
from xlopt.sales.tills.sums import sums_among
from xlopt.tables.findings import Findings
from xlopt.tables.source import CellValue, ErrorValue, Unsaved
from xlopt.tables.text import as_text, is_blank, listed, word_key
from xlopt.tables.words import has

_FIRST_LINES = 5000  # in which the lines of each order are compared
_STAND_INS = {Role.PRODUCT: (Role.CODE,), Role.PRICE: (Role.REVENUE, Role.COST)}
_STEADY = 0.6  # of a product's lines in a row that have one price
_LABELS = (Role.PERIOD, Role.YEAR, Role.PRODUCT, Role.CODE, Role.VARIANT, Role.UNITS, Role.RETURNED, Role.STORE)
_ALSO_READ = (Role.CATEGORY, Role.IN_STOCK, Role.STATUS, Role.KIND, Role.CANCELLED, Role.CURRENCY)


def read_lines(raw: Raw, findings: Findings, choices: Choices | None = None) -> Sales:
    """Type a history's cells, and keep the lines that are sales. Raises InputError."""
    sieve, layout = _sales_only(raw, choices or {}, findings)
    raw = sieve.raw
    lines, products = _labelled_lines(raw, layout, findings)
    findings.raise_faults()
    refunds = are_refunds(sieve, layout)
    rough = _quantities(
        layout, {at: loose_amounts(raw.column(at)) for at in layout.all(Role.UNITS, Role.RETURNED)}, refunds
    )
    neighbours = Neighbours.of(raw, np.lexsort((lines.period, lines.pair)), lines.product, *rough)
    paid = what_was_paid(neighbours, layout, _of_orders(raw, layout, lines.product), findings)
    if paid is None:
        _refuse_without_prices(raw, layout, findings)
    assert paid is not None
    if not layout.all(Role.UNITS) and neighbours.steadiness(paid.column.prices) < _STEADY:
        refuse_missing(raw, Role.UNITS, findings)  # its amounts are not those of one unit each
    money = {column.at: column for column in (paid.column, paid.second) if column}
    roles = {at: Role.PRICE if column.is_per_unit else Role.REVENUE for at, column in money.items()}
    amounts = _amounts(raw, layout, roles, findings)
    quantities = _quantities(layout, amounts, refunds)
    findings.raise_faults()
    price = prices_paid(raw, paid, amounts, quantities)
    # A till may write a return with a negative quantity, a negative amount, or both.
    units = np.where(price < 0, -np.abs(quantities.units), quantities.units)
    shelf_price = np.abs(price) * times_before_discounts(raw, paid, amounts, quantities)
    lines = replace(lines, units=units, price=np.abs(price), shelf_price=shelf_price)
    lines = _with_promotions(lines, raw, layout, amounts)
    if at := layout.first(Role.IN_STOCK):
        lines = replace(lines, in_stock=np.nan_to_num(amounts[at], nan=1.0).clip(0, 1))
    cost = unit_cost_column(neighbours, layout, paid)
    costs = latest_costs(raw, cost, quantities, lines.product, lines.period) if cost else {}
    costs_by_name = {lines.products[at]: own for at, own in costs.items()}
    categories = _categories(raw, layout, lines, findings)
    lines = _without_sums(_priced(lines, sieve, paid.column), sieve, layout)
    note_tax(raw, paid, findings)
    export = Export(
        headers=tuple(filter(None, raw.headers.values())),
        columns=_columns_read(raw, layout, paid, cost, findings),
        price_from=in_words(raw, paid),
        lines=len(lines),
        left_out=dict(sieve.left_out),
        units=float(lines.units.sum()),
        revenue=float(np.nansum(lines.units * lines.price)),
        vat=paid.taxed.vat,
        other_names=products.other_names,
        codes=products.codes,
        categories=categories,
        costs=costs_by_name,
    )
    return replace(lines, export=export)


def read_shelves(raw: Raw, findings: Findings) -> tuple[Sales, dict[str, tuple[str, ...]]]:
    """Type lines that are to be forecast, and give their products' other names. None is left out."""
    layout = settle_product_columns(raw, find_layout(raw, {}, findings))
    for role in (Role.UNITS, Role.RETURNED, Role.REVENUE, Role.COST, Role.IN_STOCK):
        layout = layout.having(role, [])
    _refuse_missing_columns(raw, layout, [Role.PERIOD, Role.PRODUCT, Role.PRICE], findings)
    price_at = layout.all(Role.PRICE)[0]
    for role, column in _required_cells(raw, layout).items():
        column.refuse(_is_missing(raw, layout, role), f"{role} is missing. Fill it in, or delete the row.", findings)
    lines, products = _labelled_lines(raw, layout, findings)
    amounts = _amounts(raw, layout, {price_at: Role.PRICE}, findings)
    raw.column(price_at).refuse(np.isnan(amounts[price_at]), "the price is missing. Fill it in.", findings)
    findings.raise_faults()
    return _with_promotions(
        replace(lines, price=amounts[price_at], shelf_price=amounts[price_at]), raw, layout, amounts
    ), products.other_names


def _sales_only(raw: Raw, choices: Choices, findings: Findings) -> tuple[Sieve, ColumnRoles]:
    """Find the columns, give each line all its own labels, and leave out what is no sale."""
    if raw.headers and not any(raw.column(at).filled.any() for at in raw.headers):
        products = [at for at, header in raw.headers.items() if Role.PRODUCT in roles_of(header)]
        findings.fault(raw.place(raw.header_row + 1, min(products or raw.headers)), "The sales history has no rows.")
        findings.raise_faults()
    raw, layout = with_headings_as_a_column(raw, find_layout(raw, choices, findings))
    refuse_repeats(raw, layout, findings)
    # A till that writes a line for each item has no quantity.
    has_a_line_each = bool(layout.all(Role.ORDER)) and bool(layout.all(Role.PRICE, Role.REVENUE))
    needed = [Role.PERIOD, Role.PRODUCT, *([Role.UNITS] if not has_a_line_each else []), Role.PRICE]
    _refuse_missing_columns(raw, layout, needed, findings)
    sieve = Sieve(raw, findings)
    leave_out_other_rows(sieve, layout)
    if sieve.raw.body.empty:
        findings.fault(
            raw.place(raw.header_row + 1, layout.all(Role.PRODUCT, Role.CODE)[0]), "The sales history has no rows."
        )
        findings.raise_faults()
    sieve.raw = filled_down(sieve.raw, layout)
    layout = _with_one_quantity(sieve, settle_product_columns(sieve.raw, layout), has_a_line_each)
    leave_out_orders_own_rows(sieve, layout)
    for at in layout.all(Role.PRODUCT):
        refuse_baskets(sieve.raw.sample().column(at), findings)
    leave_out_other_lines(sieve, layout)
    keep_to_one_currency(sieve, layout)
    _leave_out_incomplete(sieve, layout)
    _leave_out_stray_dates(sieve, layout)
    return sieve, layout


def _refuse_missing_columns(raw: Raw, layout: ColumnRoles, needed: list[Role], findings: Findings) -> None:
    for role in needed:
        if not layout.all(role, *_STAND_INS.get(role, ())):
            refuse_missing(raw, role, findings)
    findings.raise_faults()


def _with_one_quantity(sieve: Sieve, layout: ColumnRoles, may_be_a_line_each: bool) -> ColumnRoles:
    """Keep the likeliest quantity. One that is net of returns needs no column of them."""
    raw = sieve.raw
    units = layout.all(Role.UNITS)[:1]
    if may_be_a_line_each and not any(raw.column(at).filled.mean() > 0.5 for at in units):
        message = "The lines have no quantity, so each counts as one unit."
        sieve.findings.note(raw.place(raw.header_row, layout.all(Role.ORDER)[0]), message)
        units = []
    is_net = not units or has(raw.headers[units[0]], "after") or word_key(raw.headers[units[0]]) == "units"
    returned = [] if is_net and Role.RETURNED not in layout.chosen else layout.all(Role.RETURNED)[:1]
    return layout.having(Role.UNITS, units).having(Role.RETURNED, returned)


def _required_cells(raw: Raw, layout: ColumnRoles) -> dict[Role, Distinct]:
    columns = {Role.PRODUCT: layout.all(Role.PRODUCT, Role.CODE), Role.PERIOD: layout.all(Role.PERIOD)}
    return {role: raw.column(at[0]) for role, at in (columns | {Role.UNITS: layout.all(Role.UNITS)}).items() if at}


def _is_missing(raw: Raw, layout: ColumnRoles, role: Role) -> np.ndarray:
    columns = layout.all(Role.PRODUCT, Role.CODE) if role is Role.PRODUCT else layout.all(role)[:1]
    if role is Role.UNITS:
        return raw.column(columns[0]).where(says_nothing)
    return np.all([raw.column(at).where(_holds_no_label) for at in columns], axis=0)


def _holds_no_label(cell: CellValue) -> bool:
    return is_blank(cell) or isinstance(cell, ErrorValue | Unsaved)


def _leave_out_incomplete(sieve: Sieve, layout: ColumnRoles) -> None:
    """In a long export, a few lines without a product, a date or a quantity do not refuse the file."""
    for at in layout.all(Role.UNITS):
        is_empty = _is_missing(sieve.raw, layout, Role.PRODUCT) & (np.nan_to_num(loose_amounts(sieve.column(at))) == 0)
        if not is_empty.all():
            sieve.leave_out(is_empty, "lines with neither a product nor a quantity", at)
    for role in _required_cells(sieve.raw, layout):
        column = _required_cells(sieve.raw, layout)[role]
        missing = _is_missing(sieve.raw, layout, role)
        if are_a_few(missing):
            sieve.leave_out(
                missing, f"lines without {'units' if role is Role.UNITS else f'a {role.lower()}'}", column.at
            )
        else:
            advice = "Type 0 if none sold" if role is Role.UNITS else "Fill it in"
            column.refuse(missing, f"{role} is missing. {advice}, or delete the row.", sieve.findings)


def _leave_out_stray_dates(sieve: Sieve, layout: ColumnRoles) -> None:
    periods, period = _periods(sieve.raw, layout, Findings())  # what is wrong with them is reported later
    if periods.labels and (is_stray := stray_periods(periods, period)).any():
        dates = listed((f'"{periods.labels[at]}"' for at in np.flatnonzero(is_stray)), most=4)
        sieve.leave_out(is_stray[period], f"lines dated far from all the others ({dates})", layout.all(Role.PERIOD)[0])


def _periods(raw: Raw, layout: ColumnRoles, findings: Findings) -> tuple[Periods, np.ndarray]:
    year = layout.first(Role.YEAR)
    return read_periods(raw.column(layout.all(Role.PERIOD)[0]), raw.column(year) if year else None, findings)


def _labelled_lines(raw: Raw, layout: ColumnRoles, findings: Findings) -> tuple[Sales, Identities]:
    """Give each line its period, store and product, and as yet one unit without a price."""
    periods, period = _periods(raw, layout, findings)
    products = identify(raw, layout, period, findings)
    if len(products.names) > MAX_PRODUCTS:
        message = f"There are {len(products.names):,} products, and the limit is {MAX_PRODUCTS:,}."
        place = raw.place(raw.header_row, layout.all(Role.PRODUCT, Role.CODE)[0])
        findings.fault(place, f"{message} Take fewer categories at a time.")
    store = layout.first(Role.STORE)
    count = len(raw.body)
    stores = labelled("Store", raw.column(store), findings) if store else Labelled([""], np.zeros(count, int))
    lines = Sales(
        periods=periods,
        stores=stores.names,
        products=products.names,
        promotions=[],
        period=period,
        store=stores.position,
        product=products.position,
        units=np.ones(count),
        price=np.full(count, np.nan),
        promotion=np.zeros((count, 0)),
        counted=np.ones(count, bool),
        line=raw.body.index.to_numpy(),
        shelf_price=np.full(count, np.nan),
        in_stock=np.full(count, np.nan),
        lines_added=np.ones(count, np.int32),
        lines_at_shelf_price=np.ones(count, np.int32),
        second_price=np.full(count, np.nan, np.float32),
        lines_at_second_price=np.zeros(count, np.int32),
        one_off=np.zeros(count),
    )
    return lines, products


def _quantities(layout: ColumnRoles, amounts: dict[int, np.ndarray], refunds: np.ndarray) -> Quantities:
    """A stock ledger has its sales as negative quantities."""
    units = amounts[at] if (at := layout.first(Role.UNITS)) else np.ones(len(refunds))
    units = -units if (units[~refunds] < 0).sum() > 2 * (units[~refunds] > 0).sum() else units
    units = np.where(refunds, -np.abs(units), units)
    returned = np.nan_to_num(np.abs(amounts[at])) if (at := layout.first(Role.RETURNED)) else 0.0
    return Quantities(np.where(units < 0, units, units - returned), units)


def _of_orders(raw: Raw, layout: ColumnRoles, product: np.ndarray) -> set[int]:
    first = raw.only(np.arange(min(len(product), _FIRST_LINES)))
    continues = continues_an_order(first, layout)
    columns = layout.all(*(NUMBERS - {Role.UNITS, Role.RETURNED}))
    return {at for at in columns if is_of_the_order(first, at, continues, product[:_FIRST_LINES])}


def _refuse_without_prices(raw: Raw, layout: ColumnRoles, findings: Findings) -> None:
    for at in layout.all(Role.PRICE, Role.REVENUE)[:1]:
        message = f'"{raw.headers[at]}" is the total of a whole order, so it tells no product\'s price.'
        findings.fault(raw.place(raw.header_row, at), f"{message} Export each line's price or amount too.")
    refuse_missing(raw, Role.PRICE, findings)
    findings.raise_faults()


def _amounts(raw: Raw, layout: ColumnRoles, money: dict[int, Role], findings: Findings) -> dict[int, np.ndarray]:
    """Read the numbers that count, strictly. A Promotion column of names gives 1 for each that is a deal's."""
    roles = {at: role for role in (Role.UNITS, Role.RETURNED, Role.IN_STOCK) for at in layout.all(role)} | money
    named = {}
    for at in layout.all(Role.PROMOTION):
        column = raw.column(at)
        is_readable = column.where(is_a_flag) | np.isfinite(loose_amounts(column))
        if column.filled.any() and is_readable[column.filled].mean() < 0.5:
            is_no_deal = column.where(lambda cell: has(as_text(cell), "extra", "no_variant"))
            named[at] = (column.filled & ~is_no_deal).astype(float)
        else:
            roles[at] = Role.PROMOTION
    return named | read_amounts(raw, roles, findings)


def _with_promotions(lines: Sales, raw: Raw, layout: ColumnRoles, amounts: dict[int, np.ndarray]) -> Sales:
    columns = layout.all(Role.PROMOTION)
    promotion = np.nan_to_num(np.array([amounts[at] for at in columns]).reshape(len(columns), len(lines)).T)
    return replace(lines, promotions=[raw.headers[at] for at in columns], promotion=promotion)


def _categories(raw: Raw, layout: ColumnRoles, lines: Sales, findings: Findings) -> dict[str, str]:
    """Give each product the category that it was last in."""
    at = layout.first(Role.CATEGORY)
    if at is None:
        return {}
    names, position = labelled("Category", raw.column(at), findings)
    order = np.argsort(lines.period, kind="stable")
    order = order[raw.column(at).filled[order]]
    latest = pd.Series(position[order]).groupby(lines.product[order]).last()
    return {lines.products[product]: names[category] for product, category in latest.items()}


def _priced(lines: Sales, sieve: Sieve, column: MoneyColumn) -> Sales:
    missing = np.isnan(lines.price) & (lines.units != 0)
    if not are_a_few(missing):
        sieve.column(column.at).refuse(missing, "the price is missing. Fill it in.", sieve.findings)
        sieve.findings.raise_faults()
    sieve.count(lines.line[missing], "lines without a price", column.at)
    return lines.without(missing)


def _without_sums(lines: Sales, sieve: Sieve, layout: ColumnRoles) -> Sales:
    for role in (Role.STORE, Role.PRODUCT):
        is_store = role is Role.STORE
        names, member = (lines.stores, lines.store) if is_store else (lines.products, lines.product)
        cell = lines.period * lines.pair_count + (lines.product if is_store else lines.store)
        if sums := sums_among(names, member, cell, np.nan_to_num(lines.units), by_name=is_store):
            is_a_sum = np.isin(member, sums)
            named = listed((f'"{names[at]}"' for at in sums), most=4)
            sieve.count(
                lines.line[is_a_sum], f"totals of other {role.lower()}s ({named})", layout.all(role, Role.CODE)[0]
            )
            lines = lines.without(is_a_sum)
    return lines


def _columns_read(
    raw: Raw, layout: ColumnRoles, paid: Paid, cost: MoneyColumn | None, findings: Findings
) -> dict[str, str]:
    """Say which column got each role, with a note where their names differ, and record those that got none."""
    at = {role: first for role in (*_LABELS, *_ALSO_READ) if (first := layout.first(role))}
    at |= {
        Role.PRICE if column.is_per_unit else Role.REVENUE: column.at for column in (paid.second, paid.column) if column
    }
    at |= {
        role: own.at
        for role, own in (
            (Role.DISCOUNT, paid.discount or next(iter(paid.already_off), None)),
            (Role.TAX, paid.taxed.tax),
            (Role.COST, cost),
        )
        if own
    }
    columns = {str(role): raw.headers[position] for role, position in at.items()}
    if renamed := [f'"{header}" as {role}' for role, header in columns.items() if word_key(header) != word_key(role)]:
        place = raw.place(raw.header_row, min(raw.headers))
        findings.note(place, f"Columns were read like this: {listed(renamed, most=len(renamed))}.")
    used = {*at.values(), *(discount.at for discount in paid.already_off)}
    used |= {*layout.all(Role.PROMOTION, Role.VARIANT, Role.STATUS, Role.KIND, Role.CANCELLED)}
    findings.unused += [
        ("SalesHistory", header, raw.place(raw.header_row, position))
        for position, header in raw.headers.items()
        if header and position not in used
    ]
    return columns
