"""Every known optimum, through a real workbook and the command, on both solvers."""

from contextlib import closing

import openpyxl
import pytest

from tests.support import books

CASES = {f"{file}: {case['name']}": case for file, cases in books.CASES.items() for case in cases}


@pytest.mark.parametrize("name", CASES)
def test_a_case_gives_its_profit(name, solver, xlopt_command, tmp_path):
    case, path = CASES[name], tmp_path / "case.xlsx"
    books.save(books.as_rows(case["tables"]), path)
    ran = xlopt_command("solve", path, "--json", "--solver", solver, "--set", "Compare=No")
    if case["profit"] is None:
        assert (ran.status, ran.json["status"], list(tmp_path.iterdir())) == (3, "infeasible", [path])
        assert all(problem["cell"] for problem in ran.json["problems"][1:])
        return
    found = ran.json
    assert (ran.status, found["status"], found["solver"]) == (0, "optimal", solver)
    assert found["profit"] == pytest.approx(case["profit"], abs=1e-4)
    assert found["profit"] <= found["bound"] <= found["profit"] + 1e-4 * abs(found["profit"]) + 1e-9
    assert sum(product["profit"] for product in found["assortment"]) == pytest.approx(found["profit"])
    with closing(openpyxl.load_workbook(tmp_path / "case-solved.xlsx", read_only=True)) as solved:
        assert solved["Summary"]["B6"].value == pytest.approx(found["profit"])
