"""Whether a frame's unnamed index holds its labels, or only the row numbers that filtering and sorting leave behind.

The index alone cannot tell, so it is set against the frame's columns, and against the labels of the other frames.
"""

import datetime
import re
from collections.abc import Hashable, Iterable, Mapping
from enum import IntEnum
from functools import cached_property

import pandas as pd

from xlopt.errors import Fault, InputError
from xlopt.tables.text import as_text, loose_key
from xlopt.workbook.read.ranges.spellings import Rank, columns_claimed, match_header
from xlopt.workbook.schema import PRICES, RANGES, SALES

_ROW_NUMBER = re.compile(r"0|[1-9][0-9]{0,6}")  # a longer number, such as a barcode, is past any frame's last row
_DATED = re.compile(r"\b(19|20)[0-9]{2}(?![0-9])")  # as in 2026-W14


class _Surety(IntEnum):
    """How surely some values of a frame are its labels, the surest first."""

    CERTAIN = 1
    LIKELY = 2
    POSSIBLE = 3


def with_named_index(frame: pd.DataFrame) -> pd.DataFrame:
    """Each named level of its index becomes a column, unless there is one of that name."""
    frame = frame.copy(deep=False)
    for at, name in reversed(list(enumerate(frame.index.names))):
        if name is not None and name not in frame.columns:
            frame.insert(0, name, frame.index.get_level_values(at))
    return frame


def _keys(values: Iterable[Hashable]) -> set[str]:
    return {loose_key(as_text(value)) for value in set(values) if pd.notna(value) is True}


def _could_be_row_numbers(index: pd.Index) -> bool:
    """They turn into text on a trip through JSON."""
    return all(_ROW_NUMBER.fullmatch(as_text(value)) for value in set(index))


def _is_key(header: Hashable, table: str) -> bool:
    """Whether this is our own header for the labels down the side of the range."""
    found = match_header(as_text(header), table)
    return found is not None and found.rank == Rank.EXACT and found.column is RANGES[table].columns[0]


