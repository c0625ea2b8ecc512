"""Which rows were sold on a deal, whether or not a Promotion column says so."""

import numpy as np

from xlopt.demand.history import Sales, ratio
from xlopt.demand.timeline import timeline_of

_DEAL = 0.95  # of the usual price. A smaller cut draws nobody.
_DEEP = 0.85  # of the upper quartile of the prices around
_OFTEN = 0.25  # of a product's rows. Real histories with this many flagged deals had many without a flag.
_FAINT = 0.05  # of a Promotion column's highest value. Less is a display in a store or two.
_SAME = 0.02  # prices this close are one
_WINDOW = 13  # weeks around a row, in which its usual price is looked for
_MOSTLY = 0.6  # of them. Where no price holds that often, prices simply move, and none is a deal's.
_LONGEST_OPEN_DEAL = 3  # weeks. A cut that has lasted longer, and still does, is taken to stay.
_LONGEST_PERIOD = 10  # days. In a longer one, a deal is averaged away.
_CHUNK = 200_000  # rows at a time, to bound the memory


def on_a_deal(sales: Sales) -> np.ndarray:
    """Mark the promoted rows, and the passing dips below a price that otherwise holds."""
    strength = np.abs(sales.promotion)
    promoted = np.count_nonzero(strength > _FAINT * strength.max(axis=0, initial=0.0), axis=1) > 0
    # Where most stores flag a deal, the others often ran it too and forgot the flag.
    flagged = ratio(sales.by_period_and_product(promoted), sales.by_period_and_product(np.ones(len(sales))))
    found = promoted | (flagged[sales.period, sales.product] > 0.5)
    if timeline_of(sales.periods).length < _LONGEST_PERIOD:
        rest = np.flatnonzero(~found)
        rest = rest[np.argsort(sales.pair[rest], kind="stable")]
        is_often_dealt = sales.by_product(found) >= _OFTEN * sales.by_product(np.ones(len(sales)))
        found[rest] = _dips(sales.pair[rest], sales.shelf_price[rest], is_often_dealt[sales.product[rest]])
    return found


def _dips(pair: np.ndarray, price: np.ndarray, is_often_dealt: np.ndarray) -> np.ndarray:
    """The rows are in order of pair, and then of time. Where deals are frequent, any deep dip is one."""
    begins = np.searchsorted(pair, pair)
    ends = np.searchsorted(pair, pair, side="right")
    is_dip = np.zeros(len(pair), bool)
    long_enough = np.flatnonzero(ends - begins >= _WINDOW)
    for rows in np.split(long_enough, range(_CHUNK, len(long_enough), _CHUNK)):
        first = np.clip(rows - _WINDOW // 2, begins[rows], ends[rows] - _WINDOW)
        around = price[first[:, None] + np.arange(_WINDOW)]
        usual = np.median(around, axis=1)
        holds = (np.abs(around / usual[:, None] - 1) <= _SAME).mean(axis=1) >= _MOSTLY
        is_deep = price[rows] < _DEEP * np.quantile(around, 0.75, axis=1)
        is_dip[rows] = (holds & (price[rows] < _DEAL * usual)) | (is_often_dealt[rows] & is_deep)
    dips_before = np.r_[0, np.cumsum(is_dip)]
    is_open = dips_before[ends] - dips_before[:-1] == ends - np.arange(len(pair))
    open_dips = np.bincount(pair, is_open)[pair] if len(pair) else is_open
    return is_dip & ~(is_open & (open_dips > _LONGEST_OPEN_DEAL) & ~is_often_dealt)
