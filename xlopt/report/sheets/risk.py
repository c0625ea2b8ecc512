"""Stress test and Safety margins."""

import numpy as np

from xlopt.analysis.margins import Candidate, recommended
from xlopt.analysis.outcome import Decision
from xlopt.analysis.stress import Stress
from xlopt.problem.ledger import Statement
from xlopt.report import records
from xlopt.report.findings import CAUTIOUS, what_is_off
from xlopt.report.sheets.page import SHARE, TEXT, Heading, Page
from xlopt.report.sheets.plan import PRICE, UNITS, Shown, show
from xlopt.report.stock.outlook import demand_met
from xlopt.report.supply_words import supply_words
from xlopt.report.words import figure, money, percent, ratio
from xlopt.workbook.sheet import Sheet

_PURCHASING = (
    "Prices stay as planned, and each segment chooses afresh. Purchasing follows demand: a product whose demand "
    "changes is ordered again from the plan's own offers, on their real terms, so a tier or a rebate can be lost. "
    "The planned orders are kept instead where the rules allow spare units and that earns more. "
    "Demand beyond a Max order is lost, and the Budget is not enforced. If you must order before you see demand, "
    "the risk can be greater than this."
)
_HELD_SCHEDULE = (
    "Prices stay as planned, and each segment chooses afresh. The schedule is held, and each draw's demand runs "
    "through it, week by week. Profits are before Shortage, which is an allowance and not cash, so the promise is the "
    f"plan's profit with Shortage added back. {CAUTIOUS}"
)
_FROM_SALES = (
    "It also scales each product's demand by a draw of its Forecast error, part of which all products share, and makes "
    "customers mind each change of price more or less than was estimated. "
)
_BANDS = 8


def how_supplied(stress: Stress) -> str:
    """Say how the stress test meets each draw's demand."""
    return _PURCHASING if stress.demand_met is None else _HELD_SCHEDULE


def stress_test(decision: Decision, stress: Stress, amounts: str) -> Sheet:
    """Lay out the Stress test sheet, which shows how profit varies when reservation prices are a little off."""
    subtitle = f"Profit when every reservation price is off by about {percent(stress.uncertainty)} (Price uncertainty)."
    subtitle = f"Profit when {what_is_off(stress)}." if stress.from_sales else subtitle
    page = Page("Stress test", "Will it hold if the estimates are a little off?", subtitle)
    outcomes = {
        "Promised by the plan": stress.promised,
        "Expected (the mean)": stress.mean,
        "Bad case (5th percentile)": stress.percentile(5),
        "Good case (95th percentile)": stress.percentile(95),
    }
    rows = [(name, profit, ratio(profit, max(stress.promised, 0.0))) for name, profit in outcomes.items()]
    title = "Profit" if stress.demand_met is None else "Profit before Shortage"
    page.table([Heading("Outcome"), Heading(title, amounts), Heading("% of the promise", SHARE)], rows)
    if stress.demand_met is not None:
        met = [
            ("In the plan", demand_met(decision.statement)),
            ("Expected (the mean)", float(stress.demand_met.mean())),
            ("Bad case (5th percentile)", float(np.percentile(stress.demand_met, 5))),
        ]
        page.table([Heading("Demand met"), Heading("Share", SHARE)], met)
    if np.ptp(stress.profits) > 1e-6 * abs(stress.mean):
        counts, edges = np.histogram(stress.profits, _BANDS)
        label = (lambda edge: f"{edge:,.0f}") if edges[1] - edges[0] > 10 else figure
        bands = [
            (f"{label(a)} to {label(b)}", n / len(stress.profits)) for a, b, n in zip(edges, edges[1:], counts.tolist())
        ]
        page.chart(
            "How often each profit comes up",
            page.table([Heading("Profit"), Heading("Share of draws", SHARE)], bands),
            "0%",
        )
    page.heading("How it was tested")
    page.text(
        f"Each of {len(stress.profits):,} seeded draws gives every reservation price its own normal error. "
        f"{_FROM_SALES if stress.from_sales else ''}{how_supplied(stress)}",
    )
    if any(c["product"] and c["indifferent"] for c in records.customers(decision.problem, decision.statement)):
        page.text("This plan leaves a segment indifferent, so the smallest error can make all of it choose otherwise.")
    return page.finish()


def _cuts(plan: Statement, cut: Statement) -> str:
    """Say by how much the prices were really cut.

    Price steps, whole cents and a Min price can each make a cut other than the one that was aimed at.
    """
    before, after = plan.plan.prices, cut.plan.prices
    cuts = [round(1 - price / before[at], 3) if before[at] else 0.0 for at, price in after.items()] or [0.0]
    if min(cuts) == max(cuts) and after.keys() == before.keys():
        return f"Every price cut by {percent(cuts[0])}"
    return f"Prices cut by {percent(min(cuts))} to {percent(max(cuts))}"


def candidate_name(candidate: Candidate, plan: Statement) -> str:
    """Name a candidate for the safer plan by how it was made from the best plan."""
    if candidate.kind == "uniform_cut":
        return _cuts(plan, candidate.statement)
    return {
        "plan": "The plan with the highest profit",
        "margin": f"Safety margin {figure(candidate.amount)}",
        "tuned": f"Margin {figure(candidate.amount)}, then tuned" if candidate.amount else "The plan's prices, tuned",
    }[candidate.kind]


def safety_margins(decision: Decision, amounts: str) -> Sheet:
    """Lay out the Safety margins sheet, which compares the candidates and shows the recommended one."""
    problem = decision.problem
    best = recommended(decision.candidates)
    name = candidate_name(best, decision.best)
    subtitle = f"Recommended: {name}. It can be expected to earn {money(best.stress.mean)}."
    page = Page("Safety margins", "The best expected profit, of the plans tried", subtitle)
    rows = [
        (
            candidate_name(c, decision.best),
            c.stress.promised,
            c.stress.mean,
            c.stress.percentile(5),
            c.stress.percentile(95),
            "Recommended" if c is best else "",
        )
        for c in decision.candidates
    ]
    titles = "Promised", "Expected", "Bad case (5%)", "Good case (95%)"
    table = page.table([Heading("Plan"), *(Heading(title, amounts) for title in titles), Heading("")], rows)
    page.chart("Promised and expected profit", table._replace(right=3))
    page.heading("The recommended plan")
    prices = {record["product"]: record["price"] for record in records.carried(problem, best.statement)}
    orders = [
        order | {"price": prices.pop(order["product"], None)} for order in records.orders(problem, best.statement)
    ]
    unordered = dict.fromkeys(("quantity", "unit_cost", "cost", "supplier"))
    orders += [unordered | {"product": product, "price": price} for product, price in prices.items()]
    columns: list[Shown | None] = [
        ("product", "Product", TEXT, False),
        ("price", "Price", PRICE, False),
        ("quantity", "Order", UNITS, True),
        ("unit_cost", "Unit cost", PRICE, False),
        ("cost", "Cost", amounts, True),
        ("supplier", "Supplier", TEXT, False),
    ]
    show(page, orders, columns, frozen=False)
    shown = "the recommended plan" if decision.safer_plan else "the plan with the highest profit"
    page.text(
        "All plans are judged on the stress test's draws, which had no part in shaping them. "
        f"The other sheets, purchase orders included, show {shown}.",
        muted=True,
    )
    page.text(*supply_words(problem).under_safety_margins, muted=True)
    return page.finish()
