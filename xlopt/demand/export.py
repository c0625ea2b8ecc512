"""How an export was read, and what it tells besides its sales."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple


class OneOff(NamedTuple):
    """A line that was taken for a bulk order or a slip."""

    product: str
    row: int
    units: float


@dataclass(frozen=True)
class Export:
    """The buyer can hold this against the till's own report. Facts of products are by their names."""

    headers: tuple[str, ...]
    columns: Mapping[str, str]  # for each role, the header that got it
    price_from: str  # in words
    lines: int  # that were counted
    left_out: Mapping[str, int]  # by the reason
    units: float
    revenue: float
    vat: float | None = None  # that the prices include. It is 0 where the file shows that they include none.
    other_names: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    codes: Mapping[str, str] = field(default_factory=dict)
    categories: Mapping[str, str] = field(default_factory=dict)
    costs: Mapping[str, float] = field(default_factory=dict)
    one_offs: tuple[OneOff, ...] = ()  # the largest first
