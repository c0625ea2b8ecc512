"""Rules that conflict, as the user's own cells."""

from xlopt.analysis.conflict import Rule
from xlopt.analysis.decision import RulesConflict
from xlopt.errors import Fault, NoPlanError
from xlopt.workbook.read.reading import Reading


def explain(conflict: RulesConflict, reading: Reading) -> NoPlanError:
    """Put a conflict into words, with the cell of each rule."""
    rules = sorted(conflict.rules, key=lambda rule: rule.field != "carry")
    if len(rules) > 1:
        opening = f"These {len(rules)} rules cannot all hold, so there is no plan. Loosen or clear at least one."
        opening += "" if conflict.smallest else " Fewer of them may be enough to conflict."
    else:
        problem = reading.problem
        product = rules[0].position
        why = "no segment has a reservation price for it" if problem.offers_of[product] else "it has no offer"
        opening = f"This rule cannot hold, so there is no plan: the product cannot be carried, since {why}."
    return NoPlanError([Fault(opening), *(_cell(rule, reading) for rule in rules)])


def _cell(rule: Rule, reading: Reading) -> Fault:
    problem = reading.problem
    origins = reading.origins
    if rule.group == "settings":
        setting = origins.of_setting(rule.field)
        return Fault(f"{setting.name} is {setting.text}.", *setting.place)
    if rule.group == "offers":
        origin = origins.of_offer(rule.position, rule.field)
    elif rule.group == "price_gaps":
        origin = origins.of_price_gap(rule.position, rule.field)
    elif rule.group == "suppliers":
        origin = origins.of_supplier(problem.suppliers[rule.position].name, rule.field)
    else:
        origin = origins.of_product(problem.products[rule.position].name, rule.field)
    return Fault(f'{origin.name} is {origin.text} for "{origin.owner}".', *origin.place)
