"""When the rules allow no plan: a smallest set of them that cannot hold together."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import MISSING, fields, replace
from typing import Any, NamedTuple

import numpy as np

from xlopt.analysis.supply.kinds import supply_kind
from xlopt.errors import XloptError
from xlopt.optimize.search import search_within
from xlopt.optimize.solution import Options
from xlopt.optimize.solvers.base import Request
from xlopt.optimize.solvers.choose import open_highs
from xlopt.optimize.solvers.clock import Clock
from xlopt.optimize.solvers.model import Model
from xlopt.problem.problem import Problem
from xlopt.problem.terms import COMMON_TERMS

# The common terms that can rule out a plan, in the order in which they are tried for leaving out. Any other term is
# taken for a rule too, and drops out of the conflict if it is none.
_RULES = {
    "suppliers": (),
    "price_gaps": (),
    "offers": ("case_pack", "min_order", "max_order"),
    "products": ("competitor_price", "max_price", "min_price", "carry"),
    "settings": (
        "price_ending",
        "price_step",
        "max_price_change",
        "safety_margin",
        "budget",
        "max_suppliers",
        "max_products",
    ),
}


class Rule(NamedTuple):
    """One filled cell: a field of the problem's settings, or of one of its offers, products, suppliers or gaps."""

    group: str
    position: int
    field: str


class _OutOfTime(Exception):
    pass


def smallest_conflict(problem: Problem, clock: Clock) -> tuple[list[Rule], bool]:
    """Find the rules that conflict, and say whether it was proven that no fewer conflict."""
    problem = supply_kind(problem).deciding_validity(problem)
    rules = list(rules_of(problem))
    tester = _Tester(problem, clock)
    tester.conflict = rules
    try:
        tester.shrink()
        # Any conflict includes a rule from each set whose removal allows a plan. Once the smallest set that
        # does so is itself a conflict, none is smaller.
        cures: list[list[Rule]] = []
        while len(candidate := _smallest_hitting_set(rules, cures, clock)) < len(tester.conflict):
            if tester.allows_plan(candidate):
                cures.append(tester.cure(candidate, [rule for rule in rules if rule not in candidate]))
            else:
                tester.conflict = candidate
    except (_OutOfTime, XloptError):  # without a Max price, a stand-in can be too large to solve with
        return tester.conflict, False
    return tester.conflict, True


def _members(problem: Problem, group: str) -> Sequence[Any]:
    return [problem.settings] if group == "settings" else getattr(problem, group)


def _blank(member: Any, name: str) -> Any:
    return next(field.default for field in fields(member) if field.name == name and field.default is not MISSING)


def rules_of(problem: Problem) -> Iterator[Rule]:
    """List the problem's filled cells that may rule out a plan."""
    others = [term.split(".") for term in sorted(problem.terms - COMMON_TERMS)]
    for group, common in _RULES.items():
        names = [*common, *(name for owner, name in others if owner == group)]
        for position, member in enumerate(_members(problem, group)):
            yield from (Rule(group, position, name) for name in names if getattr(member, name) != _blank(member, name))


class _Tester:
    def __init__(self, problem: Problem, clock: Clock) -> None:
        # Salvage decides no plan's validity, and could pay without end once a Max order is left out.
        products = tuple(replace(product, salvage_value=0.0) for product in problem.products)
        self._problem = replace(problem, products=products)
        self._clock = clock
        self._rules = set(rules_of(problem))
        self.conflict: list[Rule] = []

    def allows_plan(self, kept: list[Rule]) -> bool:
        if not any(rule.field == "carry" for rule in kept):
            return True  # without a Must, carrying nothing is a plan
        groups = {group: list(_members(self._problem, group)) for group in _RULES}
        for group, position, name in self._rules.difference(kept):
            member = groups[group][position]
            groups[group][position] = replace(member, **{name: _blank(member, name)})
        settings = groups["settings"][0]
        settings = replace(settings, solver="highs" if settings.solver == "highs" else "auto")
        members: dict[str, Any] = {group: tuple(groups[group]) for group in _RULES if group != "settings"}
        trial = replace(self._problem, **members, settings=settings)
        solution = search_within(trial, self._clock, Options(any_plan=True))
        if solution.status == "interrupted" or (solution.statement is None and solution.status != "infeasible"):
            raise _OutOfTime
        return solution.statement is not None

    def shrink(self) -> None:
        """Leave out runs of rules, ever shorter, while the rest still conflict."""
        run = len(self.conflict)
        while run > 1:
            run = (run + 1) // 2
            at = 0
            while at < len(self.conflict):
                rest = self.conflict[:at] + self.conflict[at + run :]
                if self.allows_plan(rest):
                    at += run
                else:
                    self.conflict = rest

    def cure(self, kept: list[Rule], others: list[Rule]) -> list[Rule]:
        """Find those of `others` that must stay out for `kept` and the rest to allow a plan."""
        if not others or self.allows_plan(kept + others):
            return []
        if len(others) == 1:
            return others
        first = others[: len(others) // 2]
        second = others[len(others) // 2 :]
        out = self.cure(kept, first)
        return out + self.cure(kept + [rule for rule in first if rule not in out], second)


def _smallest_hitting_set(rules: list[Rule], sets: list[list[Rule]], clock: Clock) -> list[Rule]:
    if not sets:
        return []
    model = Model()
    model.add_columns(len(rules), gain=-1, integer=True)
    for members in sets:
        model.add_rows(1, (0, [rules.index(rule) for rule in members], 1), lower=1)
    with closing(open_highs(1)) as solver:
        outcome = solver.solve(model.matrix(), Request(), clock)
    if outcome.values is None or not outcome.finished:
        raise _OutOfTime
    return [rules[at] for at in np.flatnonzero(outcome.values > 0.5)]
