"""Rules that conflict, as the user's own cells."""

from xlopt.analysis.conflict import Rule
from xlopt.analysis.decision import RulesConflict
from xlopt.errors import Fault, NoPlanError
from xlopt.tables.text import as_text
from xlopt.workbook.read.reading import Reading
from xlopt.workbook.schema import OFFERS, PRICE_GAPS, PRODUCTS, SETTING_COLUMNS, SUPPLIERS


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
    tables = reading.tables
    if rule.group == "settings":
        name = next(setting.name for setting in SETTING_COLUMNS.values() if setting.field == rule.field)
        row = next(row for row in tables["Settings"] if row.values["Setting"] == name)
        return Fault(f"{name} is {as_text(row.values['Value'])}.", *row.place("Value"))
    if rule.group == "offers":
        table = OFFERS
        row = tables["Offers"][rule.position]
    elif rule.group == "price_gaps":
        table = PRICE_GAPS
        row = tables[PRICE_GAPS.name][rule.position]
    elif rule.group == "suppliers":
        supplier = reading.problem.suppliers[rule.position].name
        table = SUPPLIERS
        row = next(row for row in tables["Suppliers"] if row.values["Supplier"] == supplier)
    else:
        product = reading.problem.products[rule.position].name
        table = PRODUCTS
        row = next(row for row in tables["Products"] if row.values["Product"] == product)
    name = next(column.name for column in table.columns if column.field == rule.field)
    key = " / ".join(row.values[column] for column in table.key_names if column in row.positions)
    return Fault(f'{name} is {as_text(row.values[name])} for "{key}".', *row.place(name))
