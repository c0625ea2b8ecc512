"""No segment prefers what another one buys. These rows need no price variables and no big-M."""

import numpy as np

from xlopt.optimize.arrays.market import Market
from xlopt.optimize.milp.choice import Choices
from xlopt.optimize.solvers.model import Model


def add_envy(model: Model, market: Market, choices: Choices, surplus: np.ndarray) -> None:
    """Add the envy rows. Arrays here have a row for each onlooker, and a column for each pair that it might envy."""
    buyer = choices.segment
    product = choices.product
    count = len(surplus)
    # The safety margin is certain to apply only where the onlooker cannot buy the same product.
    worth = market.value[:, product] + market.margin * ~market.allowed[:, product]
    others = np.arange(count)[:, None] != buyer
    floor = market.floor[product]
    unit = market.surplus_unit

    def add(tempted: np.ndarray, lead: np.ndarray, with_buyer: bool) -> None:
        needed = np.zeros((count, count), dtype=bool)
        onlooker, pair = np.nonzero(tempted & others)
        needed[onlooker, buyer[pair]] = True
        row_of = needed.cumsum().reshape(needed.shape) - 1
        onlooker, pair = np.nonzero(needed[:, buyer])
        envious, envied = np.nonzero(needed)
        rows = np.arange(len(envious))
        model.add_rows(
            len(rows),
            (rows, surplus[envious], 1),
            (rows, surplus[envied], -1 if with_buyer else 0),
            (row_of[onlooker, buyer[pair]], choices.buys[pair], -lead[onlooker, pair]),
            lower=0,
            unit=np.maximum(unit[envious], unit[envied] * with_buyer),
        )

    # The onlooker keeps at least what it would gain at the price that the buyer pays.
    add(worth > floor, np.maximum(worth, floor) - market.value[buyer, product], with_buyer=True)
    # That price is at most the buyer's ceiling.
    gain = np.maximum(worth - market.ceiling[buyer, product], 0.0)
    add(gain > 0, gain, with_buyer=False)


def add_price_steps(model: Model, market: Market, choices: Choices, surplus: np.ndarray) -> None:
    """Make each segment pay the price ending plus a whole number of steps."""
    if market.grid is None:
        return
    step, ending = market.grid
    everyone = np.arange(len(surplus))
    ending = ending % step
    steps = model.add_columns(
        len(surplus), lower=-step, upper=market.ceiling.max(axis=1, initial=0.0), integer=True, unit=step
    )
    worth = (choices.segment, choices.buys, ending - market.value[choices.segment, choices.product])
    model.add_rows(len(surplus), (everyone, surplus, 1), (everyone, steps, 1), worth, lower=0, upper=0, unit=step)
