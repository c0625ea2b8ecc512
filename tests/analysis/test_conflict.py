"""The rules that are named really conflict, and no fewer do."""

import itertools
from dataclasses import fields, replace

import pytest
from bench import generators

from tests.support.enumeration import best_profit, is_quick
from tests.support.random_problems import ruled_problem
from xlopt.analysis.conflict import rules_of, smallest_conflict
from xlopt.optimize.solvers.clock import Clock


def with_only(problem, kept):
    groups = {"offers": list(problem.offers), "products": list(problem.products), "settings": [problem.settings]}
    for group, at, name in set(rules_of(problem)) - set(kept):
        blank = next(field.default for field in fields(groups[group][at]) if field.name == name)
        groups[group][at] = replace(groups[group][at], **{name: blank})
    return replace(
        problem, offers=tuple(groups["offers"]), products=tuple(groups["products"]), settings=groups["settings"][0]
    )


@pytest.mark.parametrize("first", range(0, 800, 100))
@pytest.mark.sampled(6)
def test_the_conflict_is_a_smallest_one(first, solver):
    with_must = (c for c in map(ruled_problem, itertools.count(first)) if any(p.carry == "Must" for p in c.products))
    problem = next(c for c in with_must if len(c.offers) == len(c.products) and is_quick(c) and best_profit(c) is None)
    rules, proven = smallest_conflict(problem.with_settings(solver=solver), Clock.lasting(30))
    assert proven and best_profit(with_only(problem, rules)) is None
    for fewer in itertools.combinations(rules_of(problem), len(rules) - 1):
        assert not any(rule.field == "carry" for rule in fewer) or best_profit(with_only(problem, fewer)) is not None


@pytest.mark.parametrize(("rule", "value", "count"), [("max_products", 1, 3), ("budget", 3, 2)])
@pytest.mark.sampled(1)
def test_a_conflict_is_found_among_many_segments(rule, value, count):
    problem = generators.survey(10, 80, 0).with_settings(**{rule: value})
    products = tuple(replace(product, carry="Must" if at < 2 else None) for at, product in enumerate(problem.products))
    rules, proven = smallest_conflict(replace(problem, products=products), Clock.lasting(60))
    assert proven and sorted(found.field for found in rules) == sorted([rule, *["carry"] * (count - 1)])
