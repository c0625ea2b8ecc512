"""Each product's regular price: the one on the shelf, without passing deals, bulk prices and odd lines."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from xlopt.demand.facts import CHEAPEST_IN_CENTS
from xlopt.demand.history import Sales, ratio
from xlopt.demand.prices_charged import SAME, prices_charged
from xlopt.demand.sums import weighted_median
from xlopt.demand.timeline import timeline_of
from xlopt.problem.span import DAYS_IN

_WINDOW = 7  # periods with a sale, whose median is the regular price. So a new price counts once it has lasted four.
_LONGEST_PERIOD = 10  # days. In a longer one a deal is averaged away, and each period's price is a regular one.
_HOLDS = 0.6  # of the periods that have the price around them. With fewer, the price floats, as produce's does.
_LATELY = 13  # periods
_MANY_CHANGES = 4  # in those. A lasting change and a deal make only three.
_OFTEN_PRICED = 0.8  # of its periods. A slower seller's prices differ by who bought, and not by when.
_OFTEN_PROMOTED = 0.25  # of its periods. Real histories with this many marked deals had many without a mark.
_AGREEING = 3  # lines of a till in a period, or units in a file of totals, that make a price the shelf's
_FOR_A_RISE = 5  # of those, before a higher price counts at once
_VOTING_PERIODS = 9  # with a sale, whose lines say what the price is today
_SELDOM_TWICE = 0.02  # of the rows. A file of totals may have a few corrections.
_NEARLY_ALL = 0.8  # of a period's lines
_DEAL = 0.95  # of the regular price. A smaller cut draws nobody.
_IN_STEP = 0.95  # a correlation, above which two products' prices cannot be told apart
_NEARLY_ALWAYS = 0.9  # of the periods. One of a family may have been relabelled a week late.


@dataclass(frozen=True, eq=False)
class RegularPrices:
    """The first four arrays are by period and product, and the others by product."""

    regular: np.ndarray  # carried on through the periods without a sale
    is_seen: np.ndarray  # whether a sale off promotion showed the price
    is_on_a_deal: np.ndarray  # whether most lines paid less, whatever a Promotion column says
    is_passing: np.ndarray  # whether the shelf had another price, too briefly for it to be a regular one
    today: np.ndarray
    lowest: np.ndarray  # in its last year on sale
    highest: np.ndarray
    floats: np.ndarray  # whether it has another price in most periods

    @property
    def moved(self) -> np.ndarray:
        """Whether each product ever had another regular price."""
        return self.regular.max(axis=0) > (1 + SAME) * self.regular.min(axis=0)


def regular_prices(cells: Sales) -> RegularPrices:
    """Find the regular prices in tidied rows."""
    # In a file of totals, a row of 0 units still has its price. In a till's, it is a return at some earlier price.
    is_priced = (cells.shelf_price > 0) & ((cells.lines_added > 0) | _are_totals(cells))
    is_plain = is_priced & ~_is_marked(cells)
    # A product that was always on promotion has no other price.
    rows = cells.rows(is_plain | (is_priced & (cells.by_product(is_plain) == 0)[cells.product]))
    shown = _by_period(rows, rows.shelf_price)
    is_seen = np.isfinite(shown)
    at_that_price = np.abs(rows.shelf_price / shown[rows.period, rows.product] - 1) <= SAME
    agreeing = rows.by_period_and_product(rows.lines_at_shelf_price * at_that_price)
    paid = _by_period(cells.rows(is_priced), cells.price[is_priced])
    backing = _backing(rows, agreeing, paid >= _DEAL * shown)
    held = _held_prices(rows, shown, backing)
    floats = _floats(cells, shown, held, backing)
    regular = np.where(floats, shown, held)
    line = timeline_of(cells.periods)
    last_seen = np.where(is_seen, line.middles[:, None], -np.inf).max(axis=0)
    is_of_last_year = is_seen & (line.middles[:, None] > last_seen - DAYS_IN["year"])
    regular = _on_a_shelf(_carried_on(regular))
    return RegularPrices(
        regular=regular,
        is_seen=is_seen,
        is_on_a_deal=paid < _DEAL * regular,
        is_passing=np.abs(shown / regular - 1) > 2 * SAME,
        today=regular[-1],
        lowest=np.minimum(np.where(is_of_last_year, regular, np.inf).min(axis=0), regular[-1]),
        highest=np.maximum(np.where(is_of_last_year, regular, 0.0).max(axis=0), regular[-1]),
        floats=floats,
    )


def _is_marked(cells: Sales) -> np.ndarray:
    """Where most stores mark a promotion, the others often ran it too and forgot the mark."""
    is_promoted = cells.is_promoted
    marked = ratio(cells.by_period_and_product(is_promoted), cells.by_period_and_product(np.ones(len(cells))))
    return is_promoted | (marked[cells.period, cells.product] > 0.5)


def _by_period(rows: Sales, prices: np.ndarray) -> np.ndarray:
    """Give the median over the stores by their lines, and of two in the middle that of the one which sold more."""
    shape = len(rows.periods.labels), len(rows.products)
    weight = np.maximum(rows.lines_added, 1) + 1e-3 * rows.units / (1 + rows.units)
    return weighted_median(rows.period * shape[1] + rows.product, prices, weight, shape[0] * shape[1]).reshape(shape)


def _backing(rows: Sales, agreeing: np.ndarray, was_paid: np.ndarray) -> np.ndarray:
    """Count the customers behind each period's price, where it is clearly a shelf's and no average of several."""
    if _are_totals(rows):
        units = rows.by_period_and_product(rows.units)
        has_rows = rows.by_period_and_product(np.ones(len(rows))) > 0
        # A price that is listed for a period without a sale can only be the shelf's.
        lists_its_prices = (has_rows & (units == 0)).any(axis=0) & has_rows.all(axis=0)
        return np.maximum(units, _AGREEING * lists_its_prices) * _in_whole_cents(rows)
    lines = rows.by_period_and_product(rows.lines_added)
    is_clear = (agreeing >= _NEARLY_ALL * lines) | (was_paid & (agreeing >= lines / 2))
    return agreeing * is_clear * _in_whole_cents(rows)


def _are_totals(cells: Sales) -> bool:
    """Say whether the file had a row for each period, store and product, and not a till's lines."""
    return bool((cells.lines_added > 1).mean() < _SELDOM_TWICE)


