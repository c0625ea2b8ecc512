"""A year of orders against sales that are not known in advance: by xlopt, and by the textbook's reorder rule.

Both order every second week, on invented terms, from the same forecast. Prices are fixed, and every product is a Must.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

import xlopt
from bench import stock_generators
from xlopt.optimize.search import search
from xlopt.problem.ledger import Statement, price_plan
from xlopt.problem.plan import Arrival, Plan
from xlopt.problem.problem import OpenOrder, Problem, Season, round_up
from xlopt.problem.settings import Settings
from xlopt.problem.supply.delivery import deliveries_of

_YEAR = 52
_AHEAD = 13
_EVERY = 2
_SECONDS = 3  # for each plan
_Z = 1.645
_WEEKS_TRIED = range(1, 14)  # by the rule
_RECENT = 26  # weeks, over which the rule measures how much sales vary
_OPENING_WEEKS = 4  # of stock, which lasts until the first delivery
_PRODUCTS_A_SUPPLIER = 7


class Outlook(NamedTuple):
    """What is known on one day of ordering. Each array has a row for each product."""

    weekly: np.ndarray  # the forecast, with a column for each week ahead
    forecast_errors: np.ndarray
    deviations: np.ndarray  # of a week's sales around their forecast


class YearsResult(NamedTuple):
    profit: float  # before Shortage, which is not cash
    demand_met: float


Policy = Callable[[Problem, Outlook], dict[int, float]]  # gives the units to order now on each offer


def _by_week(rows: pd.DataFrame, units: pd.Series, weeks: pd.Index, products: pd.Index) -> np.ndarray:
    totals = units.groupby([rows["Product"], rows["Period"]]).sum().unstack()
    return totals.reindex(index=products, columns=weeks).fillna(0.0).to_numpy()


def _outlook(history: pd.DataFrame, weeks: pd.Index, first: int, products: pd.Index) -> Outlook:
    """The buyer knows their own prices and promotions. Past the history's end, its last shelf stays."""
    past = history[history["Period"] < weeks[first]]
    estimate = xlopt.estimate(past, weeks=_AHEAD)
    last = history[history["Period"] == weeks[-1]]
    later = [last.assign(Period=weeks[-1] + pd.Timedelta(weeks=count)) for count in range(1, _AHEAD)]
    rows = pd.concat([history, *later], ignore_index=True)
    shown = pd.Index(sorted(rows["Period"].unique()))[max(first - _RECENT, 0) : first + _AHEAD]
    rows = rows[rows["Period"].isin(shown)]
    forecast = _by_week(rows, estimate.forecast(rows.drop(columns="Units")), shown, products)
    missed = (_by_week(rows, rows["Units"], shown, products) - forecast)[:, :-_AHEAD]
    errors = estimate.products.set_index("Product")["Forecast error"].reindex(products).fillna(0.0)
    return Outlook(forecast[:, -_AHEAD:], errors.to_numpy(), np.sqrt((missed**2).mean(axis=1)))


def _selling(terms: Problem, weekly: np.ndarray) -> Problem:
    """Give the terms this demand, by product and week."""
    sizes = np.maximum(np.ceil(weekly.sum(axis=1)), 1.0)
    indexes = weekly * weekly.shape[1] / sizes[:, None]
    seasons = tuple(Season(week + 1, index, product) for (product, week), index in np.ndenumerate(indexes))
    settings = Settings(solver="highs", weeks_to_plan=weekly.shape[1], order_every=_EVERY)
    return replace(terms, sizes=sizes, seasons=seasons, settings=settings)


def _so_far(year: Problem, schedule: dict[Arrival, float]) -> Statement:
    prices = {at: product.max_price for at, product in enumerate(year.products)}
    within = {arrival: units for arrival, units in schedule.items() if arrival.week <= _YEAR}
    return price_plan(year, Plan(prices, tuple(prices), {}).with_schedule(within))


