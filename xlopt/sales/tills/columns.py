"""Which column of an export is which, going by its header and its cells, or by the buyer's own choice."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlopt.sales.read.amounts import is_a_flag, is_a_share, loose_amounts
from xlopt.sales.read.raw import Raw
from xlopt.sales.tills.roles import NUMBERS, Role, is_ours, preference, roles_of, usual_role
from xlopt.tables.findings import Findings
from xlopt.tables.text import as_text, did_you_mean, find_word, listed, word_key
from xlopt.tables.words import has, is_only

Choices = Mapping[str, str]  # for a role, the header that has it. A blank one means that none has.

_MOSTLY = 0.6  # of a column's filled cells
_ONLY_A_TIME = re.compile(r"(?i)(?:1899-12-3\d |1900-01-0\d )?\d\d?:\d\d(?::[\d.]+)? ?(?:[ap]m)?|0\.\d+")
_A_DATE = re.compile(r"(?:\d{1,4}[-/. ]+\w{1,9}[-/., ]+\d{1,4}|(?:19|20)\d{6})(?:[ T,].*)?")
_AN_ID = re.compile(r"[^\s\d]{0,6}\d[\d/-]*")
_RIVALS = {Role.PRICE: Role.REVENUE, Role.REVENUE: Role.PRICE}


@dataclass(frozen=True)
class ColumnRoles:
    """For each role, the columns that may have it, the likeliest first."""

    candidates: Mapping[Role, list[int]]
    chosen: frozenset[Role]  # by the buyer

    def all(self, *roles: Role) -> list[int]:
        return [at for role in roles for at in self.candidates.get(role, [])]

    def first(self, role: Role) -> int | None:
        return next(iter(self.all(role)), None)

    def having(self, role: Role, columns: list[int]) -> "ColumnRoles":
        """Give a role to other columns."""
        return ColumnRoles({**self.candidates, role: columns}, self.chosen)


class _Cells:
    """What a sample of a column's cells look like."""

    def __init__(self, sample: Raw, at: int) -> None:
        self._column = sample.column(at)
        self.filled = self._column.filled

    @cached_property
    def numbers(self) -> np.ndarray:
        return loose_amounts(self._column)

    @property
    def _counts(self) -> np.ndarray:
        return self.numbers[~self._column.where(is_a_share)]

    def mostly(self, test: np.ndarray) -> bool:
        return bool(self.filled.any() and test[self.filled].mean() >= _MOSTLY)

    def mostly_match(self, pattern: re.Pattern[str]) -> bool:
        return self.mostly(self._column.where(lambda value: bool(pattern.fullmatch(as_text(value)))))

    def fit(self, role: Role, header: str) -> bool:
        """Say whether the cells can have this role."""
        if role is Role.IN_STOCK:  # many tills give the units on hand under this header
            return self.mostly(self._column.where(is_a_share)) and not (self._counts > 1).any()
        if role is Role.PROMOTION or (role is usual_role(header) and is_ours(header)):
            return True
        if role in NUMBERS:
            return self.mostly(np.isfinite(self.numbers))
        if role is Role.PERIOD:
            has_no_digit = self.mostly_match(re.compile(r"\D*")) and not usual_role(header)
            return bool(self.filled.any()) and not self.mostly_match(_ONLY_A_TIME) and not has_no_digit
        if role is Role.CANCELLED and has(header, "refund"):
            return self.mostly(self._column.where(is_a_flag))
        if role in (Role.PRODUCT, Role.VARIANT) and self.mostly(self._column.where(is_a_flag)):
            return False
        if role is Role.PRODUCT and is_only(header, "name"):  # a web shop's order has a name, such as #1001
            return bool(self.filled.any()) and not self.mostly_match(_AN_ID)
        return bool(self.filled.any())


