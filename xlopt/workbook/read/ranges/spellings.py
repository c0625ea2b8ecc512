"""The one matcher of headers, for workbooks, sales files and frames: which of our columns a header means."""

import re
from collections.abc import Mapping
from enum import IntEnum
from functools import cache, lru_cache
from typing import NamedTuple

from xlopt.tables.currencies import find_currency
from xlopt.tables.text import label_key, word_key
from xlopt.tables.units import CASES, LOADS, NO_UNIT, VOLUMES, Unit, parse_unit
from xlopt.workbook.read.cells.durations import spelled_out
from xlopt.workbook.schema import RANGES, SALES, SETTING_COLUMNS, Column

YEAR = Column("Year", "any", "In a sales history, it is read only beside a column of weeks or months.")

# Before "|", the trade's usual spellings. After it, those with a second meaning.
# Where several headers of a sales history can mean one column, the earlier spelling is read.
_SPELLINGS = {
    "Segment": "segment name, customer segment, customer group, customer type, group, name, respondent",
    "Size": "segment size, customers, no of customers, people, count",
    "Product": "product name, item, item name, article, article name, description, product description, "
    "item description, sku, product code, product id, product no, item code, item id, item no, article no, ean, upc, "
    "gtin, barcode, plu, article code, sku code, sku no, part no, material",
    "Supplier": "supplier name, vendor, vendor name, wholesaler, distributor",
    "Unit cost": "cost, cost price, net cost, price, unit price, net price, purchase price, buy price, buying price, "
    "wholesale price, trade price, tier cost, tier price | list price",
    "Case cost": "case price, cost per case, price per case, per case, net case cost, net case price, "
    "wholesale case price, trade case price",
    "Supplier code": "supplier sku, supplier item, supplier item no, supplier item code, supplier article no, "
    "supplier product code, supplier part no, supplier ref, supplier reference, vendor sku, vendor item, "
    "vendor item no, vendor item code, vendor part no, vendor product code, their code, order code",
    "Price family": "price line, line price group, pricing family",
    "Compared with": "compared to, compare with, compare to, versus, vs, against, reference product",
    "Min ratio": "lowest ratio, min index",
    "Max ratio": "highest ratio, max index",
    "Currency": "currency code, ccy, supplier currency",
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
    "Category": "product category, category name, product group, item group, subcategory, sub category, department",
    "Forecast error": "forecast uncertainty, demand uncertainty | mape",
    "Volume": "unit volume, item volume, product volume, shipping volume, cube, unit cube, m3, cbm, cubic metres, "
    "cubic meters, pallets per unit | pallets, case volume, case cube",
    "Stock": "on hand, in stock, soh, qoh, stock on hand, quantity on hand, on hand quantity, quantity in stock, "
    "stock quantity, stock level, stock in hand, current stock, opening stock, physical stock, inventory, "
    "inventory on hand, on hand inventory, inventory quantity, inventory level, current inventory, opening inventory "
    "| quantity, available, available quantity, available stock, free stock, closing stock",
    "Min stock": "safety stock, safety stock quantity, safety stock level, min stock level, min stock quantity, "
    "min inventory, min on hand, presentation stock, display stock | buffer stock, reorder point, reorder level",
    "Buffer": "demand buffer, forecast buffer",
    "Shelf life": "product life, life, days of life, shelf life on receipt, min life on receipt, mlor "
    "| best before, expiry",
    "Lead time": "lead, lt, supplier lead time, vendor lead time, order lead time, delivery lead time, delivery time, "
    "days to deliver, days to delivery | transit time, delivery days",
    "Truck volume": "| truck cube, truck m3, truck cbm, truck pallets, pallets per truck, pallet spaces, m3 per truck",
    "Quantity": "on order, open orders, open quantity, quantity open, quantity on order, on order quantity, "
    "outstanding, outstanding quantity, quantity outstanding, remaining, remaining quantity, quantity due, "
    "order quantity, ordered, quantity ordered, ordered quantity, po quantity",
    "Due": "eta, due date, date due, due week, due on, due in, eta date, eta week, expected, expected date, "
    "expected on, expected delivery, expected delivery date, expected arrival, delivery, delivery date, "
    "delivery week, arrival, arrival date, arrival week, arrives, promised date | date, week",
    "Assume on time": "on time",
    "Week": "week no, wk, plan week, date, week starting, week start, week commencing, week of, week ending",
    "Index": "season index, seasonal index, seasonality, seasonality index, demand index, factor, seasonal factor, "
    "multiplier | uplift, lift",
    "Truck capacity": "truckload capacity, ftl capacity, tl capacity, truck payload, payload | capacity, truck size",
    "Truck rate": "truck cost, truckload rate, truckload cost, ftl rate, ftl cost, tl rate, full truck rate "
    "| freight, freight rate, freight cost, shipping, shipping cost, cost, rate, price",
    "LTL rate": "ltl, ltl cost, ltl price, ltl freight, ltl freight rate, less than truckload rate, "
    "ltl rate per unit of weight | freight, freight rate, freight cost, shipping, shipping cost, cost, rate, price",
    "Payment days": "payment terms, payment term, terms, terms of payment, credit terms, credit days, net days, "
    "days to pay",
    "Min order value": "mov, min order amount, min order spend, min invoice value, min delivery value "
    "| min order, min spend",
    "Free freight from": "free freight, free freight over, free freight above, free freight threshold, free shipping, "
    "free shipping from, free shipping over, free shipping above, free shipping threshold, free delivery, "
    "free delivery from, free delivery over, free delivery above, carriage paid, carriage paid from, "
    "carriage paid over, carriage paid order value",
    "Min spend": "spend, spend threshold, threshold, from, min purchases, min turnover, min order value",
    "Rebate": "rebate rate, rebate share",
    "Scenario": "scenario name, what if",
    "Setting": "setting name, parameter, option",
    "Period": "date, sale date, sales date, transaction date, order date, invoice date, business date, "
    "date time, timestamp, week ending, week end, week starting, week start, week commencing, week of, year week, "
    "week, week no, wk, year month, month, quarter, day, time",
    "Units": "units sold, unit sales, sales units, sold units, sold, volume, sales volume",
    "Price": "unit price, price per unit, selling price, sale price, sales price, shelf price, average price, "
    "avg price, retail price",
    "Revenue": "sales value, sales amount, turnover, sales, gross sales, net sales, total sales, line total, "
    "amount, value, total",
    "Store": "store name, store id, store no, store code, shop, branch, outlet, location, site",
    "Year": "yr, fiscal year",
}
_SAME_WORDS = {
    **dict.fromkeys(("qty", "units", "pieces", "pcs", "items", "eaches"), "quantity"),
    **dict.fromkeys(("carton", "ctn", "box", "outer"), "case"),
    **dict.fromkeys(("number", "num", "nr", "#"), "no"),
    **{"ord": "order", "pk": "pack"},
    **{"minimum": "min", "maximum": "max", "/": "per", "wt": "weight", "art": "article", "costs": "cost"},
}
_WORD = re.compile(r"[^\W_]+(?:'s)?|[^\s_.:*-]")
_REMARKS = re.compile(
    r"(?i)[(\[].*?[)\]]|[$€£¥]|\b(?:in|ex)(?:cl?)?\.? (?:vat|tax)\b|(?-i:(?<=\w)[ _](?:EUR|USD|GBP)$)"
)
_IN_BRACKETS = re.compile(r"[(\[](.*)[)\]]")
_MIN_CASES = re.compile(r"(?i)^(min|max)(?:imum)?\.?[ _]?(?:cases|cartons|boxes|ctns)$")
_PROMOTIONS = ("promo", "onpromo", "ispromo")  # how their headers begin
_LONGEST = 80  # characters. Longer text is a title or a remark.


