"""What a column of an export may be, going by its header alone."""

from enum import StrEnum
from functools import lru_cache

from xlopt.tables.words import has, is_only
from xlopt.workbook.read.ranges.spellings import Rank, match_header
from xlopt.workbook.schema import SALES

_LONGEST = 80  # characters. Longer text is a title or a remark.
_AFTER_ALL_SPELLINGS = 10_000


class Role(StrEnum):
    """What a column can be to us. These names are public, since --column takes them."""

    PERIOD = "Period"
    YEAR = "Year"
    PRODUCT = "Product"
    CODE = "Code"
    VARIANT = "Variant"
    UNITS = "Units"
    RETURNED = "Units returned"
    PRICE = "Price"
    REVENUE = "Revenue"
    DISCOUNT = "Discount"
    REFUNDS = "Refunds"
    TAX = "Tax"
    FEE = "Fee"
    COST = "Cost"
    STORE = "Store"
    CATEGORY = "Category"
    STATUS = "Status"
    KIND = "Type"
    CANCELLED = "Cancelled"
    CURRENCY = "Currency"
    ORDER = "Order"
    PROMOTION = "Promotion"
    IN_STOCK = "In stock"


NUMBERS = {
    Role.UNITS,
    Role.RETURNED,
    Role.PRICE,
    Role.REVENUE,
    Role.DISCOUNT,
    Role.REFUNDS,
    Role.TAX,
    Role.FEE,
    Role.COST,
}


def is_ours(header: str) -> bool:
    """Say whether a header is the very name of a column of SalesHistory."""
    found = match_header(header, SALES.name)
    return bool(found and found.rank == Rank.EXACT)


def usual_role(header: str) -> Role | None:
    """Give the column of SalesHistory that a header is a usual spelling of."""
    found = match_header(header, SALES.name)
    return Role(found.column.name) if found else None


def preference(header: str) -> int:
    """Rank a header among those of its role. Ours come first, and then the usual spellings in their order."""
    found = match_header(header, SALES.name)
    return found.order if found else _AFTER_ALL_SPELLINGS


@lru_cache(maxsize=4096)
def roles_of(header: str) -> tuple[Role, ...]:
    """List the roles that a header may have, the likeliest first. The column's cells decide among them."""
    usual = usual_role(header)
    if usual and (is_ours(header) or usual in (Role.PROMOTION, Role.YEAR)):
        return (usual,)
    if len(header) > _LONGEST:
        return ()
    found = [*_as_numbers(header), *_as_labels(header)]
    if usual is Role.PRODUCT and Role.CODE in found:
        return (Role.CODE,)
    return tuple(dict.fromkeys([usual, *found] if usual else found))


def _as_numbers(header: str) -> list[Role]:
    is_money = has(header, "price", "amount") or header in ("$", "€", "£")
    is_a_count = has(header, "quantity") and not has(header, "price", "cost") and not _is_money_sold(header)
    if has(header, "other_money") or (
        has(header, "id", "date") and not (is_a_count and has(header, "product", "sale"))
    ):
        return []
    if has(header, "order") and not is_money and not is_a_count:
        return []
    if has(header, "refund") and not has(header, "after"):
        return [Role.RETURNED if is_a_count or (has(header, "product") and not is_money) else Role.REFUNDS]
    if has(header, "discount") and not has(header, "before", "after", "price"):
        return [] if has(header, "fee", "extra") else [Role.DISCOUNT]
    if has(header, "fee", "extra") and not has(header, "with_tax", "without_tax"):
        return [] if has(header, "tax") else [Role.FEE]
    if has(header, "cost"):
        return [Role.COST]
    if has(header, "tax") and has(header, "percent"):
        return []
    if has(header, "tax") and not has(header, "with_tax", "without_tax", "price"):
        return [Role.TAX]
    if is_a_count:
        return [] if has(header, "in_stock", "cancelled") else [Role.UNITS]
    if has(header, "price") or (is_money and has(header, "each")):
        return [Role.PRICE]
    return [Role.REVENUE] if is_money or has(header, "takings") else []


def _is_money_sold(header: str) -> bool:
    """ "Total quantity" is a count, but "Amount sold" and "Sales volume (value)" are not."""
    words = header.casefold()
    return any(word in words for word in ("amount", "value", "revenue", "$", "€", "£"))


def _as_labels(header: str) -> list[Role]:
    is_of_others = has(header, "not_a_product")
    rules = {
        Role.CANCELLED: has(header, "cancelled") or is_only(header, "refund"),
        Role.CURRENCY: has(header, "currency"),
        Role.STATUS: (has(header, "status") and not has(header, "not_a_product", "store")) or _is_of_payment(header),
        Role.CATEGORY: has(header, "category") and not is_of_others,
        Role.KIND: has(header, "kind") and not has(header, "not_of_the_sale", "id"),
        Role.YEAR: is_only(header, "year"),
        Role.PERIOD: has(header, "date") and not has(header, "other_date", "refund", "id"),
        Role.CODE: (has(header, "code") or (has(header, "product", "variant") and has(header, "id")))
        and not is_of_others,
        Role.VARIANT: has(header, "variant") and not is_of_others,
        Role.STORE: has(header, "store") and not is_of_others and not has(header, "kind"),
        Role.PRODUCT: _is_a_name(header) and not is_of_others,
        Role.ORDER: has(header, "order") or is_only(header, "name") or is_only(header, "id"),
    }
    found = [role for role, fits in rules.items() if fits]
    # "Store name" and "Product category" are never the product, however their cells look.
    return found if found[:1] in ([Role.PRODUCT], [Role.PERIOD]) else found[:1]


def _is_of_payment(header: str) -> bool:
    return has(header, "status") and has(header, "sale")


def _is_a_name(header: str) -> bool:
    if has(header, "price", "amount", "quantity", "cost", "kind", "other_money"):
        return False
    return has(header, "product", "description") or is_only(header, "name")
