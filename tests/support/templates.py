"""The templates, for tests that solve each of them many times."""

from functools import cache

from templating.examples import EXAMPLES
from templating.macros import modules, project

from xlopt.forms.layout import build
from xlopt.forms.templates import built_file


@cache
def quick_template(name):
    """The built file. The two that take seconds to solve are built again, with fewer of their rows."""
    stem, _, extension = name.partition(".")
    if stem not in ("survey", "sales"):
        return built_file(name).read_bytes()
    template = EXAMPLES[stem]()
    tables = template.tables
    if stem == "sales":
        tables["SalesHistory"] = tables["SalesHistory"][: 1 + 6 * 20]
    else:
        tables["Segments"] = tables["Segments"][:21]
        tables["ReservationPrices"] = [row[:3] for row in tables["ReservationPrices"][:21]]
        for table in ("Offers", "Discounts"):
            tables[table] = [row for row in tables[table] if row[0] in ("Product", *tables["ReservationPrices"][0])]
    return build(template, project(modules())) if extension == "xlsm" else build(template)