class Rank(IntEnum):
    """Where several headers can mean one column, the highest does."""

    DOUBTFUL = 1
    USUAL = 2
    WITH_UNIT = 3
    EXACT = 4


class Spelling(NamedTuple):
    """What a header means: one of our columns, how surely, and in which unit."""

    column: Column
    rank: Rank
    unit: Unit = NO_UNIT
    order: int = 0  # its place among the column's spellings, where the column's own name is 0


def spelling_key(text: str) -> str:
    """The same key for all the ways to write and abbreviate the same words."""
    return "".join(_SAME_WORDS.get(word, word) for word in _WORD.findall(label_key(text)))


def _columns_of(table: str) -> tuple[Column, ...]:
    return (*SALES.columns, YEAR) if table == SALES.name else RANGES[table].columns


@cache
def _usual(table: str) -> dict[str, list[Spelling]]:
    found: dict[str, list[Spelling]] = {}
    for column in _columns_of(table):
        usual, _, doubtful = _SPELLINGS.get(column.name, "").partition("|")
        for rank, spellings in ((Rank.USUAL, f"{column.name},{usual}"), (Rank.DOUBTFUL, doubtful)):
            for order, key in enumerate(filter(None, map(spelling_key, spellings.split(",")))):
                found.setdefault(key, []).append(Spelling(column, rank, order=order))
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
    unit = parse_unit(spelled_out(column, re.sub(r"(?i)[-–]|\b(?:qty|quantity)\b", " ", words)), column.money)
    bracketed = words[0] in "(["
    if unit == NO_UNIT:  # such as "(net)". Bare, such a word makes another header: "Product cost"
        return NO_UNIT if bracketed or re.search(r"(?i)\b(vat|tax|net)\b", words) else None
    return unit if column.numeric else None


