"""What to ask each supplier for."""

from xlopt.analysis.entry import EITHER_SIDE
from xlopt.analysis.outcome import Decision
from xlopt.report.records import Record, whole
from xlopt.report.sheets.page import GAIN, SHARE, TEXT, Page
from xlopt.report.sheets.plan import PRICE, UNITS, Shown, show
from xlopt.report.words import figure, percent
from xlopt.workbook.sheet import Sheet

_GOALS = {
    "tier": "Next tier, at {} units",
    "rebate": "Next rebate, at a spend of {}",
    "free_freight": "Free freight, at a spend of {}",
    "truck": "Full truck, at a weight of {}",
}


def _names(decision: Decision, position: int) -> Record:
    category = decision.category
    offer = decision.category.offers[position]
    return {"supplier": category.suppliers[offer.supplier].name, "product": category.products[offer.product].name}


def threshold_records(decision: Decision) -> list[Record]:
    """Give a record for each better rate that an order falls short of."""
    return [
        _names(decision, found.offer)
        | {"kind": found.kind, "level": found.level, "units": whole(found.units)}
        | {"gain_if_granted": found.if_granted, "gain_if_bought": found.if_bought}
        for found in decision.thresholds or []
    ]


def entry_records(decision: Decision) -> list[Record]:
    """Give a record for each unused offer whose entry cost was looked for."""
    return [
        _names(decision, entry.offer)
        | {"unit_cost": listed, "entry_cost": entry.unit_cost, "cut": cut}
        | {"quantity": whole(entry.quantity), "confirmed": entry.confirmed}
        for entry in decision.entries
        for listed in [decision.category.offers[entry.offer].unit_cost]
        for cut in [None if entry.unit_cost is None else 1 - entry.unit_cost / listed]
    ]


def negotiation(decision: Decision, amounts: str) -> Sheet:
    """Lay out the Negotiation sheet."""
    page = Page("Negotiation", "What to ask your suppliers for", "Each line stands alone: the gains do not add up.")
    names: list[Shown | None] = [("supplier", "Supplier", TEXT, False), ("product", "Product", TEXT, False)]
    page.heading("Orders that are short of a better rate")
    if near := threshold_records(decision):
        columns: list[Shown | None] = [
            ("units", "Units short", UNITS, False),
            ("gain_if_granted", "Gain if the rate is granted now", amounts, False),
            ("gain_if_bought", "Gain if you buy the units", GAIN, False),
            ("goal", "To reach", TEXT, False),
        ]
        show(
            page,
            [r | {"goal": _GOALS[r["kind"]].format(figure(r["level"], 0))} for r in near],
            names + columns,
            frozen=False,
        )
        needs = "" if decision.category.settings.overbuy else " Buying them may need Overbuy set to Yes."
        page.text(
            "Granted: the supplier gives that tier's cost, that rebate, free freight or the full-truck rate on the "
            "order as it is. An incremental tier gains nothing that way. Buying: the extra units go unsold, and are "
            f"blank past a Max order or the Budget.{needs} A rebate, free freight or a truck is reached through any "
            "one of the supplier's products.",
            muted=True,
        )
    else:
        page.text("No order can reach a better tier, a better rebate or a fuller truck.")
    page.heading("The nearest unused offers")
    if entries := entry_records(decision):
        for entry in entries:
            never = "Not at any cost" if entry["confirmed"] else "Not at any cost tried"
            entry["check"] = (
                never if entry["entry_cost"] is None else "Confirmed" if entry["confirmed"] else "Not confirmed"
            )
        columns = [
            ("unit_cost", "Unit cost now", PRICE, False),
            ("entry_cost", "Enters the plan below", PRICE, False),
            ("cut", "Cut needed", SHARE, False),
            ("check", "Check", TEXT, False),
        ]
        show(page, entries, names + columns, frozen=False)
        page.text(
            "The offer's tiers fall in proportion. Confirmed: the whole plan was solved again "
            f"{percent(EITHER_SIDE)} either side of that cost, and the offer gains only below it. "
            "Not confirmed: a search ended without proof, so the true cost may be well above or below."
            + " These costs are those at which an offer enters the plan with the highest profit."
            * decision.safer_plan,
            muted=True,
        )
    else:
        page.text("There is no unused offer to try, or no time was left for it.")
    return page.finish()
