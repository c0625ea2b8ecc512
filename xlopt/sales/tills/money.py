"""What customers paid for a unit: after discounts, before fees, and as the shelf showed it."""

from dataclasses import dataclass
from itertools import combinations, permutations, product
from typing import NamedTuple

import numpy as np

from xlopt.sales.read.raw import Raw
from xlopt.sales.tills.behaviour import Neighbours, are_equal, share
from xlopt.sales.tills.columns import ColumnRoles
from xlopt.sales.tills.deductions import Deduction, discounts_in, per_unit
from xlopt.sales.tills.roles import Role, is_ours, preference
from xlopt.sales.tills.taxes import Taxed, is_a_tax_apart, with_or_without_tax
from xlopt.tables.findings import Findings
from xlopt.tables.words import has

_AGREE = 0.995  # of the lines, for two columns to be the same
_EXPLAINED = 0.8  # of the lines on which two columns differ
_MOST_FEES = 5  # columns, every mix of which is tried
_MOST_DISCOUNTS = 3  # likewise
_SOMETIMES = 0.1
_NEVER_MOVES = 0.999
_UNSTEADY = 0.5  # of neighbours at one price. A column that is steadier is no order's total, whatever repeats in it.


@dataclass(frozen=True, eq=False)
class MoneyColumn:
    """A column of money, and the price of a unit that it gives on each of the neighbours."""

    at: int
    header: str
    is_per_unit: bool
    is_before_returns: bool  # whether a line's total is for all its units, returned ones included
    prices: np.ndarray


class Paid(NamedTuple):
    """How to work out each line's price."""

    column: MoneyColumn
    second: MoneyColumn | None = None  # gives the same, where the first is blank
    discount: Deduction | None = None  # to take off
    taxed: Taxed = Taxed()
    already_off: tuple[Deduction, ...] = ()  # discounts that the column is net of. With them, it is the shelf price.


def money_column(lines: Neighbours, at: int, is_per_unit: bool) -> MoneyColumn:
    """Read a column as a unit's price, or as a line's total."""
    values = lines.amounts(at)
    header = lines.raw.headers[at]
    if is_per_unit:
        return MoneyColumn(at, header, True, False, values)
    net, gross = values / lines.units, values / lines.units_before_returns
    steadier = lines.steadiness(gross) - lines.steadiness(net)
    is_before_returns = steadier > 0 if steadier else not has(header, "after")
    return MoneyColumn(at, header, False, is_before_returns, gross if is_before_returns else net)


def what_was_paid(lines: Neighbours, layout: ColumnRoles, of_orders: set[int], findings: Findings) -> Paid | None:
    """Choose among the columns of money. `of_orders` are those that seem to be a whole order's."""
    if layout.chosen & {Role.PRICE, Role.REVENUE}:
        given = [money_column(lines, at, at in layout.all(Role.PRICE)) for at in layout.all(Role.PRICE, Role.REVENUE)]
        if not given:
            return None
        already_off = _already_off(lines, given[0], discounts_in(lines, layout.all(Role.DISCOUNT)))
        return Paid(given[0], next(iter(given[1:]), None), already_off=already_off)
    columns = _candidates(lines, layout, layout.all(Role.PRICE, Role.REVENUE), of_orders)
    # A web shop may call its price the item's cost.
    columns = columns or _candidates(lines, layout, layout.all(Role.COST), of_orders)
    if not columns:
        return None

    def of_lines(role: Role) -> list[int]:
        return [at for at in layout.all(role) if at not in of_orders]

    discounts = discounts_in(lines, of_lines(Role.DISCOUNT))
    refunds, fees, taxes = (
        [per_unit(lines, at) for at in of_lines(role)] for role in (Role.REFUNDS, Role.FEE, Role.TAX)
    )
    before = {a for a, b in permutations(columns, 2) if _is_before_discounts(lines, a, b, discounts, refunds, taxes)}
    off = {
        column
        for higher, lower in permutations(columns, 2)
        if (column := _with_fees(lines, higher, lower, fees, discounts[:1]))
    }
    left = [column for column in columns if column not in before | off] or columns
    best = min(left, key=lambda column: _rank(lines, column, left))
    column, taxed = with_or_without_tax(best, [other for other in left if other is not best], taxes)
    same = [other for other in left if _agree(other, column)]
    first, *others = sorted(same or [column], key=lambda other: _rank_of_twins(other, layout))
    _note_disagreements(lines.raw, first, left, findings)
    already_off = _already_off(lines, first, discounts)
    discount = None if before or already_off else _still_to_take_off(lines, first, discounts)
    return Paid(first, next(iter(others), None), discount, taxed, already_off)


