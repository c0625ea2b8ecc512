"""The format's one schema. The reader, the templates and docs/reference/format.md all follow from it."""

import math
from dataclasses import dataclass, replace
from typing import Literal, get_args

FORMAT_VERSION = 1
VERSION_NAME = "xlopt_format"
MOST_WEEKS = 52  # in a plan

# A count is an amount of units or people. A share lies from 0 to 1. A change is a share of either sign.
# A signed amount may be negative where the rest of the workbook allows that.
# A week is a week of the plan, given by its number or by a date in it.
_Number = Literal["amount", "signed", "count", "whole", "share", "change"]
Kind = _Number | Literal["label", "text", "yes_no", "choice", "span", "date", "week", "any"]
# What a number measures, which settles the units that it may be given in. A fee is paid once.
Money = Literal["price", "fee", "spend", "truck rate", "freight rate", "case price"]
_Time = Literal["days", "duration", "weeks", "seconds", "span"]  # a duration is in days, and may be typed in months
Measure = Money | _Time | Literal["", "quantity", "pack", "weight", "load", "volume", "room", "index", "share"]
_NUMBERS = get_args(_Number)
_MONEY = get_args(Money)


@dataclass(frozen=True)
class Column:
    """A column of a range, or a setting."""

    name: str
    kind: Kind
    help: str
    measure: Measure = ""
    required: bool = False
    choices: tuple[str, ...] = ()
    zero: Literal["allowed", "blank", "refused"] = "allowed"
    late: bool = False  # it was added after a release, whose workbooks may use its header for a column of their own
    for_stock: bool = False  # it counts only with Weeks to plan
    in_cases: bool = False  # it may be typed as so many of the offer's Case pack
    stand_in: str = ""  # a column that may be filled in instead
    least: float = 0.0
    most: float | None = None  # without one, a share stays below 100%

    @property
    def field(self) -> str:
        """Its name in the classes of xlopt.problem."""
        return self.name.lower().replace(" ", "_").replace("-", "_")

    @property
    def numeric(self) -> bool:
        return self.kind in _NUMBERS

    @property
    def above_zero(self) -> bool:
        return self.zero != "allowed"

    @property
    def starts_a_tier(self) -> bool:
        return self.name in ("Min quantity", "Min spend")

    @property
    def money(self) -> bool:
        return self.measure in _MONEY


@dataclass(frozen=True)
class Table:
    """The first `key` columns tell its rows apart."""

    name: str
    help: str
    columns: tuple[Column, ...]
    key: int = 1
    required: bool = False
    for_stock: bool = False  # it is read only with Weeks to plan, and several of its rows may share a key
    other_names: tuple[str, ...] = ()  # under which it is found too

    def __getitem__(self, name: str) -> Column:
        return next(column for column in self.columns if column.name == name)

    @property
    def names(self) -> tuple[str, ...]:
        return self.name, *self.other_names

    @property
    def key_names(self) -> list[str]:
        return [column.name for column in self.columns[: self.key]]

    @property
    def group_names(self) -> list[str]:
        """The labels that several of its rows may share."""
        return self.key_names[:-1] if self.key else [self.columns[0].name]


def _stock(column: Column) -> Column:
    return replace(column, late=True, for_stock=True)


_WIDEST_BUFFER = 5.0  # 500%. More is a number of units, or a percentage without its sign.
_HIGHEST_INDEX = 52.0  # a whole year's sales in one week. More is an index that has 100 for a usual week.
_PRODUCT = Column("Product", "label", "A product named in ReservationPrices.", required=True)
_SUPPLIER = Column("Supplier", "label", "Who sells it. May be blank when there is only one supplier.")
RESERVATION_PRICE = Column("Reservation price", "signed", "The most it would pay. Blank: it never buys this.", "price")
SPREAD = Column(
    "Spread",
    "amount",
    "How much its people differ, in money: 73% buy at this much below their price, and 27% at this much above.",
    "price",
    zero="blank",
    late=True,
)
CASE_COST = Column("Case cost", "amount", "The cost of one Case pack, in place of Unit cost.", "case price", late=True)
VOLUME = Column("Volume", "amount", "Of one unit, in the same measure as Truck volume.", "volume", late=True)
TRUCK_VOLUME = Column(
    "Truck volume",
    "amount",
    "The cubic metres or pallets that one truck holds. Freight goes by volume where that costs more.",
    "room",
    zero="blank",
    late=True,
)
WEEKS_TO_PLAN = Column(
    "Weeks to plan", "whole", "Plans stock and deliveries for 1 to 52 weeks.", "weeks", least=1, most=MOST_WEEKS
)
_BUFFER = _stock(
    Column(
        "Buffer",
        "share",
        "Keep enough stock for sales this far above the forecast, such as 20%.",
        "share",
        most=_WIDEST_BUFFER,
    )
)

