"""Which of a range's columns are ours, and what their headers say of units."""

from typing import Any, NamedTuple

from xlopt.tables.numbers import is_figure
from xlopt.tables.text import as_text, find_word, is_number, listed, looks_like, word_key
from xlopt.tables.units import Unit
from xlopt.workbook.read.cells.measures import misfit
from xlopt.workbook.read.cells.phrases import means_blank, parse_amount
from xlopt.workbook.read.ranges.blocks import Block, Known
from xlopt.workbook.read.ranges.header_rows import take_in
from xlopt.workbook.read.ranges.passed_over.late_columns import may_be_unasked_for, without_the_buyers_own
from xlopt.workbook.read.ranges.passed_over.misplaced import TERMS, note_misplaced
from xlopt.workbook.read.ranges.spellings import Rank, Spelling, match_header
from xlopt.workbook.schema import SPREAD, Column, Table


class Found(NamedTuple):
    at: int
    unit: Unit


def header_score(text: str, table: Table) -> int:
    """How surely a text is one of this range's headers: 2 for our own, 1 for another spelling, and otherwise 0."""
    spelling = match_header(text, table.name)
    return (
        0 if spelling is None or spelling.column not in table.columns else 2 if spelling.rank >= Rank.WITH_UNIT else 1
    )


def find_columns(block: Block, table: Table, is_known: Known) -> dict[str, Found]:
    """The range's columns by name, in the schema's order.

    `is_known` tells the labels that its first column should hold.
    """
    headers = block.beside | block.headers
    spellings = {at: found for at in sorted(headers) if (found := match_header(headers[at], table.name))}
    columns = {}
    explained = set()
    for column in table.columns:
        claims = {at: s for at, s in spellings.items() if s.column is column and _holds_our_kind(block, at, s)}
        if column.late:
            claims = without_the_buyers_own(block, column, claims)
        if claims and (at := _choose(block, column, claims, is_known)):
            columns[column.name] = Found(at, claims[at].unit)
        elif claims:
            explained.add(column.name)
    unmatched = {at: text for at, text in block.headers.items() if at not in spellings}
    note_misplaced(block, unmatched)
    theirs = {text: block.header_place(at) for at, text in unmatched.items()}
    for column in (column for column in table.columns if column.name not in {*columns, *explained}):
        near = next((text for text in theirs if looks_like(text, column.name) and not find_word(text, TERMS)), None)
        is_needed = column.required and column.stand_in not in columns
        if is_needed:  # such as "Unit cost 2026"
            near = near or next((text for text in theirs if word_key(column.name) in word_key(text)), None)
        if near and column.late:  # a workbook from before that column may have such a one of its own
            if column is not SPREAD:
                message = f'"{near}" was not read. If it is meant as "{column.name}", type exactly that.'
                block.findings.note(theirs[near], message)
        elif near:
            advice = "If so, type exactly that. If the column is your own, give it a more different name."
            message = f'The header "{near}" is not known. Did you mean "{column.name}"? {advice}'
            block.findings.fault(theirs[near], message)
        elif is_needed:
            message = f'{table.name} has no column headed "{column.name}". Add it to this header row.'
            block.findings.fault(block.header_place(min(block.headers)), message)
    return columns


def _holds_our_kind(block: Block, at: int, spelling: Spelling) -> bool:
    """Under a header that is not our own, a column of other things stays the buyer's. "Terms" may say FOB."""
    column = spelling.column
    if spelling.rank >= Rank.WITH_UNIT or at in block.beside:
        return spelling.rank >= Rank.WITH_UNIT
    cells = [value for value in block.body(at).values() if not means_blank(column, value)]
    if not cells:
        return column.required
    return spelling.rank == Rank.DOUBTFUL or any(_is_of_kind(column, v) for v in cells)


def _is_of_kind(column: Column, value: Any) -> bool:
    if column.choices:
        return find_word(value, column.choices) is not None
    if not column.numeric:
        return True
    return is_figure(value) or (isinstance(value, str) and parse_amount(column, value) is not None)


def _choose(block: Block, column: Column, claims: dict[int, Spelling], is_known: Known) -> int | None:
    """The one to read. None, with a note or a problem that says why, when none can be."""
    headers = block.beside | block.headers
    findings = block.findings

    def standing(at: int) -> tuple[bool, bool, Rank, bool]:
        rank = claims[at].rank
        unit = claims[at].unit
        return rank > Rank.DOUBTFUL, not misfit(unit, column, in_header=True), rank, at in block.headers

    best = [at for at in claims if standing(at) == max(map(standing, claims))]
    if column.kind == "label" and claims[best[0]].rank == Rank.USUAL:  # a code and a name for one thing
        best = [max(best, key=lambda at: sum(bool(is_known(as_text(v))) for v in block.body(at).values()))]
    at = best[0]
    rank = claims[at].rank
    unit = claims[at].unit
    place = block.header_place(at)
    header = headers[at]
    has_a_stand_in = any(_names(text, block, column.stand_in) for text in headers.values())
    report = findings.fault if column.required and not has_a_stand_in else findings.note
    refuse = findings.note if may_be_unasked_for(block, column) else findings.fault
    if rank == Rank.DOUBTFUL:
        meaning = column.help.partition(". ")[0].rstrip(".")
        report(place, f'"{header}" can mean two things, so it was not read. If it is {column.name} ("{meaning}"), '
               f'rename it "{column.name}".')  # fmt: skip
    elif why := misfit(unit, column, in_header=True):
        is_meant = column.for_stock or looks_like(header, column.name)
        report = refuse if at in block.headers and is_meant else report
        report(place, f'The column "{header}" cannot be read. {why} Convert it, and head it "{column.name}".')
    elif len(best) > 1 and rank == Rank.EXACT and not may_be_unasked_for(block, column):
        findings.fault(block.header_place(best[1]), f'The header "{column.name}" appears twice. Rename one.')
        return at
    elif len(best) > 1:
        report = refuse if rank == Rank.WITH_UNIT else report
        rivals = listed(f'"{headers[at]}"' for at in best)
        report(place, f'{rivals} can each be {column.name}, so none was read. Rename the right one "{column.name}".')
    elif rank == Rank.USUAL and column.measure == "days" and (odd := _unreadable(block, at, column)):
        report(place, f'"{header}" was not read as {column.name}, since "{odd}" is not a number of days.')
    else:
        if at in block.beside:
            take_in(block, at)
        if rank == Rank.USUAL:
            findings.note(place, f'The column "{header}" was read as {column.name}.')
        return at
    return None


def _names(header: str, block: Block, column: str) -> bool:
    found = match_header(header, block.name) if column else None
    return bool(found and found.column.name == column)


def _unreadable(block: Block, at: int, column: Column) -> str:
    texts = (as_text(value) for value in block.body(at).values() if not is_number(value))
    return next((text for text in texts if not means_blank(column, text) and not parse_amount(column, text)), "")
