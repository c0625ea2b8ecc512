"""The one table of what a header may say, and which of our columns it then means."""

import re
from enum import IntEnum
from functools import cache, lru_cache
from typing import NamedTuple

from xlopt.workbook.read.cells.text import label_key, word_key
from xlopt.workbook.read.cells.units import LOADS, NO_UNIT, Unit, parse_unit
from xlopt.workbook.schema import SETTING_COLUMNS, TABLES, Column

# Before "|", the trade's usual spellings. After it, those with a second meaning.
_SPELLINGS = {
    "Segment": "segment name, customer segment, customer group, customer type, group, name, respondent",
    "Size": "segment size, customers, no of customers, people, count",
    "Product": "product name, product code, product no, product id, product description, item, item name, item code, "
    "item no, item id, item description, article, article name, article code, article no, sku, sku code, sku no, "
    "part no, material, ean, upc, gtin, barcode, description",
    "Supplier": "supplier name, vendor, vendor name, wholesaler, distributor",
    "Unit cost": "cost, cost price, net cost, price, unit price, net price, purchase price, buy price, buying price, "
    "wholesale price, trade price, tier cost, tier price | list price, case price, case cost",
    "Fixed cost": "fixed fee, fixed charge, setup cost, setup fee, setup charge, ordering cost, order fee "
    "| order cost, listing fee, handling fee",
    "Discount type": "discount kind, discount method, discount basis, tier type",
    "Min order": "moq, min order quantity, min order size, min quantity, min purchase quantity, order min "
    "| min, min purchase",
    "Max order": "max order quantity, max order size, max quantity, max purchase quantity, order max "
    "| max, capacity, available, available quantity, allocation",
    "Case pack": "case pack quantity, case pack size, case quantity, case count, case size, quantity per case, "
    "quantity in case, case of, order multiple, order increment "
    "| pack, pack size, pack quantity, quantity per pack, packs per case, inner pack, case, multiple",
    "Min quantity": "quantity, from, from quantity, quantity from, break, break quantity, quantity break, price break, "
    "tier quantity, threshold, volume, moq, min order, min order quantity",
    "Weight": "unit weight, item weight, product weight, gross weight, shipping weight, net weight | case weight",
    "Min price": "price floor, floor price, min selling price, min retail price | lowest price, map",
    "Max price": "price ceiling, ceiling price, price cap, max selling price, max retail price | highest price",
    "Carry": "| must carry, must stock",
    "Salvage value": "salvage, salvage price, residual value, scrap value | clearance price",
    "Competitor price": "| rival price",
    "Current price": "current selling price, current retail price, price today, today's price "
    "| price, selling price, retail price, shelf price",
    "Truck capacity": "truckload capacity, ftl capacity, tl capacity, truck payload, payload | capacity, truck size",
    "Truck rate": "truck cost, truckload rate, truckload cost, ftl rate, ftl cost, tl rate, full truck rate "
    "| freight, freight rate, freight cost, shipping, shipping cost, cost, rate, price",
    "LTL rate": "ltl, ltl cost, ltl price, ltl freight, ltl freight rate, less than truckload rate, "
    "ltl rate per unit of weight | freight, freight rate, freight cost, shipping, shipping cost, cost, rate, price",
    "Payment days": "payment terms, payment term, terms, terms of payment, credit terms, credit days, net days, "
    "days to pay",
    "Min spend": "spend, spend threshold, threshold, from, min purchases, min turnover, min order value",
    "Rebate": "rebate rate, rebate share",
    "Scenario": "scenario name, what if",
    "Setting": "setting name, parameter, option",
}
_SAME_WORDS = {
    **dict.fromkeys(("qty", "units", "pieces", "pcs", "items", "eaches"), "quantity"),
    **dict.fromkeys(("carton", "ctn", "box", "outer"), "case"),
    **dict.fromkeys(("number", "num", "nr", "#"), "no"),
    **{"ord": "order", "pk": "pack"},
    **{"minimum": "min", "maximum": "max", "/": "per", "wt": "weight", "art": "article", "costs": "cost"},
}
_WORD = re.compile(r"[^\W_]+(?:'s)?|[^\s_.:*-]")
_LONGEST = 80  # characters. Longer text is a title or a remark.


