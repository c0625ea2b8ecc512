"""Which product each line is: by its code, or else by its name with its variant."""

import re
from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np
import pandas as pd

from xlopt.sales.read.amounts import loose_amounts
from xlopt.sales.read.labels import Labelled, labelled, texts_of
from xlopt.sales.read.periods import natural_key
from xlopt.sales.read.raw import Distinct, Raw
from xlopt.sales.tills.columns import ColumnRoles
from xlopt.sales.tills.roles import Role, is_ours
from xlopt.tables.findings import Findings
from xlopt.tables.text import unmarked_key
from xlopt.tables.words import is_only

_NO_CODE = {"", "0", "-", "n/a", "na", "none", "null"}
_CODE_AND_NAME = re.compile(r"\[([^\]]+)\] *(.+)")
_COUNTED = r"(?:\d+ ?[x×*] +[^\d\s][^,;|]*|[^,;|]+ [x×] ?\d+|[^,;|]+ \((?:qty:? ?|x ?)?\d+\))"
_BASKET = re.compile(rf"(?i){_COUNTED}(?:(?:[,;|]| \+) ?{_COUNTED})+")
_ONE_COUNTED = re.compile(r"\d+ ?[x×] +(?=[^\d\s])")
_OPTION_NAME = re.compile(r"[^\W\d]+ ?: ?")  # as in "Size: Large"
_MANY = 0.1  # of the names. One name that looks like a basket is a gift box.
_LOOSEST = 1.5  # pairs of code and name, for each code or name. More, and the code is only a line's number.
_RENAMED = 3  # sales under a later name, with none under the usual one since. Fewer are a slip or a remark.
_FINEST = 3  # times as many values as the name has. More is a remark, or the number of a line.


class Identities(NamedTuple):
    """The products, each line's position among them, and the columns that told."""

    names: list[str]
    position: np.ndarray
    other_names: dict[str, tuple[str, ...]]
    codes: dict[str, str]


def settle_product_columns(raw: Raw, layout: ColumnRoles) -> ColumnRoles:
    """Keep one column at most for the name and for the code."""
    sample = raw.sample()
    names = layout.all(Role.PRODUCT)
    codes = layout.all(Role.CODE)
    wordy = [at for at in names if is_ours(raw.headers[at]) or not _looks_like_codes(sample.column(at))]
    if wordy and Role.PRODUCT not in layout.chosen:
        codes += [at for at in names if at not in wordy]
        names = wordy
    if len(names) > 1 and not is_ours(raw.headers[names[0]]):
        names = [max((at for at in names if _refines(sample, at, names[0])), key=lambda at: _count(sample, at))]
    if names and Role.CODE not in layout.chosen:
        codes = [at for at in codes if _goes_with(sample, at, names[0])]
    codes.sort(key=lambda at: (-round(sample.column(at).filled.mean(), 1), -_count(sample, at)))
    return layout.having(Role.PRODUCT, names[:1]).having(Role.CODE, codes[:1])


def _looks_like_codes(column: Distinct) -> bool:
    texts = [text for text in texts_of(column) if text]
    return (
        not any(" " in text for text in texts) and sum(bool(re.search(r"\d", text)) for text in texts) > len(texts) / 2
    )


def _count(sample: Raw, *columns: int) -> int:
    """Count the distinct values, or pairs of them, on the lines that have all."""
    cells = [sample.column(at) for at in columns]
    filled = np.all([column.filled for column in cells], axis=0)
    return len(set(zip(*(column.codes[filled].tolist() for column in cells))))


def _refines(sample: Raw, finer: int, name: int) -> bool:
    is_as_full = sample.column(finer).filled.sum() >= sample.column(name).filled.sum()
    return is_as_full and _count(sample, finer, name) <= _count(sample, finer) <= _FINEST * _count(sample, name)


def _goes_with(sample: Raw, code: int, name: int) -> bool:
    codes = _count(sample, code)
    names = _count(sample, name)
    is_a_lines_id = codes > _FINEST * names and codes > len(sample.body) / 2
    return _count(sample, code, name) <= _LOOSEST * max(codes, names) and not is_a_lines_id


