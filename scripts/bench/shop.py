"""The lines for a whole shop: Monday's command, and what planning all categories together is worth."""

import contextlib
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import psutil

from bench.invented_shop import InventedShop
from bench.measure import Row, log
from xlopt.exports.given import load_given
from xlopt.inputs.given import Inputs
from xlopt.optimize.search import search
from xlopt.pipeline.book import Book
from xlopt.problem.customers.choice_sets import choice_sets
from xlopt.problem.ledger import price_plan
from xlopt.problem.plan import Arrival, Plan
from xlopt.problem.problem import Problem
from xlopt.sales.read.raw import MAX_PRODUCTS

_SECONDS_ALONE = 6.0  # for each of 20 categories, which in all is twice the whole shop's limit


class _Run(NamedTuple):
    seconds: float
    megabytes: float
    answer: dict


def _run(arguments: list[str], folder: Path) -> _Run:
    """Run the command, and watch the memory of its process and its workers together."""
    start = time.perf_counter()
    peak = 0
    with (folder / "result.json").open("wb") as output:
        command = [sys.executable, "-m", "xlopt", *arguments, "--json"]
        process = psutil.Popen(command, stdout=output, stderr=subprocess.DEVNULL)
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):
                peak = max(peak, sum(own.memory_info().rss for own in [process, *process.children(recursive=True)]))
            time.sleep(0.2)
    return _Run(time.perf_counter() - start, peak / 2**20, json.loads((folder / "result.json").read_bytes()))


def _read(folder: Path) -> Problem:
    files = {"SalesHistory": "till.csv", "Stock": "stock.csv", "OnOrder": "open.csv"}
    inputs = Inputs(load_given((name, folder / file) for name, file in files.items()))
    return Book.load(folder / "terms.xlsx").read(inputs=inputs).problem


def _merged(shop: Problem, planned_as: Problem) -> float:
    """Plan each category alone, and price all their orders together on the shop's own terms."""
    prices: dict[int, float] = {}
    schedule: dict[Arrival, float] = {}
    for own in choice_sets(planned_as):
        statement = search(own.alone, _SECONDS_ALONE).statement
        assert statement is not None
        offers = [at for product in own.products for at in shop.offers_of[product]]
        prices |= own.in_the_whole(statement.plan.prices)
        schedule |= {Arrival(week, offers[at]): units for (week, at), units in statement.plan.schedule.items()}
    return price_plan(shop, Plan(prices, (), {}).with_schedule(schedule)).profit


def _against_categories_alone(work: str, shop: Problem, profit: float) -> Iterator[Row]:
    shared = tuple(replace(supplier, min_order_value=0.0, fixed_cost=0.0) for supplier in shop.suppliers)
    ways = {"on all the terms": shop, "free of minimums and fixed costs": replace(shop, suppliers=shared)}
    for way, planned_as in ways.items():
        merged = _merged(shop, planned_as)
        log(f"{work}: {profit:.0f} together, and {merged:.0f} alone {way}")
        yield Row(f"{work}: profit against each category alone {way}, merged", f"{profit / merged - 1:+.2%}")


def prices_held() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        run = _run(InventedShop(1000, 40, 10).write_monday(Path(name), Max_price_change=0), Path(name))
    if not run.answer.get("profit"):
        raise SystemExit(f"The shop with prices held failed: {run.answer}")
    work = "A shop of 1,000 products and 10 suppliers, with prices held: the whole command"
    yield Row(work, f"{run.seconds:.0f} s, {run.megabytes:,.0f} MB")


def whole_shop() -> Iterator[Row]:
    # The last is well over the limit, since some of its products never sell and so are not in the till.
    for size in ((500, 20, 10), (5000, 200, 100), (11_000, 400, 100)):
        work = "A shop of {:,} products, {} categories and {} suppliers".format(*size)
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            run = _run(InventedShop(*size).write_monday(folder), folder)
            log(f"{work}: {run.answer['status']}, {run.seconds:.0f} s")
            is_too_large = size[0] > MAX_PRODUCTS
            what = "refused as too large" if is_too_large else "the whole command"
            if not ("the limit is" in str(run.answer) if is_too_large else run.answer.get("profit")):
                raise SystemExit(f"{work} failed: {str(run.answer)[:500]}")
            yield Row(f"{work}: {what}", f"{run.seconds:.0f} s, {run.megabytes:,.0f} MB")
            if size[0] == 500:
                yield from _against_categories_alone(work, _read(folder), run.answer["profit"])
