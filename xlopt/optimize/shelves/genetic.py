"""A genetic search. Breeding several sets of prices finds plans that shaking one set never reaches."""

import numpy as np

from xlopt.optimize.shelves.local_search import LocalSearch, State
from xlopt.optimize.solvers.clock import Clock

_SIZE = 20  # members. With one, the search stays on the first good plan that it finds.
_NEWCOMERS = 0.03  # the share of generations that bring in a fresh start
_NOISE = 0.1  # on the margins of most fresh starts


class Population:
    """A population keeps the best sets of prices so far, and breeds new ones from them."""

    def __init__(self, search: LocalSearch, shakes: int, clock: Clock) -> None:
        """Start with one member, polished by this many shakes."""
        self._search = search
        self._members = [search.polished(search.from_smoothed(0.0, clock), shakes, clock)]

    @property
    def best(self) -> State:
        return self._members[0]

    @property
    def best_choices(self) -> np.ndarray:
        return self._search.choices(self.best)

    def breed(self, generations: int, clock: Clock) -> None:
        search = self._search
        random = self._search.random
        for generation in range(generations):
            if clock.over:
                break
            first, second = (self._members[at] for at in random.integers(len(self._members), size=2))
            founding = len(self._members) < _SIZE and generation < 2 * _SIZE
            if founding or random.random() < _NEWCOMERS:
                second = search.polished(search.from_smoothed(_NOISE * (random.random() < 0.6), clock), 2, clock)
                self._admit(second)
            if founding:
                continue
            child = first if first is second else search.crossed(first, second, clock)
            self._admit(search.polished(child, 2, clock))
            if generation % 5 == 0:
                self._admit(search.polished(search.crossed(self.best, second, clock), 1, clock))
                self._admit(search.polished(self.best, 3, clock))

    def _admit(self, state: State) -> None:
        if all(abs(state.score - member.score) > 1e-9 * abs(state.score) for member in self._members):
            self._members = sorted([*self._members, state], key=lambda member: -member.score)[:_SIZE]
