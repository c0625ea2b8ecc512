"""What buying for a shelf gives back."""

from typing import NamedTuple

from xlopt.problem.plan import Plan


class Bought(NamedTuple):
    """The best plan that was found for a shelf, if any. `bound` holds for the profit of every plan with that shelf."""

    plan: Plan | None
    bound: float
    finished: bool
