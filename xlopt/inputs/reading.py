"""A workbook and the files beside it, read into a shop."""

from collections.abc import Callable, Mapping, Sequence

from xlopt.exports.given import STOCK, StockCount
from xlopt.inputs.given import Inputs
from xlopt.inputs.history import read_history, sort_into_categories
from xlopt.inputs.shop import Shop, WorkbookRows
from xlopt.sales.kept_fit import kept_fit
from xlopt.sales.record import read_record
from xlopt.tables.findings import Findings, Place
from xlopt.tables.source import Source
from xlopt.workbook.read.ranges.locate import check_version
from xlopt.workbook.read.reading import link_rows, note_sheets_built_on, read_tables
from xlopt.workbook.read.rows import Tables
from xlopt.workbook.read.sizes import setting_row, weeks_to_plan
from xlopt.workbook.read.stock.open_order_lines import OpenOrderLine
from xlopt.workbook.schema import CODE, ON_ORDER, PRICES, WEEKS_TO_PLAN


def read_shop(source: Source, overrides: Mapping[str, object], inputs: Inputs, tell: Callable[[str], None]) -> Shop:
    """Read a source with its exports. `overrides` take the place of its settings. Raises InputError."""
    check_version(source)
    findings = Findings()
    history = read_history(source, inputs, findings, tell)
    holds_its_customers = history is None and not inputs.file(PRICES.name)
    kept_record = read_record(source) if holds_its_customers else None
    record = history.replaces if history else kept_record
    other_names = record.other_names if record else history.sales.other_names if history else {}
    sold = history.sales.products if history else None
    tables = read_tables(source, overrides, sold, other_names, findings, inputs.ranges(findings))
    categories = sort_into_categories(history, tables, findings) if history else []
    stores = history.sales.stores if history else []
    stock, open_orders = _read_exports(inputs, source, tables, other_names, stores, findings)
    if record:  # the estimate wrote that column itself
        findings.unused = [own for own in findings.unused if own[1] != f'"{CODE.name}"']
    link_rows(tables, findings)
    if history:
        findings.raise_faults()  # before the long work of the estimate
    note_sheets_built_on(source, findings)
    return Shop(
        workbook=WorkbookRows(tables, findings),
        history=history,
        categories=tuple(categories),
        stock=stock,
        open_orders=open_orders,
        kept_record=kept_record,
        kept_fit=kept_fit(source) if holds_its_customers else None,
        made_from=inputs.made_from(has_read_sales=history is not None),
    )


def _read_exports(
    inputs: Inputs,
    source: Source,
    tables: Tables,
    other_names: Mapping[str, Sequence[str]],
    stores: Sequence[str],
    findings: Findings,
) -> tuple[StockCount | None, tuple[OpenOrderLine, ...] | None]:
    stock = inputs.file(STOCK)
    on_order = inputs.file(ON_ORDER.name)
    if not stock and not on_order:
        return None, None
    from xlopt.exports.catalogue import Catalogue
    from xlopt.exports.open_orders import read_open_orders
    from xlopt.exports.stock import read_stock

    if not weeks_to_plan(tables) and not setting_row(tables, WEEKS_TO_PLAN.name).refused:
        message = "Stock and open orders count only in a plan by weeks, and this one would order as if you had none."
        findings.fault(Place(), f'{message} Fill in the setting Weeks to plan, or add --set "Weeks to plan=13".')
    findings.raise_faults()
    catalogue = Catalogue(source, tables, other_names, findings)
    columns = inputs.export_columns
    return (
        read_stock(stock, catalogue, stores, columns, findings) if stock else None,
        read_open_orders(on_order, catalogue, columns, findings) if on_order else None,
    )
