"""999999999 for "no limit" or "would pay anything": the right plan, or a refusal that names the cell."""

import pytest

import xlopt
from tests.support import books
from tests.support.books import shop, with_column
from tests.support.enumeration import SPARE, best_profit, is_quick
from tests.support.random_problems import rescaled, ruled_problem, stand_in_problem
from tests.support.untidy import changed
from xlopt.optimize.search import search
from xlopt.problem.audit import breaches
from xlopt.problem.ledger import price_plan
from xlopt.problem.numbers import LARGE, ExtremeError
from xlopt.problem.plan import Plan

HUGE = 999_999_999


def is_valid_input(problem):
    return not any(problem.usable(offer) and problem.pays_without_end(offer) for offer in problem.offers)


@pytest.mark.parametrize("seed", [s for s in range(300) if is_valid_input(c := stand_in_problem(s)) and is_quick(c)])
def test_random_stand_ins_in_every_column(seed, solver):
    problem = stand_in_problem(seed).with_settings(solver=solver)
    try:
        solution = search(problem)
    except ExtremeError as error:
        assert error.extreme.value >= LARGE / 100
        return
    expected = best_profit(problem)
    assert solution.status == ("infeasible" if solution.profit is None else "optimal")
    if solution.profit is not None and max(map(solution.statement.extra_units, range(3))) > SPARE:
        assert expected is None or solution.profit >= expected  # it buys more than enumeration tries
    else:
        assert solution.profit == (expected and pytest.approx(expected, rel=2e-9, abs=1e-6))


def capped(price):
    tables = shop(Products=with_column(shop()["Products"], "Max price", 11, 9.5, 12))
    return changed(tables, ReservationPrices={"B2": price, "C4": price, "D3": price})


def profit(book, solver, tmp_path):
    result = xlopt.solve(books.save(book, tmp_path / "book.xlsx"), solver=solver, settings={"Gap": 0})
    assert result.status == "optimal"
    return result.profit


def test_would_pay_anything_under_a_max_price(solver, tmp_path):
    assert profit(capped(HUGE), solver, tmp_path) == pytest.approx(profit(capped(100), solver, tmp_path))


def test_a_truck_that_holds_anything(solver, tmp_path):
    settings = [["Setting", "Value"], ["Overbuy", "Yes"], ["Part-filled trucks", "No"]]
    huge, large = (changed(shop(Settings=settings), Suppliers={"C2": weight}) for weight in (HUGE, 50_000))
    assert profit(huge, solver, tmp_path) == pytest.approx(profit(large, solver, tmp_path))


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({"ReservationPrices": {"C4": HUGE}}, "ReservationPrices!C4: Reservation price is 999,999,999"),
        ({"Segments": {"B3": 1000 * HUGE}}, "Segments!B3: Size is"),
        ({"Offers": {"C5": HUGE}}, "Offers!C5: Unit cost is"),
        ({"Offers": {"D5": 1000 * HUGE}}, "Offers!D5: Fixed cost is"),
        ({"Suppliers": {"E3": HUGE}}, "Suppliers!E3: LTL rate is"),
    ],
)
def test_what_cannot_be_clipped_is_refused_with_its_cell(cells, expected):
    tables = shop(Products=with_column(shop()["Products"], "Carry", None, None, "Must"))
    (found,) = books.problems(changed(tables, **cells))
    assert found.startswith(expected) and "too large to calculate with" in found


def test_a_cost_that_only_the_search_finds_to_be_forced_is_refused_too(tmp_path, xlopt_command):
    tables = shop(Products=with_column(shop()["Products"], "Carry", "Must"), Discounts=None)
    tables["Offers"] = with_column(tables["Offers"], "Max order", 10)
    ran = xlopt_command("solve", books.save(changed(tables, Offers={"C3": HUGE}), tmp_path / "book.xlsx"))
    assert ran.status == 2 and "Offers!C3: Unit cost is 999,999,999" in ran.err


def test_a_stand_in_does_not_loosen_the_audit():
    problem = books.read(changed(ReservationPrices={"B2": 99_999, "B3": 99_999})).problem
    problem.reservation_prices[0, :2] = HUGE
    dearer = Plan({0: 15.05, 1: 15}, (0, 1, -1), {})
    assert "Families would not make" in str(breaches(problem, price_plan(problem, dearer)))
    off_grid = Plan({0: 15}, (0, -1, -1), {0: 1200})
    assert "off the price step" in str(breaches(problem.with_settings(price_step=HUGE), price_plan(problem, off_grid)))


def test_a_category_without_customers_is_not_refused_for_its_currency():
    assert search(rescaled(ruled_problem(1299), 1e6)).profit == best_profit(ruled_problem(1299)) == 0


def test_a_supplier_that_is_too_dear_to_use_does_not_look_free_when_orders_are_made_whole(solver):
    problem = stand_in_problem(2598)
    solution = search(problem.with_settings(solver=solver))
    assert (solution.status, solution.profit) == ("optimal", pytest.approx(best_profit(problem)))
