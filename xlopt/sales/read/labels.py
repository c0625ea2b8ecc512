"""A column of names, such as stores, as a list of them and each line's position in it."""

import re
from collections import Counter
from typing import NamedTuple

import numpy as np

from xlopt.sales.read.periods import natural_key
from xlopt.sales.read.raw import Distinct
from xlopt.tables.characters import writable
from xlopt.tables.findings import Findings
from xlopt.tables.text import as_text, listed, unmarked_key


class Labelled(NamedTuple):
    """The names are in natural order, so that the order of the rows does not matter. A blank is one more name."""

    names: list[str]
    position: np.ndarray


def texts_of(column: Distinct) -> list[str]:
    """Give each distinct value as text, without the formula that some exports wrap a code in."""
    return [re.sub(r'^="(.*)"$', r"\1", as_text(value)) for value in column.values]


def labelled(name: str, column: Distinct, findings: Findings) -> Labelled:
    """Read a column of names. `name` says what they are names of."""
    texts = texts_of(column)
    used = np.bincount(column.codes, minlength=len(texts))
    spelling = {_key(texts[at]): texts[at] for at in np.argsort(used) if used[at]}
    mangled = column.each([bool(re.fullmatch(r"\d[.,]\d+E\+\d\d", text)) for text in texts], bool)
    column.refuse(mangled, f'{name} is "{{}}": Excel has rounded this code. Use the original export.', findings)
    _note_merged(name, column, texts, findings)
    position = {key: at for at, key in enumerate(sorted(spelling, key=lambda key: (natural_key(key), key)))}
    of_value = [position.get(_key(text), 0) for text in texts]
    return Labelled([spelling[key] for key in position], column.each(of_value, int))


def _key(text: str) -> str:
    """A full stop at the end does not make another name."""
    return unmarked_key(text).removesuffix(".") or unmarked_key(text)


def _note_merged(name: str, column: Distinct, texts: list[str], findings: Findings) -> None:
    """Names that only their control characters told apart are now one."""
    spoilt = [isinstance(value, str) and writable(value) != value for value in column.values]
    counts = Counter(map(unmarked_key, texts))
    merged = [bool(text and is_spoilt and counts[unmarked_key(text)] > 1) for text, is_spoilt in zip(texts, spoilt)]
    if any(merged):
        names = listed(dict.fromkeys(f'"{text}"' for text, is_merged in zip(texts, merged) if is_merged))
        row = int(column.raw.body.index[column.each(merged, bool).argmax()])
        message = f"Names that differ only in characters that do not show were read as one {name.lower()}: {names}."
        findings.note(column.raw.place(row, column.at), f"{message} If they are not one, rename them.")
