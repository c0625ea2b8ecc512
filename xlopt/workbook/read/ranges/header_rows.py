"""Where a range's header is. It may lie under titles, take two rows, and have a row of units under it."""

from collections.abc import Callable, Mapping
from itertools import islice

from xlopt.tables.headers import TITLE_ROWS, header_row
from xlopt.tables.numbers import is_figure
from xlopt.tables.text import word_key
from xlopt.tables.units import NO_UNIT, Unit, parse_unit
from xlopt.workbook.read.cells.phrases import says_nothing
from xlopt.workbook.read.ranges.blocks import Block
from xlopt.workbook.schema import Column

_UNITS_LABELS = ("", "unit", "units", "uom", "in", "name", "text", "code", "id")

Score = Callable[[str], int]  # how surely a text is one of our headers; 0 when it is none


def find_header(block: Block, score: Score) -> bool:
    """Take the first row with the most of our headers as the block's header. Return False when the range is blank."""
    area = block.located.area
    filled = (row for row in sorted(block.grid.rows) if area.top <= row <= area.bottom and block.cells(row))
    inside = list(islice(filled, TITLE_ROWS))
    if not inside:
        return False
    block.grid.inspect(area._replace(top=max(1, area.top - 1)))

    def rating(row: int) -> tuple[int, bool]:
        texts = set(_texts(block, row).values())
        return sum(map(score, texts)), len(texts) > 1

    row = header_row(inside, rating) or area.top
    ours_above = sum(score(text) > 0 for text in set(_texts(block, area.top - 1).values()))
    if ours_above > 1 and rating(area.top - 1)[0] > rating(row)[0]:
        row = area.top - 1
        block.findings.note(block.place(row, area.left), f"The header of {block.name} is just above its range.")
    block.header_rows, block.headers = [row], _texts(block, row)
    for upper in (row - 1, row):
        _try_two_rows(block, upper, score)
    _look_beside(block, score)
    return True


def _texts(block: Block, row: int) -> dict[int, str]:
    return {column: block.text(row, column) for column in sorted(block.cells(row))}


def _spread(block: Block, row: int) -> dict[int, str]:
    """With a merged title standing over each column that it spans."""
    texts = _texts(block, row)
    for merged in (merged for merged in block.grid.merged if merged.top == row and merged.left in texts):
        texts |= dict.fromkeys(range(merged.left, min(merged.right, block.located.area.right) + 1), texts[merged.left])
    return texts


def _try_two_rows(block: Block, upper: int, score: Score) -> None:
    """This row and the next are the header, if together they name more of our columns."""
    own = _texts(block, upper)
    titles = _spread(block, upper)
    lower = _texts(block, upper + 1)
    if not own or not lower or any(map(is_figure, block.cells(upper + 1).values())):
        return
    joined = {}
    group = ""
    for at in sorted(own.keys() | lower.keys()):
        title = titles.get(at, "")
        text = lower.get(at, "")
        group = title or group  # a title may be centred across its columns, and not merged
        title = title or ("" if score(text) else group)
        ways = [f"{text} {title}", f"{title} {text}", text] if text and title else [text or title]
        joined[at] = max(ways, key=score) if any(map(score, ways)) else text or title
        if text and score(own.get(at, "")) and not score(joined[at]):
            return  # the lower row is data

    def total(headers: dict[int, str]) -> int:
        """Without the first column, where a label can pass for a header."""
        return sum(map(score, {text for at, text in headers.items() if at != min(joined)}))

    if total(joined) > total(block.headers):
        block.header_rows = [upper, upper + 1]
        block.headers = joined


def _look_beside(block: Block, score: Score) -> None:
    area = block.located.area
    for column, step in ((area.right + 1, 1), (area.left - 1, -1)):
        while texts := [text for row in block.header_rows if (text := block.text(row, column))]:
            if block.is_taken(block.header_row, column):
                break
            block.beside[column] = max(reversed(texts), key=score)
            column += step


def take_in(block: Block, column: int) -> None:
    """Read a column of ours that lies beside the range as part of it, with a note."""
    text = block.headers[column] = block.beside.pop(column)
    block.grid.inspect(block.located.area._replace(left=column, right=column))
    message = f'The column "{text}" lies just outside the range {block.name}, and was read too.'
    block.findings.note(block.header_place(column), message)


def units_around(block: Block, columns: Mapping[int, Column], label: int) -> dict[int, Unit]:
    """What a title over the numeric ones of these columns says of their units, and a row of units under them."""
    numeric = {at: column for at, column in columns.items() if column.numeric}
    above, below = block.header_row - 1, block.header_rows[-1] + 1
    titles = _spread(block, above) if above >= block.located.area.top else {}
    found = {at: parse_unit(titles.get(at, ""), column.money) or NO_UNIT for at, column in numeric.items()}
    found = {at: unit for at, unit in found.items() if numeric[at].money or not (unit.currency or unit.per)}
    texts = {at: text for at in numeric if (text := block.text(below, at)) and not says_nothing(text)}
    units = {at: unit for at, text in texts.items() if (unit := parse_unit(text, numeric[at].money)) is not None}
    unlabelled = word_key(block.text(below, label)).strip("()[]–—") in _UNITS_LABELS
    if unlabelled and texts and units.keys() == texts.keys():
        block.header_rows.append(below)
        block.findings.note(block.place(below, min(units)), f"This row was read as the units of {block.name}.")
        found |= {at: unit.under(found.get(at, NO_UNIT)) for at, unit in units.items()}
    return {at: unit for at, unit in found.items() if unit != NO_UNIT}
