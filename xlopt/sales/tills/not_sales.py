"""The lines of an export that are no sale, and those that take one back."""

import numpy as np

from xlopt.sales.read.amounts import is_a_no, loose_amounts
from xlopt.sales.read.raw import Distinct
from xlopt.sales.tills.columns import ColumnRoles
from xlopt.sales.tills.roles import Role
from xlopt.sales.tills.shapes import continues_an_order
from xlopt.sales.tills.sieve import Sieve, are_a_few
from xlopt.tables.text import as_text, listed, word_key
from xlopt.tables.words import ends_in, has, is_only

_NEARLY_ALL = 0.8  # of the rows without a code. With fewer, they are a product that has none.
_CHARGES = "postage, vouchers, samples and the like"


def _saying(column: Distinct, *kinds: str) -> np.ndarray:
    return column.where(lambda cell: has(as_text(cell), *kinds) and not has(as_text(cell), "partly"))


def _named(column: Distinct, lines: np.ndarray) -> str:
    return listed((f'"{as_text(column.values[code])}"' for code in np.unique(column.codes[lines])), most=4)


def _is_negative(sieve: Sieve, layout: ColumnRoles) -> np.ndarray:
    """Mark the lines whose quantity has the other sign than most."""
    units = layout.first(Role.UNITS)
    is_below = loose_amounts(sieve.column(units)) < 0 if units else np.zeros(len(sieve.raw.body), bool)
    return is_below ^ (is_below.mean() > 0.5)


def leave_out_other_lines(sieve: Sieve, layout: ColumnRoles) -> None:
    """Leave out what was cancelled, what only moved stock, and what is no product."""
    for at in layout.all(Role.CANCELLED):
        column = sieve.column(at)
        _leave_out_cancelled(sieve, layout, column.filled & ~column.where(is_a_no), f'"{sieve.raw.headers[at]}"', at)
    for at in layout.all(Role.STATUS, Role.KIND):
        column = sieve.column(at)
        lines = _saying(column, "never_sold")
        if at in layout.all(Role.STATUS):  # a refunded order has no line for its refund, and so comes to nothing
            lines |= _saying(column, "refunded")
        _leave_out_cancelled(sieve, layout, lines, _named(column, lines), at)
        column = sieve.column(at)
        lines = _saying(column, "other_movement")
        # To a card reader, a purchase is the customer's.
        if lines.any() and ((_saying(column, "sale") & ~lines).any() or lines.mean() < 0.5):
            sieve.leave_out(lines, f"lines that are no sale ({_named(column, lines)})", at)
    for at in [*layout.all(Role.PRODUCT)[:1], *layout.all(Role.CODE)[:1], *layout.all(Role.KIND, Role.CATEGORY)]:
        column = sieve.column(at)
        is_a_name = at in layout.all(Role.PRODUCT, Role.CODE)
        lines = column.each([_is_a_charge(as_text(cell), is_a_name) for cell in column.values], bool)
        if not lines.all():
            sieve.leave_out(lines, f"{_CHARGES} ({_named(column, lines)})", at)


def _leave_out_cancelled(sieve: Sieve, layout: ColumnRoles, lines: np.ndarray, mark: str, at: int) -> None:
    # Where all of them are negative, they reverse sales that are still in the file.
    if lines.any() and not lines.all() and not _is_negative(sieve, layout)[lines].all():
        sieve.leave_out(lines, f"cancelled, voided and failed lines ({mark})", at)


def _is_a_charge(text: str, is_a_name: bool) -> bool:
    if not is_only(text, "charge", "filler"):
        return is_a_name and ends_in(text, "closing_charge")
    return is_a_name or not has(text, "doubtful_charge")


def leave_out_orders_own_rows(sieve: Sieve, layout: ColumnRoles) -> None:
    """Leave out the rows that sum up an order or pay for it, where an export has those among its lines."""
    units_at = layout.first(Role.UNITS)
    if units_at is None or not layout.all(Role.ORDER):
        return
    at = layout.all(Role.CODE, Role.PRODUCT)[0]
    is_bare = ~sieve.column(at).filled
    order = np.cumsum(~continues_an_order(sieve.raw, layout))
    units = np.nan_to_num(loose_amounts(sieve.column(units_at)))
    sums_up = is_bare & (units != 0) & np.isclose(units, np.bincount(order, units * ~is_bare)[order])
    if sums_up.any() and sums_up.sum() >= _NEARLY_ALL * (is_bare & (units != 0)).sum():
        sieve.leave_out(sums_up | (is_bare & (units == 0)), "rows that sum up an order or pay for it", at)


def are_refunds(sieve: Sieve, layout: ColumnRoles) -> np.ndarray:
    """Mark the lines whose type or status says that they take a sale back."""
    marks = [_saying(sieve.column(at), "refund", "credit") for at in layout.all(Role.STATUS, Role.KIND)]
    return np.any([np.zeros(len(sieve.raw.body), bool), *(mark for mark in marks if mark.mean() < 0.5)], axis=0)


def keep_to_one_currency(sieve: Sieve, layout: ColumnRoles) -> None:
    """Refuse amounts in several currencies, unless so few lines have another that they can be left out."""
    for at in layout.all(Role.CURRENCY)[:1]:
        column = sieve.column(at)
        names = np.array([word_key(as_text(cell)).upper() for cell in column.values])[column.codes]
        found, counts = np.unique(names[column.filled], return_counts=True)
        others = column.filled & (names != found[counts.argmax()]) if len(found) else column.filled
        if others.any() and are_a_few(others):
            sieve.leave_out(others, f"lines in another currency ({_named(column, others)})", at)
        elif others.any():
            message = f"The sales are in several currencies: {listed(found)}. Their prices cannot be pooled."
            place = sieve.raw.place(int(sieve.raw.body.index[others.argmax()]), at)
            sieve.findings.fault(place, f"{message} Export one currency at a time, or convert the amounts.")
