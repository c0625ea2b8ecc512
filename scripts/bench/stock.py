"""The lines for stock and deliveries."""

import json
from collections.abc import Iterator
from pathlib import Path

import xlopt
from bench import baselines, stock_generators
from bench.measure import LIMIT, Row, alone, log, solve
from xlopt.optimize.annealing.scheduling import schedule_by_annealing
from xlopt.optimize.search import load_for, search
from xlopt.optimize.solution import Options
from xlopt.optimize.solvers.clock import Clock
from xlopt.optimize.stock.exact import formulate_schedule
from xlopt.optimize.stock.needs import Needs
from xlopt.problem.ledger import price_plan
from xlopt.problem.plan import Plan
from xlopt.problem.problem import Problem
from xlopt.problem.without_stock import as_single_order

CASES = Path(__file__).parents[3] / "shared" / "cases" / "deliveries.json"
_SEEDED = (12, 2), (30, 3), (60, 4)
_SHORT = 2
_FULL = 20
_FIVE_MINUTES = 300
_TIRELESS = Options(effort=1e6)
_SCALES = (60, 4), (600, 40)
_QUALITY = 0.998  # of the best profit known, which the larger and the smaller problem must both reach


def _listed(shares: list[float]) -> str:
    return ", ".join(f"{share:+.2%}" for share in shares)


def _plain_milp(problem: Problem, shelf: Plan) -> float:
    """Ordering nothing is a plan too, so that is the least that it earns."""
    needs = Needs.of(problem, shelf)
    run = baselines.run(formulate_schedule(needs, tightened=False).model, _FULL)
    nothing = price_plan(problem, shelf.with_schedule({})).profit
    return max(run.profit * needs.scale.profit_unit, nothing) if run.profit else nothing


def _tireless(problem: Problem, seconds: float) -> float:
    profit = search(problem.with_settings(solver="highs"), seconds, _TIRELESS).profit
    log(f"  told never to give up: {profit:.2f}")
    return profit


def _schedules(name: str, problems: list[Problem], known: list[float]) -> Iterator[Row]:
    short = [solve(name, problem, _SHORT) for problem in problems]
    full = [solve(name, problem, _FULL) for problem in problems]
    plain = [_plain_milp(problem, found.statement.plan) for problem, found in zip(problems, full)]
    for what, profits in (
        (f"plan at {_SHORT} s", [found.profit for found in short]),
        (f"plan at {_FULL} s", [found.profit for found in full]),
        (f"the plain MILP at {_FULL} s", plain),
    ):
        shares = [profit / best - 1 for profit, best in zip(profits, known)]
        yield Row(f"{name}: {what} against the best known", _listed(shares))
    yield Row(f"{name}: the bound above the plan", ", ".join(f"{found.gap:.1%}" for found in full))
    yield Row(f"{name}: time to end", ", ".join(f"{found.seconds:.1f} s" for found in full))


def deliveries() -> Iterator[Row]:
    if CASES.exists():
        cases = json.loads(CASES.read_text())
        fixed = [xlopt.Instance.from_frames(case["tables"])._reading.problem for case in cases]
        yield from _schedules("Deliveries, 12 × 2 to 60 × 4", fixed, [case["profit"] for case in cases])
    else:
        log(f"The fixed deliveries are left out, since there is no {CASES}.")


def seeded_deliveries() -> Iterator[Row]:
    seeded = [stock_generators.deliveries(*size, 0) for size in _SEEDED]
    yield from _schedules("Seeded deliveries", seeded, [_tireless(problem, LIMIT) for problem in seeded])


def _shelf_then_schedule(problem: Problem) -> float:
    shelf = solve("without stock", as_single_order(problem), _FULL).statement.plan.with_schedule({})
    return price_plan(problem, schedule_by_annealing(Needs.of(problem, shelf), Clock.lasting(_FULL), 1.0).plan).profit


def stock_and_prices() -> Iterator[Row]:
    problems = [stock_generators.free_prices(30, 3, seed) for seed in range(2)]
    name = "Stock 30 × 3 with a spread and free prices"
    ours = [solve(name, problem, _FULL).profit for problem in problems]
    for what, other in (
        ("5 minutes", lambda problem: _tireless(problem, _FIVE_MINUTES)),
        ("a shelf planned without stock, and then scheduled", _shelf_then_schedule),
    ):
        shares = [profit / other(problem) - 1 for profit, problem in zip(ours, problems)]
        yield Row(f"{name}: plan at {_FULL} s against {what}", _listed(shares))


def _profits_by_limit(size: tuple[int, int]) -> dict[float, float]:
    """Limits double from an eighth of a second. Only the last plan, at 64 s, need be the best known."""
    problem = stock_generators.deliveries(*size, 0).with_settings(solver="highs")
    load_for(problem)
    found = [search(problem, 2.0**power) for power in range(-3, 7)]
    log(f"{size}: {[(round(solution.seconds, 2), round(solution.profit)) for solution in found]}")
    return {solution.seconds: solution.profit for solution in found}


def stock_scale() -> Iterator[Row]:
    for size in _SCALES:
        profits, peak = alone(_profits_by_limit, size)
        enough = min(seconds for seconds, profit in profits.items() if profit >= _QUALITY * max(profits.values()))
        name = f"Deliveries {size[0]} × {size[1]}"
        yield Row(f"{name}: time to come within {1 - _QUALITY:.1%} of the best known", f"{enough:.1f} s")
        yield Row(f"{name}: peak memory", f"{peak:.0f} MB")
