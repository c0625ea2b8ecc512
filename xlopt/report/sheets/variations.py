"""Comparison, Today and What-ifs: other plans set beside the real one."""

import math
from collections.abc import Sequence

from xlopt.analysis.comparisons import Variation
from xlopt.analysis.outcome import Decision
from xlopt.analysis.today import Today
from xlopt.report.changes import changes, prices_by_name, sellers_by_name
from xlopt.report.findings import gain_sentence
from xlopt.report.records import assortment, customers, with_codes
from xlopt.report.sheets.page import GAIN, SHARE, TEXT, WHOLE, Heading, Page, exact_format
from xlopt.report.sheets.plan import PRICE, Shown, show, units_format
from xlopt.report.supply_words import supply_words
from xlopt.report.words import LINES, VARIATIONS, lines_in_use, money, ratio, signed, status_word
from xlopt.workbook.sheet import Sheet, Value

_WITHOUT_PLAN = {
    "infeasible": "The rules allow no plan.",
    "unbounded": "A spare unit's Salvage value would be above its cost, with no Max order to limit that.",
    "time_limit": "Time ran out before a plan was found. Raise Time limit.",
    "interrupted": "The run was stopped first.",
}


def _the_plan(decision: Decision) -> Variation:
    return Variation.of("Highest profit" if decision.safer_plan else "This plan", decision.problem, decision.solution)


def _title(variation: Variation) -> str:
    return VARIATIONS.get(variation.name, variation.name)


def _status(variation: Variation) -> str:
    return "As planned" if variation.name == "freight_blind" else status_word(variation.status, variation.gap)


def _like_for_like(page: Page, decision: Decision) -> None:
    if decision.safer_plan:
        page.text(
            "Like for like, these are set beside the plan with the highest profit, and not the safer plan.", muted=True
        )


def what_changes(decision: Decision, variation: Variation) -> str:
    """Say in sentences how a variation's plan differs from the best one."""
    if variation.statement is None:
        return variation.failure or _WITHOUT_PLAN[variation.status]
    return changes((decision.problem, decision.best), (variation.problem, variation.statement))


def _breakdowns(page: Page, variations: Sequence[Variation], amounts: str) -> None:
    def row(line: str) -> list[Value]:
        return [LINES[line], *(signed(line, v.statement.breakdown[line]) if v.statement else None for v in variations)]

    rows = [*map(row, lines_in_use(variations[0].problem)), ["Profit", *(v.profit for v in variations)]]
    page.table(
        [Heading("From revenue to profit"), *(Heading(_title(v), amounts) for v in variations)], rows, total=True
    )


def comparison(decision: Decision, amounts: str) -> Sheet:
    """Lay out the Comparison sheet."""
    page = Page(
        "Comparison",
        "What the contracts are worth",
        "The best plan found without each kind of term, beside the real one.",
    )
    variations = [_the_plan(decision), *decision.comparisons]
    profit = decision.best.profit
    rows = [(_title(v), v.profit, None if v.profit is None else v.profit - profit, _status(v)) for v in variations]
    headings = [
        Heading("Plan"),
        Heading("Profit", amounts),
        Heading("Against the first" if decision.safer_plan else "Against this plan", GAIN),
        Heading("Status", amounts),
    ]
    profits = page.table(headings, rows)
    _like_for_like(page, decision)
    page.heading("What changes")
    for variation in decision.comparisons:
        blind = "The plan made without freight, charged the freight that it would really cost."
        page.text(
            f"{_title(variation)}: {blind if variation.name == 'freight_blind' else what_changes(decision, variation)}"
        )
    page.chart("Profit", profits._replace(right=2))
    page.gap()
    _breakdowns(page, variations, amounts)
    if remarks := supply_words(decision.problem).under_comparison:
        page.text(*remarks, muted=True)
        page.gap()
    solved = [(v, v.statement) for v in variations if v.statement and v.name != "freight_blind"]
    prices = [prices_by_name(v.problem, statement.plan.prices) for v, statement in solved]
    carried = [product.name for product in decision.problem.products if any(product.name in found for found in prices)]
    shown = exact_format(price for found in prices for price in found.values())
    page.table(
        [Heading("Price, if carried"), *(Heading(_title(v), shown) for v, _ in solved)],
        [[name, *(found.get(name) for found in prices)] for name in carried],
    )
    if len(decision.problem.suppliers) > 1:
        sellers = [sellers_by_name(v.problem, statement) for v, statement in solved]
        page.table(
            [Heading("Bought from"), *(Heading(_title(v), shown) for v, _ in solved)],
            [[name, *(", ".join(found.get(name, ())) for found in sellers)] for name in carried],
        )
    return page.finish()