def _in_whole_cents(rows: Sales) -> np.ndarray:
    """Say whether each product's prices are a shelf's as a rule, and no averages of several."""
    cents = 100 * rows.shelf_price
    is_whole = (np.abs(cents - cents.round()) < 1e-3) | (rows.shelf_price < CHEAPEST_IN_CENTS)
    return rows.by_product(is_whole) >= _NEARLY_ALL * rows.by_product(np.ones(len(rows)))


def _floats(cells: Sales, shown: np.ndarray, held: np.ndarray, backing: np.ndarray) -> np.ndarray:
    """Say whether each product has no price that holds, so that none of its prices is a deal's."""
    if timeline_of(cells.periods).length >= _LONGEST_PERIOD:
        return np.ones(len(cells.products), dtype=bool)
    holds = ratio((np.abs(shown / held - 1) <= SAME).sum(axis=0), np.isfinite(shown).sum(axis=0), 1.0)
    lately = _carried_on(shown)[-_LATELY:]
    holds_lately = (np.abs(lately / np.median(lately, axis=0) - 1) <= SAME).mean(axis=0)
    changes = (np.abs(lately[1:] / lately[:-1] - 1) > SAME).sum(axis=0)
    moves = (holds < _HOLDS) | ((holds_lately < _HOLDS) & (changes >= _MANY_CHANGES))
    moves |= len(shown) < _LATELY  # too short a history to show which price is the usual one
    has_rows = cells.by_period_and_product(np.ones(len(cells))) > 0
    periods = len(has_rows) - has_rows.argmax(axis=0) - has_rows[::-1].argmax(axis=0)
    is_promoted = has_rows & np.isnan(shown)
    is_often_priced = ((backing >= _AGREEING) | is_promoted).sum(axis=0) >= _OFTEN_PRICED * periods
    is_seldom_promoted = cells.by_product(cells.is_promoted) < _OFTEN_PROMOTED * cells.by_product(np.ones(len(cells)))
    return moves & is_often_priced & is_seldom_promoted


