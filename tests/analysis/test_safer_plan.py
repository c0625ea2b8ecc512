"""Use safer plan makes the recommended plan the plan."""

import pytest

import xlopt
from tests.support import books
from xlopt.analysis import steps
from xlopt.forms.templates import built_file

COMBINED = built_file("combined.xlsx")


def test_the_plan_is_the_recommended_one_and_comparisons_stay_like_for_like(tmp_path):
    best = xlopt.solve(COMBINED, settings={"Use safer plan": "No"}).to_dict()
    result = xlopt.solve(COMBINED, settings={"Negotiation": "Yes"})
    found, sheets = result.to_dict(), books.values(result.save(tmp_path / "a.xlsx").read_bytes())
    safer = found["safety_margins"]["recommended"]
    assert (found["safer_plan"], best["safer_plan"]) == (True, False)
    assert all(found[key] == safer[key] for key in ("profit", "prices", "orders")) and found["profit"] < best["profit"]
    assert (found["stress_test"]["promised"], found["stress_test"]["mean"]) == (found["profit"], safer["mean"])
    assert found["today"]["gain"] == pytest.approx(found["profit"] - found["today"]["profit"])
    ordered = {(order["supplier"], order["product"]) for order in found["orders"]}
    assert {(t["supplier"], t["product"]) for t in found["negotiation"]["thresholds"]} <= ordered
    assert not {(e["supplier"], e["product"]) for e in found["negotiation"]["entry_costs"]} & ordered
    assert all(found[key] == best[key] for key in ("status", "bound", "gap", "comparison_plans", "scenarios"))
    assert sheets["Summary"]["B6"] == pytest.approx(found["profit"])
    for name in ("Comparison", "What-ifs"):
        assert sheets[name]["B6"] == pytest.approx(best["profit"]) and "Like for like" in str(sheets[name])


def test_it_runs_whatever_compare_says():
    found = xlopt.solve(COMBINED, settings={"Compare": "No"}).to_dict()
    assert found["safer_plan"] and found["profit"] == found["safety_margins"]["recommended"]["profit"]
    assert not {"stress_test", "comparisons"} & set(found)


def test_the_summary_says_when_the_search_was_cut_short(monkeypatch):
    assert "cut short" in xlopt.solve(COMBINED, time_limit=0.001).summary()

    def stop(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(steps, "propose", stop)
    result = xlopt.solve(COMBINED)
    assert not result.to_dict()["safer_plan"] and "cut short" in result.summary()
