"""The lines for solving."""

import csv
import itertools
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean

from bench import baselines, generators
from bench.measure import Row, alone, log, proofs, race, solve
from bench.plain_search import plain_search
from xlopt.optimize.solution import Solution

PUBLIC = Path(__file__).parents[3] / "shared" / "envy-free"
SEEDS = range(3)
_SETTINGS = {"defaults": {}, "full trucks": generators.FULL_TRUCKS}


def _ratio(work: str, races: list[tuple[baselines.Run, Solution]]) -> Iterator[Row]:
    theirs, ours = (geometric_mean(pair[side].seconds for pair in races) for side in (0, 1))
    if any(solution.status != "optimal" for _, solution in races):
        raise SystemExit(f"{work}: xlopt did not prove every plan, so there is no time to compare.")
    work = f"{work}, {len(races)} instances"
    yield Row(f"{work}: time against the baseline's", f"{ours:.3f} s against {theirs:.2f} s", (theirs, ours))
    yield Row(f"{work}: speed-up", f"{theirs / ours:.{1 if theirs < 10 * ours else 0}f} ×")


def discount() -> Iterator[Row]:
    cases = itertools.product(generators.DISCOUNT_SIZES, generators.DISCOUNT_LEVELS, range(5))
    races = [
        race(f"discount {size} {level} {seed}", generators.discount(*size, seed, level), baselines.discount_model)
        for size, level, seed in cases
    ]
    yield from _ratio("Discount study sizes", races)


def truckload() -> Iterator[Row]:
    for name, settings in _SETTINGS.items():
        races = [
            race(
                f"truckload {size} {seed}",
                generators.truckload(*size, seed).with_settings(**settings),
                baselines.truckload_model,
            )
            for size, seed in itertools.product(generators.TRUCKLOAD_SIZES, SEEDS)
        ]
        yield from _ratio(f"Truckload study sizes ({name})", races)


def public() -> Iterator[Row]:
    if not PUBLIC.is_dir():
        log(f"The public instances are left out, since there is no {PUBLIC}.")
        return
    with (PUBLIC / "optima.csv").open() as file:
        optima = {row["file"]: float(row["optimum"]) for row in csv.DictReader(file) if "-100" in row["file"]}
    races = [race(name, generators.envy_free(PUBLIC / name), baselines.heilporn_model) for name in optima]
    worst = max(abs(ours.profit / optimum - 1) for (_, ours), optimum in zip(races, optima.values()))
    yield from _ratio("Public, 100 segments", races)
    yield Row("Public, 100 segments: distance from the published optimum", f"At most {worst:.4%}")


def large() -> Iterator[Row]:
    for size in ((500, 20), (200, 40)):
        solutions = [solve(f"discount {size} {seed}", generators.discount(*size, seed)) for seed in range(5)]
        yield from proofs(f"Discount {size[0]} × {size[1]}", solutions)
    runs = [alone(solve, f"discount (2000, 50) {seed}", generators.discount(2000, 50, seed)) for seed in range(2)]
    solutions, peak = [solution for solution, _ in runs], max(peak for _, peak in runs)
    yield from proofs("Discount 2,000 × 50", solutions)
    yield Row("Discount 2,000 × 50: peak memory", f"{peak:.0f} MB")
    for name, settings in _SETTINGS.items():
        problems = [generators.truckload(200, 40, 10, seed).with_settings(**settings) for seed in range(2)]
        solutions = [solve(f"truckload (200, 40, 10) {name}", problem) for problem in problems]
        yield from proofs(f"Truckload 200 × 40 × 10 ({name})", solutions)


def survey() -> Iterator[Row]:
    yield from proofs(
        "Survey 30 × 40", [solve(f"survey 40 {seed}", generators.survey(30, 40, seed)) for seed in range(5)]
    )
    for people in (100, 1000):
        problems = [generators.survey(30, people, seed) for seed in SEEDS]
        leads = [solve(f"survey {people}", c, 10).profit / plain_search(c, 40) - 1 for c in problems]
        shown = ", ".join(f"{lead:+.3%}" for lead in leads)
        yield Row(f"Survey 30 × {people:,}, plan at 10 s against 40 s of plain search", shown)
    solutions = [solve(f"survey 100 {seed}", generators.survey(30, 100, seed)) for seed in range(2)]
    yield from proofs("Survey 30 × 100", solutions)


def noisy() -> Iterator[Row]:
    for people in (100, 1000):
        problems = [generators.survey(30, people, 0, noise=1.5), generators.bids(30, people, 0)]
        leads = [solve(f"noisy {people}", c).profit / plain_search(c, 40) - 1 for c in problems]
        shown = ", ".join(f"{lead:+.3%}" for lead in leads)
        yield Row(f"Noisy tastes and bids 30 × {people:,}, plan at 60 s against 40 s of plain search", shown)
