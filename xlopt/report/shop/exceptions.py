"""What in a large plan needs the buyer's eye, the costliest first."""

from xlopt.analysis.outcome import Decision
from xlopt.analysis.today import current_prices
from xlopt.report.records import Record
from xlopt.report.stock.outlook import write_offs
from xlopt.report.stock.troubles import Trouble, main_troubles
from xlopt.report.stock.weeks import weeks_in_words

AT_STAKE = "At stake is the units at their selling price, or for a write-off its loss."
_KINDS = {"lost": "Lost sales", "waste": "Waste", "leftovers": "Leftovers"}


def exceptions(decision: Decision, troubles: list[Trouble]) -> list[Record]:
    """Give a record for each lost sale, waste, large leftover, write-off and dropped product."""
    settings = decision.problem.settings
    found = [
        _record(
            trouble.product,
            _KINDS[trouble.kind],
            trouble.stake,
            trouble.units,
            f"{weeks_in_words(settings, trouble.weeks)}: {trouble.cause}",
        )
        for trouble in main_troubles(troubles)
    ]
    written_off = {each.product.name: each for each in write_offs(decision.problem, decision.statement)}
    for name, each in written_off.items():
        found.append(
            _record(name, "Write-off", -each.stock_change, each.units, "not carried, though in stock or on order")
        )
    today = decision.today.outcome.statement if decision.today else None
    for at, price in current_prices(decision.problem).items():
        product = decision.problem.products[at]
        if at not in decision.statement.plan.prices:
            units = today.demand.get(at, 0.0) if today else None
            why = (
                "its Carry is Never"
                if product.carry == "Never"
                else "the plan earns more without it. To keep it, set its Carry to Must"
            )
            found.append(
                _record(product.name, "Dropped", None if units is None else units * settings.net(price), units, why)
            )
    return sorted(found, key=lambda record: -(record["stake"] or 0.0))


def _record(product: str, kind: str, stake: float | None, units: float | None, why: str) -> Record:
    return {"product": product, "kind": kind, "stake": stake, "units": units, "why": f"{why[:1].upper()}{why[1:]}."}
