"""Which row of a table is its header. It may lie under titles, so each kind of table rates the first rows."""

from collections.abc import Callable, Iterable

TITLE_ROWS = 20  # a header is looked for under at most so many rows of titles

Rating = int | tuple[int, int]  # of a row as the header. Higher is likelier.


def first_rows(filled_rows: Iterable[int]) -> list[int]:
    """Give those of a table's filled rows that may be its header."""
    return sorted(filled_rows)[:TITLE_ROWS]


def header_row(filled_rows: Iterable[int], rate: Callable[[int], Rating]) -> int | None:
    """Give the first of the rows that is rated highest, or None for an empty table."""
    return max(first_rows(filled_rows), key=rate, default=None)
