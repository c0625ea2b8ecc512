"""What to ask each supplier for."""

from xlopt.analysis.entry import EITHER_SIDE
from xlopt.analysis.outcome import Decision
from xlopt.analysis.supply.kinds import supply_kind
from xlopt.report.records import Record, whole
from xlopt.report.sheets.page import GAIN, SHARE, TEXT, Page
from xlopt.report.sheets.plan import PRICE, UNITS, Shown, show
from xlopt.report.supply_words import supply_words
from xlopt.report.words import figure, percent
from xlopt.workbook.sheet import Sheet

_GOALS = {
    "tier": "Next tier, at {} units",
    "rebate": "Next rebate, at a spend of {}",
    "free_freight": "Free freight, at a spend of {}",
    "truck": "Full truck, at a weight of {}",
    "truck_volume": "Full truck, at a volume of {}",
}
_NAMES: list[Shown | None] = [("supplier", "Supplier", TEXT, False), ("product", "Product", TEXT, False)]
_WITH_STOCK = (
    "A tier, free freight and a truck are for the orders to place now. A rebate counts the purchases of all the weeks. "
    "Granted: the supplier gives that rate on the order as it is. An incremental tier gains nothing that way. "
    "Buying: the extra units join that order, or for a rebate the product's last one, and no other order is cut. "
    "It is blank past a Max order or the Budget. A rebate, free freight or a truck is reached through any one of the "
    "supplier's products."
)


def _names(decision: Decision, position: int) -> Record:
    problem = decision.problem
    offer = decision.problem.offers[position]
    return {"supplier": problem.suppliers[offer.supplier].name, "product": problem.products[offer.product].name}


def threshold_records(decision: Decision) -> list[Record]:
    """Give a record for each better rate that an order falls short of."""
    with_stock = decision.problem.settings.weeks
    return [
        _names(decision, found.offer)
        | {"kind": found.kind, "level": found.level, "units": whole(found.units)}
        | {"gain_if_granted": found.if_granted, "gain_if_bought": found.if_bought}
        | ({"spend_short": found.spend_short, "week": found.week} if with_stock else {})
        for found in decision.thresholds or []
    ]


def entry_records(decision: Decision) -> list[Record]:
    """Give a record for each unused offer whose entry cost was looked for."""
    return [
        _names(decision, entry.offer)
        | {"unit_cost": listed, "entry_cost": entry.unit_cost, "cut": cut}
        | {"quantity": whole(entry.quantity), "confirmed": entry.confirmed}
        for entry in decision.entries
        for listed in [decision.problem.offers[entry.offer].unit_cost]
        for cut in [None if entry.unit_cost is None else 1 - entry.unit_cost / listed]
    ]


def negotiation(decision: Decision, amounts: str) -> Sheet:
    """Lay out the Negotiation sheet."""
    page = Page("Negotiation", "What to ask your suppliers for", "Each line stands alone: the gains do not add up.")
    _better_rates(page, decision, amounts)
    if supply_kind(decision.problem).has_entry_costs:
        _unused_offers(page, decision)
    return page.finish()


def _better_rates(page: Page, decision: Decision, amounts: str) -> None:
    settings = decision.problem.settings
    page.heading("Orders that are short of a better rate")
    near = threshold_records(decision)
    if not near:
        order = supply_words(decision.problem).order_to_place
        page.text(f"No {order} can reach a better tier, a better rebate or a fuller truck.")
        return
    columns: list[Shown | None] = [
        ("units", "Units short", UNITS, False),
        ("spend_short", "Spend short", amounts, False) if any(r.get("spend_short") for r in near) else None,
        ("gain_if_granted", "Gain if the rate is granted now", amounts, False),
        ("gain_if_bought", "Gain if you buy the units", GAIN, False),
        ("goal", "To reach", TEXT, False),
    ]
    rows = [record | {"goal": _GOALS[record["kind"]].format(figure(record["level"], 0))} for record in near]
    show(page, rows, _NAMES + columns, frozen=False)
    needs = "" if settings.overbuy else " Buying them may need Overbuy set to Yes."
    for_one_order = (
        "Granted: the supplier gives that tier's cost, that rebate, free freight or the full-truck rate on the "
        "order as it is. An incremental tier gains nothing that way. Buying: the extra units go unsold, and are "
        f"blank past a Max order or the Budget.{needs} A rebate, free freight or a truck is reached through any "
        "one of the supplier's products."
    )
    page.text(_WITH_STOCK if settings.weeks else for_one_order, muted=True)


def _unused_offers(page: Page, decision: Decision) -> None:
    page.heading("The nearest unused offers")
    if entries := entry_records(decision):
        for entry in entries:
            never = "Not at any cost" if entry["confirmed"] else "Not at any cost tried"
            entry["check"] = (
                never if entry["entry_cost"] is None else "Confirmed" if entry["confirmed"] else "Not confirmed"
            )
        columns: list[Shown | None] = [
            ("unit_cost", "Unit cost now", PRICE, False),
            ("entry_cost", "Enters the plan below", PRICE, False),
            ("cut", "Cut needed", SHARE, False),
            ("check", "Check", TEXT, False),
        ]
        show(page, entries, _NAMES + columns, frozen=False)
        page.text(
            "The offer's tiers fall in proportion. Confirmed: the whole plan was solved again "
            f"{percent(EITHER_SIDE)} either side of that cost, and the offer gains only below it. "
            "Not confirmed: a search ended without proof, so the true cost may be well above or below."
            + (
                " These costs are those at which an offer enters the plan with the highest profit."
                if decision.safer_plan
                else ""
            ),
            muted=True,
        )
    else:
        page.text("There is no unused offer to try, or no time was left for it.")