SEGMENTS = Table(
    "Segments",
    "Groups of customers who would pay about the same. Each customer buys one unit of one product, or nothing.",
    (
        Column("Segment", "label", "A name for the group.", required=True),
        Column("Size", "count", "How many customers it has in the selling period.", "quantity", required=True),
        SPREAD,
    ),
    required=True,
)
PRICES = Table(
    "ReservationPrices",
    "The most that a customer in each segment would pay for each product: one column for each segment.",
    (Column("Product", "label", "Every product you might carry, once each.", required=True),),
    required=True,
)
OFFERS = Table(
    "Offers",
    "What each supplier charges for each product. A product with no offer cannot be carried.",
    (
        _PRODUCT,
        _SUPPLIER,
        Column(
            "Unit cost",
            "amount",
            "The cost of one unit, before any discount.",
            "price",
            required=True,
            stand_in=CASE_COST.name,
        ),
        Column("Fixed cost", "amount", "Paid once if you order this product from this supplier.", "fee"),
        Column(
            "Discount type",
            "choice",
            "All units (if blank): a tier's cost applies to the whole order. Incremental: only to units beyond it.",
            choices=("All units", "Incremental"),
        ),
        Column(
            "Min order", "count", "The fewest units, if you order at all. Or type 5 cases.", "quantity", in_cases=True
        ),
        Column("Max order", "count", "The most units that you can order.", "quantity", in_cases=True),
        Column("Case pack", "count", "Orders are multiples of this many units.", "pack", zero="blank"),
        CASE_COST,
        Column("Supplier code", "text", "The supplier's own article number, for purchase orders.", late=True),
    ),
    key=2,
    required=True,
)
DISCOUNTS = Table(
    "Discounts",
    "Quantity discounts, a row for each tier. A larger order never costs more per unit.",
    (
        _PRODUCT,
        _SUPPLIER,
        Column(
            "Min quantity",
            "count",
            "Order at least this many units to get this cost.",
            "quantity",
            required=True,
            in_cases=True,
        ),
        Column(
            "Unit cost",
            "amount",
            "The cost of one unit at this tier (not the % off).",
            "price",
            required=True,
            stand_in=CASE_COST.name,
        ),
        CASE_COST,
    ),
    key=3,
)
PRODUCTS = Table(
    "Products",
    "Facts and rules for each product. A blank cell means no rule.",
    (
        _PRODUCT,
        Column("Weight", "amount", "Of one unit, in the same measure as Truck capacity. Needed for freight.", "weight"),
        Column("Min price", "amount", "The lowest price allowed, if it is carried.", "price"),
        Column("Max price", "amount", "The highest price allowed.", "price"),
        Column(
            "Carry",
            "choice",
            "Must: even at a loss. Never: leave it out. Run down: sell what you have, and order no more.",
            choices=("Must", "Never", "Run down"),
        ),
        Column("Salvage value", "amount", "What you get back for each unit bought beyond demand.", "price"),
        Column(
            "Competitor price", "amount", "Only for a rival's product: the price at which the rival sells it.", "price"
        ),
        Column("Current price", "amount", "Your price today, to compare with. Blank: not carried today.", "price"),
        Column("Price family", "text", "Products with the same label get the same price, such as flavours.", late=True),
        _stock(Column("Category", "text", "Customers from sales choose within one. A row of Seasons can name it.")),
        _stock(
            Column(
                "Forecast error",
                "share",
                "How far off its total sales typically are, such as 15%. It sets a blank Buffer.",
                "share",
                most=_WIDEST_BUFFER,
            )
        ),
        VOLUME,
        _stock(Column("Stock", "count", "The units that you hold when the plan starts.", "quantity", least=-math.inf)),
        _stock(Column("Min stock", "count", "The units to keep at all times, such as a full shelf.", "quantity")),
        _BUFFER,
        _stock(
            Column("Shelf life", "amount", "Days in which it must sell, once it arrives.", "duration", zero="blank")
        ),
    ),
)
SUPPLIERS = Table(
    "Suppliers",
    "Each supplier's own terms. Leave the freight cells blank if delivery is free.",
    (
        Column("Supplier", "label", "Every supplier, once each.", required=True),
        Column("Fixed cost", "amount", "Paid once if you order anything from this supplier.", "fee"),
        Column("Truck capacity", "count", "The weight that one truck holds.", "load", zero="blank"),
        Column("Truck rate", "amount", "The cost of one truck.", "truck rate"),
        Column("LTL rate", "amount", "Less-than-truckload freight: the cost for each unit of weight.", "freight rate"),
        Column("Payment days", "amount", "Days until you pay. Worth money if Cost of capital is set.", "days"),
        Column("Min order value", "amount", "The least that a delivery may cost, after discounts.", "spend", late=True),
        Column(
            "Free freight from",
            "amount",
            "A delivery that costs at least this, after discounts, pays no freight.",
            "spend",
            late=True,
        ),
        _stock(Column("Lead time", "amount", "Days from an order to its delivery.", "duration")),
        TRUCK_VOLUME,
        Column("Currency", "text", "That of its price list and its purchase orders, such as USD.", late=True),
        Column(
            "Convert at",
            "amount",
            "What 1 of its currency costs you. All its amounts are multiplied by this.",
            zero="blank",
            late=True,
        ),
    ),
)
REBATES = Table(
    "Rebates",
    "Volume rebates, a row for each tier. The best tier reached applies to all purchases from the supplier.",
    (
        Column("Supplier", "label", "Who pays the rebate.", required=True),
        Column("Min spend", "amount", "Purchases needed, after discounts and before freight.", "spend", required=True),
        Column("Rebate", "share", "The share paid back, such as 2%.", required=True),
    ),
    key=2,
)
PRICE_GAPS = Table(
    "PriceGaps",
    "While both are on the shelf, the first product's price ÷ the second's stays within these ratios.",
    (
        _PRODUCT,
        Column("Compared with", "label", "Another product, which may be a rival's.", required=True),
        Column("Min ratio", "share", "Such as 150%, for a pack twice the size.", "share", most=math.inf),
        Column("Max ratio", "share", "Such as 190%, or 85% for an own label.", "share", zero="refused", most=math.inf),
    ),
    key=2,
)
ON_ORDER = Table(
    "OnOrder",
    "Orders that you have placed, and that have not arrived. Read only with Weeks to plan.",
    (
        _PRODUCT,
        Column("Quantity", "count", "The units still to come.", "quantity", required=True),
        Column("Due", "week", "A date, or a week of the plan. Blank is week 1."),
        Column("Assume on time", "yes_no", "Yes: once it is overdue, it is taken to be in Stock already."),
    ),
    for_stock=True,
    other_names=("OpenOrders",),
)
ORDERED_ON = Column("Ordered on", "date", "In the OnOrder file that --orders writes: the day of the order.")
SEASONS = Table(
    "Seasons",
    "Weeks that sell more or less than usual. Rows that match multiply. Read only with Weeks to plan.",
    (
        Column("Week", "week", "A week of the plan, or a date in it.", required=True),
        Column("Product", "label", "Blank: every product."),
        Column("Category", "text", "A Category in Products. Blank: every category."),
        Column(
            "Index",
            "amount",
            "1 is a usual week, and 1.5 sells half as much again.",
            "index",
            required=True,
            most=_HIGHEST_INDEX,
        ),
    ),
    key=2,
    for_stock=True,
    other_names=("Seasonality",),
)
SCENARIOS = Table(
    "Scenarios",
    "What-ifs, each solved beside the plan. Rows with the same Scenario apply together.",
    (
        Column("Scenario", "label", "A name for the what-if.", required=True),
        Column("Table", "text", "The range to edit, such as Offers.", required=True),
        Column("Row", "text", "Its key, such as Espresso / Acme. A shorter key matches more rows; blank, all."),
        Column("Column", "text", "The header of the column to edit.", required=True),
        Column("Value", "any", "Replaces the cell. The word blank empties it."),
        Column("Change", "change", "Or scales the cell: -5% is 5% less."),
    ),
    key=0,
)
SETTINGS = Table(
    "Settings",
    "A blank value means the default.",
    (
        Column("Setting", "text", "The setting's name.", required=True),
        Column("Value", "any", "Its value.", required=True),
    ),
)
CODE = Column("Code", "text", "From your sales, for you to look it up by. Orders and results show it.")
TO_CHECK = Column("To check", "text", "Where a cost was taken from your sales. Clear it once you have checked that.")
SETTINGS_HELP = "What it does"  # the header of a column that templates add to Settings

