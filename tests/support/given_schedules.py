"""Categories with stock and given schedules, so that what is said of a plan can be tested without a search."""

import datetime
import math

import numpy as np

from xlopt.analysis.outcome import Decision
from xlopt.optimize.solution import Solution
from xlopt.problem.audit import breaches
from xlopt.problem.ledger import price_plan
from xlopt.problem.plan import Arrival, Plan
from xlopt.problem.problem import Offer, Problem, Product, Supplier
from xlopt.problem.settings import Settings

MONDAY = datetime.date(2026, 3, 2)


def tea(product=None, offer=None, supplier=None, **settings):
    """Tea costs 6 from Acme, and sells 100 a week at 10, for 6 weeks."""
    return Problem(
        segments=("All",),
        sizes=np.array([600.0]),
        products=(Product("Tea", **{"weight": 1.0} | (product or {})),),
        reservation_prices=np.array([[10.0]]),
        offers=(Offer(0, 0, 6.0, **offer or {}),),
        suppliers=(Supplier("Acme", **supplier or {}),),
        settings=Settings(**{"weeks_to_plan": 6, "solver": "highs", "compare": False} | settings),
    )


def decided(problem, arrivals, prices=None, choices=(0,)):
    """The decision to have so many units arrive, by week, or by week and offer."""
    schedule = {Arrival(*(at if isinstance(at, tuple) else (at, 0))): float(units) for at, units in arrivals.items()}
    statement = price_plan(problem, Plan(prices or {0: 10.0}, choices, {}).with_schedule(schedule))
    assert breaches(problem, statement) == []
    bound = math.ceil(abs(statement.profit)) + 100.0
    return Decision(problem, Solution(statement, "best_found", bound, "highs", "it was asked for", 0.0), statement)


def tables(tea_stock=50, **settings):
    """A workbook in which Tea comes from Acme in a week, and Jam from Bolt at once."""
    settings = {"Weeks to plan": 4, "Solver": "highs", "Plan starts": MONDAY} | settings
    return {
        "Segments": [["Segment", "Size"], ["A", 400], ["B", 200]],
        "ReservationPrices": [["Product", "A", "B"], ["Tea", 10, None], ["Jam", None, 5]],
        "Offers": [["Product", "Supplier", "Unit cost", "Case pack"], ["Tea", "Acme", 6, 12], ["Jam", "Bolt", 3, None]],
        "Products": [["Product", "Weight", "Stock", "Current price"], ["Tea", 1, tea_stock, 9], ["Jam", 1, 0, 5]],
        "Suppliers": [["Supplier", "Fixed cost", "LTL rate", "Lead time"], ["Acme", 50, 0.1, 7], ["Bolt", 20, None, 0]],
        "Settings": [["Setting", "Value"], *map(list, settings.items())],
    }
