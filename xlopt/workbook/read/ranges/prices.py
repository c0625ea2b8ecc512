"""ReservationPrices, turned either way, to a row for each product."""

from collections.abc import Callable

from xlopt.tables.findings import Place
from xlopt.tables.source import Cells, CellValue
from xlopt.tables.text import Labels, find_word, is_number, label_key
from xlopt.tables.units import NO_UNIT, Unit
from xlopt.workbook.read.cells.measures import misfit
from xlopt.workbook.read.cells.values import ColumnReader
from xlopt.workbook.read.ranges.blocks import Block, unless_totals
from xlopt.workbook.read.ranges.data_rows import Layout, data_rows
from xlopt.workbook.read.ranges.header_rows import find_header, take_in
from xlopt.workbook.read.ranges.own_columns import list_unused
from xlopt.workbook.read.ranges.records import fill, header_units, refuse_unreadable_headers
from xlopt.workbook.read.ranges.spellings import without_unit
from xlopt.workbook.read.rows import Row
from xlopt.workbook.schema import PRICES, RESERVATION_PRICE

# The key of a row's product. A segment's key is its name, which is never blank.
PRODUCT = ""
_CORNERS = ("Product", "Segment")


def read_prices(block: Block, segments: Labels, products: Labels) -> list[Row] | None:
    """Read ReservationPrices into a row for each product, or return None if the layout cannot be made out.

    `products` are those that other ranges name.
    """

    def is_ours(text: str) -> int:
        names = {text, without_unit(text, RESERVATION_PRICE)[0]}
        return any(find_word(name, _CORNERS) or segments.find(name) or products.find(name) for name in names)

    if not find_header(block, is_ours):
        return []
    refuse_unreadable_headers(block)
    for at, text in list(block.beside.items()):
        if is_ours(text) and text not in block.headers.values():
            take_in(block, at)
    written = _take_units_off(block, segments, products)
    label = _label_column(block, segments, products)
    headers = {at: text for at, text in block.headers.items() if at != label}
    turned = _is_turned(block, label, segments, products)
    if turned is None:
        message = "Segments and products have the same names, so the way round is unclear. Type Product here."
        block.findings.fault(block.header_place(label), message)
        return None
    across = _match(block, headers, products if turned else segments, block.header_place)
    units = header_units(block, dict.fromkeys(across, RESERVATION_PRICE), label, written)
    is_known = segments.find if turned else unless_totals(products.find)
    cells = data_rows(block, Layout({label, *across}, label, is_known))
    list_unused(block, cells, {label, *across})
    down = _labels(block, cells, label, "Segment" if turned else "Product")
    for at in headers.keys() - across.keys():
        if any(is_number(block.grid.value(row, at)) for row in cells):
            where = "Offers or Products" if turned else "Segments"
            message = f'The column "{headers[at]}" was not read, since {where} has no such name.'
            block.findings.note(block.header_place(at), message)
    if turned:
        given = down
        down = _match(block, down, segments, lambda row: block.place(row, label))
        for line in sorted(given.keys() - down.keys()):
            message = f'"{given[line]}" is not in Segments.{segments.suggest(given[line])}'
            block.findings.fault(block.place(line, label)._replace(label=given[line]), message)
    _report_missing(block, segments, down if turned else across, {} if turned else headers, label)
    lines, by_segment = ({at: headers[at] for at in across}, down) if turned else (down, across)
    positions = {PRODUCT: block.header_row if turned else label} | {name: at for at, name in by_segment.items()}
    rows = [
        Row({PRODUCT: name}, block.grid.name, line, positions, turned, label=name, by_segment=True)
        for line, name in lines.items()
    ]
    _fill_prices(block, rows, cells, label, by_segment, units)
    return rows


def _fill_prices(
    block: Block, rows: list[Row], cells: dict[int, Cells], label: int, segments: dict[int, str], units: dict[int, Unit]
) -> None:
    """Fill in each row's reservation prices.

    A survey has a million cells but few different amounts, so a plain number is read only once.
    """
    texts = (value for found in cells.values() for at, value in found.items() if type(value) is str and at != label)
    reader = ColumnReader(texts)  # only a column of shares looks at its other numbers
    formats = block.grid.formats
    positions = list(segments)
    typed = dict[CellValue, float]()
    all_plain = not formats and all(unit is NO_UNIT for unit in units.values())
    for row in rows:
        values = [cells[at].get(row.line) for at in positions] if row.turned else [*map(cells[row.line].get, positions)]
        known = list(map(typed.get, values)) if all_plain and bool not in map(type, values) else [None] * len(values)
        for (at, segment), value, amount in zip(segments.items(), values, known):
            if amount is not None:
                row.values[segment] = amount
            elif value is not None:
                r, c = (at, row.line) if row.turned else (row.line, at)
                number_format = formats.get((r, c), "")
                is_plain = type(value) in (int, float) and not number_format and units[c] is NO_UNIT
                if is_plain and value in typed:
                    row.values[segment] = typed[value]
                    continue
                fill(row, segment, RESERVATION_PRICE, reader, (value, number_format), block.findings, units[c])
                if is_plain and segment in row.values:
                    typed[value] = row.values[segment]


