"""The verdict on an estimate: what to do about its prices, how well it forecasts, its deals and its season."""

import calendar
import datetime
from collections import Counter
from typing import TYPE_CHECKING

from xlopt.problem.span import DAYS_IN
from xlopt.report.words import counted
from xlopt.sales.basis import Basis
from xlopt.tables.text import listed

if TYPE_CHECKING:
    from xlopt.demand.shop_fit import Group, ShopFit

_CANNOT_TELL = "keep today's prices, since this data cannot tell what a price change would do."
_KEPT = "kept at today's price, unless you give it a Min price and Max price of your own"
_MOST_NAMED = 4  # categories, so that the Summary stays on one page
_OWN_ROWS = "add your own rows to Seasons, with Weeks to plan"
_WEEKS_A_YEAR = 52


def basis_of(estimate: "ShopFit") -> Basis:
    """What a plan from this estimate rests on."""
    everything = list(range(len(estimate.products)))
    only = estimate.groups[0] if len(estimate.groups) == 1 else None
    sentences = [
        _on_prices(estimate, everything),
        _on_the_test(estimate),
        *(_on_deals(estimate, only) if only else _on_promoted_categories(estimate)),
        _on_the_season(estimate),
    ]
    return Basis(" ".join(sentences), len(estimate.sales.stores) > 1, estimate, estimate.facts)


def verdict_on(estimate: "ShopFit", group: "Group") -> str:
    """Say what to do about one category's prices."""
    return " ".join([_on_prices(estimate, group.products), *_on_deals(estimate, group)])


def _on_prices(estimate: "ShopFit", products: list[int]) -> str:
    doubts = [estimate.doubts[at] for at in products]
    why = "; ".join(f"{doubt} ({count:,})" for doubt, count in Counter(filter(None, doubts)).most_common())
    if all(doubts):
        return f"{_CANNOT_TELL} Each product is {_KEPT}. The cause: {why}."
    on_promotion = all(estimate.sells_mostly_on_promotion(group) for group in estimate.groups)
    advice = "test the plan's prices before you rely on them" if on_promotion else "try the plan's prices"
    found = f"{advice}. The history supports price changes, within the limits, for "
    found += f"{doubts.count(None):,} of {counted(len(doubts), 'product')}."
    return f"{found} Any other is {_KEPT}. The cause: {why}." if why else found


def _on_the_test(estimate: "ShopFit") -> str:
    unit = estimate.sales.periods.unit
    test = estimate.totals_test
    if test is None:
        return f"There are too few periods to test the forecast: {counted(len(estimate.sales.periods.labels), unit)}."
    errors = estimate.totals_errors[0]
    found = f"Tried on the last {counted(len(test.periods), unit)}, the forecast of each product's total was off by "
    found += f"{errors.error:.0%}, against {errors.last_quarter_error:.0%} for repeating the quarter before."
    is_worse = round(errors.error, 2) > round(errors.last_quarter_error, 2)
    return f"{found} So check the largest orders against recent sales." if is_worse else found


def _on_promoted_categories(estimate: "ShopFit") -> list[str]:
    names = [group.category or "(none)" for group in estimate.groups if estimate.sells_mostly_on_promotion(group)]
    return [f"Sold mostly on promotion, so ordered short: {listed(names, most=_MOST_NAMED)}."] if names else []


def _on_deals(estimate: "ShopFit", group: "Group") -> list[str]:
    found = []
    if estimate.sells_mostly_on_promotion(group):
        found.append(
            f"Most units sell on promotion: {estimate.promoted_share(group):.0%}. The plan has no promotions, so it "
            f"says little of this category, and orders less than usually sells. For each one ahead, {_OWN_ROWS}."
        )
    if estimate.distrusts_cuts(group) and not all(estimate.doubts[at] for at in group.products):
        found.append(
            "Distrust price cuts: what they would sell is known mostly from deals, on which shoppers stock up. "
            "So the plan cuts no price, unless you give it a Min price."
        )
    return found


def _on_the_season(estimate: "ShopFit") -> str:
    from xlopt.demand.season import can_show_a_season, on_days  # it loads SciPy

    line = estimate.timeline
    season = estimate.forecast.season
    if not can_show_a_season(line.middles, line.length):
        return f"No season is estimated, since that takes more than a year of sales. If you have one, {_OWN_ROWS}."
    categories = len(season.of_categories)
    kinds = [f"{categories:,} {'category' if categories == 1 else 'categories'}"] if categories else []
    kinds += [counted(len(season.own), "product")] if season.own else []
    own = f"{listed(kinds)} with a season of {'its' if categories + len(season.own) == 1 else 'their'} own"
    if season.shared is None:
        return f"The plan allows for {own}." if kinds else "The sales show no season."
    days = line.ahead(_WEEKS_A_YEAR, DAYS_IN["week"])
    indexes = on_days(season.shared, days)
    ends = []
    for at in (indexes.argmin(), indexes.argmax()):
        month = calendar.month_name[datetime.date.fromordinal(int(days[at])).month] if line.on_the_calendar else ""
        ends.append(f"{indexes[at]:.0%} of the usual" + (f" in {month}" if month else ""))
    found = f"The plan allows for the season, in which sales run from {ends[0]} to {ends[1]}"
    return f"{found}, and for {own}." if kinds else f"{found}."
