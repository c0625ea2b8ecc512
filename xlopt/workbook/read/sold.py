"""The products of a sales history, and the codes and other names that a buyer may call them by."""

from collections.abc import Iterable, Mapping

from xlopt.tables.text import Labels
from xlopt.workbook.read.rows import Row


class OtherNames:
    """It finds a product by any of its names. A product's own name always means that product."""

    def __init__(self, by_product: Mapping[str, Iterable[str]]) -> None:
        self._own = Labels(by_product)
        self._product_of = {other: product for product, others in by_product.items() for other in others}
        self._others = Labels(self._product_of)

    def find(self, name: str) -> str | None:
        """Give the product that goes by this name."""
        other = None if self._own.exactly(name) else self._others.find(name)
        return self._product_of[other] if other else self._own.find(name)

    def rename(self, rows: Iterable[Row], column: str, known: Labels) -> None:
        """Where a column has a name that is not `known`, but is another of a product's, put in that one's own."""
        for row in rows:
            name = row.values.get(column)
            if name and not known.find(name):
                row.values[column] = self.find(name) or name
