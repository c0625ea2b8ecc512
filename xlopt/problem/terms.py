"""The terms that a problem can have, by name, so that a special method can say which of them it handles.

A term is an optional field of an offer, a product, a supplier, a price gap or the settings that is filled in. So a new
field is a new term by itself, and is in none of these sets: every special method declines it until it is taught.
"""

from collections.abc import Sequence
from dataclasses import MISSING, fields
from operator import attrgetter
from typing import Any

# These settings change no plan's profit, and make no plan valid or invalid. The customer model is chosen apart.
NOT_TERMS = frozenset(
    f"settings.{name}"
    for name in (
        *("solver", "time_limit", "gap", "compare", "spread", "periods_to_plan", "price_uncertainty"),
        *("search_safety_margins", "use_safer_plan", "negotiation", "purchase_orders", "sizes_cover"),
    )
)
# These count only with Weeks to plan or a Truck volume, which then stand for them.
NOT_TERMS |= {
    *(f"products.{name}" for name in ("volume", "has_salvage_value", "category", "stock", "min_stock", "buffer")),
    *("products.forecast_error", "products.shelf_life", "products.is_run_down", "suppliers.lead_time"),
    *(f"settings.{name}" for name in ("plan_starts", "order_every", "holding_cost", "shortage_cost")),
    *(f"settings.{name}" for name in ("leftover_value", "service_level", "buffer")),
}
# These only say how a purchase order is written.
NOT_TERMS |= {"offers.case_cost", "offers.supplier_code", "suppliers.currency", "suppliers.convert_at"}
NOT_TERMS |= {"products.code"}

DISCOUNTS = frozenset({"offers.tiers", "offers.discount_type", "settings.overbuy"})
FIXED_COSTS = frozenset({"offers.fixed_cost", "suppliers.fixed_cost"})
LTL = frozenset({"products.weight", "suppliers.ltl_rate"})
TRUCKS = frozenset({"suppliers.truck_capacity", "suppliers.truck_rate", "settings.part_filled_trucks"})
ORDER_RULES = frozenset({"offers.min_order", "offers.max_order", "offers.case_pack"})
REBATES = frozenset({"suppliers.rebates"})
CREDIT_AND_SALVAGE = frozenset({"suppliers.payment_days", "settings.cost_of_capital", "products.salvage_value"})
BUDGET = frozenset({"settings.budget"})
SAFETY_MARGIN = frozenset({"settings.safety_margin"})
COUNTS = frozenset({"settings.max_products", "settings.max_suppliers", "products.carry"})
PRICE_RULES = frozenset(
    {
        *("products.min_price", "products.max_price", "products.current_price", "products.competitor_price"),
        *("settings.price_step", "settings.price_ending", "settings.max_price_change", "settings.vat"),
    }
)

# What every bound and method handles. Add no term here: add it to each method that has been checked with it.
COMMON_TERMS = frozenset().union(
    *(DISCOUNTS, FIXED_COSTS, LTL, TRUCKS, ORDER_RULES, REBATES, CREDIT_AND_SALVAGE),
    *(BUDGET, SAFETY_MARGIN, COUNTS, PRICE_RULES),
)

DELIVERY_THRESHOLDS = frozenset({"suppliers.min_order_value", "suppliers.free_freight_from"})
TRUCK_VOLUME = frozenset({"suppliers.truck_volume"})
WEEKS = frozenset({"settings.weeks_to_plan"})  # it stands for stock, lead times and the rest of docs/reference/stock.md
PRICE_LINKS = frozenset({"products.price_family", "price_gaps.min_ratio", "price_gaps.max_ratio"})
# These only rule prices out. So a bound that does not count them still holds.
TIES_AND_MARGIN = PRICE_LINKS | {"settings.min_margin"}


def filled_in(group: str, members: Sequence[Any]) -> set[str]:
    """Name the optional fields that any of these offers, products, suppliers or settings has filled in."""
    optional = [field for field in fields(members[0]) if field.default is not MISSING] if members else []
    return {
        f"{group}.{field.name}"
        for field in optional
        if list(map(attrgetter(field.name), members)).count(field.default) < len(members)
    }
