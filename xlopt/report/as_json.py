"""A decision as one JSON object. Its keys are public: add to them, and never rename one."""

from collections.abc import Sequence
from dataclasses import asdict
from functools import partial
from typing import Any

from xlopt.analysis.comparisons import Variation
from xlopt.analysis.margins import recommended
from xlopt.analysis.outcome import Decision
from xlopt.analysis.stress import Stress
from xlopt.errors import Fault, XloptError
from xlopt.problem.ledger import Statement
from xlopt.problem.problem import Problem
from xlopt.report import records
from xlopt.report.changes import prices_by_name
from xlopt.report.findings import failures
from xlopt.report.fit_words import fit_as_json, forecast_records
from xlopt.report.sheets.negotiation import entry_records, threshold_records
from xlopt.report.sheets.risk import candidate_name, how_supplied
from xlopt.report.sheets.variations import product_changes, what_changes
from xlopt.report.stock import tables
from xlopt.report.words import TRIAL_LICENCE

Json = dict[str, Any]


def as_json(decision: Decision, notes: Sequence[Fault]) -> Json:
    """Describe a decision as the object that `--json` prints."""
    problem = decision.problem
    statement = decision.statement
    solution = decision.solution
    found = {
        "status": solution.status,
        "solver": solution.solver,
        "solver_reason": solution.solver_reason,
        "gap": float(solution.gap),
        "bound": float(solution.bound),
        "seconds": solution.seconds,
        "total_seconds": decision.total_seconds,
        **_plan(problem, statement),
        "assortment": records.with_codes(problem, records.assortment(problem, statement)),
        "customers": records.customers(problem, statement),
        "notes": notes_as_json([*notes, *decision.notes]),
        "licence_note": TRIAL_LICENCE if solution.trial_licence else None,
        "safer_plan": decision.safer_plan,
    }
    if validation := decision.validation:
        curve = [{"spread": spread, "profit": profit} for spread, profit in validation.curve.items()]
        found["validation"] = {"spread": validation.spread, "profit": validation.profit, "curve": curve}
    if decision.made_from:
        found["made_from"] = {made.range: made.file for made in decision.made_from}
    if decision.from_sales:
        found["fit"] = fit_as_json(decision.from_sales, problem.settings.span)
    if decision.from_sales and decision.from_sales.fit and problem.settings.weeks:
        found["forecast"] = forecast_records(decision.from_sales.fit)
    if decision.candidates:
        found["safety_margins"] = _safety_margins(decision)
    if problem.settings.compare or decision.failed:
        found["failed_analyses"] = [{"name": name, "message": why} for name, why in failures(decision)]
    return found | _analyses(decision) if problem.settings.compare else found


def notes_as_json(notes: Sequence[Fault]) -> list[Json]:
    """Describe notes as JSON."""
    return [{"message": note.message, "sheet": note.sheet, "cell": note.cell} for note in notes]


def error_as_json(error: XloptError) -> Json:
    """Describe a run without a plan as JSON."""
    status = {1: "failed", 2: "invalid", 3: "infeasible"}[error.exit_status]
    return {"status": status, "profit": None, "problems": [asdict(fault) for fault in error.problems]}


def _plan(problem: Problem, statement: Statement) -> Json:
    names = [product.name for product in problem.products]
    found = {
        "profit": statement.profit,
        "breakdown": dict(statement.breakdown),
        "prices": prices_by_name(problem, statement.plan.prices),
        "choices": {name: names[at] if at >= 0 else None for name, at in zip(problem.segments, statement.plan.choices)},
        "demand": {names[at]: records.whole(units) for at, units in statement.demand.items()},
        "orders": records.with_codes(problem, records.orders(problem, statement)),
        "shipments": records.shipments(problem, statement),
    }
    if problem.settings.weeks:
        found["deliveries"] = tables.deliveries(problem, statement)
        found["stock"] = records.with_codes(problem, tables.stock(problem, statement))
    return found


def _variation(decision: Decision, variation: Variation) -> Json:
    plan = _plan(variation.problem, variation.statement) if variation.statement else {"profit": None}
    return {"name": variation.name, "status": variation.status, **plan, "changes": what_changes(decision, variation)}


def _stress(stress: Stress) -> Json:
    found = {"promised": stress.promised, "mean": stress.mean, "p5": stress.percentile(5), "p95": stress.percentile(95)}
    return found if stress.demand_met is None else found | {"demand_met": float(stress.demand_met.mean())}


def _safety_margins(decision: Decision) -> Json:
    best = recommended(decision.candidates)
    name = partial(candidate_name, plan=decision.best)
    candidates = [
        {"name": name(c), "kind": c.kind, "amount": c.amount, **_stress(c.stress), "recommended": c is best}
        for c in decision.candidates
    ]
    plan = _plan(decision.problem, best.statement)
    return {"candidates": candidates, "recommended": {"name": name(best), **_stress(best.stress), **plan}}


def _analyses(decision: Decision) -> Json:
    problem = decision.problem
    found: Json = {
        "comparisons": {v.name: v.profit for v in decision.comparisons if v.name != "freight_blind"},
        "comparison_plans": [_variation(decision, variation) for variation in decision.comparisons],
        "scenarios": [_variation(decision, variation) for variation in decision.scenarios],
    }
    if stress := decision.stress:
        method = {"uncertainty": stress.uncertainty, "draws": len(stress.profits), "purchasing": how_supplied(stress)}
        found["stress_test"] = _stress(stress) | method
    if today := decision.today:
        now = today.outcome.statement
        found["today"] = {"status": today.outcome.status, **(_plan(problem, now) if now else {"profit": None})}
        found["today"] |= {
            "gain": now and decision.statement.profit - now.profit,
            "products": records.with_codes(problem, product_changes(decision, today)) if now else [],
            "broken_rules": today.broken_rules,
        }
        if decision.gain_range:
            found["today"]["gain_range"] = list(decision.gain_range)
    if decision.thresholds is not None:
        found["negotiation"] = {"thresholds": threshold_records(decision), "entry_costs": entry_records(decision)}
    return found
