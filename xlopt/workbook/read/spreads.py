"""What a spread needs of the rest of the workbook, and what it changes there."""

from xlopt.problem.problem import Problem
from xlopt.tables.findings import Findings
from xlopt.tables.text import listed
from xlopt.workbook.read.ranges.prices import PRODUCT
from xlopt.workbook.read.rows import Tables

FEWEST_RESPONDENTS = 20  # with fewer, each of the five folds leaves out too few to judge by


def check_spreads(tables: Tables, findings: Findings) -> None:
    """Report spreads that are missing or clash with a setting, and negative reservation prices without one."""
    segments = tables.get("Segments", [])
    settings = {row.values["Setting"]: row for row in tables["Settings"] if row.values.get("Value")}
    setting = settings.get("Spread")
    filled = [row for row in segments if row.filled("Spread")]
    if setting and setting.values["Value"] == "auto":
        for row in filled[:1]:
            findings.fault(row.place("Spread"), "The setting Spread is auto, so this column must be blank. Clear one.")
        if len(segments) < FEWEST_RESPONDENTS and "Segments" in tables:
            message = f"Spread = auto needs a segment for each of at least {FEWEST_RESPONDENTS} survey respondents, "
            findings.fault(setting.place("Value"), f"{message}and there are {len(segments)}. Type an amount instead.")
    elif filled and not setting:
        for row in (row for row in segments if not row.filled("Spread")):
            message = f"Spread is missing, though {filled[0].place('Spread').cell} has one. Every segment needs one"
            findings.fault(row.place("Spread"), f"{message}, or none may. The setting Spread fills in the blanks.")
    if setting or filled:
        if margin := settings.get("Safety margin"):
            message = (
                "A Safety margin cannot go with a Spread, which already allows for customers who differ. Clear it."
            )
            findings.fault(margin.place("Value"), message)
        for name in ("Search safety margins", "Use safer plan"):
            if name in settings:
                findings.note(settings[name].place("Value"), f"{name} is skipped, since a Spread does that job.")
    elif not any("Value" in row.refused and row.values["Setting"] == "Spread" for row in tables["Settings"]):
        _refuse_negative_prices(tables, findings)


def _refuse_negative_prices(tables: Tables, findings: Findings) -> None:
    for row in tables.get("ReservationPrices", []):
        for segment, price in row.values.items():
            if segment != PRODUCT and price < 0:
                message = f"Reservation price is {price:.12g}, and cannot be negative without a Spread. Type 0 or more."
                findings.fault(row.place(segment), message)


def note_products_without_offer(problem: Problem, tables: Tables, findings: Findings) -> None:
    """Add notes on what becomes of products that have neither an offer nor a Competitor price."""
    rows = {row.values["Product"]: row for row in tables["Products"]}
    idle = []
    for at, (row, product) in enumerate(zip(tables["ReservationPrices"], problem.products)):
        if problem.offers_of[at] or product.competitor_price is not None:
            continue
        if product.current_price is not None:
            stays = "it stays on the shelf at its Current price, and earns nothing, as if it were a rival's"
            effect = stays if at in problem.rival_prices else "its Current price is left out"
            findings.note(rows[product.name].place("Current price"), f'"{product.name}" has no offer, so {effect}.')
        if at not in problem.rival_prices:
            idle.append(row)
    if idle:
        names = listed(f'"{row.values[PRODUCT]}"' for row in idle)
        findings.note(idle[0].place(PRODUCT), f"Without an offer, {names} cannot be carried.")