def _held_prices(rows: Sales, shown: np.ndarray, backing: np.ndarray) -> np.ndarray:
    """Give each period with a sale the median of those around it. The last gets what most recent lines were charged.

    A rise at the end counts at once, if enough customers paid it.
    """
    found = np.full(shown.shape, np.nan)
    for product, charged in prices_charged(rows):
        seen = np.flatnonzero(np.isfinite(shown[:, product]))
        prices = shown[seen, product]
        if prices.min() == prices.max():
            found[seen, product] = prices
            continue
        width = min(_WINDOW, len(seen))
        medians = np.sort(sliding_window_view(prices, width), axis=1)[:, width // 2]
        held = medians[np.clip(np.arange(len(seen)) - width // 2, 0, len(medians) - 1)]
        recent = charged.in_periods(seen[-_VOTING_PERIODS:])
        held[-1] = recent.most_charged(prices[-_VOTING_PERIODS:]) or held[-1]
        is_since = np.cumsum(prices[::-1] != prices[-1])[::-1] == 0
        is_backed = backing[seen[is_since], product].sum() >= _FOR_A_RISE
        if prices[-1] > held[-1] and is_backed and not recent.often_side_by_side(prices[-1], held[-1]):
            held[is_since] = prices[-1]
        found[seen, product] = held
    return found


def _carried_on(prices: np.ndarray) -> np.ndarray:
    """Fill each gap with the price before it, or else with the first. A product without any has 1."""
    is_known = np.isfinite(prices)
    latest = np.maximum.accumulate(np.where(is_known, np.arange(len(prices))[:, None], 0), axis=0)
    filled = np.take_along_axis(prices, np.maximum(latest, is_known.argmax(axis=0)), axis=0)
    return np.nan_to_num(filled, nan=1.0)


def _on_a_shelf(prices: np.ndarray) -> np.ndarray:
    """A price from revenue is an average. It becomes whole cents, unless the product costs only a few."""
    found = prices.round(2)
    is_cheap = prices < CHEAPEST_IN_CENTS
    found[is_cheap] = [float(f"{price:.3g}") for price in prices[is_cheap]]
    return found


def priced_alike(prices: RegularPrices, products: list[int]) -> list[list[int]]:
    """Group those of these products that share a price today, and nearly always have."""
    by_price: dict[float, list[list[int]]] = {}
    for product in products:
        groups = by_price.setdefault(prices.today[product], [])
        for group in groups:
            both = prices.is_seen[:, product] & prices.is_seen[:, group[0]]
            is_same = np.abs(prices.regular[both, product] / prices.regular[both, group[0]] - 1) < SAME
            if is_same.sum() >= _NEARLY_ALWAYS * both.sum():
                group.append(product)
                break
        else:
            groups.append([product])
    return [group for groups in by_price.values() for group in groups if len(group) > 1]


def in_step(prices: RegularPrices, products: list[int]) -> dict[int, int]:
    """Pair those of these products whose prices have moved so alike that their effects cannot be told apart."""
    logs = np.log(prices.regular[:, products])
    changes = logs - logs.mean(axis=0)
    lengths = np.linalg.norm(changes, axis=0)
    changes = ratio(changes, lengths * (lengths > SAME))
    alike = changes.T @ changes - np.eye(len(products))
    return {product: products[row.argmax()] for product, row in zip(products, alike) if row.max() > _IN_STEP}