TABLES = {
    table.name: table
    for table in (
        SEGMENTS,
        PRICES,
        OFFERS,
        DISCOUNTS,
        PRODUCTS,
        SUPPLIERS,
        REBATES,
        PRICE_GAPS,
        ON_ORDER,
        SEASONS,
        SCENARIOS,
        SETTINGS,
    )
}

SALES = Table(
    "SalesHistory",
    "What sold, and at what price. Without ReservationPrices, the customers are estimated from it.",
    (
        Column("Period", "any", "A date, a number, or text such as 2026-W14.", required=True),
        Column("Product", "label", "Its name or code.", required=True),
        Column("Units", "signed", "How many sold. A return is negative.", "quantity", required=True),
        Column("Price", "amount", "The shelf price of one unit. This or Revenue is needed.", "price"),
        Column("Revenue", "signed", "What those units took, in place of Price.", "spend"),
        Column("Store", "label", "Where, if there are several."),
        Column("Category", "text", "Customers choose among the products of one category."),
        Column("Promotion", "any", "Yes, No or a number. Add any columns that start with this word."),
        Column("In stock", "any", "Yes, No, or the share of the period with stock. Blank is Yes."),
    ),
    key=0,
)
RANGES = TABLES | {SALES.name: SALES}  # a history has a reader of its own, for its size

