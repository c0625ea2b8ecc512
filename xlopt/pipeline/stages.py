"""The stages from a source of cells to a decision: read, estimate, check, and search. None runs the next."""

import datetime
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from xlopt.analysis.decision import Progress, RulesConflict, decide
from xlopt.analysis.outcome import Decision
from xlopt.errors import Fault, InputError
from xlopt.exports.given import MadeFrom
from xlopt.inputs.assembling import assemble
from xlopt.inputs.estimating import estimate_demand
from xlopt.inputs.given import Inputs
from xlopt.inputs.reading import read_shop
from xlopt.inputs.shop import Shop
from xlopt.problem.numbers import ExtremeError
from xlopt.problem.problem import Problem
from xlopt.report.conflict import explain
from xlopt.report.from_sales.verdict import basis_of
from xlopt.report.plan_notes import plan_notes
from xlopt.sales.basis import Basis
from xlopt.tables.source import Source
from xlopt.tables.text import listed
from xlopt.workbook.read.reading import Reading


@dataclass(frozen=True)
class Prepared(Reading):
    """Checked input that is ready for the search. It has a `basis` where its customers come from sales."""

    basis: Basis | None
    made_from: tuple[MadeFrom, ...] = ()


def prepare(
    source: Source,
    overrides: Mapping[str, object] | None = None,
    tell: Callable[[str], None] = lambda stage: None,
    earlier: Basis | None = None,
    inputs: Inputs | None = None,
) -> Prepared:
    """Read a source, estimate its customers if it needs that, and check it. Raises InputError with every fault.

    `overrides` take the place of its settings. With the basis of an `earlier` run on it, nothing is fitted again.
    """
    inputs = inputs or Inputs()
    shop = read_shop(source, overrides or {}, inputs, tell)
    estimate = estimate_demand(shop, tell, inputs.fitter, earlier.fit if earlier else None)
    tell("Checking the input")
    reading = assemble(shop, estimate, today=datetime.date.today())
    return Prepared(
        **vars(reading), basis=basis_of(estimate) if estimate else _kept_basis(shop), made_from=shop.made_from
    )


def _kept_basis(shop: Shop) -> Basis | None:
    basis = shop.kept_fit.basis if shop.kept_fit else None
    if shop.kept_record is None:
        return basis
    return (basis or Basis("", several_stores=False))._replace(facts=shop.kept_record.facts)


def work_out(reading: Prepared, progress: Progress | None = None, cores: int | None = None) -> Decision:
    """Search for the best plan, price it, and run its analyses. Raises NoPlanError where the rules conflict."""
    try:
        decision = decide(reading.problem, reading.scenarios, progress, cores)
    except RulesConflict as conflict:
        if ours := _musts_by_default(reading):
            return _without_musts(ours, reading, progress, cores)
        raise explain(conflict, reading) from None
    except ExtremeError as error:
        raise InputError([reading.origins.fault_of(error.extreme)]) from None
    decision.notes = plan_notes(decision, reading)
    decision.from_sales = reading.basis
    decision.made_from = reading.made_from
    return decision


def _musts_by_default(reading: Prepared) -> set[str]:
    musts = (product.name for product in reading.problem.products if product.carry == "Must")
    origins = {name: reading.origins.of_product(name, "carry") for name in musts}
    return {name for name, origin in origins.items() if origin.is_estimated and origin.text == "Must"}


def _without_musts(ours: set[str], reading: Prepared, progress: Progress | None, cores: int | None) -> Decision:
    """Plan again, since the buyer's own rules overrule the Musts that are only our caution."""

    def freed(problem: Problem) -> Problem:
        products = (replace(each, carry=None) if each.name in ours else each for each in problem.products)
        return replace(problem, products=tuple(products))

    scenarios = {name: freed(scenario) for name, scenario in reading.scenarios.items()}
    again = replace(reading, problem=freed(reading.problem), scenarios=scenarios)
    decision = work_out(again, progress, cores)
    names = listed(f'"{name}"' for name in sorted(ours))
    decision.notes.append(Fault(f"Your rules do not allow all of these to stay, so the plan may drop them: {names}."))
    return decision
