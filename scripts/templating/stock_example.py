"""What the stock template holds: one shop's coffee for a quarter. It is invented, and so are its suppliers."""

import datetime

from xlopt.forms.layout import VAT_QUESTION, Template

NORTH, MERIDIAN, HARBOR = "Northbay Roasters", "Meridian Foods", "Harbor Wholesale"
_ = None
_START = datetime.date(2027, 1, 4)
_SEGMENTS = [
    ["Segment", "Size"],
    ["Families", 1040],
    ["Budget shoppers", 780],
    ["Commuters", 420],
    ["Offices", 310],
    ["Enthusiasts", 230],
    ["Decaf drinkers", 260],
    ["Students", 390],
]
_PRICES = [
    ["Product", *(row[0] for row in _SEGMENTS[1:])],
    ["House Blend 500 g", 8.25, 7.10, 7.60, 7.40, 6.50, _, 6.80],
    ["Value Ground 500 g", 5.90, 6.75, 5.60, _, _, _, 5.90],
    ["Breakfast Roast 500 g", 7.90, 6.90, 8.95, 7.80, 7.40, _, _],
    ["Espresso Beans 1 kg", 14.50, _, 15.20, 18.40, 16.20, _, _],
    ["Colombia 250 g", 6.80, _, 7.20, _, 8.75, _, _],
    ["Decaf Ground 250 g", 4.60, 4.10, _, 4.60, _, 6.45, _],
    ["Instant 200 g", 5.40, 5.70, 5.50, 5.60, _, 4.20, 6.55],
]
_OFFERS = [
    ["Product", "Supplier", "Unit cost", "Case pack"],
    ["House Blend 500 g", MERIDIAN, 5.45, 12],
    ["Value Ground 500 g", HARBOR, 4.45, 24],
    ["Breakfast Roast 500 g", MERIDIAN, 5.95, 12],
    ["Espresso Beans 1 kg", NORTH, 12.60, 6],
    ["Colombia 250 g", NORTH, 5.60, 12],
    ["Decaf Ground 250 g", MERIDIAN, 3.95, 12],
    ["Instant 200 g", HARBOR, 4.35, 24],
]
_DISCOUNTS = [
    ["Product", "Supplier", "Min quantity", "Unit cost"],
    ["House Blend 500 g", MERIDIAN, 240, 5.25],
    ["Value Ground 500 g", HARBOR, 360, 4.30],
    ["Espresso Beans 1 kg", NORTH, 120, 12.20],
]
_PRODUCTS = [
    ["Product", "Category", "Current price", "Carry", "Stock", "Min stock", "Shelf life"],
    ["House Blend 500 g", "Ground", 7.99, "Must", 150, 24, _],
    ["Value Ground 500 g", "Ground", 6.49, _, 230, 24, _],
    ["Breakfast Roast 500 g", "Ground", 8.49, _, 140, 12, _],
    ["Espresso Beans 1 kg", "Beans", 16.99, _, 40, 6, 90],
    ["Colombia 250 g", "Beans", 8.49, _, 60, 12, 90],
    ["Decaf Ground 250 g", "Ground", 5.99, "Must", 150, 12, _],
    ["Instant 200 g", "Instant", 6.29, _, 90, 12, _],
]
_SUPPLIERS = [
    ["Supplier", "Lead time", "Fixed cost", "Min order value"],
    [NORTH, 5, 25, 400],
    [MERIDIAN, 7, 40, 1000],
    [HARBOR, 21, 45, 1200],
]
_ON_ORDER = [
    ["Product", "Quantity", "Due", "Assume on time"],
    ["Instant 200 g", 96, datetime.date(2027, 1, 13), _],
]
_SEASONS = [
    ["Week", "Product", "Category", "Index"],
    [_START, _, _, 0.85],
    [datetime.date(2027, 2, 8), _, "Beans", 1.3],
    [datetime.date(2027, 3, 1), "House Blend 500 g", _, 1.6],
    [datetime.date(2027, 3, 22), _, _, 1.2],
]
_SETTINGS = {
    "Weeks to plan": 13,
    "Plan starts": _START,
    "Sizes cover": "13 weeks",
    "Order every": 2,
    "Buffer": 0.15,
    **dict.fromkeys(["Holding cost", "Shortage cost", "Leftover value", "Budget", "VAT"]),
    "Max price change": 0.05,
    "Safety margin": 0.2,
    "Price step": 0.1,
    "Price ending": 0.09,
    **dict.fromkeys(["Compare", "Negotiation", "Time limit", "Solver"]),
}
_REMARKS = (
    "Fixed costs, discounts and minimums count for each delivery. Lead time and Shelf life are in days.",
    "Each time you order, bring Stock, On order and Plan starts up to date, and get the plan again.",
    VAT_QUESTION,
)


def stock() -> Template:
    tables = {
        "Segments": _SEGMENTS,
        "ReservationPrices": _PRICES,
        "Offers": _OFFERS,
        "Discounts": _DISCOUNTS,
        "Products": _PRODUCTS,
        "Suppliers": _SUPPLIERS,
        "OnOrder": _ON_ORDER,
        "Seasons": _SEASONS,
    }
    purpose = "Finds what to order now and in the weeks ahead, given what you hold and what is on its way."
    return Template("Stock and deliveries", purpose, tables, dict(_SETTINGS), remarks=_REMARKS)