class Indexes:
    """The indexes of frames that are given by the name of their range. `notes` gathers what had to be decided."""

    def __init__(self, frames: Mapping[str, pd.DataFrame]) -> None:
        self._frames = {name: with_named_index(frame) for name, frame in frames.items()}
        self._found: dict[tuple[str, str], dict[_Surety, set[str]]] = {}
        self.notes: list[Fault] = []

    def as_columns(self, name: str) -> pd.DataFrame:
        """The frame, with every label in a column. Raises InputError where it cannot be told which the labels are."""
        frame = self._frames[name]
        if frame.empty:
            return frame
        if self._may_hold_labels(name) and (self._holds_periods() if name == SALES.name else self._holds_labels(name)):
            frame = frame.copy(deep=False)
            frame.insert(0, RANGES[name].columns[0].name, frame.index)
        else:
            self._explain_unread_index(name)
        return frame

    def _may_hold_labels(self, name: str) -> bool:
        frame = self._frames[name]
        ranges = [name, "Segments"] if name == PRICES.name else [name]
        is_unnamed = list(frame.index.names) == [None] and not isinstance(frame.index, pd.RangeIndex)
        return is_unnamed and not any(_is_key(header, table) for header in frame.columns for table in ranges)

    def _holds_labels(self, name: str) -> bool:
        frame = self._frames[name]
        key = self._key(name)
        own = _keys(frame.index)
        headed = self._headed(name, key)
        columns = {at: _keys(frame.iloc[:, at]) for at in headed or self._spare(name)}
        known = self._known_elsewhere(name, key, own.union(*columns.values()))
        own_hits = len(own & known)
        hits = {at: len(labels & known) for at, labels in columns.items()}
        rivals = [at for at in columns if hits[at] and not self._repeats_index(name, at)]
        if not _could_be_row_numbers(frame.index):
            # Somebody put these labels there, so only a column that alone fits the other frames comes before them.
            if rivals and not own_hits:
                return False
            is_doubtful = bool(headed and rivals)
        elif headed:
            # Row numbers can pass for product codes, so the column comes first if any of it fits.
            if any(hits.values()) or not own_hits:
                return False
            is_doubtful = True
        else:
            rivals = [at for at in rivals if hits[at] >= own_hits]
            if (known and not own_hits) or any(hits[at] > own_hits for at in rivals):
                return False
            if rivals and own != known:
                header = as_text(frame.columns[rivals[0]])
                message = f'Both the index and the column "{header}" could be {key}. Name the right one "{key}".'
                raise InputError([Fault(message, name)])
            is_doubtful = bool(rivals) or own != known
        if is_doubtful:
            self._note_index_was_read(name, key)
        return True

    def _holds_periods(self) -> bool:
        frame = self._frames[SALES.name]
        periods = set(frame.index)
        is_dated = all(isinstance(p, datetime.date | pd.Period) or _DATED.search(as_text(p)) for p in periods)
        is_numbered = _could_be_row_numbers(frame.index)
        if self._headed(SALES.name, "Period"):
            return is_dated and not is_numbered
        if is_numbered:
            products = self._headed(SALES.name, "Product")
            if frame.index.is_unique and any(len(set(frame.iloc[:, at])) > 1 for at in products):
                return False  # no two products would ever have been on sale together
            self._note_index_was_read(SALES.name, "Period")
        return True

    def _note_index_was_read(self, name: str, key: str) -> None:
        message = f"The index has no name, and was read as {key}. If that is right, name it so. If not, reset it."
        self.notes.append(Fault(message, name))

    def _explain_unread_index(self, name: str) -> None:
        """For one whose labels may have been meant, such as the suppliers that `concat` was given as keys."""
        index = self._frames[name].index
        if isinstance(index, pd.RangeIndex):
            return
        key = self._key(name)
        unnamed = [index.get_level_values(at) for at, level in enumerate(index.names) if level is None]
        if index.nlevels > 1 and unnamed and not self._headed(name, key) and not self._spare(name):
            message = f'The levels of the index have no names. Name each for its column, such as "{key}".'
            raise InputError([Fault(message, name)])
        wanted = [column.name for column in RANGES[name].columns if column.name in ("Supplier", "Store")]
        lacking = [column for column in wanted if not self._headed(name, column)]
        if lacking and not all(map(_could_be_row_numbers, unnamed)):
            message = f"The index was not read, since it has no name. If it holds the {lacking[0]}, name it so."
            self.notes.append(Fault(message, name))

    def _key(self, name: str) -> str:
        """What the labels down its side are."""
        return "Segment" if name == PRICES.name and self._is_turned else RANGES[name].columns[0].name

    @cached_property
    def _is_turned(self) -> bool:
        """Whether ReservationPrices has a column for each product."""
        headers = _keys(self._frames[PRICES.name].columns)
        products, segments = (len(headers & self._named_beside_prices(key)) for key in ("Product", "Segment"))
        return products > segments if products != segments else "segment" in headers

    def _named_beside_prices(self, key: str) -> set[str]:
        others = (name for name in self._frames if name != PRICES.name)
        return {label for name in others for labels in self._labels(name, key).values() for label in labels}

    def _headed(self, name: str, key: str) -> list[int]:
        """The positions of the columns whose header is a spelling of this key."""
        headers = dict(enumerate(map(as_text, self._frames[name].columns)))
        if name == PRICES.name:
            headers = {at: headers[at] for at in self._spare(name)}
            name = "Segments" if key == "Segment" else name
        return columns_claimed(headers, name).get(key, [])

    def _spare(self, name: str) -> list[int]:
        """The positions of the columns that hold no term of ours, and so may hold labels."""
        headers = enumerate(map(as_text, self._frames[name].columns))
        if name == PRICES.name:
            across = self._named_beside_prices("Product" if self._is_turned else "Segment")
            return [at for at, text in headers if loose_key(text) not in across]
        return [] if name == SALES.name else [at for at, text in headers if not match_header(text, name)]

    def _repeats_index(self, name: str, at: int) -> bool:
        frame = self._frames[name]
        return list(map(as_text, frame.iloc[:, at])) == list(map(as_text, frame.index))

    def _labels(self, name: str, key: str) -> dict[_Surety, set[str]]:
        """What this frame may name as a product, a segment or a supplier."""
        if (name, key) not in self._found:
            self._found[name, key] = self._find_labels(name, key)
        return self._found[name, key]

    def _find_labels(self, name: str, key: str) -> dict[_Surety, set[str]]:
        frame = self._frames[name]
        if name == PRICES.name and key != self._key(name):
            return {_Surety.CERTAIN: _keys(frame.columns)} if key in ("Product", "Segment") else {}
        columns = self._headed(name, key) or (self._spare(name) if name == PRICES.name else [])
        in_columns = {label for at in columns for label in _keys(frame.iloc[:, at])}
        if key != self._key(name) or not self._may_hold_labels(name):
            return {_Surety.CERTAIN: in_columns}
        if columns and _could_be_row_numbers(frame.index):
            return {_Surety.LIKELY: in_columns, _Surety.POSSIBLE: _keys(frame.index)}
        return {_Surety.CERTAIN: _keys(frame.index), _Surety.LIKELY: in_columns}

    def _known_elsewhere(self, name: str, key: str, candidates: set[str]) -> set[str]:
        """The surest labels of the other frames that any candidate is among, or else all of their labels."""
        others = [self._labels(other, key) for other in self._frames if other != name]
        tiers = [{label for labels in others for label in labels.get(surety, ())} for surety in _Surety]
        return next((tier for tier in tiers if tier & candidates), set().union(*tiers))
