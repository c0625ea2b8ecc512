"""The small shop of `books`, planned by weeks."""

import datetime

from tests.support.books import shop, with_column

START = datetime.date(2027, 1, 4)


def stocked(settings=None, **ranges):
    """It plans 13 weeks. A range is replaced by a list of rows, or given more columns by a dict of their cells."""
    tables = shop()
    for name, given in ranges.items():
        if isinstance(given, dict):
            for header, cells in given.items():
                tables[name] = with_column(tables[name], header, *cells)
        else:
            tables[name] = given
    tables["Settings"] = [["Setting", "Value"], *map(list, ({"Weeks to plan": 13} | (settings or {})).items())]
    return tables


def on_order(*rows):
    return [["Product", "Quantity", "Due", "Assume on time"], *map(list, rows)]


def seasons(*rows):
    return [["Week", "Product", "Category", "Index"], *map(list, rows)]


def what_if(*rows):
    return [["Scenario", "Table", "Row", "Column", "Value", "Change"], *(["A", *row] for row in rows)]
