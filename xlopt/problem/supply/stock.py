"""A product's stock from week to week, and what holding it, running short and its leftovers are worth."""

from typing import NamedTuple

import numpy as np

from xlopt.problem.supply.stock_facts import StockFacts

LEFTOVER_WEEKS = 13  # of sales. Each further so many earn a tenth less of the product's worth.
LEFTOVER_STEPS = 1 - np.arange(10) / 10


class StockRun(NamedTuple):
    """The last axis of these arrays is the weeks, and the one before it the products. Any others are cases."""

    demand: np.ndarray
    arrivals: np.ndarray  # of new orders and of OnOrder rows
    waste: np.ndarray
    sold: np.ndarray
    lost: np.ndarray
    closing: np.ndarray
    floor: np.ndarray
    # These have no axis for the weeks:
    holding: np.ndarray
    shortage: np.ndarray
    stock_change: np.ndarray

    def earnings(self, net_prices: np.ndarray) -> np.ndarray:
        """Give what each product earns before its new orders are paid for."""
        return net_prices * self.sold.sum(axis=-1) + self.stock_change - self.holding - self.shortage


def floors(facts: StockFacts, demand: np.ndarray) -> np.ndarray:
    """Give the stock that each week should close with, for this demand over all the weeks."""
    total = demand[..., None]
    floor = facts.min_stock[:, None] + facts.buffer[:, None] * total * facts.weekly_share.cumsum(axis=1)
    return np.where(facts.perishable[:, None], np.minimum(floor, total * facts.floor_share), floor)


def most_kept(facts: StockFacts, demand: np.ndarray) -> np.ndarray:
    """Give the most units in each week that can be sold before they spoil."""
    return np.where(facts.perishable[:, None], demand[..., None] * facts.life_share, np.inf)


def leftover_step(facts: StockFacts, demand: np.ndarray) -> np.ndarray:
    """Give the number of leftover units that earn alike."""
    return LEFTOVER_WEEKS * demand * np.minimum(facts.weekly_share[:, -1], facts.weekly_share.mean(axis=1))


def leftover_prices(facts: StockFacts, net_prices: np.ndarray) -> np.ndarray:
    """Give what a unit earns on each step, along a last axis, for products without a Salvage value."""
    return np.minimum(facts.worth[:, None] * LEFTOVER_STEPS, net_prices[..., None])


def run_stock(facts: StockFacts, demand: np.ndarray, net_prices: np.ndarray, ordered: np.ndarray) -> StockRun:
    """Run carried products through the weeks. `demand` is over all of them, and `ordered` is by week of arrival."""
    weekly, arrivals = np.broadcast_arrays(demand[..., None] * facts.weekly_share, ordered + facts.on_order)
    kept = np.broadcast_to(most_kept(facts, demand), weekly.shape)
    waste, sold, closing = np.empty((3, *weekly.shape))
    stock = facts.opening
    for week in range(facts.weeks):
        present = stock + arrivals[..., week]
        available = np.minimum(present, kept[..., week])
        waste[..., week] = present - available
        sold[..., week] = np.minimum(available, weekly[..., week])
        stock = closing[..., week] = available - sold[..., week]

    lost = weekly - sold
    floor = floors(facts, demand)
    counted = np.arange(1, facts.weeks + 1) >= facts.first_week[:, None]
    short = np.maximum(floor - closing, 0.0) + (lost * counted).cumsum(axis=-1)
    step = leftover_step(facts, demand)[..., None]
    on_steps = np.clip(stock[..., None] - step * np.arange(len(LEFTOVER_STEPS)), 0.0, step)
    salvaged = facts.worth * (stock + waste.sum(axis=-1))
    earned = np.where(facts.is_salvaged, salvaged, (on_steps * leftover_prices(facts, net_prices)).sum(axis=-1))
    return StockRun(
        demand=weekly,
        arrivals=arrivals,
        waste=waste,
        sold=sold,
        lost=lost,
        closing=closing,
        floor=floor,
        holding=facts.holding_rate * closing.sum(axis=-1),
        shortage=(facts.shortage_rate * short + facts.lost_rate * lost).sum(axis=-1),
        stock_change=earned - facts.worth * facts.owned,
    )
