"""Which product each line of an export is."""

import re
from collections.abc import Callable
from typing import NamedTuple

from xlopt.exports.catalogue import Catalogue
from xlopt.exports.listing import Listing, names_a_product
from xlopt.sales.tills.roles import Role, roles_of
from xlopt.tables.findings import Findings
from xlopt.tables.text import listed
from xlopt.tables.totals import says_total
from xlopt.tables.words import has, is_only

MOST_NAMED = 100  # products in a list of those that did not match
_CODE_AND_NAME = re.compile(r"\[([^\]]+)\] *(.+)|(\S*\d\S*) +(?:[-:] +)?(.+)")
_DISAGREES = 0.2  # of the lines. A column that names other products so often holds other numbers than our codes.


class Matches(NamedTuple):
    """The product of each line that has one, and what the other lines are called."""

    products: dict[int, str]
    strangers: dict[int, str]  # without the totals
    columns: list[int]  # that name products


def matched(listing: Listing, catalogue: Catalogue, findings: Findings) -> Matches:
    """Match each line by the column that knows most products, and by the others where that one knows none."""
    columns = listing.columns(names_a_product)
    if not columns:
        listing.refuse_missing("Product", can_be_chosen=False)
    by_column = {at: _by_column(listing, at, catalogue) for at in columns}

    def knows(at: int) -> tuple[int, bool]:
        return len(set(by_column[at].values())), Role.CODE in roles_of(listing.headers[at])

    best, *others = sorted(columns, key=knows, reverse=True)
    products = dict(by_column[best])
    for found in (by_column[at] for at in others):
        both = found.keys() & products.keys()
        if sum(found[line] != products[line] for line in both) <= _DISAGREES * len(both):
            # A line with a code of its own, and the name of a product that has another, is another size of it.
            known = set(products.values())
            products = {
                line: name for line, name in found.items() if name not in known or not listing.text(line, best)
            } | products
    strangers = {line: _called(listing, line, columns) for line in listing.lines if line not in products}
    strangers = {line: name for line, name in strangers.items() if name and not says_total(name)}
    return Matches(dict(sorted(products.items())), strangers, columns)


def _by_column(listing: Listing, at: int, catalogue: Catalogue) -> dict[int, str]:
    header = listing.headers[at]
    find = (
        catalogue.find_by_supplier_code
        if has(header, "supplier") or "your" in header.casefold().split()
        else catalogue.find
    )
    variants = listing.columns(lambda header: Role.VARIANT in roles_of(header)[:1] and not has(header, "option_name"))
    found = {}
    for line in listing.lines:
        if text := listing.text(line, at):
            options = [listing.text(line, column) for column in variants]
            variant = " ".join(option for option in options if option and not is_only(option, "no_variant"))
            if product := (variant and find(f"{text} {variant}")) or find(text) or _by_its_parts(text, find):
                found[line] = product
    return found


def _by_its_parts(text: str, find: Callable[[str], str | None]) -> str | None:
    """Some programs write a code and a name into one cell."""
    parts = _CODE_AND_NAME.fullmatch(text)
    if not parts:
        return None
    code, name = filter(None, parts.groups())
    # Without brackets, "12 Eggs" may be a name alone, so both parts must agree.
    return (find(code) or find(name)) if parts[1] else (find(code) if find(code) == find(name) else None)


def _called(listing: Listing, line: int, columns: list[int]) -> str:
    texts = sorted({listing.text(line, at) for at in columns} - {""}, key=lambda text: (-len(text), text))
    return f"{texts[0]} ({texts[-1]})" if texts[1:] and not says_total(texts[0]) else "".join(texts[:1])


def note_strangers(listing: Listing, strangers: dict[int, str], column: int, findings: Findings) -> None:
    """List the lines that are none of the workbook's products."""
    if strangers:
        names = listed((f'"{name}"' for name in dict.fromkeys(strangers.values())), most=MOST_NAMED)
        message = f"These are in {listing.name}, but are none of your products, and were left out: {names}."
        findings.note(listing.place(min(strangers), column), f"{message} If one is, give it the same name or code.")
