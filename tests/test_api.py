"""The public API. Programs rely on every name here, so none may change."""

from pathlib import Path

import pandas as pd
import pytest

import xlopt
from tests.support import books

FRAMES = {name: pd.DataFrame(rows[1:], columns=rows[0]) for name, rows in books.shop().items()}


def test_the_public_names():
    assert xlopt.__all__ == [
        "Estimate",
        "InputError",
        "Instance",
        "NoPlanError",
        "Result",
        "SolverError",
        "XloptError",
        "__version__",
        "estimate",
        "solve",
    ]


def test_frames_and_a_workbook_give_the_same_result(tmp_path):
    path = books.save(books.shop(), tmp_path / "book.xlsx")
    results = [
        xlopt.solve(source)
        for source in (str(path), xlopt.Instance.from_workbook(path), xlopt.Instance.from_frames(FRAMES))
    ]
    assert len({result.summary() for result in results}) == 1 and list(tmp_path.iterdir()) == [path]
    result = results[0]
    assert (result.status, result.solver, result.gap, result.bound) == ("optimal", "highs", 0, result.profit)
    assert result.assortment["profit"].sum() == pytest.approx(result.profit)
    assert result.orders["cost"].sum() == pytest.approx(result.breakdown["purchases"])
    assert result.shipments["cost"].sum() == pytest.approx(result.breakdown["freight"])
    assert list(result.customers["segment"]) == list(result.choices) and list(result.assortment["product"]) == list(
        result.prices
    )
    assert result.save() == tmp_path / "book-solved.xlsx"
    assert (
        books.values(results[2].save(tmp_path / "alone.xlsx").read_bytes())["Orders"]
        == books.values(result.save().read_bytes())["Orders"]
    )


def test_frames_by_keyword_with_labels_in_the_index():
    instance = xlopt.Instance.from_frames(
        segments=pd.DataFrame({"Size": [10, 5]}, index=["A", "B"]),
        reservation_prices=pd.DataFrame({"A": [9, None], "B": [7, 8]}, index=["P", "Q"]),
        offers=pd.DataFrame({"Product": ["P", "Q"], "Unit cost": [4, 5]}).set_index("Product"),
        settings={"Max products": 1},
    )
    assert instance.notes == [] and xlopt.solve(instance).prices == {"P": 9}
    assert xlopt.solve(instance, solver="highs", time_limit=5, settings={"Max products": None}).profit == 65
    assert list(xlopt.solve(instance, settings={"max_products": 0}).orders.columns[:2]) == ["product", "supplier"]


def test_errors_list_their_problems():
    with pytest.raises(xlopt.InputError) as caught:
        xlopt.Instance.from_frames(FRAMES | {"Segments": FRAMES["Segments"].assign(Size=[1, -2, 3])})
    (problem,) = caught.value.problems
    assert (problem.sheet, problem.cell) == ("Segments", "B3") and "negative" in problem.message
    with pytest.raises(xlopt.NoPlanError, match="Budget is 0"):
        xlopt.solve(
            xlopt.Instance.from_frames(FRAMES | {"Products": FRAMES["Products"].assign(Carry="Must")}),
            settings={"Budget": 0},
        )


def test_the_example_in_the_docs_runs(tmp_path, monkeypatch, capsys):
    page = (Path(__file__).parents[1] / "docs" / "reference/python.md").read_text("utf-8")
    monkeypatch.chdir(tmp_path)
    exec(page.partition("```python")[2].partition("```")[0], {})
    assert capsys.readouterr().out.startswith("Profit 2,739.00") and (tmp_path / "results.xlsx").exists()
