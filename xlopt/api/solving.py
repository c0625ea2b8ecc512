"""The Python API."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from xlopt.analysis.outcome import Decision
from xlopt.batch.fitting import SideBySide
from xlopt.errors import InputError
from xlopt.exports.given import load_given
from xlopt.inputs.given import Inputs
from xlopt.pipeline.book import Book, solved_name
from xlopt.pipeline.order_folder import OrderFolder
from xlopt.pipeline.stages import Prepared, prepare, work_out
from xlopt.problem.ledger import Statement
from xlopt.problem.problem import Problem
from xlopt.report import records
from xlopt.report.as_json import as_json
from xlopt.report.as_text import as_text
from xlopt.report.sheets.results import result_sheets
from xlopt.report.stock import tables
from xlopt.sales.basis import Basis
from xlopt.workbook.file.render import render
from xlopt.workbook.file.saving import write_whole
from xlopt.workbook.placement import place

if TYPE_CHECKING:
    import pandas as pd

    from xlopt.workbook.frames import FrameSource

_Path = str | os.PathLike[str]


def _inputs_of(with_: Mapping[str, Any] | None, columns: Mapping[str, str] | None) -> Inputs:
    return Inputs(load_given((with_ or {}).items()), columns or {}, SideBySide())


class Instance:
    """One problem's checked input. Make one with `from_workbook` or `from_frames`; bad input raises InputError."""

    def __init__(self, _origin: "Book | FrameSource", _inputs: Inputs | None = None) -> None:
        self._origin = _origin
        self._inputs = _inputs or _inputs_of(None, None)
        self._reading = self._prepared({}, None)

    @classmethod
    def from_workbook(
        cls, path: _Path, *, with_: Mapping[str, Any] | None = None, columns: Mapping[str, str] | None = None
    ) -> "Instance":
        """Read and check the workbook at this path.

        `with_` has a path or a frame for each range to take from elsewhere, as in `{"Stock": "stock.csv"}`.
        `columns` overrule a guess at their headers, as in `{"Units": "Net items sold"}`.
        """
        return cls(Book.load(Path(path)), _inputs_of(with_, columns))

    @classmethod
    def from_frames(cls, frames: Mapping[str, Any] | None = None, /, **named: Any) -> "Instance":
        """A data frame for each range, with the workbook's headers: `segments=`, `reservation_prices=`, and so on.

        Anything that `pandas.DataFrame` accepts will do, and `settings` may be a dict.
        """
        from xlopt.workbook.frames import FrameSource

        return cls(FrameSource({**(frames or {}), **named}))

    @property
    def notes(self) -> list[str]:
        """What was unusual in the input, though not wrong."""
        return [str(note) for note in self._reading.notes]

    def _prepared(self, overrides: Mapping[str, object], earlier: Basis | None) -> Prepared:
        if isinstance(self._origin, Book):
            return self._origin.read(overrides, inputs=self._inputs, earlier=earlier)
        reading = prepare(self._origin, overrides, earlier=earlier, inputs=self._inputs)
        return replace(reading, notes=(*self._origin.notes, *reading.notes))


class Result:
    """An audited plan, with its analyses. `solve` makes one."""

    def __init__(self, _decision: Decision, _reading: Prepared, _book: Book | None) -> None:
        self._decision = _decision
        self._reading = _reading
        self._book = _book
        found = self.to_dict()
        self.status: str = found["status"]
        self.solver: str = found["solver"]
        self.profit: float = found["profit"]
        self.bound: float = found["bound"]
        self.gap: float = found["gap"]
        self.breakdown: dict[str, float] = found["breakdown"]
        self.prices: dict[str, float] = found["prices"]
        self.demand: dict[str, float] = found["demand"]
        self.choices: dict[str, str | None] = found["choices"]

    def __repr__(self) -> str:
        return f"<Result: {self.status}, profit {self.profit:,.2f}>"

    def to_dict(self) -> dict[str, Any]:
        """Everything, analyses included, as `xlopt solve --json` prints it."""
        return as_json(self._decision, self._reading.notes)

    def summary(self) -> str:
        """The text that `xlopt solve` prints."""
        return as_text(self._decision)

    def _frame(
        self, describe: Callable[[Problem, Statement], list[records.Record]], columns: Sequence[str]
    ) -> "pd.DataFrame":
        import pandas as pd

        rows = describe(self._decision.problem, self._decision.statement)
        return pd.DataFrame(rows, columns=list(rows[0]) if rows else columns)

    @property
    def assortment(self) -> "pd.DataFrame":
        """The rows of the Assortment sheet."""
        return self._frame(records.assortment, records.ProductRecord._fields)

    @property
    def orders(self) -> "pd.DataFrame":
        """The rows of the Orders sheet."""
        return self._frame(records.orders, records.OrderRecord._fields)

    @property
    def shipments(self) -> "pd.DataFrame":
        """The rows of the Shipments sheet."""
        return self._frame(records.shipments, records.ShipmentRecord._fields)

    @property
    def customers(self) -> "pd.DataFrame":
        """The rows of the Customers sheet."""
        return self._frame(records.customers, records.SegmentRecord._fields)

    @property
    def deliveries(self) -> "pd.DataFrame":
        """A row for each line of each delivery. It is empty without Weeks to plan."""
        return self._frame(tables.delivery_lines, tables.DeliveryLineRecord._fields)

    @property
    def stock(self) -> "pd.DataFrame":
        """A row for each carried product and week. It is empty without Weeks to plan."""
        return self._frame(tables.stock_weeks, tables.StockWeekRecord._fields)

    def save(self, path: _Path | None = None) -> Path:
        """Write a copy of the workbook with the result sheets added, by default beside it as BOOK-solved.

        For an instance from frames, write the result sheets alone.
        """
        if self._book:
            target = solved_name(self._book.path) if path is None else Path(path)
            self._book.save(target, self._decision, self._reading)
            return target
        if path is None or Path(path).suffix.lower() != ".xlsx":
            raise InputError("These results come from data frames. Name an .xlsx file to save them in.")
        write_whole(Path(path), render(place(result_sheets(self._decision, self._reading.notes), [], [])[0]))
        return Path(path)

    def save_orders(self, folder: _Path) -> list[Path]:
        """Write the orders to send now into a folder, as `xlopt solve --orders` does, and give the files' paths."""
        return OrderFolder(Path(folder)).write(self._decision, self._reading).paths


def solve(
    source: Instance | _Path,
    *,
    solver: str | None = None,
    time_limit: float | None = None,
    settings: Mapping[str, object] | None = None,
    with_: Mapping[str, Any] | None = None,
    columns: Mapping[str, str] | None = None,
) -> Result:
    """The most profitable plan for an instance, or for the workbook at a path. Nothing is written.

    The keywords override the input's own settings, as in `settings={"Max products": 5}`. For a path,
    `with_` and `columns` are those of `Instance.from_workbook`.
    """
    flags = {name: value for name, value in (("Solver", solver), ("Time limit", time_limit)) if value is not None}
    overrides = {**(settings or {}), **flags}
    if isinstance(source, Instance):
        if with_ or columns:
            raise InputError("An instance has been read already. Give with_ and columns to Instance.from_workbook.")
        origin = source._origin
        reading = source._prepared(overrides, source._reading.basis) if overrides else source._reading
    else:
        origin = Book.load(Path(source))
        reading = origin.read(overrides, inputs=_inputs_of(with_, columns))
    return Result(work_out(reading), reading, origin if isinstance(origin, Book) else None)