def today(decision: Decision, found: Today, amounts: str) -> Sheet:
    """Lay out the Today sheet."""
    problem = decision.problem
    plan = decision.statement
    now = found.outcome.statement
    if now is None:
        page = Page("Today", "The plan against today")
        beyond = "The demand at today's prices cannot be met from these offers. Check their Max order and Case pack."
        page.text(beyond if found.outcome.status == "infeasible" else _WITHOUT_PLAN[found.outcome.status], warning=True)
        return page.finish()
    gain = plan.profit - now.profit
    subtitle = f"The plan earns {money(abs(gain))} {'more' if gain >= 0 else 'less'} than today's prices do."
    if decision.gain_range and gain:
        subtitle = gain_sentence(gain, now.profit, decision.gain_range)
    page = Page("Today", "The plan against today", subtitle)
    lines = [(LINES[x], signed(x, now.breakdown[x]), signed(x, plan.breakdown[x])) for x in lines_in_use(problem)]
    rows = [(name, old, new, new - old) for name, old, new in [*lines, ("Profit", now.profit, plan.profit)]]
    headings = [
        Heading("From revenue to profit"),
        Heading("Today", amounts),
        Heading("This plan", amounts),
        Heading("Gain", GAIN),
    ]
    page.chart("Today and the plan", page.table(headings, rows, total=True)._replace(right=3))
    page.gap()
    columns: list[Shown | None] = [
        ("product", "Product", TEXT, False),
        ("code", "Code", TEXT, False) if problem.codes else None,
        ("price_today", "Price today", PRICE, False),
        ("price", "Price in the plan", PRICE, False),
        ("gain", "Gain", GAIN, True),
        ("units_today", "Units today", units_format(problem), True),
        ("units", "Units in the plan", units_format(problem), True),
        ("change", "Change", TEXT, False),
    ]
    show(page, with_codes(problem, product_changes(decision, found)), columns, frozen=False)
    pairs = () if plan.shares else zip(customers(problem, now), customers(problem, plan))
    moved = [
        (new["segment"], old["product"] or "Nothing of yours", new["product"] or "Nothing of yours")
        for old, new in pairs
        if old["product"] != new["product"]
    ]
    if moved:
        page.heading("Who switches")
        page.table([Heading("Segment"), Heading("From"), Heading("To")], moved)
    bought = "at best" if found.outcome.status == "optimal" else "in the best way found in time"
    supplied = supply_words(problem).today_supplied
    page.text(f"Today's figures are the model's, with {supplied} {bought}. They are not your accounts.", muted=True)
    page.text(*supply_words(problem).under_profits, muted=True)
    if found.broken_rules:
        page.text(f"The plan keeps rules that today does not: {'; '.join(found.broken_rules)}.", warning=True)
    return page.finish()


def product_changes(decision: Decision, found: Today) -> list[dict[str, Value]]:
    """Give a record for each product that is carried today or in the plan, with what changes."""
    problem = decision.problem
    now = found.outcome.statement
    rows = []
    old, new = ({r["product"]: r for r in assortment(problem, s)} if s else {} for s in (now, decision.statement))
    shelf = prices_by_name(problem, found.prices)
    none = {"units": 0, "profit": 0.0, "price": None}
    planned = prices_by_name(problem, decision.statement.plan.prices)
    for name in (product.name for product in problem.products if product.name in shelf or product.name in planned):
        before, after = old.get(name, none), new.get(name, none)
        if name not in shelf or name not in planned:
            change = "Add" if name in planned else "Drop"
        else:
            same = math.isclose(shelf[name], after["price"])
            change = "Keep" if same else "Raise the price" if after["price"] > shelf[name] else "Cut the price"
        row = {"product": name, "price_today": shelf.get(name), "price": after["price"], "change": change}
        rows.append(
            row | {"units_today": before["units"], "units": after["units"], "gain": after["profit"] - before["profit"]}
        )
    return rows


def what_ifs(decision: Decision, amounts: str) -> Sheet:
    """Lay out the What-ifs sheet."""
    page = Page("What-ifs", "What if?", "The best plan found in each scenario, beside the base.")
    profit = decision.best.profit

    def row(variation: Variation, name: str, words: str) -> list[Value]:
        found = variation.statement
        if found is None:
            return [name, None, None, None, None, None, _status(variation), words]
        revenue = found.breakdown["revenue"]
        figures = (found.profit, found.profit - profit, revenue, ratio(found.profit, revenue), len(found.plan.prices))
        return [name, *figures, _status(variation), words]

    rows = [
        row(_the_plan(decision), "Base", ""),
        *(row(v, v.name, what_changes(decision, v)) for v in decision.scenarios),
    ]
    headings = [
        Heading("Scenario"),
        Heading("Profit", amounts),
        Heading("Against the base", GAIN),
        Heading("Revenue", amounts),
        Heading("Profit %", SHARE),
        Heading("Products", WHOLE),
        Heading("Status"),
        Heading("What changes"),
    ]
    table = page.table(headings, rows, frozen=True)
    _like_for_like(page, decision)
    page.chart("Profit in each scenario", table._replace(right=2))
    return page.finish()
