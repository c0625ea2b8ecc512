"""Find our ranges among a workbook's names and Tables."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from xlopt.errors import InputError
from xlopt.tables.findings import Findings, Place, Refused
from xlopt.tables.headers import TITLE_ROWS, first_rows
from xlopt.tables.source import LAST_COLUMN, LAST_ROW, Area, CellValue, Grid, Source, address
from xlopt.tables.text import as_text, find_word, listed, looks_like, word_key
from xlopt.workbook.ownership import is_ours
from xlopt.workbook.read.ranges.references import Dead, Resolver
from xlopt.workbook.read.ranges.spellings import match_header
from xlopt.workbook.schema import FORMAT_VERSION, RANGES, TABLES, VERSION_NAME, Table


class Located(NamedTuple):
    """This says where a range lies, how far down it may reach, and which row holds its totals, if any."""

    area: Area
    reach: int = 0  # rows down to here belong to it, even past blank ones
    totals_row: int = 0


class GivenRange(NamedTuple):
    """These cells of another file take the place of a range."""

    grid: Grid
    located: Located


def check_version(source: Source) -> None:
    """Raise InputError if the workbook is in a newer format than this xlopt reads."""
    for name in source.names:
        version = name.formula.strip('=" ')
        if name.name.casefold() == VERSION_NAME and version.isdecimal() and int(version) > FORMAT_VERSION:
            raise InputError(
                f"This workbook is in format {version}, and this xlopt reads up to format {FORMAT_VERSION}. "
                "Upgrade xlopt."
            )


def locate(
    source: Source, findings: Findings, without: Collection[str] = (), given: Collection[str] = ()
) -> dict[str, Located | None]:
    """Find each input range, by name or else by sheet. None stands for one that is required or named, but unusable.

    Those that are `given` elsewhere are left out, but still show whether the workbook names its ranges.
    """
    named: dict[str, Located | Refused | None] = {}
    for name in (name for name in TABLES if name not in without):
        try:
            named[name] = next(filter(None, (locate_named(source, n, findings) for n in TABLES[name].names)), None)
        except Refused as refusal:
            named[name] = refusal
    goes_by_sheets = any(TABLES[name].required and located is None for name, located in named.items())
    found: dict[str, Located | None] = {}
    by_sheet = {}
    for name, located in ((name, located) for name, located in named.items() if name not in given):
        sheet = next((sheet for sheet in source.sheet_names if find_word(sheet, TABLES[name].names)), "")
        if isinstance(located, Refused):
            findings.fault(Place(), f"The name {name} {located}")
            found[name] = None
        elif located:
            _check_sheet(source, name, located.area, findings)
            found[name] = located
        elif sheet and (located := _locate_on_sheet(source, sheet, TABLES[name], goes_by_sheets)):
            found[name] = located
            by_sheet[sheet] = _is_template_sheet(source, sheet, name)
        else:
            _report_missing(source, TABLES[name], sheet, findings)
            found |= {name: None} if TABLES[name].required else {}
    if by_sheet:
        why = "The template's Tables were lost or renamed" if all(by_sheet.values()) else "Some ranges are not named"
        findings.note(Place(), f"{why}, so these sheets were read as they stand: {', '.join(by_sheet)}.")
    return found


def _locate_on_sheet(source: Source, sheet: str, table: Table, goes_by_sheets: bool) -> Located | None:
    """Beside named ranges, a sheet called Products may be the buyer's own, unless it came from a template."""
    tables = [other for other in source.tables if other.area.sheet == sheet]
    from_template = _is_template_sheet(source, sheet, table.name)
    header = _header_row(source, sheet, table.name)
    if goes_by_sheets:
        wanted = bool(from_template or header or (table.required and source.grid(sheet).rows))
    else:
        wanted = from_template and bool(header) and not tables
    if not wanted or is_ours(source, sheet):
        return None
    renamed = [other for other in tables if other.area.top == header]
    if len(renamed) == 1 and not find_word(renamed[0].name, TABLES):
        return Located(renamed[0].area, totals_row=renamed[0].area.bottom if renamed[0].has_totals else 0)
    return Located(Area(sheet, 1, 1, LAST_ROW, LAST_COLUMN))


