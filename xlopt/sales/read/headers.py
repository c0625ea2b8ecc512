"""Which of a sales file's columns are ours."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from xlopt.workbook.read.cells.text import as_text, word_key
from xlopt.workbook.read.ranges.spellings import spelling_key

YEAR = "Year"  # read only beside a column of weeks or months
# Where several headers can mean one column, the earlier spelling is read.
_SPELLINGS = {
    "Period": "period, date, sale date, sales date, transaction date, order date, invoice date, business date, "
    "date time, timestamp, week ending, week end, week starting, week start, week commencing, week of, year week, "
    "week, week no, wk, year month, month, quarter, day, time",
    "Product": "product, product name, item, item name, article, article name, description, product description, "
    "item description, sku, product code, product id, product no, item code, item id, item no, article no, ean, upc, "
    "gtin, barcode, plu",
    "Units": "units, units sold, unit sales, sales units, sold units, sold, volume, sales volume",
    "Price": "price, unit price, price per unit, selling price, sale price, sales price, shelf price, average price, "
    "avg price, retail price",
    "Revenue": "revenue, sales value, sales amount, turnover, sales, gross sales, net sales, total sales, line total, "
    "amount, value, total",
    "Store": "store, store name, store id, store no, store code, shop, branch, outlet, location, site",
    YEAR: "year, yr, fiscal year",
}
_KEYS = {name: [spelling_key(spelling) for spelling in spellings.split(",")] for name, spellings in _SPELLINGS.items()}
_ASIDES = re.compile(r"(?i)[(\[].*?[)\]]|[$€£¥]|\b(?:in|ex)(?:cl?)?\.? (?:vat|tax)\b|(?-i:(?<=\w)[ _](?:EUR|USD|GBP)$)")
_FEWEST = 3  # of our columns, for a row to be the header


def is_promotion(header: str) -> bool:
    return word_key(header).startswith(("promo", "onpromo", "ispromo"))


def claims(headers: Mapping[int, str]) -> dict[str, list[int]]:
    """For each of our columns, those that can mean it, the likeliest first."""
    keys = {at: spelling_key(_ASIDES.sub(" ", text)) for at, text in headers.items()}
    found = {name: [at for key in known for at in keys if keys[at] == key] for name, known in _KEYS.items()}
    return {name: list(dict.fromkeys(columns)) for name, columns in found.items() if columns}


def score(cells: Iterable[Any]) -> int:
    """How many of our columns a row names, or 0 if too few."""
    count = len(
        claims({at: as_text(cell) for at, cell in enumerate(cells) if isinstance(cell, str) and len(cell) < 80})
    )
    return count if count >= _FEWEST else 0