def refuse_baskets(column: Distinct, findings: Findings) -> None:
    """Refuse lines that are whole orders, since nothing says what each product in them cost."""
    texts = texts_of(column)
    known = set(texts)
    are_baskets = [
        bool(_BASKET.fullmatch(text)) or (", " in text and all(part in known for part in text.split(", ")))
        for text in texts
    ]
    if sum(are_baskets) > max(_MANY * len(texts), 1):
        row = int(column.raw.body.index[column.each(are_baskets, bool).argmax()])
        message = (
            "This cell lists several products, so the line is a whole order, and no product has a price of its own."
        )
        findings.fault(column.raw.place(row, column.at), f"{message} Export a line for each product sold instead.")
        findings.raise_faults()


def identify(raw: Raw, layout: ColumnRoles, period: np.ndarray, findings: Findings) -> Identities:
    """Tell the products apart. Each is shown under its usual name."""
    blank = Labelled([""], np.zeros(len(raw.body), int))
    name, code = (
        labelled("Product", raw.column(at), findings) if (at := layout.first(role)) else blank
        for role in (Role.PRODUCT, Role.CODE)
    )
    variants = [labelled("Variant", raw.column(at), findings) for at in layout.all(Role.VARIANT)]
    keys = pd.DataFrame(dict(enumerate(each.position for each in (code, name, *variants))))
    times = pd.DataFrame({"period": period, "sold_in": np.where(_are_sales(raw, layout), period, np.nan)})
    grouped = times.groupby([keys[at] for at in keys])
    use = grouped.agg(
        first=("period", "min"), last=("period", "max"), sales=("sold_in", "count"), last_sale=("sold_in", "max")
    )
    has_our_header = any(is_ours(raw.headers[at]) for at in layout.all(Role.PRODUCT))
    kinds = []
    for (code_at, name_at, *variants_at), first, last, sales, last_sale in use.fillna(-1).itertuples():
        variant = " ".join(filter(None, (_variant(each.names[at]) for each, at in zip(variants, variants_at))))
        kinds.append(_Kind(code.names[code_at], name.names[name_at], variant, first, last, sales, int(last_sale)))
    kinds = _tidied(kinds, has_our_header)
    keys_of_kinds = _keys(kinds)
    members = defaultdict(list)
    for kind, key in zip(kinds, keys_of_kinds):
        members[key].append(kind)
    shown = _shown(members)
    names = sorted(shown.values(), key=lambda name: (natural_key(unmarked_key(name)), unmarked_key(name)))
    position = {name: at for at, name in enumerate(names)}
    of_kind = np.array([position[shown[key]] for key in keys_of_kinds])
    codes = {name: code for (code, _), name in shown.items() if code}
    return Identities(names, of_kind[grouped.ngroup().to_numpy()], _other_names(members, shown), codes)


def _are_sales(raw: Raw, layout: ColumnRoles) -> np.ndarray:
    """Mark the lines with an amount. A warehouse writes its remarks, such as "damaged", on lines without one."""
    amounts = [np.nan_to_num(loose_amounts(raw.column(at))) != 0 for at in layout.all(Role.PRICE, Role.REVENUE)]
    return np.any(amounts, axis=0) if amounts else np.ones(len(raw.body), dtype=bool)


class _Kind(NamedTuple):
    """One way in which a product is written, and the first and last period in which it is."""

    code: str
    name: str
    variant: str
    first: int
    last: int
    sales: int  # the lines that sold it under this name
    last_sale: int  # the period of the last of them, or -1

    @property
    def full_name(self) -> str:
        is_in_the_name = f" {self.variant.casefold()} " in f" {self.name.casefold()} "
        return self.name if is_in_the_name else f"{self.name} {self.variant}".strip()

    @property
    def spellings(self) -> set[str]:
        joined = [f"{self.name}{mark}{self.variant}" for mark in (" - ", " / ", ", ")] + [
            f"{self.name} ({self.variant})"
        ]
        with_code = f"[{self.code}] {self.name}" if self.code else ""
        return {self.code, self.name, self.full_name, with_code, *(joined if self.variant else ())} - {""}


