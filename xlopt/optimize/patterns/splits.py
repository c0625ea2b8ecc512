"""Ways to split a branch whose LP mixes several plans."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from xlopt.optimize.patterns.branch import Branch
from xlopt.optimize.patterns.lp import Mix
from xlopt.optimize.patterns.terms import Terms
from xlopt.optimize.patterns.ties import broken_ties, priced_below, priced_from
from xlopt.problem.plan import NOTHING

WHOLE = 1e-3  # a share this near 0 or 1 is not worth a split
_FIRST_FALL = 1e-3  # of the stake: what a kind of split is expected to take off the bound before any was tried
_KIND_WEIGHT = 0.5  # the experience of its kind counts as so many tries of one split
_MUST_WEIGHT = 2.0  # who buys a Must matters as much as what a segment of so many times the usual size buys


class Split(NamedTuple):
    """A split is a question that parts a branch in two.

    It asks whether a segment makes a choice, a product is carried, a deal or a better one is taken, more than so
    many trucks are sent, or a product with a tie is carried at some price or above.
    """

    kind: Literal["choice", "product", "deal", "trucks", "price"]
    subject: int  # the segment, the product, the deal or the supplier
    detail: int  # the product chosen, the trucks, or the other product of the tie
    share: float  # of the LP's mix that says yes
    price: float = 0.0
    other_share: float = 0.0  # of the mix, in which the tie's other product is too cheap for a yes

    def moved(self, yes: bool) -> float:
        """Give the share of the mix that this answer rules out."""
        return max(1 - self.share, self.other_share) if yes else self.share

    def answered(self, branch: Branch, yes: bool) -> Branch:
        at = self.subject
        if self.kind == "choice":
            return (branch.with_choice if yes else branch.without_choice)(at, self.detail)
        if self.kind == "product":
            return branch.setting("must", at, True) if yes else branch.setting("allowed", (slice(None), at), False)
        if self.kind == "price":
            return (priced_from if yes else priced_below)(branch, at, self.price)
        if self.kind == "trucks":
            return branch.setting("least_trucks" if yes else "most_trucks", at, self.detail + yes)
        supplier = branch.space.deals.supplier
        mine = supplier == supplier[at]
        as_good = np.arange(len(supplier)) >= at
        if not yes:
            return branch.setting("open_deals", mine & as_good, False)
        return branch.setting("open_deals", mine & ~as_good, False).setting("engaged", supplier[at], True)


def choice_shares(branch: Branch, mix: Mix) -> np.ndarray:
    """Work out how the mix shares out each segment, in a row: a column for each product, and a last for nothing."""
    found = np.zeros((len(branch.must) + 1, len(branch.buying)))
    np.add.at(found, branch.space.tags.product[mix.patterns.tag], mix.patterns.buyers * mix.weights[:, None])
    found[NOTHING] = 1 - found.sum(axis=0)
    return found.T


def likeliest_choices(branch: Branch, mix: Mix) -> tuple[np.ndarray, np.ndarray]:
    """Find each segment's likeliest choice among those that the branch leaves it, and that choice's share."""
    shares = np.where(np.column_stack([branch.allowed, ~branch.buying]), choice_shares(branch, mix), -1.0)
    chosen = shares.argmax(axis=1)
    return np.where(chosen < len(branch.must), chosen, NOTHING), shares.max(axis=1)


def splits(branch: Branch, terms: Terms, mix: Mix) -> list[Split]:
    """List the ways to split a branch in which some segment is undecided.

    If the mix is one plan, they part its choices from the rest.
    """
    asked = _questions(branch, terms, mix)
    if found := [split for split in asked if min(split.moved(True), split.moved(False)) > WHOLE]:
        return found
    chosen, _ = likeliest_choices(branch, mix)
    return [Split("choice", segment, int(chosen[segment]), 0.5) for segment in branch.undecided.tolist()]


def _questions(branch: Branch, terms: Terms, mix: Mix) -> Iterator[Split]:
    """Yield only the splits that the branch leaves open, so that both sides are smaller than it."""
    shares = choice_shares(branch, mix)[:, :NOTHING] * branch.allowed
    undecided = branch.undecided
    for at, product in zip(*np.nonzero(shares[undecided])):
        yield Split("choice", int(undecided[at]), int(product), shares[undecided[at], product])
    carried = np.bincount(branch.space.tags.product[mix.patterns.tag], mix.weights, len(branch.must))
    for product in np.flatnonzero((carried > 0) & ~branch.must & branch.allowed.any(axis=0)).tolist():
        yield Split("product", product, 0, carried[product])
    supplier = branch.space.deals.supplier
    taken = mix.terms[terms.taken]
    for deal in np.flatnonzero(branch.open_deals).tolist():
        mine = supplier == supplier[deal]
        if not branch.engaged[supplier[deal]] or (mine & branch.open_deals)[:deal].any():
            yield Split("deal", deal, 0, taken[deal:] @ mine[deal:])
    for at, trucks in enumerate(mix.terms[terms.trucks].tolist()):
        yield Split("trucks", at, int(trucks), trucks % 1)
    for tie in broken_ties(branch, mix):
        if tie.other_share > WHOLE:
            yield Split("price", tie.product, tie.other, tie.share, tie.price, tie.other_share)


class Experience:
    """This keeps pseudo-costs: how far splits have lowered the LP's value, for each unit of share that they moved."""

    def __init__(self, branch: Branch) -> None:
        self._market = branch.space.market
        self._falls: dict[tuple[object, ...], np.ndarray] = defaultdict(lambda: np.zeros(2))  # their sum and count

    def note(self, split: Split, yes: bool, fall: float) -> None:
        rate = max(fall, 0.0) / split.moved(yes)
        self._falls[split.kind, split.subject, split.detail, yes] += rate, 1
        self._falls[split.kind, yes] += rate / self._importance(split), 1

    def promise(self, split: Split) -> float:
        """Multiply the falls that are expected on a split's two sides, which favours splits that lower both."""
        return split.moved(False) * self._rate(split, False) * split.moved(True) * self._rate(split, True)

    def _rate(self, split: Split, yes: bool) -> float:
        total, count = self._falls[split.kind, yes]
        usual = self._importance(split) * (total + _FIRST_FALL * self._market.stake) / (count + 1)
        total, count = self._falls[split.kind, split.subject, split.detail, yes]
        return float((total + _KIND_WEIGHT * usual) / (count + _KIND_WEIGHT))

    def _importance(self, split: Split) -> float:
        if split.kind != "choice":
            return 1.0
        if split.detail != NOTHING and self._market.must[split.detail]:
            return _MUST_WEIGHT
        return float(self._market.sizes[split.subject] / self._market.sizes.mean())
