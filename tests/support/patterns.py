"""Branch and price with no help, so that a bound that is too low cannot hide behind a plan found some other way."""

from xlopt.optimize.arrays.presolve import presolved
from xlopt.optimize.methods import branch_and_price
from xlopt.optimize.methods.context import Context
from xlopt.optimize.methods.incumbent import Incumbent
from xlopt.optimize.patterns.space import patterns_can_bound
from xlopt.optimize.search import search_within
from xlopt.optimize.solution import Options
from xlopt.optimize.solvers.choose import open_highs
from xlopt.optimize.solvers.clock import Clock


class _Unaided(branch_and_price._Tree):
    """It takes a plan only from a branch in which every choice is made."""

    def _round(self, branch, mix):
        pass

    def _dive(self, found):
        pass


def tree_applies(problem):
    return patterns_can_bound(*presolved(problem))


def best_above(given, floor):
    """The profit that the tree proves, when it believes that it has a plan which earns `floor`."""
    problem, market, lanes = presolved(given)
    incumbent = Incumbent(given.with_settings(gap=0), market.noise, Options())
    incumbent.statement, incumbent.profit = object(), floor
    _Unaided(
        Context(problem, open_highs(1), Clock.lasting(60), incumbent, Options(), search_within, market, lanes)
    ).search()
    assert incumbent.proven
    return incumbent.profit
