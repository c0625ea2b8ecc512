"""Every range of a source as rows, read in an order that lets the labels of one help to read the next."""

from collections.abc import Collection, Mapping
from contextlib import suppress

from xlopt.errors import InputError
from xlopt.tables.findings import Findings
from xlopt.tables.source import Grid, Source
from xlopt.tables.text import Labels, as_text, loose_key
from xlopt.workbook.read.links import labels_in
from xlopt.workbook.read.ranges.blocks import Block, Known, unless_totals
from xlopt.workbook.read.ranges.locate import GivenRange, Located, locate
from xlopt.workbook.read.ranges.prices import PRODUCT, read_prices
from xlopt.workbook.read.ranges.records import read_rows
from xlopt.workbook.read.ranges.spellings import match_setting
from xlopt.workbook.read.rows import Row, Tables
from xlopt.workbook.read.sold import OtherNames
from xlopt.workbook.read.stock.scope import Scope, scope_of
from xlopt.workbook.schema import PRICE_GAPS, TABLES

GivenRanges = Mapping[str, GivenRange]

_ESTIMATED = ("Segments", "ReservationPrices")
_FOR_STOCK = tuple(name for name, table in TABLES.items() if table.for_stock)
_NOTHING = Labels([]).find


class _Ranges:
    """These are the ranges of a source, once they are found. Those that are named in `without` are passed over."""

    def __init__(
        self, source: Source, without: Collection[str], scope: Scope, findings: Findings, given: GivenRanges
    ) -> None:
        self._source = source
        self._scope = scope
        self._given = {name: own for name, own in given.items() if name not in without}
        self.located = locate(source, findings, without, given) | {
            name: own.located for name, own in self._given.items()
        }

    def grid(self, name: str, found: Located) -> Grid:
        return self._given[name].grid if name in self._given else self._source.grid(found.area.sheet)

    def block(self, name: str, found: Located, into: Findings) -> Block:
        area = found.area
        others = [other.area for key, other in self.located.items() if other and key != name]
        others += [table.area for table in self._source.tables if not table.area.overlaps(area)]
        beside = [other for other in others if other.sheet == area.sheet]
        return Block(name, self.grid(name, found), found, beside, into, self._scope.by_weeks)

    def rows(self, name: str, is_known: Known, into: Findings) -> list[Row] | None:
        """Read a range, or return None if it is missing or cannot be read."""
        found = self.located.get(name)
        return found and read_rows(self.block(name, found, into), self._scope.narrowed(TABLES[name]), is_known)


def find_scope(source: Source, overrides: list[Row], has_customers: bool, given: GivenRanges) -> Scope:
    """Take a first look at the ranges that say which of the input on stock is read."""
    ranges = _Ranges(source, _passed_over(Scope(), has_customers), Scope(), Findings(), given)
    settings = ranges.rows("Settings", match_setting, Findings()) or []
    suppliers, scenarios = (ranges.rows(name, _NOTHING, Findings()) or [] for name in ("Suppliers", "Scenarios"))
    return scope_of([*settings, *overrides], suppliers, scenarios)


def _passed_over(scope: Scope, has_customers: bool) -> tuple[str, ...]:
    return (() if has_customers else _ESTIMATED) + (() if scope.by_weeks else _FOR_STOCK)


def read_ranges(
    source: Source,
    sold: list[str] | None,
    other_names: OtherNames,
    scope: Scope,
    findings: Findings,
    given: GivenRanges,
) -> Tables:
    """The rows of each range. Where a sales history names the products `sold`, no customers are read."""
    ranges = _Ranges(source, _passed_over(scope, has_customers=not sold), scope, findings, given)
    located = ranges.located
    tables: Tables = {name: [] for name in TABLES if name not in located}

    def read_table(name: str, is_known: Known, into: Findings) -> None:
        if (rows := ranges.rows(name, is_known, into)) is not None:
            tables[name] = rows

    read_table("Segments", unless_totals(_words_in(ranges, "ReservationPrices").find), findings)
    # A first look, since the products that these name tell which way round the prices lie.
    read_table("Offers", _NOTHING, Findings())
    read_table("Products", _NOTHING, Findings())
    if (found := located.get("ReservationPrices")) and "Segments" in tables:
        segments = labels_in(tables, "Segment", "Segments")
        named = labels_in(tables, "Product", "Offers", "Products")
        if (rows := read_prices(ranges.block("ReservationPrices", found, findings), segments, named)) is not None:
            tables["ReservationPrices"] = rows
    products = Labels(sold) if sold else labels_in(tables, PRODUCT, "ReservationPrices")
    for name in ("Offers", "Discounts", "Products"):
        read_table(name, lambda label: products.find(label) or other_names.find(label), findings)
        other_names.rename(tables.get(name, []), "Product", products)
    if sold:
        tables["ReservationPrices"] = _product_rows(sold, tables, findings)
    read_table("Rebates", labels_in(tables, "Supplier", "Offers").find, findings)
    suppliers = labels_in(tables, "Supplier", "Offers", "Discounts", "Rebates")
    read_table("Suppliers", suppliers.find, Findings())
    named_only_there = not suppliers.names and not tables.get("Suppliers")  # so a name alone is no heading
    read_table("Suppliers", bool if named_only_there else suppliers.find, findings)
    read_table("PriceGaps", products.find, findings)
    read_table("OnOrder", products.find, findings)
    read_table("Seasons", _NOTHING, findings)
    for name, column in (
        ("OnOrder", "Product"),
        ("Seasons", "Product"),
        *(("PriceGaps", key) for key in PRICE_GAPS.key_names),
    ):
        other_names.rename(tables.get(name, []), column, products)
    read_table("Scenarios", _NOTHING, findings)
    read_table("Settings", match_setting, findings)
    if not scope.by_weeks:
        _record_ranges_on_stock(source, _passed_over(Scope(by_weeks=True), has_customers=not sold), findings)
    return tables


def _record_ranges_on_stock(source: Source, without: Collection[str], findings: Findings) -> None:
    """Record those that have rows, though the workbook has no Weeks to plan."""
    with suppress(InputError):  # a range of the buyer's own may have such a name, on a sheet too large to read
        ranges = _Ranges(source, without, Scope(by_weeks=True), Findings(), {})
        for name in _FOR_STOCK:
            if rows := ranges.rows(name, _NOTHING, Findings()):
                findings.awaiting_weeks.append((f"the range {name}", rows[0].place(TABLES[name].columns[0].name)))


def _product_rows(products: list[str], tables: Tables, findings: Findings) -> list[Row]:
    """ReservationPrices without its prices, so that the other ranges can be linked before they are estimated."""
    sold = Labels(products)
    unsold = dict[str, Row]()  # by the key of each name
    for row in (row for table in ("Offers", "Products") for row in tables.get(table, [])):
        name = row.values.get("Product")
        if name and not sold.find(name) and loose_key(name) not in unsold:
            unsold[loose_key(name)] = Row({PRODUCT: name}, edited={PRODUCT: row.place("Product")})
            message = f'"{name}" has no sales in the history, so it is left out of the plan.'
            findings.note(row.place("Product"), message + sold.suggest(name))
    return [*(Row({PRODUCT: name}) for name in products), *unsold.values()]


def _words_in(ranges: _Ranges, name: str) -> Labels:
    """The text in a range, but for its titles and footnotes."""
    found = ranges.located.get(name)
    if not found:
        return Labels([])
    rows = [cells for row, cells in ranges.grid(name, found).rows.items() if found.area.holds(row, found.area.left)]
    return Labels(as_text(value) for cells in rows if len(cells) > 1 for value in cells.values() if type(value) is str)
