"""The best plan without discounts, freight or the price rules, and what planning blind to freight would earn."""

from dataclasses import dataclass, replace

from xlopt.analysis.solving import Allowance
from xlopt.analysis.supply.kinds import supply_kind
from xlopt.errors import as_xlopt_error
from xlopt.optimize.solution import Solution
from xlopt.problem.audit import breaches
from xlopt.problem.category import Category
from xlopt.problem.ledger import Statement, price_plan
from xlopt.problem.plan import Plan
from xlopt.problem.terms import TIES_AND_MARGIN

WITHOUT_PRICE_RULES = "without_price_rules"


@dataclass(frozen=True)
class Variation:
    """Another version of the category, solved. The status may also be "unbounded" or "failed"."""

    name: str
    category: Category
    status: str
    statement: Statement | None
    gap: float = 0.0
    failure: str = ""

    @classmethod
    def of(cls, name: str, category: Category, solution: Solution) -> "Variation":
        return cls(name, category, solution.status, solution.statement, solution.gap)

    @property
    def profit(self) -> float | None:
        return self.statement.profit if self.statement else None

    def or_better(self, plan: Plan) -> "Variation":
        """Take this plan instead, if it is valid here and earns more."""
        statement = price_plan(self.category, supply_kind(self.category).adapted(plan))
        if self.profit is None or statement.profit <= self.profit or breaches(self.category, statement):
            return self
        return replace(self, statement=statement)


def valued_as(variation: Category, workbook: Category) -> Category:
    """Value a variation's stock as the workbook's own. Otherwise a tier that nobody takes would seem to earn money."""
    return replace(variation, held_values=workbook.unit_values)


def simpler_categories(category: Category) -> dict[str, Category]:
    """Give the category without its discounts, without its freight, and without its price rules, where it has them."""
    category = valued_as(category, category)
    found = {}
    if any(offer.tiers for offer in category.offers):
        found["without_discounts"] = replace(category, offers=tuple(replace(o, tiers=()) for o in category.offers))
    if any(supplier.charges_freight for supplier in category.suppliers):
        free = tuple(
            replace(supplier, truck_capacity=None, truck_rate=0.0, ltl_rate=None, truck_volume=None)
            for supplier in category.suppliers
        )
        found["without_freight"] = replace(category, suppliers=free)
    if category.terms & TIES_AND_MARGIN:
        products = tuple(replace(product, price_family=None) for product in category.products)
        found[WITHOUT_PRICE_RULES] = replace(category, products=products, price_gaps=()).with_settings(min_margin=None)
    return found


def solve_each(categories: dict[str, Category], plan: Plan, allowance: Allowance) -> list[Variation]:
    """Solve each of these categories from the plan, in an even share of the time."""
    found = []
    for done, (name, category) in enumerate(categories.items()):
        if any(category.usable(offer) and category.pays_without_end(offer) for offer in category.offers):
            found.append(Variation(name, category, "unbounded", None))
            continue
        try:
            solution = allowance.share(1 / (len(categories) - done)).solve(category, plan)
            found.append(Variation.of(name, category, solution))
        except Exception as error:
            found.append(Variation(name, category, "failed", None, failure=str(as_xlopt_error(error))))
    return found


def compare(category: Category, plan: Plan, allowance: Allowance) -> list[Variation]:
    """Solve the simpler categories, and charge real freight on the plan that ignores it."""
    return with_blind_plan(category, solve_each(simpler_categories(category), plan, allowance))


def with_blind_plan(category: Category, comparisons: list[Variation]) -> list[Variation]:
    """End the comparisons with the plan made without freight, charged its real freight."""
    found = [variation for variation in comparisons if variation.name != "freight_blind"]
    for free in [v for v in found if v.name == "without_freight"]:
        if free.statement:
            # Freight decides no plan's validity, so that plan can be charged as it stands.
            found.append(Variation("freight_blind", category, free.status, price_plan(category, free.statement.plan)))
    return found
