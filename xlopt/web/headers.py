"""The headers of the exports in an upload, among which the page lets the buyer choose."""

from contextlib import suppress
from pathlib import Path

from xlopt.errors import InputError
from xlopt.exports.given import STOCK
from xlopt.exports.listing import Listing
from xlopt.inputs.given import Inputs
from xlopt.sales.read.files import raw_of_file
from xlopt.sales.read.raw import Raw
from xlopt.tables.findings import Findings
from xlopt.workbook.schema import ON_ORDER, SALES


def sales_headers(raw: Raw) -> list[str]:
    """List the headers of a sales history."""
    return list(filter(None, raw.headers.values()))


def headers_of_exports(inputs: Inputs, with_sales: bool) -> dict[str, list[str]]:
    """Give the headers of each export, by its range. A file that cannot be read at all is left out."""
    found = {}
    for file in inputs.files:
        with suppress(InputError):
            if file.range in (STOCK, ON_ORDER.name):
                listing = Listing(file, lambda header: False, inputs.export_columns, Findings())
                found[file.range] = list(listing.headers.values())
            elif file.range == SALES.name and with_sales:
                raw = raw_of_file(Path(file.name), file.data, Findings(), inputs.sales_columns)
                found[file.range] = sales_headers(raw)
    return found