# Their defaults are those of xlopt.problem.settings.Settings.
_SETTINGS = (
    Column("Overbuy", "yes_no", "Yes allows buying more than will sell, to reach a discount or fill a truck."),
    Column("Part-filled trucks", "yes_no", "No: where a supplier also ships LTL, every truck is exactly full."),
    Column("Max products", "whole", "The most products to carry."),
    Column("Max suppliers", "whole", "The most suppliers to use."),
    Column("Budget", "amount", "The most to spend on purchases, after discounts and before rebates.", "spend"),
    Column("Price step", "amount", "Prices go up in steps of this much, such as 0.50.", "price", zero="blank"),
    Column("Price ending", "amount", "Prices end in this, such as 0.99. Alone, it has a step of 1.", "price"),
    Column("Max price change", "share", "Keep each price within this share of its Current price, such as 10%."),
    Column("Min margin", "share", "Keep each price without VAT this far above its lowest Unit cost, as a share of it."),
    Column("VAT", "share", "The tax in every shelf price, such as 20%. Costs are without it."),
    Column("Safety margin", "amount", "Every segment's choice beats its next best option by this much money.", "price"),
    replace(SPREAD, help="For each segment that has none. For a survey, auto finds the best one.", choices=("auto",)),
    Column(
        "Periods to plan",
        "amount",
        "How many periods the plan covers: those of the sales history (1 if blank), or of Sizes cover.",
        zero="refused",
    ),
    Column("Sizes cover", "span", "The time that each Size counts, such as 13 weeks, 3 months or 4 periods.", "span"),
    WEEKS_TO_PLAN,
    _stock(Column("Plan starts", "date", "The first day of week 1. With a dated history, the day after it ends.")),
    _stock(Column("Order every", "whole", "The weeks from one chance to order to the next.", "weeks", least=1)),
    _stock(Column("Holding cost", "share", "What stock costs you in a year, as a share of its value.", most=math.inf)),
    _stock(
        Column(
            "Shortage cost",
            "share",
            "For each unit that stock is short in a week, as a share of its value.",
            most=math.inf,
        )
    ),
    _stock(
        Column("Leftover value", "share", "What stock is worth after the last week, as a share of its value.", most=1)
    ),
    _stock(Column("Service level", "share", "With a Forecast error, the chance that stock should last.", least=0.5)),
    replace(_BUFFER, help="For each product that has none: stock for sales this far above the forecast."),
    Column("Cost of capital", "share", "What money costs you in a year, such as 8%. It values Payment days."),
    Column("Compare", "yes_no", "No skips the analyses, leaving just the plan. Use safer plan still works."),
    Column("Price uncertainty", "share", "How far off a reservation price typically is, for the stress test."),
    Column("Search safety margins", "yes_no", "Yes looks for the plan with the best expected profit. Slower."),
    Column("Use safer plan", "yes_no", "Yes makes that safer plan the plan, purchase orders included."),
    Column("Negotiation", "yes_no", "Yes works out what to ask each supplier for. Slower."),
    Column("Purchase orders", "yes_no", "Yes adds a purchase order sheet for each supplier in the plan."),
    Column("Time limit", "amount", "Seconds for the plan and all analyses together.", "seconds", zero="refused"),
    Column("Gap", "share", "Stop once the plan is proven within this share of the best. It may be 0."),
    Column(
        "Solver",
        "choice",
        "auto: Gurobi when its licence accepts the model, otherwise HiGHS.",
        choices=("auto", "gurobi", "highs"),
    ),
)
SETTING_COLUMNS = {setting.name: setting for setting in _SETTINGS}
