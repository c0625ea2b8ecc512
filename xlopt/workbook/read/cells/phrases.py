"""Amounts that the trade writes as phrases: "500-999", "1000 and up", "Net 30", and the words for nothing."""

import re

from xlopt.tables.numbers import Written, parse_number, plain_text
from xlopt.tables.source import CellValue
from xlopt.workbook.read.cells.durations import spelled_out
from xlopt.workbook.schema import Column

_NOTHING = re.compile(r"[-_=. ]+|\(?(?:n[./]? ?a\.?|n\.b\.|k\.a\.|not applicable|none|null|nil|nan)\)?", re.IGNORECASE)
_DITTO = {'"', "''", "”", "“", "„", "〃", '-"-', "-//-", "ditto", "do.", "as above"}
_NO_LIMIT = re.compile(
    r"no|false|no (?:limit|min|max|minimum|maximum|moq)\.?|unlimited|any|∞|[$€£¥] ?-|- ?[$€£¥]", re.IGNORECASE
)
_FREE = re.compile(r"free|included|incl\.?|waived", re.IGNORECASE)
_AT_LEAST = re.compile(
    r"(?:≥|>=|from|ab|min\.?|minimum|at least) ?(.+)|(.+?) ?(?:-|(?:and|or|&) (?:up|above|over|more))|(.+?)\+(.*)",
    re.IGNORECASE,
)
_AT_MOST = re.compile(r"(?:≤|<=|up to|max\.?|maximum|at most) ?(.+)|(.+?) max\.?", re.IGNORECASE)
_LIMITS = {"Min ": _AT_LEAST, "Max ": _AT_MOST}  # by how a column's name starts
_OVER = re.compile(r"(?:>|over|above|more than) ?(.+)", re.IGNORECASE)
_RANGE = re.compile(r"(?:from )?(.*?[0-9].*?) ?(?:-|to|bis|~|\.\.+) ?(.*[0-9].*)", re.IGNORECASE)
_AT_ONCE = re.compile(
    r"c\.?o\.?d\.?|cash(?: on delivery)?|(?:due )?(?:up)?on (?:receipt|delivery)|prepaid|immediate(?:ly)?",
    re.IGNORECASE,
)
_EARLY_PAYMENT = re.compile(r"[0-9.,]+ ?(?:% ?/?|/) ?[0-9]+(?: days)?[ ,;]+(?:net|n)[ /]?([0-9]+)(?: days)?", re.I)


def says_nothing(value: CellValue) -> bool:
    """Say whether a value is only a dash, or a word such as N/A."""
    return isinstance(value, str) and bool(_NOTHING.fullmatch(plain_text(value)))


def is_ditto(value: CellValue) -> bool:
    """Say whether a value is a mark or a word that stands for the cell above."""
    return isinstance(value, str) and value.strip().lower() in _DITTO


def means_blank(column: Column, value: CellValue) -> bool:
    """Say whether a value stands for a blank in this column, as "N/A" or "no limit" does among amounts."""
    if column.numeric and (value is False or (isinstance(value, str) and _NO_LIMIT.fullmatch(plain_text(value)))):
        return True
    if column.kind == "text":  # it may name a segment called NA
        return says_nothing(value) and not any(map(str.isalpha, value))
    return column.kind != "label" and says_nothing(value)


def parse_amount(column: Column, text: str) -> Written | None:
    """Read a number, or one of the phrases that this column can hold. Return None for any other text."""
    text = spelled_out(column, text)
    plain = plain_text(text)
    if column.measure in ("fee", "truck rate", "freight rate") and _FREE.fullmatch(plain):
        return parse_number("0")
    if column.measure == "days":
        if _AT_ONCE.fullmatch(plain):
            return parse_number("0")
        if (found := _EARLY_PAYMENT.fullmatch(plain)) and (days := parse_number(found[1])):
            return days._replace(note="The discount for early payment is left out.")
        text = re.sub(r"(?i)^(?:net|n) ?[-/]", "", text)
    limit = _LIMITS.get(column.name[:4])
    number = parse_number(text, column.money)
    if number and not (column.starts_a_tier and plain.endswith("-") and not number.whole):
        return number
    if limit and (found := limit.fullmatch(plain)):
        number = parse_number(" ".join(filter(None, found.groups())), column.money)
        return number and number._replace(whole=number.whole or column.starts_a_tier)
    return _tier_start(column, plain) if column.starts_a_tier else None


def _tier_start(column: Column, text: str) -> Written | None:
    if (found := _OVER.fullmatch(text)) and (start := parse_number(found[1], column.money)):
        step = 0 if column.money else 1 / start.unit.times
        values = {mark: value + step for mark, value in start.values.items()}
        return start._replace(values=values, whole=True, note="" if column.money else "Type the first quantity if not.")
    found = _RANGE.fullmatch(text)
    start, end = (parse_number(part, column.money) for part in found.groups()) if found else (None, None)
    if not start or not end:
        return None
    low, high = max(start.values.values()), max(end.values.values())
    if low * start.unit.times >= high * end.unit.times or (low < high and start.unit.times != end.unit.times):
        return None  # it runs backwards, or is 5-10k
    note = "Only the start of a range counts, so the last tier has no end."
    note += "" if column.money else " To limit an order, give its offer a Max order."
    return Written(start.values, start.unit.under(end.unit._replace(times=1)), True, note)
