"""Every range of a source as rows, read in an order that lets the labels of one help to read the next."""

from xlopt.workbook.read.cells.text import Labels, as_text
from xlopt.workbook.read.findings import Findings
from xlopt.workbook.read.links import labels_in
from xlopt.workbook.read.ranges.blocks import Block, Known
from xlopt.workbook.read.ranges.locate import Located, locate
from xlopt.workbook.read.ranges.prices import PRODUCT, read_prices
from xlopt.workbook.read.ranges.records import read_rows
from xlopt.workbook.read.ranges.spellings import match_setting
from xlopt.workbook.read.ranges.totals import unless_totals
from xlopt.workbook.read.rows import Row, Tables
from xlopt.workbook.schema import TABLES
from xlopt.workbook.source import Source

_ESTIMATED = ("Segments", "ReservationPrices")


def read_ranges(source: Source, sold: list[str] | None, findings: Findings) -> Tables:
    """The rows of each range. Where a sales history names the products `sold`, no customers are read."""
    located = locate(source, findings, without=_ESTIMATED if sold else ())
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
    products = Labels(sold) if sold else labels_in(tables, PRODUCT, "ReservationPrices")
    for name in ("Offers", "Discounts", "Products"):
        read_table(name, products.find, findings)
    if sold:
        tables["ReservationPrices"] = _product_rows(sold, tables, findings)
    read_table("Rebates", labels_in(tables, "Supplier", "Offers").find, findings)
    suppliers = labels_in(tables, "Supplier", "Offers", "Discounts", "Rebates")
    read_table("Suppliers", suppliers.find, Findings())
    named_only_there = not suppliers.names and not tables.get("Suppliers")  # so a name alone is no heading
    read_table("Suppliers", bool if named_only_there else suppliers.find, findings)
    for name in ("OnOrder", "Seasons"):
        read_table(name, products.find, findings)
    read_table("Scenarios", nothing, findings)
    read_table("Settings", match_setting, findings)
    return tables


def _product_rows(products: list[str], tables: Tables, findings: Findings) -> list[Row]:
    """ReservationPrices without its prices, so that the other ranges can be linked before they are estimated."""
    sold = Labels(products)
    unsold = dict[str, Row]()
    for row in (row for table in ("Offers", "Products") for row in tables.get(table, [])):
        name = row.values.get("Product")
        if name and not sold.find(name) and not Labels(unsold).find(name):
            unsold[name] = Row({PRODUCT: name}, edited={PRODUCT: row.place("Product")})
            message = f'"{name}" has no sales in the history, so it is left out of the plan.'
            findings.note(row.place("Product"), message + sold.suggest(name))
    return [*(Row({PRODUCT: name}) for name in products), *unsold.values()]


def _words_in(source: Source, found: Located | None) -> Labels:
    """The text in a range, but for its titles and footnotes."""
    if not found:
        return Labels([])
    rows = [
        cells for row, cells in source.grid(found.area.sheet).rows.items() if found.area.holds(row, found.area.left)
    ]
    return Labels(as_text(value) for cells in rows if len(cells) > 1 for value in cells.values() if type(value) is str)
