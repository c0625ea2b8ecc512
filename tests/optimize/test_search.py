"""Solver choice, limits and interruptions, on categories of real size."""

import csv
import sys

import gurobipy
import pytest
from bench import baselines, generators

from tests.support.books import SHARED
from xlopt.errors import SolverError
from xlopt.optimize.methods import incumbent
from xlopt.optimize.search import search
from xlopt.optimize.solution import Options
from xlopt.problem.audit import breaches

LARGE = generators.discount(500, 20, 0)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("make", [lambda s: generators.discount(75, 8, s), lambda s: generators.truckload(75, 8, 5, s)])
def test_the_largest_study_sizes_fit_the_free_licence(make, seed):
    with_gurobi, with_highs = search(make(seed)), search(make(seed).with_settings(solver="highs"))
    assert (with_gurobi.solver, with_gurobi.status, with_highs.status) == ("gurobi", "optimal", "optimal")
    assert with_gurobi.profit == pytest.approx(with_highs.profit, rel=1e-4)


def test_a_larger_model_falls_back_to_highs_unless_gurobi_was_asked_for():
    solution = search(LARGE)
    assert (solution.solver, solution.status) == ("highs", "optimal") and "too large" in solution.solver_reason
    with pytest.raises(SolverError, match=r"Gurobi was asked for, but .* too large"):
        search(LARGE.with_settings(solver="gurobi"))


@pytest.mark.parametrize("reason", ["License expired 2020-01-01", "Could not reach the token server", "not installed"])
def test_highs_takes_over_when_gurobi_cannot_start(reason, monkeypatch):
    def refuse(**_):
        raise gurobipy.GurobiError(10009, reason)

    monkeypatch.setattr(gurobipy, "Env", refuse)
    if reason == "not installed":
        monkeypatch.setitem(sys.modules, "xlopt.optimize.solvers.gurobi", None)
    problem = generators.discount(5, 3, 0)
    solution = search(problem)
    assert (solution.solver, solution.status) == ("highs", "optimal") and reason in solution.solver_reason
    with pytest.raises(SolverError, match=reason):
        search(problem.with_settings(solver="gurobi"))


@pytest.mark.parametrize("seed", range(2))
def test_the_baselines_agree(seed):
    for problem, model in (
        (generators.discount(8, 4, seed), baselines.discount_model),
        (generators.truckload(6, 3, 2, seed), baselines.truckload_model),
        (generators.truckload(6, 3, 2, seed).with_settings(**generators.FULL_TRUCKS), baselines.truckload_model),
    ):
        assert search(problem).profit == pytest.approx(baselines.run(model(problem), 60).profit, rel=2e-4)


@pytest.mark.parametrize("seconds", [0.001, 1.0])
@pytest.mark.parametrize("problem", [generators.survey(30, 200, 0), generators.discount(300, 45, 0)])
def test_there_is_an_audited_plan_and_an_honest_bound_when_time_runs_out(problem, seconds):
    solution = search(problem.with_settings(time_limit=seconds))
    assert solution.status == "time_limit" and not breaches(problem, solution.statement)
    assert 0 < solution.profit < solution.bound < float("inf")


def test_ctrl_c_keeps_the_best_plan_so_far():
    def interrupt(profit, bound):
        if profit > 0:
            raise KeyboardInterrupt

    solution = search(LARGE, options=Options(watcher=interrupt))
    assert solution.status == "interrupted" and 0 < solution.profit <= search(LARGE).profit <= solution.bound


def test_the_same_input_gives_the_same_plan(solver):
    problem = generators.truckload(50, 7, 4, 1).with_settings(solver=solver)
    assert search(problem).statement.plan == search(problem).statement.plan


def test_a_ledger_that_disagrees_with_the_solver_is_an_error(monkeypatch):
    honest = incumbent.price_plan

    def generous(problem, plan):
        statement = honest(problem, plan)
        statement.breakdown["revenue"] *= 1.5
        return statement

    monkeypatch.setattr(incumbent, "price_plan", generous)
    with pytest.raises(SolverError, match="The ledger finds"):
        search(generators.discount(5, 3, 0))


@pytest.mark.skipif(not (SHARED / "envy-free").is_dir(), reason="the public instances are not beside the project")
@pytest.mark.parametrize("name", ["neighborhood-100-0.txt", "characteristics-100-0.txt", "dense-100-0.txt"])
@pytest.mark.sampled(1)
def test_a_public_instance_gives_its_published_optimum(name):
    with (SHARED / "envy-free" / "optima.csv").open() as file:
        optimum = {row["file"]: float(row["optimum"]) for row in csv.DictReader(file)}[name]
    assert search(generators.envy_free(SHARED / "envy-free" / name)).profit == pytest.approx(optimum, rel=1e-4)
