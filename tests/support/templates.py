"""The templates, for tests that solve each of them many times."""

from functools import cache

from templating.examples import EXAMPLES
from templating.macros import modules, project

from xlopt.forms.layout import build
from xlopt.forms.templates import built_file


@cache
def quick_template(name):
    """The built file. Those that take seconds to solve are built again, with fewer of their rows."""
    stem, _, extension = name.partition(".")
    if stem not in ("survey", "sales", "stock"):
        return built_file(name).read_bytes()
    template = EXAMPLES[stem]()
    tables = template.tables
    if stem == "sales":
        tables["SalesHistory"] = tables["SalesHistory"][: 1 + 6 * 20]
    elif stem == "stock":
        template.settings["Weeks to plan"] = 5
        tables["Offers"] = tables["Offers"][:2]
        tables["Discounts"] = tables["Discounts"][:2]
        tables["Products"] = tables["Products"][:6]
        tables["OnOrder"] = [tables["OnOrder"][0], [tables["Offers"][1][0], *tables["OnOrder"][1][1:]]]
    else:
        tables["Segments"] = tables["Segments"][:21]
        tables["ReservationPrices"] = [row[:3] for row in tables["ReservationPrices"][:21]]
        for table in ("Offers", "Discounts"):
            tables[table] = [row for row in tables[table] if row[0] in ("Product", *tables["ReservationPrices"][0])]
    return build(template, project(modules())) if extension == "xlsm" else build(template)
