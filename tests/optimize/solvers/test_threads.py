"""Ctrl-C in mid-solve, and what a solver's thread leaves behind."""

import random
import signal
import threading

import highspy
import numpy as np

from xlopt.optimize.solvers.base import Request
from xlopt.optimize.solvers.choose import open_gurobi, open_highs
from xlopt.optimize.solvers.clock import Clock
from xlopt.optimize.solvers.model import Model


def market_split():
    """Tiny, and beyond any solver for minutes."""
    r, model = random.Random(0), Model()
    chosen = model.add_columns(50, integer=True)
    for _ in range(6):
        weights = np.array([r.randint(0, 99) for _ in chosen])
        model.add_rows(1, (0, chosen, weights), lower=weights.sum() // 2, upper=weights.sum() // 2)
    return model.matrix()


def test_ctrl_c_stops_the_solver_and_prints_nothing(solver, capfd):
    opened = open_gurobi(lambda limit: True, 1) if solver == "gurobi" else open_highs(1)
    threading.Timer(0.5, signal.raise_signal, [signal.SIGINT]).start()
    clock = Clock.lasting(60)
    outcome = opened.solve(market_split(), Request(exact=True), clock)
    opened.close()
    assert clock.was_stopped and not outcome.finished and capfd.readouterr().out == ""


def test_a_thread_of_highs_shuts_its_pool_before_it_ends(monkeypatch):
    """Windows can deadlock otherwise."""
    resets, reset = [], highspy.Highs.resetThreadScheduler
    monkeypatch.setattr(
        highspy.Highs, "resetThreadScheduler", lambda wait: resets.append((threading.current_thread(), reset(wait)))
    )
    open_highs(2).solve(market_split(), Request(exact=True, nodes=5, thorough=True), Clock.lasting(60))
    assert resets and threading.main_thread() not in dict(resets)
