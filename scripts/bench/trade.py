"""The lines for everyday trade terms: tiers, packs, minimum orders, trucks, rebates, a price grid and Musts at once."""

import json
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import xlopt
from bench import generators
from bench.measure import Row, log, proofs, solve
from xlopt.optimize.search import search
from xlopt.optimize.solution import Options
from xlopt.problem.problem import Problem

CASES = Path(__file__).parents[3] / "shared" / "cases" / "trade.json"
_LIMITS = {(60, 10, 4): 20, (150, 15, 6): 60}  # seconds, by size
_SEEDS, _SHORT = range(2), 5
_WITH_SPREAD = 3  # instances of each size, since each takes two minutes


def instances(size: tuple[int, int, int]) -> list[Problem]:
    """Those of trade.json, and then seeded ones."""
    if not CASES.exists():
        log(f"The fixed trade instances are left out, since there is no {CASES}.")
    cases = json.loads(CASES.read_text()) if CASES.exists() else []
    fixed = [xlopt.Instance.from_frames(case["tables"])._reading.problem for case in cases]
    return [c for c in fixed if len(c.products) == size[0]] + [generators.trade(*size, seed) for seed in _SEEDS]


def trade() -> Iterator[Row]:
    for size, seconds in _LIMITS.items():
        name, problems = f"Trade terms {' × '.join(map(str, size))}", instances(size)
        full, short = ([solve(name, problem, limit) for problem in problems] for limit in (seconds, _SHORT))
        yield from proofs(f"{name}, limit {seconds} s", full)
        least = min(early.profit / late.profit for early, late in zip(short, full))
        yield Row(f"{name}, plan at {_SHORT} s", f"At least {least:.1%} of that at {seconds} s")


def thresholds() -> Iterator[Row]:
    size = 60, 10, 4
    problems = [generators.with_thresholds(problem, seed) for seed, problem in enumerate(instances(size))]
    name = f"Trade terms {' × '.join(map(str, size))} with `Min order value` and `Free freight from`"
    yield from proofs(f"{name}, limit {_LIMITS[size]} s", [solve(name, each, _LIMITS[size]) for each in problems])


def _early_against_late(problem: Problem) -> float:
    """The long run is told never to give up, since the search would otherwise end by itself in seconds."""
    spread = generators.with_spread(problem, 0.03 * float(np.nanmedian(problem.reservation_prices)))
    early = solve("trade with a spread", spread, 10)
    late = search(spread.with_settings(solver="highs"), 120, Options(effort=1e6))
    return early.profit / max(early.profit, late.profit)


def trade_spread() -> Iterator[Row]:
    for size in _LIMITS:
        shares = [_early_against_late(problem) for problem in instances(size)[:_WITH_SPREAD]]
        name = f"Trade terms {' × '.join(map(str, size))} with a spread of 3%, plan at 10 s against 120 s"
        yield Row(name, ", ".join(f"{share:.2%}" for share in shares))


def _with_price_rules() -> list[Problem]:
    return [generators.with_price_rules(problem, seed) for seed, problem in enumerate(instances((60, 10, 4)))]


def price_rules() -> Iterator[Row]:
    name = "Trade terms 60 × 10 × 4 with price rules"
    yield from proofs(f"{name}, limit 20 s", [solve(name, problem, 20) for problem in _with_price_rules()])


def price_rules_spread() -> Iterator[Row]:
    shares = [_early_against_late(problem) for problem in _with_price_rules()[:_WITH_SPREAD]]
    name = "Trade terms 60 × 10 × 4 with price rules and a spread of 3%, plan at 10 s against 120 s"
    yield Row(name, ", ".join(f"{share:.2%}" for share in shares))


def musts() -> Iterator[Row]:
    sizes = [(60, 10, 4), (100, 20, 5), (200, 40, 6)]
    problems = [generators.trade(*size, seed).with_settings(solver="highs") for size in sizes for seed in range(4)]
    found = sum(search(problem, 1.0).statement is not None for problem in problems)
    yield Row("Trade terms up to 200 × 40 × 6, limit 1 s", f"A valid plan for {found} of {len(problems)}")
