"""The verdict on an estimate: what to do about its prices, its deals and its season."""

import calendar
from collections import Counter
from typing import TYPE_CHECKING

from xlopt.report.words import counted
from xlopt.sales.basis import Basis
from xlopt.workbook.read.cells.text import listed

if TYPE_CHECKING:
    from xlopt.demand.customers.backtest import Backtest
    from xlopt.demand.customers.estimate import SalesFit
    from xlopt.sales.shop.shop_fit import ShopFit

_CANNOT_TELL = "keep today's prices, since this data cannot tell what a price change would do."
_KEPT = "kept on the shelf at today's price, unless you give it a Min price and Max price of your own"
_MOST_NAMED = 4  # categories, so that the Summary stays on one page
_OWN_ROWS = "add your own rows to Seasons, with Weeks to plan"


def basis_of(estimate: "ShopFit") -> Basis:
    """What a plan from this estimate rests on."""
    verdict = verdict_on(estimate.only) if estimate.only else _on_the_shop(estimate)
    return Basis(verdict, len(estimate.sales.stores) > 1, estimate, estimate.facts)


def verdict_on(estimate: "SalesFit") -> str:
    """Say what to do about one category's estimate."""
    if estimate.failure:
        why = f"It could not be fitted, since {estimate.failure}"
        return f"keep today's prices. {why}, so it is planned from its recent average, without a season."
    return " ".join([_on_prices(estimate), *_on_deals(estimate), _on_the_season(estimate)])


def _on_the_shop(estimate: "ShopFit") -> str:
    supported = sum(not facts.in_doubt for facts in estimate.facts)
    products = counted(len(estimate.facts), "product")
    found = [
        f"try the plan's prices. The history supports changes for {supported:,} of {products}."
        if supported
        else _CANNOT_TELL
    ]
    if test := estimate.backtest:
        found.append(f"The forecast was {_errors(test)}.")
    kinds = {
        "Planned from the recent average": lambda fit: fit.failure,
        "Sold mostly on promotion, so ordered short": lambda fit: fit.sells_mostly_on_deals and not fit.failure,
    }
    for words, applies in kinds.items():
        if names := [group.name for group, fit in estimate.categories if applies(fit)]:
            found.append(f"{words}: {listed(names, most=_MOST_NAMED)}.")
    seasons = {_on_the_season(fit) for _, fit in estimate.categories}
    found += seasons if len(seasons) == 1 else ["Seasons are estimated by category."]
    return " ".join([*found, f"Each of the {len(estimate.categories):,} categories has its own verdict."])


def _errors(test: "Backtest") -> str:
    return f"off by {test.error(test.forecast):.0%}, against {test.error(test.average):.0%} for the recent average"


def _on_prices(estimate: "SalesFit") -> str:
    test = estimate.backtest
    doubts = estimate.doubts
    if test is None:
        length = counted(len(estimate.sales.periods.labels), estimate.sales.periods.unit)
        return f"{_CANNOT_TELL} It has too few periods to test: {length}. Each product is {_KEPT}."
    errors = _errors(test)
    if not estimate.seen.moved.any():
        return f"{_CANNOT_TELL} Regular prices never moved. Each product is {_KEPT}."
    if all(doubts):
        why = (
            "No product's price can be judged"
            if estimate.beats_the_average
            else "That is a forecast no better than the average"
        )
        return f"{_CANNOT_TELL} The forecast was {errors}. {why}, so each product is {_KEPT}."
    advice = (
        "test the plan's prices before you rely on them" if estimate.sells_mostly_on_deals else "try the plan's prices"
    )
    found = f"{advice}. The history supports price changes, within the limits, for "
    found += f"{doubts.count(None)} of {counted(len(doubts), 'product')}. The forecast was {errors}."
    if reasons := Counter(doubt for doubt in doubts if doubt):
        why = "; ".join(f"{doubt} ({count})" for doubt, count in reasons.items())
        found += f" Any other is {_KEPT}. The cause: {why}."
    return found


def _on_deals(estimate: "SalesFit") -> list[str]:
    found = []
    if estimate.sells_mostly_on_deals:
        found.append(
            f"Most units sell on promotion: {estimate.deal_share:.0%}. The plan has no promotions, so it says little "
            f"of this category. It drops nothing, and orders less than usually sells. For each one ahead, {_OWN_ROWS}."
        )
    if estimate.distrusts_cuts and not all(estimate.doubts):
        found.append(
            "Distrust price cuts: what they would sell is known mostly from deals, on which shoppers stock up. "
            "So the plan cuts no price, unless you give it a Min price."
        )
    return found


def _on_the_season(estimate: "SalesFit") -> str:
    season = estimate.model.season
    if not estimate.is_long_enough_for_a_season:
        return f"No season is estimated, since that takes more than a year of sales. If you have one, {_OWN_ROWS}."
    own = f"{counted(len(season.own), 'product')} with a season of {'its' if len(season.own) == 1 else 'their'} own"
    if season.shared is None:
        return f"The plan allows for {own}." if season else "The sales show no season."
    ends = [
        f"{end.times_usual:.0%} of the usual" + (f" in {calendar.month_name[end.month]}" if end.month else "")
        for end in estimate.season_extremes
    ]
    found = f"The plan allows for the season, in which sales run from {ends[0]} to {ends[1]}"
    return f"{found}, and for {own}." if season.own else f"{found}."
