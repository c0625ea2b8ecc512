"""Exports in which a line does not say everything itself: under headings, or after its order's first line."""

import re

import numpy as np
import pandas as pd

from xlopt.sales.read.raw import Raw
from xlopt.sales.tills.columns import ColumnRoles
from xlopt.sales.tills.roles import Role
from xlopt.tables.text import as_text
from xlopt.tables.totals import may_be_totals
from xlopt.tables.words import has

HEADINGS = "the headings above the lines"  # stands for the header of the column that is made from them
_OFTEN = 0.2  # of the lines. So many blanks in a column of labels are meant as ditto marks.
_MOST_STORES = 30  # among headings. More are customers, each of whom buys too seldom to be a market.
_OF_AN_ORDER = (Role.PERIOD, Role.YEAR, Role.STORE, Role.STATUS, Role.KIND, Role.CANCELLED, Role.CURRENCY, Role.ORDER)


def with_headings_as_a_column(raw: Raw, layout: ColumnRoles) -> tuple[Raw, ColumnRoles]:
    """Turn the headings over groups of lines into the product, period, category or store that they stand for."""
    figures = layout.all(Role.UNITS, Role.PRICE, Role.REVENUE)
    if not figures:
        return raw, layout
    is_a_line = np.any([raw.column(at).filled for at in figures], axis=0)
    bare = raw.only(~is_a_line)
    filled = {at: bare.column(at).filled for at in raw.headers}
    is_alone = np.sum(list(filled.values()), axis=0) == 1
    at = max(filled, key=lambda at: (filled[at] & is_alone).sum())
    is_a_heading = np.zeros(len(is_a_line), bool)
    is_a_heading[~is_a_line] = is_alone & filled[at] & ~bare.column(at).where(lambda cell: has(as_text(cell), "total"))
    if not is_a_line.any() or not is_a_heading[: is_a_line.argmax()].any():
        return raw, layout
    is_a_line &= ~raw.column(at).where(lambda cell: has(as_text(cell), "total") and may_be_totals(cell))
    headings = _from_above(raw.body[at], is_a_heading).where(is_a_line, None)
    role = _role_of_headings(raw.only(is_a_line), layout, headings[is_a_line])
    if role is None:
        return raw.only(~is_a_heading), layout
    new = max(raw.body.columns) + 1
    with_column = raw.with_column(new, headings, HEADINGS, shown_in=at)
    return with_column.only(~is_a_heading), layout.having(role, [new])


def _role_of_headings(lines: Raw, layout: ColumnRoles, headings: pd.Series) -> Role | None:
    def is_there(*roles: Role) -> bool:
        return any(lines.column(at).filled.mean() > 0.5 for at in layout.all(*roles))

    are_dates = np.mean([bool(re.search(r"\d", as_text(heading))) for heading in headings.unique()]) > 0.5
    if not is_there(Role.PERIOD) and are_dates:
        return Role.PERIOD
    if not is_there(Role.PRODUCT, Role.CODE):
        return Role.PRODUCT
    product = lines.column(layout.all(Role.PRODUCT, Role.CODE)[0])
    headings_of_a_product = headings[product.filled].groupby(product.codes[product.filled]).nunique()
    if headings_of_a_product.max() == 1:
        return None if is_there(Role.CATEGORY) or headings.nunique() == len(headings_of_a_product) else Role.CATEGORY
    return None if is_there(Role.STORE) or headings.nunique() > _MOST_STORES else Role.STORE


def _from_above(cells: pd.Series, is_a_source: np.ndarray) -> pd.Series:
    """Give each row the cell of the last source at or above it."""
    source = np.maximum.accumulate(np.where(is_a_source, np.arange(len(cells)), 0))
    return cells.iloc[source].astype(object).set_axis(cells.index)


def continues_an_order(raw: Raw, layout: ColumnRoles) -> np.ndarray:
    """Mark the lines that belong to the same order as the line above."""
    order = layout.first(Role.ORDER)
    if order is None:
        return np.zeros(len(raw.body), bool)
    column = raw.column(order)
    return np.r_[False, (column.codes[1:] == column.codes[:-1]) | ~column.filled[1:]]


def filled_down(raw: Raw, layout: ColumnRoles) -> Raw:
    """Copy an order's fields from its first line to the others, and a pivot's labels to the rows below them."""
    continues = continues_an_order(raw, layout)
    labels = layout.all(Role.PERIOD, Role.STORE, Role.CATEGORY, Role.PRODUCT, Role.CODE)
    for at in dict.fromkeys([*layout.all(*_OF_AN_ORDER), *labels]):
        column = raw.column(at)
        is_blank = ~column.filled
        if at in layout.all(*_OF_AN_ORDER) and continues.any() and is_blank[continues].all():
            raw = raw.with_column(at, _from_above(raw.body[at], ~continues))
        elif at in labels and is_blank.mean() >= _OFTEN and not is_blank[0] and _is_ditto(raw, layout, at):
            raw = raw.with_column(at, _from_above(raw.body[at], ~is_blank))
    return raw


def _is_ditto(raw: Raw, layout: ColumnRoles, at: int) -> bool:
    """Say whether a column's blanks mean "as above". A till leaves a code or a store blank for other reasons."""
    if at == layout.first(Role.PERIOD):
        return True
    column = raw.column(at)
    written = column.codes[column.filled]
    # A pivot writes a label only where it changes, and left of the labels that change on every row.
    others = [other for other in layout.all(Role.PERIOD, Role.PRODUCT, Role.CODE) if other > at]
    is_one_of_a_products_labels = at in layout.all(Role.PRODUCT, Role.CODE) and any(
        raw.column(other).filled.mean() > 1 - _OFTEN for other in layout.all(Role.PRODUCT, Role.CODE)
    )
    return bool(others) and not is_one_of_a_products_labels and bool((written[1:] != written[:-1]).all())
