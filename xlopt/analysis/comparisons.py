"""The best plan without discounts, freight or the price rules, and what planning blind to freight would earn."""

from dataclasses import dataclass, replace

from xlopt.analysis.solving import Allowance
from xlopt.analysis.supply.kinds import supply_kind
from xlopt.errors import as_xlopt_error
from xlopt.optimize.solution import Solution
from xlopt.problem.audit import breaches
from xlopt.problem.ledger import Statement, price_plan
from xlopt.problem.plan import Plan
from xlopt.problem.problem import Problem
from xlopt.problem.terms import TIES_AND_MARGIN

WITHOUT_PRICE_RULES = "without_price_rules"


@dataclass(frozen=True)
class Variation:
    """Another version of the problem, solved. The status may also be "unbounded" or "failed"."""

    name: str
    problem: Problem
    status: str
    statement: Statement | None
    gap: float = 0.0
    failure: str = ""

    @classmethod
    def of(cls, name: str, problem: Problem, solution: Solution) -> "Variation":
        return cls(name, problem, solution.status, solution.statement, solution.gap)

    @property
    def profit(self) -> float | None:
        return self.statement.profit if self.statement else None

    def or_better(self, plan: Plan) -> "Variation":
        """Take this plan instead, if it is valid here and earns more."""
        statement = price_plan(self.problem, supply_kind(self.problem).adapted(plan))
        if self.profit is None or statement.profit <= self.profit or breaches(self.problem, statement):
            return self
        return replace(self, statement=statement)


def valued_as(variation: Problem, workbook: Problem) -> Problem:
    """Value a variation's stock as the workbook's own. Otherwise a tier that nobody takes would seem to earn money."""
    return replace(variation, held_values=workbook.unit_values)


def simpler_problems(problem: Problem) -> dict[str, Problem]:
    """Give the problem without its discounts, without its freight, and without its price rules, where it has them."""
    problem = valued_as(problem, problem)
    found = {}
    if any(offer.tiers for offer in problem.offers):
        found["without_discounts"] = replace(problem, offers=tuple(replace(o, tiers=()) for o in problem.offers))
    if any(supplier.charges_freight for supplier in problem.suppliers):
        free = tuple(
            replace(supplier, truck_capacity=None, truck_rate=0.0, ltl_rate=None, truck_volume=None)
            for supplier in problem.suppliers
        )
        found["without_freight"] = replace(problem, suppliers=free)
    if problem.terms & TIES_AND_MARGIN:
        products = tuple(replace(product, price_family=None) for product in problem.products)
        found[WITHOUT_PRICE_RULES] = replace(problem, products=products, price_gaps=()).with_settings(min_margin=None)
    return found


def solve_each(problems: dict[str, Problem], plan: Plan, allowance: Allowance) -> list[Variation]:
    """Solve each of these problems from the plan, in an even share of the time."""
    found = []
    for done, (name, problem) in enumerate(problems.items()):
        if any(problem.usable(offer) and problem.pays_without_end(offer) for offer in problem.offers):
            found.append(Variation(name, problem, "unbounded", None))
            continue
        try:
            solution = allowance.share(1 / (len(problems) - done)).solve(problem, plan)
            found.append(Variation.of(name, problem, solution))
        except Exception as error:
            found.append(Variation(name, problem, "failed", None, failure=str(as_xlopt_error(error))))
    return found


def compare(problem: Problem, plan: Plan, allowance: Allowance) -> list[Variation]:
    """Solve the simpler problems, and charge real freight on the plan that ignores it."""
    return with_blind_plan(problem, solve_each(simpler_problems(problem), plan, allowance))


def with_blind_plan(problem: Problem, comparisons: list[Variation]) -> list[Variation]:
    """End the comparisons with the plan made without freight, charged its real freight."""
    found = [variation for variation in comparisons if variation.name != "freight_blind"]
    for free in [v for v in found if v.name == "without_freight"]:
        if free.statement:
            # Freight decides no plan's validity, so that plan can be charged as it stands.
            found.append(Variation("freight_blind", problem, free.status, price_plan(problem, free.statement.plan)))
    return found
