"""Which row of a sales file is its header."""

from collections.abc import Iterable

from xlopt.sales.tills.columns import Choices
from xlopt.sales.tills.roles import Role, roles_of
from xlopt.tables.csv_file import Likeness
from xlopt.tables.text import as_text, word_key

ENOUGH = 3  # of our columns. A title or a row of data may name one or two by chance.
_NEEDED = {Role.PERIOD, Role.PRODUCT, Role.CODE, Role.UNITS, Role.PRICE, Role.REVENUE, Role.STORE}


def score(cells: Iterable[object], choices: Choices) -> int:
    """Count the columns that a row names, of those that a history is made of or that the buyer has named."""
    texts = [as_text(cell) for cell in cells if isinstance(cell, str)]
    named = {word_key(header) for header in choices.values() if header} & set(map(word_key, texts))
    roles = {role for text in texts if word_key(text) not in named for role in roles_of(text)[:1]}
    return len(roles & _NEEDED) + len(named)


def likeness(cells: Iterable[object], choices: Choices) -> Likeness:
    """Rank a row as the header. Where none names enough of our columns, it is the one with the most words."""
    cells = list(cells)
    found = score(cells, choices)
    words = sum(isinstance(cell, str) and any(map(str.isalpha, cell)) for cell in cells)
    return Likeness(found, 0) if found >= ENOUGH else Likeness(0, words + found)
