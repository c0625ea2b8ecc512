"""An export's quantities, in units."""

import math

from xlopt.exports.catalogue import Catalogue
from xlopt.exports.listing import Listing
from xlopt.tables.findings import Findings
from xlopt.tables.units import CASES
from xlopt.tables.words import has, is_only
from xlopt.workbook.read.ranges.spellings import Rank, match_header
from xlopt.workbook.schema import OFFERS, Column


def counts_something_else(header: str) -> bool:
    """Say whether a header is that of money, a date, a code or the size of a case, whatever else it says."""
    is_money = has(header, "price", "cost", "worth")
    return is_money or has(header, "date", "id", "code", "status", "percent", "unit_of_measure") or _is_a_pack(header)


def _is_a_pack(header: str) -> bool:
    found = match_header(header, OFFERS.name)
    return has(header, "pack_size") or bool(found and found.column.name == "Case pack" and found.rank >= Rank.USUAL)


class UnitsReader:
    """It reads quantities, and turns cases into units by the file's own pack or else by that in Offers."""

    def __init__(self, listing: Listing, name: str, catalogue: Catalogue, findings: Findings) -> None:
        self._listing = listing
        self._column = Column(name, "count", "", "quantity", least=-math.inf, in_cases=True)
        self._catalogue = catalogue
        self._findings = findings
        self._pack_at = next(iter(listing.columns(_is_a_pack)), None)
        self._unit_at = next(
            iter(listing.columns(lambda header: has(header, "unit_of_measure") or header.casefold() == "unit")), None
        )

    def units(self, line: int, at: int, product: str) -> float | None:
        """Give the units in a cell, or None if it is blank."""
        listing = self._listing
        typed = listing.read(line, at, self._column, product)
        unit = listing.text(line, self._unit_at)
        if not typed.value or not (typed.unit.of in CASES or has(listing.headers[at], "case") or is_only(unit, "case")):
            return typed.value
        pack = self._pack_at and listing.read(line, self._pack_at, OFFERS["Case pack"], product).value
        pack = pack or self._catalogue.case_pack(product)
        if not pack:
            message = "This counts cases, but Offers gives the product no one Case pack. Fill that in, or export units."
            self._findings.fault(listing.place(line, at, product), message)
        return float(typed.value * (pack or 0.0))
