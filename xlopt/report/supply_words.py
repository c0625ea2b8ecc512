"""The words of a report that depend on how demand is supplied: by deliveries over weeks, or by one order."""

from typing import NamedTuple

from xlopt.problem.halves import supplying_of
from xlopt.problem.problem import Problem
from xlopt.problem.supply.schedule import Schedule
from xlopt.problem.supply.single_order import SingleOrder
from xlopt.report.words import STOCK_NOTE


class SupplyWords(NamedTuple):
    """Each field is a phrase, or some sentences that the other kind of supply has no need of."""

    orders_subtitle: str
    tier_heading: str
    order_from_heading: str
    whole_plan: str  # as in "what the supplier costs in all"
    order_to_place: str
    today_supplied: str  # as in "with today's demand bought at best"
    today_unproven: str
    under_profits: tuple[str, ...] = ()
    under_comparison: tuple[str, ...] = ()
    under_safety_margins: tuple[str, ...] = ()
    after_a_safer_plan: str = ""


_WORDS = {
    Schedule: SupplyWords(
        orders_subtitle="The totals of all the weeks, forecast included. Send only what is on Order now.",
        tier_heading="Highest tier reached",
        order_from_heading="All weeks' orders from",
        whole_plan="over all the weeks",
        order_to_place="order to place now",
        today_supplied="today's shelf scheduled",
        today_unproven="That is with the best schedule found, and a better one would narrow the difference.",
        under_profits=(STOCK_NOTE,),
        under_comparison=(f"{STOCK_NOTE} Stock has the same value in every plan.",),
        under_safety_margins=(
            "Margins are searched without stock, and the best shelves are then scheduled. "
            "Profits here are before Shortage, and orders are the totals of all the weeks.",
        ),
        after_a_safer_plan=" These figures are before Shortage.",
    ),
    SingleOrder: SupplyWords(
        orders_subtitle="What to order from each supplier.",
        tier_heading="Tier reached",
        order_from_heading="Order from",
        whole_plan="in all",
        order_to_place="order",
        today_supplied="today's demand bought",
        today_unproven="That is with the best buying found in time.",
    ),
}


def supply_words(problem: Problem) -> SupplyWords:
    """Give the words for the problem's own kind of supply."""
    return _WORDS[type(supplying_of(problem))]
