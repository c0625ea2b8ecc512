"""Which row of a sales file is its header."""

from collections.abc import Iterable

from xlopt.workbook.read.cells.text import as_text
from xlopt.workbook.read.ranges.spellings import columns_claimed
from xlopt.workbook.schema import SALES

_FEWEST = 3  # of our columns. A title or a row of data may name one or two by chance.


def score(cells: Iterable[object]) -> int:
    """How many of our columns a row names, promotions aside, or 0 if they are too few for a header."""
    texts = {at: as_text(cell) for at, cell in enumerate(cells) if isinstance(cell, str)}
    count = len(columns_claimed(texts, SALES.name).keys() - {"Promotion"})
    return count if count >= _FEWEST else 0
