"""The code, the problem and the suppliers of each product, by which a long sheet is filtered."""

from collections import defaultdict

from xlopt.problem.ledger import Statement
from xlopt.problem.problem import Problem
from xlopt.report.records import Record
from xlopt.report.sheets.page import WORTH_A_FILTER

_MANY = 40  # products. With more, a Summary that names each one's troubles runs past a page.


def has_many_products(problem: Problem) -> bool:
    """Say whether a plan with stock gets the short Summary, which lists only the exceptions."""
    return bool(problem.settings.weeks) and len(problem.products) > _MANY


class Groupings:
    """It adds a product's code to its records, and its category and suppliers where a sheet is long."""

    def __init__(self, problem: Problem, statement: Statement) -> None:
        is_long = len(problem.products) >= WORTH_A_FILTER
        self.has_codes = bool(problem.codes)
        self.has_categories = is_long and any(product.category for product in problem.products)
        self.has_suppliers = (
            is_long and len(problem.suppliers) > 1 and (self.has_categories or bool(problem.settings.weeks))
        )
        ordered = defaultdict(list)
        for at in statement.plan.orders:
            ordered[problem.offers[at].product].append(at)
        self._of = {}
        for at, product in enumerate(problem.products):
            offers = ordered[at] or problem.offers_of[at]
            suppliers = ", ".join(problem.suppliers[problem.offers[offer].supplier].name for offer in offers)
            self._of[product.name] = {"code": product.code or None, "category": product.category, "supplier": suppliers}

    def added_to(self, records: list[Record]) -> list[Record]:
        """Give each record its product's code, its category and, unless it has one, its suppliers."""
        return [self.of(record["product"]) | record for record in records]

    def of(self, product: str) -> Record:
        """Give a product's code and category, and the suppliers that it is ordered from, or else that offer it."""
        return self._of[product]

    def titles(self, with_suppliers: bool = True) -> dict[str, str]:
        """Give the key and the title of each column to show."""
        shown = {
            "code": self.has_codes,
            "category": self.has_categories,
            "supplier": self.has_suppliers and with_suppliers,
        }
        return {key: key.capitalize() for key, is_shown in shown.items() if is_shown}