class Rank(IntEnum):
    """Where several headers can mean one column, the highest does."""

    DOUBTFUL = 1
    USUAL = 2
    WITH_UNIT = 3
    EXACT = 4


class Spelling(NamedTuple):
    column: Column
    rank: Rank
    unit: Unit = NO_UNIT


def spelling_key(text: str) -> str:
    return "".join(_SAME_WORDS.get(word, word) for word in _WORD.findall(label_key(text)))


@cache
def _usual(table: str) -> dict[str, list[Spelling]]:
    found: dict[str, list[Spelling]] = {}
    for column in TABLES[table].columns:
        usual, _, doubtful = _SPELLINGS.get(column.name, "").partition("|")
        for rank, spellings in ((Rank.USUAL, f"{column.name},{usual}"), (Rank.DOUBTFUL, doubtful)):
            for key in filter(None, map(spelling_key, spellings.split(","))):
                found.setdefault(key, []).append(Spelling(column, rank))
    return found


def _splits(header: str) -> list[tuple[str, str]]:
    """Each way to part it into a name and a unit, the longest name first."""
    cuts = [word.start() for word in _WORD.finditer(header)][1:]
    return [
        (header, ""),
        *((header[:at], header[at:]) for at in cuts[::-1]),
        *((header[at:], header[:at]) for at in cuts),
    ]


def _unit(column: Column, words: str) -> Unit | None:
    if not words:
        return NO_UNIT
    unit = parse_unit(re.sub(r"(?i)[-–]|\b(?:qty|quantity)\b", " ", words), column.money)
    bracketed = words[0] in "(["
    if unit == NO_UNIT:  # such as "(net)". Bare, such a word makes another header: "Product cost"
        return NO_UNIT if bracketed or re.search(r"(?i)\b(vat|tax|net)\b", words) else None
    return unit if column.numeric else None


def _is_settled(spelling: Spelling) -> bool:
    """Whether its unit leaves one meaning, as in "Pack size (units)" or "Freight per kg"."""
    measure = spelling.column.measure
    unit = spelling.unit
    return (measure, unit.of or unit.per) in (("pack", "piece"), ("truck rate", "truck")) or (
        measure == "freight rate" and unit.per in LOADS
    )


@lru_cache(maxsize=4096)
def match_header(header: str, table: str) -> Spelling | None:
    exact = {word_key(column.name): column for column in TABLES[table].columns}
    for name, words in _splits(header) if len(header) <= _LONGEST else ():
        column = exact.get(word_key(name))
        spellings = [Spelling(column, Rank.WITH_UNIT if words else Rank.EXACT)] if column else []
        spellings = spellings or _usual(table).get(spelling_key(name), [])
        found = [s._replace(unit=unit) for s in spellings if (unit := _unit(s.column, words)) is not None]
        if found:
            found = [s._replace(rank=max(s.rank, Rank.USUAL)) if _is_settled(s) else s for s in found]
            return max(found, key=lambda spelling: spelling.rank)
    return None


def match_setting(text: str) -> Spelling | None:
    """A setting's name may be followed by its unit too."""
    by_key = {spelling_key(name): column for name, column in SETTING_COLUMNS.items()}
    for name, words in _splits(text):
        if (column := by_key.get(spelling_key(name))) and (unit := _unit(column, words)) is not None:
            return Spelling(column, Rank.EXACT, unit)
    return None


def without_unit(header: str, column: Column) -> tuple[str, Unit]:
    """For a header that is the user's own name for something, such as "Families (€)"."""
    found = re.fullmatch(r"(.+?) ?([(\[][^()]*[)\]])", header)
    unit = _unit(column, found[2]) if found else None
    return (found[1], unit) if found and unit else (header, NO_UNIT)