def _take_units_off(block: Block, segments: Labels, products: Labels) -> dict[int, Unit]:
    """Shorten headers such as "Families (€)" to "Families", and return their units."""

    def is_label(text: str) -> bool:
        return bool(segments.find(text) or products.find(text))

    units = {}
    for at, text in block.headers.items():
        name, unit = without_unit(text, RESERVATION_PRICE)
        fits = unit != NO_UNIT and not misfit(unit, RESERVATION_PRICE) and name not in block.headers.values()
        if fits and is_label(name) and not is_label(text):
            block.headers[at] = name
            units[at] = unit
    return units


def _body(block: Block, column: int) -> set[str]:
    return {block.text(row, column) for row in block.body(column)}


def _label_column(block: Block, segments: Labels, products: Labels) -> int:
    for at, text in block.headers.items():
        if find_word(text, _CORNERS):
            return at
    area = block.located.area
    first = [at for at in range(area.left, min(area.right, min(block.headers) + 3) + 1) if _body(block, at)]
    free = [at for at in first if not any(known.find(block.headers.get(at, "")) for known in (segments, products))]

    def known_labels(at: int) -> int:
        return sum(bool(products.find(text) or segments.find(text)) for text in _body(block, at))

    return max(free, key=known_labels, default=area.left)


def _is_turned(block: Block, label: int, segments: Labels, products: Labels) -> bool | None:
    across = {text for at, text in block.headers.items() if at != label}
    down = _body(block, label)

    def count(texts: set[str], known: Labels) -> int:
        return sum(known.find(text) is not None for text in texts)

    corner = find_word(block.headers.get(label), _CORNERS)
    # The segments must all be there, so they decide first.
    upright, turned = ((count(a, segments), count(b, products)) for a, b in ((across, down), (down, across)))
    if upright[0] == turned[0] and corner:
        return corner == "Segment"
    return None if upright == turned and upright[0] else turned > upright


def _match(block: Block, texts: dict[int, str], known: Labels, place: Callable[[int], Place]) -> dict[int, str]:
    """Pick out the texts that are known labels, in their known spelling."""
    found: dict[str, int] = {}
    exact = {known.exactly(text) for text in texts.values()}
    for at, text in texts.items():
        name = known.exactly(text) or (None if known.find(text) in exact else known.find(text))
        if name in found:
            first = place(found[name]).cell
            block.findings.fault(place(at), f'"{text}" appears twice, here and at {first}. Keep one.')
        elif name:
            found[name] = at
            if label_key(name) != label_key(text):
                block.findings.note(place(at), f'"{text}" was read as "{name}".')
    return {at: name for name, at in found.items()}


def _labels(block: Block, cells: dict[int, Cells], label: int, what: str) -> dict[int, str]:
    found = {}
    for line, filled in cells.items():
        row = Row({}, block.grid.name, line, {what: label})
        if label in filled:
            cell = filled[label], block.grid.formats.get((line, label), "")
            fill(row, what, PRICES["Product"], ColumnReader([]), cell, block.findings)
        else:
            block.findings.fault(row.place(what), f"{what} is missing. Fill it in, or clear the row.")
        if what in row.values:
            found[line] = row.values[what]
    return found


def _report_missing(block: Block, segments: Labels, found: dict[int, str], headers: dict[int, str], label: int) -> None:
    spare = {text: at for at, text in headers.items() if at not in found}
    unclaimed = Labels(spare)
    present = set(found.values())
    for name in (name for name in segments.names if name not in present):
        hint = unclaimed.suggest(name)
        near = next((text for text in spare if f'"{text}"' in hint), None)
        if near:
            message = f'"{near}" is not in Segments. Did you mean "{name}"?'
            block.findings.fault(block.header_place(spare[near]), message)
        else:
            message = (
                f'The segment "{name}" has no reservation prices. Add them under its name, or take it out of Segments.'
            )
            block.findings.fault(block.header_place(label), message)