def _variant(text: str) -> str:
    text = _OPTION_NAME.sub("", text)
    return "" if is_only(text, "no_variant") and not re.search(r"\d", text) else text


def _tidied(kinds: list[_Kind], has_our_header: bool) -> list[_Kind]:
    """Under our own header, a name stays as it is written, unless only variants tell its products apart."""
    kinds = [kind._replace(code="") if kind.code.casefold() in _NO_CODE and kind.name else kind for kind in kinds]
    if has_our_header:
        has_variants = len({(kind.name, kind.variant) for kind in kinds}) > len({kind.name for kind in kinds})
        return kinds if has_variants else [kind._replace(variant="") for kind in kinds]
    if all(_ONE_COUNTED.match(kind.name) for kind in kinds):
        kinds = [kind._replace(name=_ONE_COUNTED.sub("", kind.name, count=1)) for kind in kinds]
    parts = [_CODE_AND_NAME.fullmatch(kind.name) for kind in kinds]
    if sum(map(bool, parts)) < len(parts) / 2:
        return kinds
    return [
        kind._replace(code=kind.code or found[1], name=found[2]) if found else kind for kind, found in zip(kinds, parts)
    ]


def _keys(kinds: list[_Kind]) -> list[tuple[str, str]]:
    """Key each by its code. Variants that are on sale together under one code stay apart."""
    by_code = defaultdict(list)
    codes_of_name = defaultdict(set)
    for kind in (kind for kind in kinds if kind.code):
        by_code[kind.code].append(kind)
        codes_of_name[unmarked_key(kind.full_name)].add(kind.code)
    shared = {
        code
        for code, own in by_code.items()
        if any(a.variant != b.variant and min(a.last, b.last) > max(a.first, b.first) for a in own for b in own)
    }

    def key(kind: _Kind) -> tuple[str, str]:
        name = unmarked_key(kind.full_name)
        code = kind.code or (min(codes_of_name[name]) if len(codes_of_name[name]) == 1 else "")
        return (code, kind.variant if code in shared else "") if code else ("", name)

    return list(map(key, kinds))


def _usual(kinds: list[_Kind]) -> _Kind:
    """Give the way in which a product is written on most of its sales, unless another has taken its place."""
    named = [kind for kind in kinds if kind.name] or kinds
    commonest = max(named, key=lambda kind: (kind.sales, kind.last_sale, kind.last, kind.first))
    later = [kind for kind in named if kind.last_sale > commonest.last_sale and kind.sales >= _RENAMED]
    return max(later, key=lambda kind: (kind.last_sale, kind.sales), default=commonest)


def _shown(members: dict[tuple[str, str], list[_Kind]]) -> dict[tuple[str, str], str]:
    """Give each product its usual name, with its code where another has that name too."""
    usual = {key: _usual(own) for key, own in members.items()}
    names = {key: kind.full_name if kind.name else f"{kind.code} {kind.variant}".strip() for key, kind in usual.items()}
    counts = Counter(map(unmarked_key, names.values()))
    return {
        key: f"{name} ({key[0]})" if counts[unmarked_key(name)] > 1 and key[0] else name for key, name in names.items()
    }


def _other_names(
    members: dict[tuple[str, str], list[_Kind]], shown: dict[tuple[str, str], str]
) -> dict[str, tuple[str, ...]]:
    """List each product's codes and other names, without those that could mean another, and without remarks."""
    spellings = {}
    for key, own in members.items():
        sold = [kind for kind in own if kind.sales] or [kind._replace(name="") for kind in own]
        spellings[shown[key]] = set().union(*(kind.spellings for kind in sold))
    counts = Counter(key for name, own in spellings.items() for key in set(map(unmarked_key, [name, *own])))
    return {
        name: tuple(sorted(other for other in own - {name} if counts[unmarked_key(other)] == 1))
        for name, own in spellings.items()
    }
