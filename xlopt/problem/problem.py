"""What is planned, for one category or a whole shop: customers, products and suppliers' terms."""

import math
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from xlopt.problem.settings import Settings
from xlopt.problem.terms import NOT_TERMS, PRICE_LINKS, filled_in

FINEST_FOR_CENTS = 0.05  # a spread


class Tier(NamedTuple):
    """From this quantity up, an order has this unit cost."""

    min_quantity: float
    unit_cost: float


class Rebate(NamedTuple):
    """From this spend up, a supplier pays this share back."""

    min_spend: float
    rebate: float


class OpenOrder(NamedTuple):
    """So many units of a product are paid for already, and arrive in this week of the plan."""

    product: int
    quantity: float
    week: int


@dataclass(frozen=True)
class Season:
    """In this week of the plan, demand is multiplied by the index. No product or category means all of them."""

    week: int
    index: float
    product: int | None = None
    category: str | None = None


@dataclass(frozen=True)
class PriceGap:
    """While both are on the shelf, the first product's price ÷ the second's lies within the ratios."""

    product: int
    compared_with: int
    min_ratio: float = 0.0
    max_ratio: float = math.inf

    @property
    def has_a_max(self) -> bool:
        return math.isfinite(self.max_ratio)


class PriceLimit(NamedTuple):
    """One rule's bounds on a product's price. `rule` is its name, as the buyer knows it."""

    rule: str
    lowest: float
    highest: float
    gap: PriceGap | None = None


@dataclass(frozen=True)
class Product:
    """These are a product's facts and rules. Each field is the column of that name in Products."""

    name: str
    weight: float = 0.0
    min_price: float = 0.0
    max_price: float = math.inf
    carry: str | None = None
    salvage_value: float = 0.0
    competitor_price: float | None = None
    current_price: float | None = None
    volume: float = 0.0
    price_family: str | None = None
    # These count only with Weeks to plan:
    has_salvage_value: bool = False  # so that a Salvage value of 0 is told from a blank one
    category: str | None = None  # a label that Seasons rows can name
    stock: float = 0.0
    min_stock: float = 0.0
    buffer: float | None = None
    forecast_error: float = 0.0
    shelf_life: float | None = None  # days
    # These are no columns:
    is_run_down: bool = False  # its Carry is Run down, which `carry` and its offers' Max order stand for
    code: str = ""  # in the shop's till


@dataclass(frozen=True)
class Supplier:
    """These are a supplier's terms. Each field but `rebates` is the column of that name in Suppliers."""

    name: str
    fixed_cost: float = 0.0
    truck_capacity: float | None = None
    truck_rate: float = 0.0
    ltl_rate: float | None = None
    payment_days: float = 0.0
    rebates: tuple[Rebate, ...] = ()
    min_order_value: float = 0.0
    free_freight_from: float | None = None
    truck_volume: float | None = None
    lead_time: float = 0.0  # days. It counts only with Weeks to plan.
    # Its amounts are all in the buyer's currency by now. These serve its purchase orders:
    currency: str | None = None
    convert_at: float | None = None

    @property
    def lead_weeks(self) -> int:
        """An order arrives at the start of the week that is this many after it is placed."""
        return math.ceil(self.lead_time / 7 - 1e-9)

    def bulk_weight(self, product: Product) -> float:
        """Give the weight that fills as much of a truck as one unit's volume does, or 0 without a Truck volume."""
        return product.volume * (self.truck_capacity or 0.0) / self.truck_volume if self.truck_volume else 0.0

    @property
    def spend_thresholds(self) -> list[float]:
        """These are the purchases from which a term of its changes, so that buying more to reach one can pay."""
        found = [*(tier.min_spend for tier in self.rebates), self.min_order_value, self.free_freight_from]
        return [spend for spend in found if spend]

    @property
    def charges_freight(self) -> bool:
        return self.truck_capacity is not None or self.ltl_rate is not None

    @property
    def bulk_rate(self) -> float:
        """This is the tariff for each unit of weight on a very large shipment."""
        return self.truck_rate / self.truck_capacity if self.truck_capacity else self.ltl_rate or 0.0

    @property
    def least_rate(self) -> float:
        """No shipment pays less per unit of weight."""
        if self.free_freight_from is not None:
            return 0.0
        return self.bulk_rate if self.ltl_rate is None else min(self.bulk_rate, self.ltl_rate)


@dataclass(frozen=True)
class Offer:
    """One supplier's terms for one product, both given by position. Tiers rise in quantity."""

    product: int
    supplier: int
    unit_cost: float
    fixed_cost: float = 0.0
    tiers: tuple[Tier, ...] = ()
    discount_type: str = "All units"
    min_order: float = 0.0
    max_order: float = math.inf
    case_pack: float | None = None
    # These serve its purchase orders:
    case_cost: float | None = None  # as it was quoted, where `unit_cost` follows from it
    supplier_code: str | None = None

    @property
    def incremental(self) -> bool:
        return self.discount_type == "Incremental"

    @property
    def lowest_cost(self) -> float:
        return self.tiers[-1].unit_cost if self.tiers else self.unit_cost


