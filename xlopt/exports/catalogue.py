"""All that a workbook's products go by: their names, the till's codes, and the codes in the buyer's own columns."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from openpyxl.utils.cell import coordinate_to_tuple

from xlopt.sales.tills.roles import Role, roles_of
from xlopt.tables.findings import Findings
from xlopt.tables.source import Source
from xlopt.tables.text import Labels, as_name, unmarked_key
from xlopt.workbook.read.ranges.prices import PRODUCT
from xlopt.workbook.read.rows import Tables
from xlopt.workbook.read.sold import OtherNames


class Catalogue:
    """It finds a product by what an export calls it, and knows its case."""

    def __init__(
        self, source: Source, tables: Tables, other_names: Mapping[str, Iterable[str]], findings: Findings
    ) -> None:
        products = Labels(row.values[PRODUCT] for row in tables["ReservationPrices"] if PRODUCT in row.values)
        offers = [
            (name, row.values) for row in tables["Offers"] if (name := products.find(row.values.get("Product", "")))
        ]
        self.offered = list(dict.fromkeys(name for name, _ in offers))
        self._by_name = OtherNames({name: other_names.get(name, ()) for name in products.names})
        self._by_own_code = _only_the_unique(_own_codes(source, tables, products, findings))
        self._by_supplier_code = _only_the_unique(
            (cells["Supplier code"], name) for name, cells in offers if "Supplier code" in cells
        )
        self._packs = defaultdict[str, set[float]](set)
        for name, cells in offers:
            self._packs[name] |= {cells["Case pack"]} if "Case pack" in cells else set()

    def find(self, text: str) -> str | None:
        """Give the product that has this name or code."""
        return self._by_name.find(text) or self._by_own_code.find(text)

    def find_by_supplier_code(self, text: str) -> str | None:
        """Give the product that some supplier calls so, if no other is."""
        return self._by_supplier_code.find(text)

    def case_pack(self, product: str) -> float | None:
        """Give the units in its case, if all its offers agree."""
        return min(self._packs[product]) if len(self._packs[product]) == 1 else None


def _only_the_unique(pairs: Iterable[tuple[str, str]]) -> OtherNames:
    """Index products by these codes, without the codes that several have."""
    pairs = list(pairs)
    owners = defaultdict(set)
    for code, product in pairs:
        owners[unmarked_key(code)].add(product)
    codes = defaultdict[str, list[str]](list)
    for code, product in pairs:
        if len(owners[unmarked_key(code)]) == 1:
            codes[product].append(code)
    return OtherNames(codes)


def _own_codes(source: Source, tables: Tables, products: Labels, findings: Findings) -> Iterable[tuple[str, str]]:
    for table, header, place in findings.unused:
        if (
            table in ("Products", "Offers")
            and place.sheet in source.sheet_names
            and Role.CODE in roles_of(header.strip('"'))
        ):
            grid = source.grid(place.sheet)
            _, column = coordinate_to_tuple(place.cell)
            for row in tables[table]:
                code = as_name(grid.value(row.line, column), grid.formats.get((row.line, column), ""))
                if code and (product := products.find(row.values.get("Product", ""))):
                    yield code, product
