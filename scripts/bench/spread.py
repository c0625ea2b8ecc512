"""The lines for customers with a spread."""

import json
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from statistics import fmean

import numpy as np

from bench import generators
from bench.measure import Row, alone, log, solve
from bench.plain_ascent import plain_ascent
from xlopt.analysis.decision import decide
from xlopt.forms.templates import built_file
from xlopt.pipeline.book import Book
from xlopt.problem.problem import Problem

ASSORTMENT = Path(__file__).parents[3] / "shared" / "assortment" / "instances.json"
_SPLITS, _RESPONDENTS = 10, 50


def assortment() -> Iterator[Row]:
    if not ASSORTMENT.exists():
        log(f"The public assortment instances are left out, since there is no {ASSORTMENT}.")
        return
    instances = json.loads(ASSORTMENT.read_text())
    solutions = [solve(f"assortment {i['name']}", generators.assortment(i), 10) for i in instances]
    worst = max(1 - solution.profit / i["revenue"] for solution, i in zip(solutions, instances))
    work = f"Public assortments, {len(instances)} instances, limit 10 s"
    yield Row(f"{work}: below the best known", f"At most {max(worst, 0):.4%}")
    yield Row(f"{work}: time", f"At most {max(solution.seconds for solution in solutions):.1f} s")


def flat() -> Iterator[Row]:
    for size in ((30, 5), (100, 8), (30, 200)):
        problems = [generators.flat(*size, seed) for seed in range(2)]
        solutions = [solve(f"flat {size}", problem, 20) for problem in problems]
        leads = [solution.profit / plain_ascent(problem, 20) - 1 for solution, problem in zip(solutions, problems)]
        work = f"Flat costs {size[0]} × {size[1]} with a spread"
        yield Row(f"{work}: plan against 20 s of plain ascent", ", ".join(f"{lead:+.3%}" for lead in leads))
        yield Row(f"{work}: time", ", ".join(f"{solution.seconds:.1f} s" for solution in solutions))


def staircase() -> Iterator[Row]:
    families = {
        "discount": [generators.discount(*size, seed) for size in generators.DISCOUNT_SIZES for seed in range(2)],
        "truckload": [generators.truckload(*size, seed) for size in generators.TRUCKLOAD_SIZES for seed in range(2)],
        "trade 30 × 6 × 3": [generators.trade(30, 6, 3, seed) for seed in range(4)],
    }
    for name, problems in families.items():
        pairs = [(solve(name, c, 30), solve(f"{name}, spread", generators.with_spread(c, 1e-4), 30)) for c in problems]
        least, slowest = min(spread.profit / core.bound for core, spread in pairs), max(s.seconds for _, s in pairs)
        yield Row(f"Spread 0.0001, {name}: profit against the optimum without a spread", f"At least {least:.2%}")
        yield Row(f"Spread 0.0001, {name}: time", f"At most {slowest:.1f} s")


def sizes() -> Iterator[Row]:
    template = Book.load(built_file("combined.xlsx")).read({"Spread": 0.4}).problem
    solution = solve("template", template)
    yield Row(f"The combined template with a spread: time to end as `{solution.status}`", f"{solution.seconds:.1f} s")
    solution, peak = alone(solve, "100 x 2000", generators.flat(100, 2000, 0), 30)
    work = "100 × 2,000 with a spread, limit 30 s"
    yield Row(f"{work}: time to end as `{solution.status}`", f"{solution.seconds:.0f} s")
    yield Row(f"{work}: peak memory", f"{peak:.0f} MB")


def _earned(people: Problem, prices: dict[int, float]) -> float:
    """Each buys the product with the highest surplus. Costs are flat."""
    shelf, listed = list(prices), np.array(list(prices.values()))
    surplus = people.reservation_prices[:, shelf] - listed
    margin = listed - [people.offers[at].unit_cost for at in shelf]
    return float(people.sizes @ np.where(surplus.max(axis=1) >= -1e-9, margin[surplus.argmax(axis=1)], 0.0))


def _best_markup(people: Problem) -> dict[int, float]:
    shelves = ({o.product: o.unit_cost * markup for o in people.offers} for markup in np.arange(1, 3, 0.01))
    return max(shelves, key=lambda prices: _earned(people, prices))


def auto() -> Iterator[Row]:
    told, earned, core, markup = [], [], [], []
    for seed in range(_SPLITS):
        everyone = generators.survey(30, 2 * _RESPONDENTS, seed, noise=1.0)
        asked, others = (
            replace(
                everyone,
                segments=everyone.segments[half],
                sizes=everyone.sizes[half] * 100,
                reservation_prices=everyone.reservation_prices[half],
            )
            for half in (slice(_RESPONDENTS), slice(_RESPONDENTS, None))
        )
        decision = decide(asked.with_settings(spread="auto", solver="highs", time_limit=30), {})
        told.append(decision.validation.profit)
        earned.append(_earned(others, decision.statement.plan.prices))
        core.append(_earned(others, solve(f"core {seed}", asked, 10).statement.plan.prices))
        markup.append(_earned(others, _best_markup(asked)))
        log(f"auto {seed}: told {told[-1]:.0f}, earned {earned[-1]:.0f}, {decision.total_seconds:.1f} s")
    measured = f"Told {fmean(told):,.0f}, earned {fmean(earned):,.0f}. "
    measured += f"The plan without a spread earned {fmean(core):,.0f}, and the best flat markup {fmean(markup):,.0f}."
    yield Row(
        f"Spread auto: plan on {_RESPONDENTS} respondents, sell to {_RESPONDENTS} others, {_SPLITS} splits", measured
    )
