"""Prices as the user would write them."""

import numpy as np

TIE = 1e-12  # relative differences below this are rounding

Grid = tuple[float, float]  # a price step, and an ending


def onto_grid(prices: np.ndarray, grid: Grid | None) -> np.ndarray:
    """Round prices down to ending + a whole number of steps."""
    if grid is None:
        return prices
    step, ending = grid
    steps = (prices - ending) / step
    return tidy(np.floor(steps + 1e-9 + TIE * np.minimum(np.abs(steps), 1e9)) * step + ending)


def tidy(numbers: np.ndarray, size: np.ndarray | float = 0.0) -> np.ndarray:
    """Remove the rounding error of sums of numbers of about this size, so that 13.5 never reads 13.499999."""
    finite = np.where(np.isfinite(numbers), numbers, 0.0)
    size = np.maximum(np.maximum(np.abs(finite), size), 1e-9)
    scale = 10.0 ** np.maximum(10 - np.floor(np.log10(size)), 0)
    short = np.round(finite * scale) / scale
    return np.where(np.abs(short - numbers) <= 2e-14 * size, short + 0.0, numbers)
