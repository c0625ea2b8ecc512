"""Our columns in a range where they are not read."""

from xlopt.tables.text import find_word
from xlopt.workbook.read.ranges.blocks import Block
from xlopt.workbook.read.ranges.spellings import Rank, match_header, spelling_key
from xlopt.workbook.read.rows import CURRENCY
from xlopt.workbook.schema import PRODUCTS, SUPPLIERS, TABLES, VOLUME

TERMS = {
    column.name: table.name
    for table in TABLES.values()
    if table.key and not table.for_stock
    for column in table.columns[table.key :]
    if not column.for_stock and column is not VOLUME and column.name != CURRENCY  # which any range may have
}
_OPEN_ORDERS = "on order, quantity on order, on order quantity, open orders, open po, in transit, incoming, inbound"
_OPEN_ORDER_KEYS = set(map(spelling_key, _OPEN_ORDERS.split(",")))


def note_misplaced(block: Block, headers: dict[int, str]) -> None:
    """Say where each of these headers belongs, if it is one of another range's."""
    for at, header in headers.items():
        if term := find_word(header, TERMS):
            message = f'"{term}" is not read here. To use it, move it to {TERMS[term]}.'
        elif block.by_weeks and block.name == PRODUCTS.name and spelling_key(header) in _OPEN_ORDER_KEYS:
            message = f'"{header}" is not read here. List open orders in the range OnOrder, or they are bought again.'
        elif block.by_weeks and not TABLES[block.name].for_stock and (home := _home_with_weeks(header)):
            message = f'"{header}" is not read here. To use it, move it to {home}.'
        else:
            continue
        block.findings.note(block.header_place(at), message)


def _home_with_weeks(header: str) -> str:
    for table in (PRODUCTS, SUPPLIERS):
        found = match_header(header, table.name)
        if found and found.column.for_stock and found.column.numeric and found.rank >= Rank.USUAL:
            return table.name
    return ""