class EstimateDoubts(NamedTuple):
    """How little an estimate from sales knows of each product, besides its Forecast error."""

    shared_errors: np.ndarray  # the part of that error which its whole category shares
    elasticity_errors: np.ndarray  # the standard deviation of its elasticity's logarithm


@dataclass(frozen=True, eq=False)
class Problem:
    """This is everything that a plan is made from.

    `reservation_prices` has a row for each segment and a column for each product; NaN is a blank.
    """

    segments: tuple[str, ...]
    sizes: np.ndarray
    products: tuple[Product, ...]
    reservation_prices: np.ndarray
    offers: tuple[Offer, ...]
    suppliers: tuple[Supplier, ...]
    settings: Settings = field(default_factory=Settings)
    spreads: np.ndarray | None = None  # one for each segment, or none at all. With Spread = auto, not yet chosen.
    on_order: tuple[OpenOrder, ...] = ()
    seasons: tuple[Season, ...] = ()
    price_gaps: tuple[PriceGap, ...] = ()
    held_values: tuple[float, ...] | None = None  # in a variation, the `unit_values` of the workbook itself
    doubts: EstimateDoubts | None = None  # where the customers come from sales. They change no plan.

    def with_settings(self, **changes: Any) -> "Problem":
        return replace(self, settings=replace(self.settings, **changes))

    def without_spread(self) -> "Problem":
        """Give the same shelf and rivals, for segments that each choose as one."""
        products = tuple(
            replace(product, competitor_price=self.rival_prices.get(at)) for at, product in enumerate(self.products)
        )
        return replace(self, products=products, spreads=None).with_settings(spread=None)

    @cached_property
    def terms(self) -> frozenset[str]:
        """These are the optional terms and rules that it has, named as in `terms.py`."""
        groups = ("offers", "products", "suppliers", "price_gaps")
        found = filled_in("settings", [self.settings]).union(*(filled_in(name, getattr(self, name)) for name in groups))
        return frozenset(found - NOT_TERMS)

    def has_only(self, terms: frozenset[str]) -> bool:
        """Say whether a method that handles these terms may be used."""
        return self.terms <= terms

    @cached_property
    def has_price_links(self) -> bool:
        """Say whether it has any price family or gap."""
        return bool(self.terms & PRICE_LINKS)

    @property
    def has_spread(self) -> bool:
        return self.spreads is not None or self.settings.spread == "auto"

    @cached_property
    def rival_prices(self) -> dict[int, float]:
        """With a spread, a product on sale today that cannot be ordered stays on the shelf, as if a rival's."""
        found = {}
        for at, product in enumerate(self.products):
            stays = self.has_spread and not self.offers_of[at] and product.carry != "Never"
            price = product.current_price if stays and product.competitor_price is None else product.competitor_price
            if price is not None:
                found[at] = price
        return found

    @cached_property
    def price_grid(self) -> tuple[float, float] | None:
        """With a spread, prices are whole cents unless the settings give a grid or a spread is too fine."""
        in_cents = self.spreads is not None and self.spreads.min(initial=math.inf) >= FINEST_FOR_CENTS
        return self.settings.price_grid or ((0.01, 0.0) if in_cents else None)

    @cached_property
    def codes(self) -> dict[str, str]:
        """These are the products' codes, by name, for those that have one."""
        return {product.name: product.code for product in self.products if product.code}

    @cached_property
    def is_wanted(self) -> np.ndarray:
        """This marks the products for which some segment has a reservation price."""
        return np.isfinite(self.reservation_prices).any(axis=0)

    @cached_property
    def whole_units(self) -> bool:
        return bool((self.sizes == np.floor(self.sizes)).all())

    @cached_property
    def overbuyable(self) -> frozenset[int]:
        """These are the products whose orders may exceed their demand."""
        if self.settings.overbuy or self.settings.weeks:
            return frozenset(range(len(self.products)))
        return frozenset(
            offer.product
            for offer in self.offers
            if offer.min_order or offer.case_pack or self.suppliers[offer.supplier].min_order_value
        )

    @cached_property
    def offers_of(self) -> tuple[list[int], ...]:
        """For each product, these are the positions of its offers."""
        found: tuple[list[int], ...] = tuple([] for _ in self.products)
        for position, offer in enumerate(self.offers):
            found[offer.product].append(position)
        return found

    @cached_property
    def unit_values(self) -> tuple[float, ...]:
        """A product's stock is valued at the least that a unit can cost, before freight. Without an offer that is 0."""
        if self.held_values is not None:
            return self.held_values
        costs = [offer.lowest_cost * self.least_share_paid(self.suppliers[offer.supplier]) for offer in self.offers]
        return tuple(min((costs[at] for at in offers), default=0.0) for offers in self.offers_of)

    def arrival_weeks(self, supplier: Supplier) -> range:
        """Give the weeks of the plan in which an order from this supplier can arrive."""
        return range(1 + supplier.lead_weeks, self.settings.weeks + 1, int(self.settings.order_every))

    def price_range(self, product: Product) -> tuple[float, float]:
        """Give the lowest and highest price that all its limits allow. They may cross."""
        limits = self.price_limits(product)
        return max(limit.lowest for limit in limits), min(limit.highest for limit in limits)

    def price_limits(self, product: Product) -> list[PriceLimit]:
        """List the bounds on its price that hold whatever else is carried."""
        found = [PriceLimit("Min price", product.min_price, math.inf), PriceLimit("Max price", 0.0, product.max_price)]
        change = self.settings.max_price_change
        if change is not None and (today := product.current_price) is not None:
            found.append(PriceLimit("Max price change", _short(today * (1 - change)), _short(today * (1 + change))))
        return found + self._limits_by_rules.get(product.name, [])

    @cached_property
    def _limits_by_rules(self) -> dict[str, list[PriceLimit]]:
        found: dict[str, list[PriceLimit]] = {}
        margin = self.settings.min_margin
        for product, offers in zip(self.products, self.offers_of):
            if margin is not None and offers:
                cost = min(self.offers[at].unit_cost for at in offers)
                lowest = _short(cost * (1 + self.settings.vat) / (1 - margin))
                found[product.name] = [PriceLimit("Min margin", lowest, math.inf)]
        for gap in self.price_gaps:
            turned = 1 / gap.max_ratio, 1 / gap.min_ratio if gap.min_ratio else math.inf
            sides = (
                (gap.product, gap.compared_with, (gap.min_ratio, gap.max_ratio)),
                (gap.compared_with, gap.product, turned),
            )
            for ours, theirs, ratios in sides:
                if (price := self.rival_prices.get(theirs)) is not None:
                    lowest, highest = (_short(ratio * price) if ratio < math.inf else ratio for ratio in ratios)
                    found.setdefault(self.products[ours].name, []).append(PriceLimit("PriceGaps", lowest, highest, gap))
        return found

    def order_step(self, offer: Offer) -> float:
        """Give what every order on this offer is a multiple of, or 0 when any quantity will do."""
        if offer.case_pack is None:
            return 1.0 if self.whole_units else 0.0
        return float(Fraction(str(offer.case_pack)).numerator) if self.whole_units else offer.case_pack

    def usable(self, offer: Offer) -> bool:
        """Say whether any quantity above 0 fits the offer's bounds and pack."""
        step = self.order_step(offer)
        return offer.max_order > 0 and round_up(max(offer.min_order, step), step) <= offer.max_order

    def credit_share(self, supplier: Supplier) -> float:
        return self.settings.cost_of_capital * supplier.payment_days / 365

    def least_share_paid(self, supplier: Supplier) -> float:
        """Give the share of an invoice that is left after payment credit and the best rebate."""
        return 1 - self.credit_share(supplier) - max((tier.rebate for tier in supplier.rebates), default=0.0)

    def spare_unit_cost(self, offer: Offer) -> float:
        """Give the net cost of one more unsold unit on a very large order, freight included."""
        supplier = self.suppliers[offer.supplier]
        product = self.products[offer.product]
        load = max(product.weight, supplier.bulk_weight(product))
        freight = load * supplier.bulk_rate if supplier.free_freight_from is None else 0.0
        landed = offer.lowest_cost * self.least_share_paid(supplier) + freight
        return 0.0 if math.isclose(landed, product.salvage_value) else landed - product.salvage_value

    def pays_without_end(self, offer: Offer) -> bool:
        """Say whether buying more on this offer always pays, so that no plan is the best."""
        unlimited = offer.product in self.overbuyable and math.isinf(offer.max_order)
        return unlimited and self.spare_unit_cost(offer) < 0


def _short(amount: float) -> float:
    """Drop the rounding error of a product, so that 1.1 × 3 is 3.3."""
    return float(f"{amount:.14g}")


def _steps(count: int, step: float) -> float:
    """Multiply so that 3 × 0.1 is 0.3."""
    return float(count) if step == 1 else float(f"{count * step:.15g}")


def round_up(quantity: float, step: float) -> float:
    """Round a quantity up to a whole number of steps. A step of 0 leaves it as it is."""
    return _steps(math.ceil(quantity / step - 1e-9 * min(quantity / step, 1.0)), step) if step else quantity


def round_down(quantity: float, step: float) -> float:
    """Round a quantity down to a whole number of steps. A step of 0 leaves it as it is."""
    return _steps(math.floor(quantity / step + 1e-9), step) if step and not math.isinf(quantity) else quantity
