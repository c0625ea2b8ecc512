"""Labels and headers: when two spellings are the same thing, and what a wrong one may have meant."""

import datetime
import difflib
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from xlopt.tables.characters import writable
from xlopt.tables.source import CellValue

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u202a\u202b\u202c\u2060\ufeff\u00ad"))
_TYPOGRAPHY = str.maketrans("‘’“”‐‑–—", "''\"\"----")
_LONG_FORMS = {"minimum": "min", "maximum": "max", "qty": "quantity", "moq": "minorder", "vendor": "supplier"}
_TEXT_MARK = re.compile(r"^' ?(?=[^\s']*[0-9][^\s']*$)")  # Excel's apostrophe, before one word with a digit in it
_MANY_NAMES = 2**18  # each range is looked for among all of a workbook's names, which may be this many
_PADDED = re.compile(r"0{2,}")


def tidy_text(text: str) -> str:
    """Drop a text's invisible characters, and leave single spaces between its words.

    Some programs escape a line break twice, so that even Excel shows it as _x000D_.
    """
    text = writable(text)
    if "_x00" in text:
        text = re.sub("(?i)_x00(0[9AD]|[2A]0)_", " ", text)
    return " ".join(text.translate(_INVISIBLE).split())


def is_blank(value: CellValue) -> bool:
    """Say whether a cell is empty, or holds only spaces and invisible characters."""
    return value is None or (isinstance(value, str) and not tidy_text(value))


def is_number(value: CellValue) -> bool:
    """Say whether a value is a number. True and False are not."""
    return isinstance(value, int | float) and not isinstance(value, bool)


def as_text(value: CellValue, number_format: str = "") -> str:
    """Write a cell as its owner sees it: 1001.0 is 1001, and a format of zeros pads."""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        text = str(int(value)) if abs(value) < 1e18 and value == int(value) else f"{value:.15g}"
        return text.zfill(len(number_format)) if _PADDED.fullmatch(number_format) else text
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    return "" if value is None else tidy_text(str(value))


def as_name(value: object, number_format: str = "") -> str:
    """Return a cell's text if it can be a name, and nothing for an error, a date or a formula without a value."""
    return as_text(value, number_format) if isinstance(value, str | int | float) else ""


@lru_cache(maxsize=65536)
def label_key(label: str) -> str:
    """Make the key that two spellings of one label share, whatever their case and typography.

    An export may keep the apostrophe that made Excel take a code as text.
    """
    key = unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", label).casefold()).translate(_TYPOGRAPHY)
    return _TEXT_MARK.sub("", key)


def unmarked_key(label: str) -> str:
    """Make a label's key without an apostrophe before the name, where it may be Excel's or the name's own."""
    return label_key(label).removeprefix("'").lstrip() or label_key(label)


def loose_key(label: str) -> str:
    """Make a key that is looser than `unmarked_key`.

    It also drops the accents of Latin letters, the leading zeros that Excel drops from an id, and a ".0" after it.
    """
    plain = re.sub("(?<=[a-z])[\u0300-\u036f]+", "", unicodedata.normalize("NFD", unmarked_key(label)))
    plain = re.sub(r"^([0-9]+)[.,]0+$", r"\1", plain)
    return (plain.lstrip("0") or "0") if plain.isdecimal() else plain


def word_key(word: CellValue) -> str:
    """Make the key for one of our own words, where spaces and punctuation mean nothing: unit_cost is Unit cost."""
    return _word_key(word if isinstance(word, str) else as_text(word))


@lru_cache(maxsize=_MANY_NAMES)
def _word_key(text: str) -> str:
    return re.sub(r"[\s_.:*-]", "", label_key(tidy_text(text)))


def find_word(word: CellValue, among: Iterable[str]) -> str | None:
    """Find which of our own words this one spells, or return None."""
    key = word_key(word)
    return next((known for known in among if word_key(known) == key), None)


@lru_cache(maxsize=_MANY_NAMES)
def _plain_key(header: str) -> str:
    """Make a header's key without its unit, and in our own short words."""
    key = word_key(re.sub(r"\(.*\)|\[.*\]|[%$€£]", "", header))
    for long, short in _LONG_FORMS.items():
        key = key.replace(long, short)
    return key


def looks_like(header: str, ours: str) -> bool:
    """Say whether the header is more likely a slip for ours than a column of the user's own."""
    key = _plain_key(header)
    wanted = word_key(ours)
    shared_letters = sum(map(wanted.__contains__, key))  # it bounds the likeness, and is far quicker to find
    if key == "height" or 2 * shared_letters < 0.75 * (len(key) + len(wanted)):
        return False
    likeness = difflib.SequenceMatcher(None, key, wanted).ratio()
    return likeness > 0.8 or (likeness >= 0.75 and sorted(key) == sorted(wanted))


def did_you_mean(word: str, among: Iterable[str]) -> str:
    """Suggest the nearest name in a sentence with a space before it, or return nothing if none is near."""
    known = {label_key(name): name for name in among}
    close = difflib.get_close_matches(label_key(word), known, n=1, cutoff=0.5)
    return f' Did you mean "{known[close[0]]}"?' if close else ""


def listed(words: Iterable[str], last: str = "and", most: int = 8) -> str:
    """Join words as in "a, b and c". A list longer than `most` ends with a count of the rest."""
    items = list(words)
    if len(items) > most:
        items[most - 1 :] = [f"{len(items) - most + 1} more"]
    return f"{', '.join(items[:-1])} {last} {items[-1]}" if len(items) > 1 else "".join(items)


def listed_rows(rows: Iterable[int]) -> str:
    """Name rows in order, as in "row 4" or "rows 4, 7 and 9"."""
    numbers = sorted(set(rows))
    return f"{'rows' if numbers[1:] else 'row'} {listed(map(str, numbers))}"


class Labels:
    """This is a set of labels that can be looked up as people retype them."""

    def __init__(self, labels: Iterable[str]) -> None:
        self._exact: dict[str, str] = {}
        self._loose: dict[str, list[str]] = {}
        self._suggestions_left = 200  # each costs a pass over all the labels
        for label in labels:
            if label_key(label) not in self._exact:
                self._exact[label_key(label)] = label
                self._loose.setdefault(loose_key(label), []).append(label)

    @property
    def names(self) -> list[str]:
        return list(self._exact.values())

    def exactly(self, label: str) -> str | None:
        return self._exact.get(label_key(label))

    def find(self, label: str) -> str | None:
        if found := self.exactly(label):
            return found
        near = self._loose.get(loose_key(label), [])
        return near[0] if len(near) == 1 else None

    def suggest(self, label: str) -> str:
        self._suggestions_left -= 1
        return did_you_mean(label, self.names) if self._suggestions_left >= 0 else ""