def _report_missing(source: Source, table: Table, sheet: str, findings: Findings) -> None:
    names = [other.name for other in source.tables] + [name.name for name in source.names]
    near = next((name for name in names if looks_like(name, table.name) and not find_word(name, TABLES)), None)
    how = f"Select its cells, header included, and type {table.name} in the Name Box left of the formula bar."
    how = f'If "{near}" is meant, rename it.' if near else how
    if table.required:
        findings.fault(Place(sheet), f"There is no range or Table named {table.name}. {how}")
    elif near or (sheet and not is_ours(source, sheet) and _has_our_headers(source, sheet, table.name)):
        findings.note(Place(sheet), f"There is no range or Table named {table.name}, so none was read. {how}")


def _check_sheet(source: Source, table: str, area: Area, findings: Findings) -> None:
    source.grid(area.sheet)  # refuses a sheet that is too large, before any of it is parsed
    if is_ours(source, area.sheet):
        place = Place(area.sheet, address(area.top, area.left))
        findings.fault(place, f"{table} lies on a result sheet, which each run replaces. Rename that sheet.")


def _is_template_sheet(source: Source, sheet: str, table: str) -> bool:
    """Say whether a sheet has its range's name for a title, and its help under that.

    Some programs drop Tables when they save.
    """
    rows = source.grid(sheet).rows
    title, help_ = (
        [value for value in rows.get(row, {}).values() if not as_text(value).startswith("Unnamed: ")]  # by pandas
        for row in (1, 2)
    )
    return len(title) == len(help_) == 1 and find_word(title[0], [table]) is not None


def _is_header(cells: Iterable[CellValue], table: str) -> bool:
    if table not in TABLES:
        return table in RANGES  # its own reader looks for its header
    names = (table, "Segments") if table == "ReservationPrices" else (table,)  # which may have a row for each segment
    spellings = ((match_header(value, name), name) for value in cells if isinstance(value, str) for name in names)
    return any(spelling and spelling.column is TABLES[name].columns[0] for spelling, name in spellings)


def _has_our_headers(source: Source, sheet: str, table: str) -> bool:
    rows = source.grid(sheet).rows
    texts = (value for row in first_rows(rows) for value in rows[row].values() if isinstance(value, str))
    return any(match_header(text, table) for text in texts)


def _header_row(source: Source, sheet: str, table: str) -> int | None:
    rows = source.grid(sheet).rows
    return next((row for row in first_rows(rows) if _is_header(rows[row].values(), table)), None)


def locate_named(source: Source, wanted: str, findings: Findings) -> Located | None:
    """Find the Table or defined name that is so called, or return None. Raise Refused if it cannot be used."""
    resolver = Resolver(source)
    found = {table.area: 0 for table in source.tables if find_word(table.name, [wanted])}
    dead = {}
    key = word_key(wanted)
    for name in (name for name in source.names if word_key(name.name) == key):
        try:
            area = resolver.area(name)
        except Dead as refusal:
            dead[name] = refusal
            continue
        if not area.sheet:
            raise Refused(f"is {name.formula}, which names no sheet. Define it again in Formulas > Name Manager.")
        found[area] = resolver.reach
    for name, why in dead.items():
        if not found:
            raise why
        if not name.scope:
            findings.note(Place(), f"{wanted} is defined twice. The one that is {name.formula} was passed over.")
    if len({(area.sheet, area.top, area.left) for area in found}) > 1:
        places = listed(f"{area.sheet}!{address(area.top, area.left)}" for area in found)
        raise Refused(f"is defined twice, at {places}. Delete all but one in Formulas > Name Manager.")
    if not found:
        return None
    area = max(found)
    if len(found) > 1 and not any(table.area == area for table in source.tables):
        raise Refused("is defined twice, with different sizes. Delete all but one in Formulas > Name Manager.")
    for table in source.tables:
        if table.area.overlaps(area._replace(bottom=min(area.bottom, area.top + TITLE_ROWS))):
            top_row = source.grid(area.sheet).rows.get(table.area.top, {})
            if not table.has_header and not _is_header(top_row.values(), wanted):  # ExcelJS marks all Tables so
                raise Refused("is a Table whose header row is switched off. Tick Header Row in Table Design.")
            return Located(area, found[area], table.area.bottom if table.has_totals else 0)
    return Located(area, found[area])
