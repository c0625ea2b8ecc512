"""The verdict on an estimate: what to do about its prices, its deals and its season."""

import calendar
from collections import Counter
from typing import TYPE_CHECKING

from xlopt.report.words import counted
from xlopt.sales.basis import Basis

if TYPE_CHECKING:
    from xlopt.sales.estimation.estimate import SalesFit

_CANNOT_TELL = "keep today's prices, since this data cannot tell what a price change would do."
_KEPT = "kept on the shelf at today's price, unless you give it a Min price and Max price of your own"
_OWN_ROWS = "add your own rows to Seasons, with Weeks to plan"


def basis_of(estimate: "SalesFit") -> Basis:
    """What a plan from this estimate rests on."""
    verdict = " ".join([_on_prices(estimate), *_on_deals(estimate), _on_the_season(estimate)])
    return Basis(verdict, len(estimate.sales.stores) > 1, estimate, estimate.facts)


def _on_prices(estimate: "SalesFit") -> str:
    test = estimate.backtest
    doubts = estimate.doubts
    if test is None:
        length = counted(len(estimate.sales.periods.labels), estimate.sales.periods.unit)
        return f"{_CANNOT_TELL} It has too few periods to test: {length}. Each product is {_KEPT}."
    errors = f"off by {test.error(test.forecast):.0%}, against {test.error(test.average):.0%} for the recent average"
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
