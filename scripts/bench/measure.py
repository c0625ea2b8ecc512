"""One measurement of each kind. Everything is on HiGHS, at a gap of 0.01%."""

import multiprocessing
import re
import resource
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

from bench import baselines
from xlopt.optimize.search import search
from xlopt.optimize.solution import Solution
from xlopt.optimize.solvers.model import Model
from xlopt.problem.problem import Problem

LIMIT = 60.0


class Row(NamedTuple):
    """A line of the table. `seconds` is the baseline's and xlopt's, where there is a race to chart."""

    work: str
    measured: str
    seconds: tuple[float, float] | None = None


def log(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def solve(name: str, problem: Problem, seconds: float = LIMIT) -> Solution:
    solution = search(problem.with_settings(solver="highs", time_limit=seconds))
    log(f"{name}: {solution.status}, {solution.profit:.2f}, gap {solution.gap:.3%}, {solution.seconds:.3f} s")
    if solution.seconds > 1.1 * seconds:
        raise SystemExit(f"{name} overran its time limit.")
    return solution


def proofs(work: str, solutions: list[Solution]) -> Iterator[Row]:
    """The seconds of those that were proven, and in a row of their own the gaps of the others."""
    times = [f"{solution.seconds:.1f} s" for solution in solutions if solution.status == "optimal"]
    gaps = [f"{solution.gap:.2%}" for solution in solutions if solution.status != "optimal"]
    for what, figures in (("time to prove", times), ("gap at the limit", gaps)):
        if figures:
            share = f" ({len(figures)} of {len(solutions)})" if times and gaps else ""
            yield Row(f"{work}: {what}{share}", ", ".join(figures))


def race(name: str, problem: Problem, baseline: Callable[[Problem], Model]) -> tuple[baselines.Run, Solution]:
    """Each side's plan must lie under the other's bound. When both finish, the profits then agree to the gap."""
    ours, theirs = solve(name, problem), baselines.run(baseline(problem), LIMIT)
    log(f"  baseline: {'optimal' if theirs.proven else 'cut off'}, {theirs.profit:.2f}, {theirs.seconds:.2f} s")
    noise = 1e-6 * ours.profit
    if theirs.profit > ours.bound + noise or ours.profit > theirs.bound + noise:
        raise SystemExit(f"{name}: xlopt and the baseline disagree.")
    return theirs, ours


def _with_peak(function: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    found, status = function(*arguments), Path("/proc/self/status")
    if status.exists():  # on Linux, getrusage counts the parent's peak too
        return found, int(re.findall(r"VmHWM:\s*(\d+)", status.read_text())[0]) / 2**10
    return found, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def alone(function: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    """The result from a fresh process, and that process's peak memory in MB."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_with_peak, function, *arguments).result()
