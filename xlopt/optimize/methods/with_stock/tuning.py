"""How hard the search over shelves with stock works at each step. A time is a share of what is left."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class StockTuning:
    """The defaults were tuned on the benchmark's 30 products with free prices."""

    time_for_a_first_shelf: float = 0.3
    time_to_reprice: float = 0.3
    time_for_a_trial: float = 0.3
    time_to_shake: float = 0.85  # the rest is for scheduling the best shelf at length
    time_at_length: float = 0.85  # the rest is for fitting its prices to that schedule
    refines_first_shelves: bool = True  # by fitting their prices, and by scheduling again one that has a schedule
    repricings: int = 3  # of every product on its estimated cost. Later ones seldom gain.
    fits: int = 2  # rounds of fitting prices and schedule to each other
    shakes: float = 40  # in a row without a gain that counts
    trial_effort: float = 0.03  # of the annealing, for a schedule that may not be the last
    effort_at_length: float = 1.0


# A shop's schedule takes seconds, so it gets few of them. These were tuned on the benchmark's shop.
_FOR_A_SHOP = StockTuning(
    time_for_a_first_shelf=0.15,
    time_to_reprice=0.4,
    time_at_length=0.8,
    refines_first_shelves=False,
    repricings=1,
    fits=1,
    shakes=0,
    trial_effort=0.0,
    effort_at_length=0.2,  # nine times as much took five times as long, for 0.05%
)


def stock_tuning(is_a_shop: bool, effort: float) -> StockTuning:
    """Give the tuning of a search. An analysis has an `effort` below 1, and starts from a plan that had it all."""
    if not is_a_shop:
        usual = StockTuning()
        return replace(usual, shakes=effort * usual.shakes, effort_at_length=min(effort, 1.0))
    if effort < 1:
        return replace(_FOR_A_SHOP, fits=0, effort_at_length=0.0)
    return replace(_FOR_A_SHOP, effort_at_length=effort * _FOR_A_SHOP.effort_at_length)


@dataclass(frozen=True)
class Shake:
    """A shake reprices some products on costs that differ from the estimate, to get away from a local optimum."""

    chance_of_a_supplier: float = 0.3  # that all of one supplier's costs move, as its rebate would move them
    supplier_doubt: float = 0.08  # by which they move. It takes many more sales to reach a rebate.
    chance_of_a_switch: float = 0.35  # that one product starts or stops being bought
    bonus_for_starting: float = 0.005  # of the profit. A product that loses more by the estimate is not worth a trial.
    products: int = 4  # whose costs move otherwise, on average
    cost_doubt: float = 0.04  # about how far tiers, trucks and rebates can move a product's cost
    gain_that_counts: float = 1e-4  # of the profit
    near_the_best: float = 0.004  # of the profit. A shelf that falls further short is not fitted to its schedule.
