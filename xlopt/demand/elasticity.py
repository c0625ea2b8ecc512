"""What lasting changes of a product's regular price did to its own sales.

Each change is judged by the periods just before and after it, against the rest of the shop. So a drift in sales, a
season or a passing deal is not taken for the effect of a price.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from xlopt.demand.history import ratio
from xlopt.demand.prices_charged import SAME
from xlopt.demand.regular_prices import RegularPrices
from xlopt.demand.totals import Totals

Doubt = Literal[
    "too few periods",
    "its price never moved",
    "too few lasting changes of price",
    "too few sales",
    "forecast no better than the average",
    "it shares its price with a product that is held",
    "its category could not be fitted",
]

FEWEST_PERIODS = 12  # on the shelf. With fewer, no price is judged.
_WINDOW = 6  # periods on each side of a change, where prices hold
_OVERLAP = 0.8  # of a window's width: so many neighbouring comparisons tell as much as one
_OVERLAP_OF_STEPS = 1.5  # and so many where each period is compared with the one before
_LARGEST_CHANGE = 0.35  # in logarithms. A larger one is a clearance, or another pack.
_SMALLEST_CHANGE = 0.03  # that counts as evidence by itself
_FEWEST_CHANGES = 2  # one may fall together with anything else
_SELLS_OFTEN = 0.75  # of its periods. A slower seller's weeks say more of who came by than of its price.
_CLEAR = 2.5  # standard errors between the effect and none. A shop has thousands of products, so 2 is too few.
_STEEPEST = -6.0  # an elasticity beyond this comes from bulk orders or stocking up
_USUAL = -1.5  # for groceries, after lasting changes
_USUAL_DOUBT = 1.0  # the standard deviation of a shop's mean around that
_BETWEEN_PRODUCTS = 1.0  # and that of its products around their mean
_FLATTEST = -0.2  # a plan needs some slope. It counts only where the buyer lets a price move.
_FARTHEST = 0.5  # in logarithms, from today's price. An elasticity says little of a price beyond that.
_MOST_LIFT = 1.5  # times, where prices hold. With more, a real wholesaler's forecasts got worse.
_LARGE_SHOP = 50  # products of equal size. The prices of so many hardly move their total.
_MOSTLY_LOST = 0.8  # of what a price loses. If the total loses more, too few customers switch to matter.


@dataclass(frozen=True, eq=False)
class PriceEffects:
    """Each product's elasticity, drawn toward the shop's where its own sales say little."""

    elasticity: np.ndarray
    error: np.ndarray  # the standard deviation of its logarithm
    is_clear: np.ndarray  # whether its sales clearly fell when its price rose
    doubts: list[Doubt | None]  # why the history cannot support a change of its price
    lift: np.ndarray  # by period and product: how many times as much sold at its regular price then as at today's


@dataclass(frozen=True, eq=False)
class _Steps:
    """The change from the periods before each one to those from it on, in logarithms. It is 0 where not `is_known`."""

    price: np.ndarray
    units: np.ndarray
    is_known: np.ndarray


def price_effects(totals: Totals, prices: RegularPrices) -> PriceEffects:
    """Estimate the elasticities. The exposure of the totals has their season in it."""
    width = np.where(prices.floats, 1, _WINDOW)
    is_plain = ~prices.is_on_a_deal & ~prices.is_passing
    exposure = totals.exposure * is_plain * _rest_of_the_shop(totals)
    steps = _steps(totals.sold * is_plain, exposure, np.log(prices.regular), width)
    change = np.abs(np.diff(np.log(prices.regular), axis=0, prepend=np.log(prices.regular[:1])))
    jumps = np.pad(change > _LARGEST_CHANGE, ((_WINDOW - 1, _WINDOW - 1), (0, 0)))
    is_near_a_jump = sliding_window_view(jumps, 2 * _WINDOW - 1, axis=0).any(axis=-1)
    is_used = (np.abs(steps.price) > SAME / 2) & (prices.floats | ~is_near_a_jump)
    moved = (is_used * steps.price**2).sum(axis=0)
    own = ratio((is_used * steps.price * steps.units).sum(axis=0), moved)
    misses = (steps.units - own * steps.price) ** 2 * steps.is_known
    # Windows overlap, so they hold fewer independent comparisons than there are periods.
    overlap = np.maximum(_OVERLAP * width, _OVERLAP_OF_STEPS)
    noise = ratio(misses.sum(axis=0), steps.is_known.sum(axis=0) - 2 * width, np.inf)
    precision = moved / (np.maximum(noise, 1e-6) * overlap)

    say = precision / (1 + precision * _BETWEEN_PRODUCTS**2)
    of_the_shop = (say @ own + _USUAL / _USUAL_DOUBT**2) / (say.sum() + 1 / _USUAL_DOUBT**2)
    known = precision + 1 / _BETWEEN_PRODUCTS**2
    elasticity = np.minimum((precision * own + of_the_shop / _BETWEEN_PRODUCTS**2) / known, _FLATTEST)
    elasticity = np.maximum(elasticity, 2 * _STEEPEST)

    is_until_last_sale = np.cumsum(totals.sold[::-1], axis=0)[::-1] > 0
    sells_often = (totals.sold > 0).sum(axis=0) >= _SELLS_OFTEN * (is_until_last_sale & (totals.exposure > 0)).sum(
        axis=0
    )
    from_today = np.log(prices.regular / prices.today)
    from_today = np.where(prices.floats, from_today, from_today * (np.abs(from_today) <= _LARGEST_CHANGE))
    lift = np.exp(elasticity * from_today.clip(-_FARTHEST, _FARTHEST) * sells_often)
    lift = np.where(prices.floats, lift, lift.clip(1 / _MOST_LIFT, _MOST_LIFT))

    changes = (is_used & (change >= _SMALLEST_CHANGE)).sum(axis=0)
    is_clear = own * np.sqrt(precision) <= -_CLEAR
    checks: dict[Doubt, np.ndarray] = {
        "too few periods": totals.is_listed.sum(axis=0) < FEWEST_PERIODS,
        "its price never moved": ~prices.moved,
        "too few sales": ~sells_often,
        "too few lasting changes of price": changes < _FEWEST_CHANGES,
        "forecast no better than the average": ~is_clear | (own < _STEEPEST),
    }
    doubts = [next((doubt for doubt, fails in checks.items() if fails[at]), None) for at in range(len(own))]
    return PriceEffects(elasticity, np.minimum(1 / np.sqrt(known) / -elasticity, 1.0), is_clear, doubts, lift)


def _steps(sold: np.ndarray, exposure: np.ndarray, log_price: np.ndarray, width: np.ndarray) -> _Steps:
    """The first three are by period and product. `width` gives the periods on each side, by product."""
    period = np.arange(len(sold))[:, None]

    def before_and_after(values: np.ndarray) -> np.ndarray:
        sums = np.vstack([np.zeros(values.shape[1]), values.cumsum(axis=0)])
        start, stop = (np.take_along_axis(sums, np.clip(period + way * width, 0, len(sold)), 0) for way in (-1, 1))
        return np.array([sums[:-1] - start, stop - sums[:-1]])

    chance = before_and_after(exposure)
    periods = before_and_after((exposure > 0).astype(float))
    units = before_and_after(sold)
    known_before, known_after = (periods >= width / 2) & (units > 1e-6) & (chance > 1e-6)
    is_known = known_before & known_after
    rates = np.log(ratio(np.where(is_known, units, 1.0), np.where(is_known, chance, 1.0)))
    log_prices = ratio(before_and_after(exposure * log_price), chance) * is_known
    return _Steps(log_prices[1] - log_prices[0], rates[1] - rates[0], is_known)


def _rest_of_the_shop(totals: Totals) -> np.ndarray:
    """Give how busy the shop was in each period. A few products cannot tell that from the effect of their prices."""
    expected = totals.exposure * ratio(totals.sold.sum(axis=0), totals.exposure.sum(axis=0))
    shares = ratio(expected.sum(axis=0), expected.sum())
    if (shares**2).sum() > 1 / _LARGE_SHOP:
        return np.ones((len(expected), 1))
    return ratio(totals.sold.sum(axis=1), expected.sum(axis=1), 1.0)[:, None]


def evidence_of_switching(totals: Totals, prices: RegularPrices, effects: PriceEffects, products: list[int]) -> float:
    """Give the standard errors by which the total of these products moved less with prices than their own sales."""
    sold = totals.sold[:, products]
    exposure = totals.exposure[:, products]
    shares = ratio(sold.sum(axis=0), exposure.sum(axis=0))
    shares /= shares.sum()
    known = (effects.elasticity * effects.is_clear)[products]
    if_none_switched = np.log(prices.regular[:, products]) @ (shares * known)
    width = 1 if prices.floats[products].mean() > 0.5 else _WINDOW
    in_all = sold.sum(axis=1, keepdims=True)
    steps = _steps(in_all, (exposure @ shares)[:, None], if_none_switched[:, None], np.array([width]))
    expected = steps.price[steps.is_known]
    came = steps.units[steps.is_known]
    if not expected @ expected > 1e-9:
        return 0.0
    share_lost = came @ expected / (expected @ expected)
    error = np.sqrt(width * ((came - share_lost * expected) ** 2).mean() / (expected @ expected))
    return float((1 - share_lost) / (error + 1e-9)) if share_lost < _MOSTLY_LOST else 0.0