def _with_own_measure(spelling: Spelling, name: str) -> Spelling:
    """Give a volume the measure that its name is, as in "CBM"."""
    unit = parse_unit(name, money=False) if spelling.column.measure == "volume" else None
    return spelling._replace(unit=spelling.unit.under(unit)) if unit and unit.of in VOLUMES else spelling


def _by_the_case(spelling: Spelling, table: str) -> Spelling:
    """Take a cost that is per case, as in "Price (per carton)", for the Case cost."""
    is_a_case_cost = spelling.column.stand_in and spelling.unit.per in CASES and spelling.unit.per_count == 1
    return Spelling(RANGES[table][spelling.column.stand_in], Rank.USUAL, spelling.unit) if is_a_case_cost else spelling


def _is_settled(spelling: Spelling) -> bool:
    """Whether its unit leaves one meaning, as in "Pack size (units)" or "Freight per kg"."""
    measure = spelling.column.measure
    unit = spelling.unit
    return (measure, unit.of or unit.per) in (("pack", "piece"), ("truck rate", "truck")) or (
        measure == "freight rate" and unit.per in LOADS
    )


def _till_unit(column: Column, words: str) -> Unit | None:
    """In a sales history only a currency may stand bare beside a name, since "Sales tax" is not the revenue."""
    if not words:
        return NO_UNIT
    currency = find_currency(words.strip().removeprefix("in ")) if column.money else None
    return Unit(currency) if currency else None


def _match(header: str, table: str) -> Spelling | None:
    header = _MIN_CASES.sub(r"\1 quantity (cases)", header)
    exact = {word_key(column.name): column for column in _columns_of(table)}
    unit_of = _till_unit if table == SALES.name else _unit
    for name, words in _splits(header) if len(header) <= _LONGEST else ():
        column = exact.get(word_key(name))
        spellings = [Spelling(column, Rank.WITH_UNIT if words else Rank.EXACT)] if column else []
        spellings = spellings or _usual(table).get(spelling_key(name), [])
        found = [s._replace(unit=unit) for s in spellings if (unit := unit_of(s.column, words)) is not None]
        if found:
            found = [s._replace(rank=max(s.rank, Rank.USUAL)) if _is_settled(s) else s for s in found]
            best = max(found, key=lambda spelling: spelling.rank)
            best = _by_the_case(_with_own_measure(best, name), table)
            return best._replace(order=best.order + len(_usual(table))) if words else best  # after every plain one
    return None


@lru_cache(maxsize=4096)
def match_header(header: str, table: str) -> Spelling | None:
    """What this header means in the range of this name, or None for a column of the buyer's own.

    A till's headers may carry remarks, as in "Date (d/m/y)" and "Price incl. VAT". No other range allows one, since
    "Unit cost (2024)" and "Unit cost incl. VAT" may not be the cost to plan with.
    """
    if table != SALES.name:
        return _match(header, table)
    if word_key(header).startswith(_PROMOTIONS):
        return Spelling(SALES["Promotion"], Rank.USUAL)
    plain = _REMARKS.sub(" ", header)
    found = _match(" ".join(plain.split()), table) or _match(header, table)
    if found is None or plain == header:
        return found
    brackets = _IN_BRACKETS.search(header)
    unit = parse_unit(brackets[1], found.column.money) if brackets else None
    return found._replace(rank=min(found.rank, Rank.WITH_UNIT), unit=unit or found.unit)


def columns_claimed(headers: Mapping[int, str], table: str) -> dict[str, list[int]]:
    """For each column of the range that these headers name, the positions of those that do, the likeliest first."""
    matched = {at: found for at, text in headers.items() if (found := match_header(text, table))}
    in_order = sorted(matched, key=lambda at: matched[at].order)
    claims = {column.name: [at for at in in_order if matched[at].column is column] for column in _columns_of(table)}
    return {name: positions for name, positions in claims.items() if positions}


def match_setting(text: str) -> Spelling | None:
    """The setting that this text names, which may be followed by its unit."""
    by_key = {spelling_key(name): column for name, column in SETTING_COLUMNS.items()}
    for name, words in _splits(text):
        if (column := by_key.get(spelling_key(name))) and (unit := _unit(column, words)) is not None:
            return Spelling(column, Rank.EXACT, unit)
    return None


def without_unit(header: str, column: Column) -> tuple[str, Unit]:
    """Part a header that is the user's own name for something, such as "Families (€)", from its unit."""
    found = re.fullmatch(r"(.+?) ?([(\[][^()]*[)\]])", header)
    unit = _unit(column, found[2]) if found else None
    return (found[1], unit) if found and unit else (header, NO_UNIT)
