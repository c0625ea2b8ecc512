"""The buyer's own columns. Some say what our amounts mean, and the rest are listed as not used."""

import re
from collections.abc import Collection

from openpyxl.utils import get_column_letter

from xlopt.tables.text import as_text, is_blank, listed
from xlopt.tables.units import LOADS, NO_UNIT, Unit, parse_unit
from xlopt.workbook.read.cells.phrases import says_nothing
from xlopt.workbook.read.ranges.blocks import Block
from xlopt.workbook.read.ranges.spellings import Rank, match_header, spelling_key
from xlopt.workbook.read.rows import CURRENCY, PRICE_UNIT, Row
from xlopt.workbook.schema import SETTINGS_HELP, TO_CHECK

_QUOTES = ("Offers", "Discounts")
_CURRENCIES = "currency, currency code, cur, curr, ccy, price currency, cost currency, währung, devise, moneda, valuta"
_PRICE_UNITS = (
    "price unit, pricing unit, price per, priced per, cost per, per, price basis, price quantity, price uom, "
    "cost unit, preiseinheit, pe, uom, unit of measure, unit"
)  # the surest first
_WEIGHT_UNITS = "weight unit, weight uom, unit of weight"
_CONVERSION = re.compile(
    r"(?i)^(?!.*(?:retail|sell|shelf)).*\b(?:fx|exchange|rate|price|cost|quote|quoted|kurs|preis)\b"
)
_REMEDY = "Convert any that are not, or give their suppliers a Convert at in Suppliers."
_EXCHANGE = re.compile(r"(?i)\b(?:fx|exchange|conversion|wechselkurs)\b")
_SHOWN = 40  # characters of a header


def _headed(block: Block, spellings: str, taken: Collection[int]) -> int | None:
    own = {spelling_key(text): at for at, text in (block.beside | block.headers).items() if at not in taken}
    return next((own[key] for key in map(spelling_key, spellings.split(",")) if key in own), None)


def _texts(block: Block, rows: list[Row], at: int) -> list[tuple[Row, str]]:
    cells = ((row, block.text(row.line, at)) for row in rows)
    return [(row, text) for row, text in cells if text and not says_nothing(text)]


def read_own_columns(block: Block, rows: list[Row], ours: Collection[int]) -> set[int]:
    """Add the units that the buyer's own columns give to the rows, and return the columns that were used."""
    price_unit = _headed(block, _PRICE_UNITS, ours) if block.name in _QUOTES else None
    currency = _headed(block, _CURRENCIES, ours)
    used = set()
    if price_unit and _read_price_units(block, rows, price_unit):
        used.add(price_unit)
    if currency and _read_currencies(block, rows, currency, {*ours, currency, price_unit or currency}):
        used.add(currency)
    weight_unit = _headed(block, _WEIGHT_UNITS, ours) if block.name == "Products" else None
    if weight_unit and _read_weight_units(block, rows, weight_unit):
        used.add(weight_unit)
    return used


def _read_weight_units(block: Block, rows: list[Row], at: int) -> bool:
    units = [(row, parse_unit(text, money=False) or NO_UNIT) for row, text in _texts(block, rows, at)]
    usable = all(unit.of in LOADS and unit.factor == 1 and not row.unit("Weight").of for row, unit in units)
    for row, unit in units if usable else ():
        row.units["Weight"] = unit
    return usable


def _read_price_units(block: Block, rows: list[Row], at: int) -> bool:
    units = [(row, _price_unit(text)) for row, text in _texts(block, rows, at)]
    for row, unit in units:
        if unit is not None:
            row.units[PRICE_UNIT] = unit
            row.edited[PRICE_UNIT] = block.place(row.line, at)
    return bool(units) and all(unit is not None for _, unit in units)


def _price_unit(text: str) -> Unit | None:
    return parse_unit(f"per {text}", money=True) or parse_unit(text, money=True)


def _read_currencies(block: Block, rows: list[Row], at: int, taken: Collection[int]) -> bool:
    """Give the rows this column's currencies, and say whether it was used.

    Beside a list price or an exchange rate, it is the currency of the quote, which may have been converted.
    """
    given = [(row, text, parse_unit(text, money=True) or NO_UNIT) for row, text in _texts(block, rows, at)]
    others = [text for column, text in (block.beside | block.headers).items() if column not in taken]
    cost_header = block.headers.get(rows[0].positions.get("Unit cost", 0), "") if rows else ""
    converted = any(map(_CONVERSION.search, others)) or any(
        (unit := parse_unit(word, money=True)) and unit.currency for word in cost_header.split()
    )
    if block.name in _QUOTES and not converted and all(unit.currency for _, _, unit in given):
        for row, _, unit in given:
            row.units[CURRENCY] = unit
            row.edited[CURRENCY] = block.place(row.line, at)
        return bool(given)
    named = list(dict.fromkeys(as_text(text).upper() for _, text, _ in given))
    if len(named) > 1:
        message = f"This column names the currencies {listed(named)}. All amounts were taken to be in one currency."
        block.findings.note(block.header_place(at), f"{message} {_REMEDY}")
    return False


def list_unused(block: Block, lines: Collection[int], used: Collection[int]) -> None:
    """Record the range's filled columns that were not used. `lines` are the rows of data."""
    area = block.located.area
    headers = block.beside | block.headers
    rows = [block.grid.rows[line] for line in lines]
    for at in sorted(set().union(*rows) - set(used)):
        is_its = at in headers or (area.left <= at <= area.right and not block.is_taken(block.header_row, at))
        if is_its and headers.get(at) != SETTINGS_HELP and not all(is_blank(cells.get(at)) for cells in rows):
            name = f'"{headers[at][:_SHOWN]}"' if at in headers else f"column {get_column_letter(at)}"
            if headers.get(at) == TO_CHECK.name:
                message = "Some costs were taken from your sales, and are still marked to be checked. Then clear this."
                block.findings.note(block.header_place(at), message)
            elif _EXCHANGE.search(headers.get(at, "")) and block.name in (*_QUOTES, "Suppliers"):
                message = f"{name} is taken to be your own, since your costs may be converted already."
                remedy = 'To have a supplier\'s amounts converted, use the column "Convert at" in Suppliers.'
                block.findings.note(block.header_place(at), f"{message} {remedy}")
            elif not block.by_weeks and _is_on_stock(headers.get(at, ""), block.name):
                block.findings.awaiting_weeks.append((f"{name} in {block.name}", block.header_place(at)))
            else:
                block.findings.unused.append((block.name, name, block.header_place(at)))


def _is_on_stock(header: str, table: str) -> bool:
    """Say whether a header is one of ours on stock. Category is not, since most lists of products have one."""
    found = match_header(header, table)
    return found is not None and found.rank >= Rank.USUAL and found.column.for_stock and found.column.numeric
