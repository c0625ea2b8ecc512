"""The rows among a history's lines that are none: blank ones, repeated headers, totals and remarks."""

import numpy as np

from xlopt.sales.tills.columns import ColumnRoles
from xlopt.sales.tills.roles import Role
from xlopt.sales.tills.sieve import Sieve
from xlopt.tables.text import as_text
from xlopt.tables.totals import is_only_a_sum_or_mean, may_be_totals


def leave_out_other_rows(sieve: Sieve, layout: ColumnRoles) -> None:
    """Leave out blank rows, repeated headers, a row of units, totals, and lone remarks such as a footer."""
    raw = sieve.raw

    def is_filled(*roles: Role) -> np.ndarray:
        return np.any([np.zeros(len(raw.body), bool), *(raw.column(at).filled for at in layout.all(*roles))], axis=0)

    product = raw.column(layout.all(Role.PRODUCT, Role.CODE)[0])
    has_period = is_filled(Role.PERIOD)
    has_product = is_filled(Role.PRODUCT, Role.CODE)
    has_units = is_filled(Role.UNITS)
    has_money = is_filled(Role.PRICE, Role.REVENUE, Role.COST)
    has_store = is_filled(Role.STORE)
    count = np.sum([has_period, has_product, has_units, has_money, has_store], axis=0)
    is_header = product.where(lambda value: as_text(value) == raw.headers[product.at])
    labels = [raw.column(at) for at in (layout.first(Role.PERIOD), product.at, layout.first(Role.STORE)) if at]
    # "Total Care 100 ml" is a product, so a longer label counts only where another is blank.
    says_total = np.any([column.where(may_be_totals) & column.filled for column in labels], axis=0)
    is_total = says_total & ~(has_period & has_product)
    is_total |= np.any([column.where(is_only_a_sum_or_mean) for column in labels], axis=0)
    is_unlabelled = ~has_period & ~has_product
    is_total |= is_unlabelled & ~has_store & (np.cumsum(count[::-1] > 0)[::-1] == 1)
    if is_unlabelled.any():
        unlabelled = raw.only(is_unlabelled)
        cells = (unlabelled.column(at) for at in raw.headers)
        is_total[is_unlabelled] |= np.any([column.where(may_be_totals) & column.filled for column in cells], axis=0)
    is_a_row_of_units = (np.cumsum(count > 0) == 1) & is_unlabelled
    is_a_remark = (count == 1) & ~has_units
    sieve.raw = raw.only(~is_header & (count > 0))
    left_out = (is_a_row_of_units | is_total | is_a_remark)[~is_header & (count > 0)]
    sieve.leave_out(left_out, "totals and remarks", product.at)
