"""A history's raw cells to typed lines."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from xlopt.sales.history import Periods, Sales, ratio
from xlopt.sales.read.amounts import read_amounts
from xlopt.sales.read.periods import BadPeriods, in_order, natural_key
from xlopt.sales.read.raw import MAX_PRODUCTS, WANTED, Distinct, Raw
from xlopt.workbook.characters import writable
from xlopt.workbook.read.cells.text import as_text, is_blank, listed, listed_rows, unmarked_key, word_key
from xlopt.workbook.read.findings import Findings, Place
from xlopt.workbook.read.ranges.spellings import YEAR, columns_claimed
from xlopt.workbook.read.ranges.totals import may_be_totals
from xlopt.workbook.schema import SALES
from xlopt.workbook.source import CellValue, ErrorValue, Unsaved

_FIXED_COLUMNS = ("Period", "Product", "Units", "Price", "Revenue", "Store", YEAR.name)  # any other is a promotion
_ENDING = re.compile(r"(?i)(?<![a-z])(?:(?:week ?)?end(?:ing|ed|s)?|w/e)(?![a-z])")  # in a header or a period


def read_lines(raw: Raw, findings: Findings, with_units: bool = True) -> Sales:
    """Type a history's cells, line by line.

    Without units, the lines are to be forecast, and none is left out. Raises InputError.
    """
    at = _columns(raw, findings, with_units)
    raw = _without_other_rows(raw, at, findings) if with_units else raw
    columns = {name: raw.column(position) for name, position in at.items()}
    promotions = [name for name in columns if name not in _FIXED_COLUMNS]
    numbers = [name for name in columns if name in ("Units", "Price", "Revenue", *promotions)]
    amounts = read_amounts({name: columns[name] for name in numbers}, findings)
    blank = np.full(len(raw.body), np.nan)
    units = amounts.get("Units", np.ones(len(blank)))
    price = amounts.get("Price", blank)
    with np.errstate(invalid="ignore"):
        price = np.where(
            np.isnan(price), ratio(amounts.get("Revenue", blank) * np.sign(units), np.abs(units), np.nan), price
        )
    money = columns.get("Price") or columns["Revenue"]
    money.refuse(np.isnan(price) & np.isfinite(units) & (units != 0), "the price is missing. Fill it in.", findings)
    if with_units:
        # A till may write a return with a negative quantity, a negative amount, or both.
        units = np.where(price < 0, -np.abs(units), units)
        price = np.abs(price)
        columns["Units"].refuse(np.isnan(units), "Units is missing. Type 0 if none sold, or delete the row.", findings)
    products, product = _labels("Product", columns["Product"], findings)
    stores, store = (
        _labels("Store", columns["Store"], findings) if "Store" in columns else ([""], np.zeros(len(blank), int))
    )
    periods, period = _periods(columns["Period"], columns.get(YEAR.name), findings)
    if len(products) > MAX_PRODUCTS:
        message = (
            f"There are {len(products):,} products, and the limit is {MAX_PRODUCTS:,}. Take one category at a time."
        )
        findings.problem(raw.place(raw.header_row, at["Product"]), message)
    findings.raise_problems()
    promotion = np.nan_to_num(np.array([amounts[name] for name in promotions]).reshape(len(promotions), len(blank)).T)
    counted = np.ones(len(blank), bool)
    line = raw.body.index.to_numpy()
    return Sales(periods, stores, products, promotions, period, store, product, units, price, promotion, counted, line)


def _columns(raw: Raw, findings: Findings, with_units: bool) -> dict[str, int]:
    found = columns_claimed(raw.headers, SALES.name)
    promotions = found.pop("Promotion", [])
    header = raw.place(raw.header_row, min(raw.headers, default=1))
    if not with_units:
        found.pop("Units", None)
        found.pop("Revenue", None)
    for name in ("Product", "Store"):
        if len(found.get(name, [])) > 1 and word_key(raw.headers[found[name][0]]) != word_key(name):
            found[name].sort(key=lambda at: -raw.body[at].nunique())  # two products may share a name, but not a code
    at = {name: columns[0] for name, columns in found.items()}
    for name in ("Period", "Product", *["Units"] * with_units, "Revenue" if "Revenue" in at else "Price"):
        if name not in at:
            findings.problem(header, f'The sales history has no column headed "{name}". {WANTED}')
    for first, second, *_ in (columns for columns in found.values() if len(columns) > 1):
        if word_key(raw.headers[first]) == word_key(raw.headers[second]):
            findings.problem(raw.place(raw.header_row, second), f'"{raw.headers[first]}" appears twice. Rename one.')
    findings.raise_problems()
    renamed = [
        f'"{raw.headers[at[name]]}" as {name}' for name in at if word_key(raw.headers[at[name]]) != word_key(name)
    ]
    if renamed:
        findings.note(header, f"Columns were read like this: {listed(renamed)}.")
    at |= {raw.headers[position]: position for position in promotions}
    findings.unused += [
        ("SalesHistory", text, raw.place(raw.header_row, position))
        for position, text in raw.headers.items()
        if text and position not in at.values()
    ]
    return at


def _without_other_rows(raw: Raw, at: dict[str, int], findings: Findings) -> Raw:
    """Leave out blank rows, repeated headers, a row of units, totals, and lone remarks such as a footer."""
    columns = {name: raw.column(position) for name, position in at.items()}
    filled = {name: c.each([not is_blank(value) for value in c.values], bool) for name, c in columns.items()}
    count = np.sum(list(filled.values()), axis=0)
    product = columns["Product"]
    is_header = product.each([as_text(value) == raw.headers[product.at] for value in product.values], bool)
    labels = [name for name in ("Period", "Product", "Store") if name in columns]
    says_total = {name: columns[name].each([may_be_totals(v) for v in columns[name].values], bool) for name in labels}
    # "Total Care 100 ml" is a product, so a longer label counts only where another is blank.
    is_just_total = [columns[name].each([_is_just_total(v) for v in columns[name].values], bool) for name in labels]
    is_total = np.any([says_total[name] & filled[name] for name in labels], axis=0) & ~(
        filled["Period"] & filled["Product"]
    )
    is_total |= np.any(is_just_total, axis=0)
    is_total |= ~np.any([filled[name] for name in labels], axis=0) & (np.cumsum(count[::-1] > 0)[::-1] == 1)
    is_a_row_of_units = (np.cumsum(count > 0) == 1) & ~filled["Period"] & ~filled["Product"]
    left_out = (is_a_row_of_units | is_total | ((count == 1) & ~filled["Units"])) & (count > 0)
    if left_out.any():
        rows = raw.body.index[left_out].tolist()
        findings.note(raw.place(rows[0], product.at), f"Totals and remarks were left out: {listed_rows(rows)}.")
    kept = ~left_out & ~is_header & (count > 0)
    if not kept.any():
        findings.problem(raw.place(raw.header_row + 1, product.at), "The sales history has no rows.")
        findings.raise_problems()
    return raw if kept.all() else replace(raw, body=raw.body[kept])


def _is_just_total(value: CellValue) -> bool:
    return not is_blank(value) and may_be_totals(value) and " " not in as_text(value).casefold().removeprefix("grand ")


def _refuse_missing(name: str, column: Distinct, findings: Findings) -> list[bool]:
    missing = [is_blank(value) or isinstance(value, ErrorValue | Unsaved) for value in column.values]
    column.refuse(column.each(missing, bool), f"{name} is missing. Fill it in, or delete the row.", findings)
    return missing


def _labels(name: str, column: Distinct, findings: Findings) -> tuple[list[str], np.ndarray]:
    """The column's names, and each row's position among them.

    They are in natural order, so that the order of the rows does not matter. A blank store is one more store.
    """
    missing = _refuse_missing(name, column, findings) if name == "Product" else [False] * len(column.values)
    texts = [re.sub(r'^="(.*)"$', r"\1", as_text(value)) for value in column.values]
    used = np.bincount(column.codes, minlength=len(texts))
    spelling = {unmarked_key(texts[at]): texts[at] for at in np.argsort(used) if used[at] and not missing[at]}
    mangled = column.each([bool(re.fullmatch(r"\d[.,]\d+E\+\d\d", text)) for text in texts], bool)
    column.refuse(mangled, f'{name} is "{{}}": Excel has rounded this code. Use the original export.', findings)
    _note_merged(name, column, texts, findings)
    position = {key: at for at, key in enumerate(sorted(spelling, key=lambda key: (natural_key(key), key)))}
    return [spelling[key] for key in position], column.each(
        [position.get(unmarked_key(text), 0) for text in texts], int
    )


def _note_merged(name: str, column: Distinct, texts: list[str], findings: Findings) -> None:
    """Names that only their control characters told apart are now one."""
    spoilt = [isinstance(value, str) and writable(value) != value for value in column.values]
    counts = Counter(map(unmarked_key, texts))
    merged = [bool(text and is_spoilt and counts[unmarked_key(text)] > 1) for text, is_spoilt in zip(texts, spoilt)]
    if any(merged):
        names = listed(dict.fromkeys(f'"{text}"' for text, is_merged in zip(texts, merged) if is_merged))
        row = int(column.raw.body.index[column.each(merged, bool).argmax()])
        message = f"Names that differ only in characters that do not show were read as one {name.lower()}: {names}."
        findings.note(column.raw.place(row, column.at), f"{message} If they are not one, rename them.")


def _periods(column: Distinct, year: Distinct | None, findings: Findings) -> tuple[Periods, np.ndarray]:
    missing = _refuse_missing("Period", column, findings)
    if year and not any(re.search(r"\d{4}|\d\W\d", as_text(value)) for value in column.values):
        column = _with_years(column, year)
        missing = [False] * len(column.values)
    values = [value for value, gone in zip(column.values, missing) if not gone]
    # A till's time stamps are many, and their days few.
    days = [re.sub(r"[ T]\d\d?:\d\d.*", "", value) if isinstance(value, str) else _day(value) for value in values]
    distinct = list(dict.fromkeys(days))
    try:
        periods, positions = in_order(distinct) if distinct else (Periods([]), [])
    except BadPeriods as refusal:
        odd = {value for value, day in zip(values, days) if day in refusal.values}
        column.refuse(column.each([value in odd for value in column.values], bool), str(refusal), findings)
        if not findings.problems:
            findings.problem(Place(column.raw.name), str(refusal).replace("{}", as_text(refusal.values[0])))
        return Periods([]), column.codes
    of_day = dict(zip(distinct, positions))
    of_value = {value: of_day[day] for value, day in zip(values, days)}
    texts = [column.raw.headers[column.at], *map(as_text, values[:1])]
    periods = periods._replace(dated_by_end=any(map(_ENDING.search, texts)))
    return periods, column.each([of_value.get(value, 0) for value in column.values], int)


def _day(value: CellValue) -> CellValue:
    return value.date() if hasattr(value, "date") else value


def _with_years(column: Distinct, year: Distinct) -> Distinct:
    """Week 14 of one year is not week 14 of the next."""
    pairs, codes = np.unique(year.codes * len(column.values) + column.codes, return_inverse=True)
    letter = {"w": "W", "q": "Q"}.get(word_key(column.raw.headers[column.at])[0], "")
    texts = [
        (as_text(year.values[a]), as_text(column.values[b])) for a, b in zip(*np.divmod(pairs, len(column.values)))
    ]
    return replace(column, codes=codes, values=[f"{a}-{letter * b.isdecimal()}{b}" for a, b in texts])