def find_layout(raw: Raw, choices: Choices, findings: Findings) -> ColumnRoles:
    """Give each column the first of its header's roles that its cells fit."""
    sample = raw.sample()
    cells = {at: _Cells(sample, at) for at in raw.headers}
    chosen = _chosen(raw, choices, findings)
    taken = {at for columns in chosen.values() for at in columns}
    found: dict[Role, list[int]] = {}
    for at, header in raw.headers.items():
        role = next((role for role in roles_of(header) if cells[at].fit(role, header)), None)
        if role and at not in taken and _RIVALS.get(role) not in chosen:
            found.setdefault(role, []).append(at)
    for role, columns in found.items():
        fullest = max(cells[at].filled.sum() for at in columns)

        def rank(at: int, role: Role = role, fullest: int = fullest) -> tuple[bool, ...]:
            header = raw.headers[at]
            is_vague = role is Role.PRODUCT and not has(header, "product")
            is_gross = role is Role.UNITS and not has(header, "after")
            # A week's number says neither its year nor its days, so a time stamp comes before it.
            is_undated = role is Role.PERIOD and not cells[at].mostly_match(_A_DATE)
            return not is_ours(header), cells[at].filled.sum() < fullest / 2, is_vague, is_gross, is_undated

        columns.sort(key=lambda at: (*rank(at), preference(raw.headers[at])))
    if Role.PRODUCT in chosen:
        found.pop(Role.CODE, None)
        found.pop(Role.VARIANT, None)
    return _with_stand_ins(raw, ColumnRoles(found | chosen, frozenset(chosen)), cells)


def _chosen(raw: Raw, choices: Choices, findings: Findings) -> dict[Role, list[int]]:
    found = {}
    place = raw.place(raw.header_row, min(raw.headers, default=1))
    for ours, theirs in choices.items():
        columns = [at for at, header in raw.headers.items() if header and word_key(header) == word_key(theirs)]
        if not (role := find_word(ours, Role)):
            findings.fault(place, f'"{ours}" is none of our columns, which are {listed(Role, most=len(Role))}.')
        elif theirs.strip() and not columns:
            advice = did_you_mean(theirs, raw.headers.values())
            findings.fault(place, f'No column is headed "{theirs}".{advice} {raw.headers_found}')
        else:
            found[Role(role)] = columns[:1]
    findings.raise_faults()
    return found


def _with_stand_ins(raw: Raw, layout: ColumnRoles, cells: dict[int, _Cells]) -> ColumnRoles:
    """Some programs call the quantity Amount, and the price Cost."""
    money = layout.all(Role.PRICE, Role.REVENUE)
    if not layout.all(Role.UNITS) and len(money) > 1:
        counts = [
            at for at in money if word_key(raw.headers[at]) == "amount" and (cells[at].numbers % 1 > 0).sum() == 0
        ]
        layout = layout.having(Role.REVENUE, [at for at in layout.all(Role.REVENUE) if at not in counts])
        layout = layout.having(Role.UNITS, counts)
    return layout


def refuse_missing(raw: Raw, missing: str, findings: Findings) -> None:
    """Report that no column has this role, with the headers that there are, and the remedy."""
    remedy = (
        f'If one of them is it, head it "{missing}", choose it on the page, or add --column "{missing}=its header".'
    )
    message = f'The sales history has no column headed "{missing}". {raw.headers_found} {remedy}'
    findings.fault(raw.place(raw.header_row, min(raw.headers, default=1)), message)


def refuse_repeats(raw: Raw, layout: ColumnRoles, findings: Findings) -> None:
    """Report a header that appears twice, where it matters which is read."""
    for role in (Role.PERIOD, Role.PRODUCT, Role.UNITS, Role.PRICE, Role.REVENUE, Role.STORE):
        first, second, *_ = [*layout.all(role), None, None]
        if first and second and word_key(raw.headers[first]) == word_key(raw.headers[second]):
            findings.fault(raw.place(raw.header_row, second), f'"{raw.headers[first]}" appears twice. Rename one.')