def _candidates(lines: Neighbours, layout: ColumnRoles, positions: list[int], of_orders: set[int]) -> list[MoneyColumn]:
    values = {at: lines.amounts(at) for at in positions}
    several = lines.units != 1
    found = []
    for at, own in values.items():
        told = lines.is_per_unit(own)
        for other in values.values() if told is None and several.any() else ():
            if share(are_equal(own, other / lines.units), several) >= _EXPLAINED:
                told = True
            elif share(are_equal(other, own / lines.units), several) >= _EXPLAINED:
                told = False
        column = money_column(lines, at, at not in layout.all(Role.REVENUE) if told is None else told)
        is_a_total = at in of_orders and (
            lines.steadiness(column.prices) < _UNSTEADY or np.isnan(own).mean() > _SOMETIMES
        )
        if is_ours(column.header) or not is_a_total:
            found.append(column)
    fullest = max(((column.prices > 0).sum() for column in found), default=0)
    return [column for column in found if (column.prices > 0).sum() >= fullest / 2 or is_ours(column.header)]


def _both(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    return (one > 0) & np.isfinite(other)


def _agree(one: MoneyColumn, other: MoneyColumn) -> bool:
    both = _both(one.prices, other.prices)
    return not both.any() or share(are_equal(one.prices, other.prices), both) >= _AGREE


def _differ_by(higher: np.ndarray, lower: np.ndarray, amounts: np.ndarray | float) -> bool:
    differ = _both(higher, lower) & ~are_equal(higher, lower)
    return share(are_equal(higher - amounts, lower), differ) >= _EXPLAINED


def _with_fees(
    lines: Neighbours, higher: MoneyColumn, lower: MoneyColumn, fees: list[Deduction], discounts: list[Deduction]
) -> MoneyColumn | None:
    """Of two columns that fees part, give the one that has had postage put on, or a commission taken off."""
    fees = [fee for fee in fees if fee.amounts.any()][:_MOST_FEES]
    for some in (some for count in range(len(fees)) for some in combinations(fees, count + 1)):
        for cut in (0.0, *(discount.off(higher.prices) for discount in discounts)):
            if _differ_by(higher.prices - cut, lower.prices, sum(fee.amounts for fee in some)):
                return higher if all(has(lines.raw.headers[fee.at], "extra") for fee in some) else lower
    return None


def _is_before_discounts(
    lines: Neighbours,
    gross: MoneyColumn,
    net: MoneyColumn,
    discounts: list[Deduction],
    refunds: list[Deduction],
    taxes: list[Deduction],
) -> bool:
    refunded = sum(refund.amounts for refund in refunds)
    cuts = [discount.off(gross.prices) + back for discount in discounts for back in (0.0, refunded)]
    cuts = [cut for cut in [*cuts, *([refunded] if refunds else [])] if np.any(cut)]
    if any(
        _differ_by(gross.prices, net.prices - tax, cut) for cut in cuts for tax in (0.0, *(t.amounts for t in taxes))
    ):
        return True
    # Without a column that says so, a list price is one that is often paid, sometimes undercut, and steadier.
    both = _both(gross.prices, net.prices)
    is_paid = are_equal(gross.prices, net.prices)
    is_undercut = share(is_paid | (net.prices < gross.prices), both) >= _AGREE and not _agree(gross, net)
    is_steadier = lines.steadiness(gross.prices) >= lines.steadiness(net.prices) or has(gross.header, "before")
    return is_undercut and share(is_paid, both) >= _SOMETIMES and is_steadier and not is_a_tax_apart(gross, net)


def _rank(lines: Neighbours, column: MoneyColumn, among: list[MoneyColumn]) -> tuple[int, ...]:
    """A list price and a cost stand still while the price moves. A price is often borne out by a line's total."""
    header = column.header
    stands_still = lines.steadiness(column.prices) >= _NEVER_MOVES
    is_borne_out = any(other.is_per_unit != column.is_per_unit and _agree(column, other) for other in among)
    is_a_list_price = has(header, "before") and not has(header, "with_tax")
    is_an_orders = has(header, "order") and not has(header, "product", "whole_line")
    is_net = has(header, "after")
    return (
        not is_ours(header),
        is_a_list_price,
        is_an_orders,
        stands_still,
        not is_borne_out,
        not is_net,
        preference(header),
    )


def _rank_of_twins(column: MoneyColumn, layout: ColumnRoles) -> tuple[bool, ...]:
    """Among columns that agree, a net one is right on the odd discounted line too. A unit's price is not rounded."""
    is_net = has(column.header, "after") and bool(layout.all(Role.DISCOUNT))
    is_gross = has(column.header, "before") and not has(column.header, "with_tax")
    return not is_net, is_gross, not column.is_per_unit, not is_ours(column.header)


def _still_to_take_off(lines: Neighbours, column: MoneyColumn, discounts: list[Deduction]) -> Deduction | None:
    """A price before its discount is steadier than one after it, to which the discount would add a steady one."""
    if not discounts or has(column.header, "after"):
        return None
    steadiness = lines.steadiness(column.prices)
    restored = max(lines.steadiness(discount.before(column.prices)) for discount in discounts)
    is_likely = has(column.header, "before") or (column.is_per_unit and not is_ours(column.header))
    return discounts[0] if steadiness > restored or (steadiness == restored and is_likely) else None


def _already_off(lines: Neighbours, column: MoneyColumn, discounts: list[Deduction]) -> tuple[Deduction, ...]:
    """Find the discounts that give the steadiest price when they are added back. Each column is read in one way."""
    columns = list(dict.fromkeys(discount.at for discount in discounts))[:_MOST_DISCOUNTS]
    readings = [[None, *(discount for discount in discounts if discount.at == at)] for at in columns]
    mixes = sorted((tuple(filter(None, mix)) for mix in product(*readings)), key=len)
    return max(mixes, key=lambda mix: lines.steadiness(_before(column.prices, mix)))


def _before(prices: np.ndarray, discounts: tuple[Deduction, ...]) -> np.ndarray:
    for discount in discounts:
        prices = discount.before(prices)
    return prices


def _note_disagreements(raw: Raw, chosen: MoneyColumn, columns: list[MoneyColumn], findings: Findings) -> None:
    for other in columns:
        both = _both(chosen.prices, other.prices)
        differ = 1 - share(are_equal(chosen.prices, other.prices), both)
        is_explained = is_a_tax_apart(chosen, other) or is_a_tax_apart(other, chosen) or has(other.header, "before")
        if other.is_per_unit != chosen.is_per_unit and both.any() and differ > _SOMETIMES and not is_explained:
            role = Role.PRICE if other.is_per_unit else Role.REVENUE
            message = (
                f'"{chosen.header}" and "{other.header}" disagree on {differ:.0%} of the lines, given their units.'
            )
            remedy = (
                f'"{chosen.header}" was taken. For the other, add --column "{role}={other.header}", or delete this.'
            )
            findings.note(raw.place(raw.header_row, chosen.at), f"{message} {remedy}")


def unit_cost_column(lines: Neighbours, layout: ColumnRoles, paid: Paid) -> MoneyColumn | None:
    """Find the first column of costs, for a unit or for the line, that is not just the price again."""
    for at in layout.all(Role.COST):
        told = lines.is_per_unit(lines.amounts(at))
        header = lines.raw.headers[at]
        column = money_column(lines, at, has(header, "each") or not has(header, "whole_line") if told is None else told)
        is_lower = (column.prices < paid.column.prices) & ~are_equal(column.prices, paid.column.prices)
        if share(is_lower, column.prices > 0) > 0.5:
            return column
    return None