def _run(year: Problem, outlooks: dict[int, Outlook], policy: Policy) -> YearsResult:
    schedule: dict[Arrival, float] = {}
    for week, outlook in outlooks.items():
        closing = _so_far(year, schedule).supply.stock.closing
        stock = closing[:, week - 2] if week > 1 else [product.stock for product in year.products]
        products = tuple(
            replace(product, stock=units, forecast_error=error)
            for product, units, error in zip(year.products, stock, outlook.forecast_errors)
        )
        coming = tuple(
            OpenOrder(year.offers[arrival.offer].product, units, arrival.week - week + 1)
            for arrival, units in schedule.items()
            if arrival.week >= week
        )
        today = replace(_selling(year, outlook.weekly), products=products, on_order=coming)
        for offer, units in policy(today, outlook).items():
            schedule[Arrival(week + year.suppliers[year.offers[offer].supplier].lead_weeks, offer)] = units
    statement = _so_far(year, schedule)
    stock_run = statement.supply.stock
    return YearsResult(
        statement.profit + statement.breakdown["shortage"], stock_run.sold.sum() / stock_run.demand.sum()
    )


def _by_xlopt(today: Problem, outlook: Outlook) -> dict[int, float]:
    schedule = search(today, _SECONDS).statement.plan.schedule
    first = [1 + today.suppliers[offer.supplier].lead_weeks for offer in today.offers]
    return {arrival.offer: units for arrival, units in schedule.items() if arrival.week == first[arrival.offer]}


def _by_the_rule(weeks_more: int, today: Problem, outlook: Outlook) -> dict[int, float]:
    """Below the demand until the next delivery plus 1.645 standard deviations, order up to so many weeks more."""
    orders = {}
    for at, product in enumerate(today.products):
        position = min(today.offers_of[at], key=lambda offer: today.offers[offer].unit_cost)
        offer = today.offers[position]
        covered = today.suppliers[offer.supplier].lead_weeks + _EVERY
        point = outlook.weekly[at, :covered].sum() + _Z * outlook.deviations[at] * math.sqrt(covered)
        held = product.stock + sum(order.quantity for order in today.on_order if order.product == at)
        if held < point:
            weeks = min(weeks_more, (product.shelf_life or math.inf) / 7 - _EVERY)
            wanted = point - held + weeks * outlook.weekly[at, covered:].mean()
            orders[position] = round_up(max(wanted, offer.min_order), offer.case_pack)
    for delivery in deliveries_of(today, dict(orders)):
        times = today.suppliers[delivery.supplier].min_order_value / delivery.purchases
        for line in delivery.lines if times > 1 else ():
            orders[line.offer] = round_up(line.quantity * times, today.offers[line.offer].case_pack)
    return orders


def year_of_buying(history: pd.DataFrame, seed: int = 0) -> tuple[YearsResult, YearsResult]:
    """Buy for the last year of a history with dated weeks. Give xlopt's result, and the rule's best in hindsight."""
    weeks = pd.Index(sorted(history["Period"].unique()))
    start = len(weeks) - _YEAR
    products = pd.Index(sorted(history["Product"][history["Period"] < weeks[start]].unique()))
    sold = _by_week(history, history["Units"], weeks[start:], products)
    outlooks = {week: _outlook(history, weeks, start + week - 1, products) for week in range(1, _YEAR, _EVERY)}
    suppliers = math.ceil(len(products) / _PRODUCTS_A_SUPPLIER)
    terms = stock_generators.deliveries(len(products), suppliers, seed, sizes=sold.sum(axis=1) * _AHEAD / _YEAR)
    opening = outlooks[1].weekly[:, :_OPENING_WEEKS].sum(axis=1).round().tolist()
    terms = replace(
        terms,
        products=tuple(replace(product, stock=units) for product, units in zip(terms.products, opening)),
        suppliers=tuple(
            replace(supplier, rebates=()) for supplier in terms.suppliers
        ),  # a plan sees only its own weeks
    )
    year = _selling(terms, sold)
    by_the_rule = max(_run(year, outlooks, partial(_by_the_rule, weeks_more)) for weeks_more in _WEEKS_TRIED)
    return _run(year, outlooks, _by_xlopt), by_the_rule
