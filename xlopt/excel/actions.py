"""What each button does. Whatever goes wrong ends in words, never in a traceback."""

import itertools
import math
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from xlopt.errors import Fault, XloptError, as_xlopt_error
from xlopt.excel.caller import calling_book
from xlopt.excel.live_source import LiveSource
from xlopt.excel.live_writer import LiveWriter, WrittenSheets
from xlopt.excel.native import open_book
from xlopt.excel.native.common import OpenBook
from xlopt.forms.templates import new_workbook
from xlopt.pipeline.stages import prepare, work_out
from xlopt.report.sheets.results import result_sheets
from xlopt.report.sheets.summary import PROBLEMS, problems_sheet
from xlopt.report.words import contents, counted, progress
from xlopt.workbook.sheet import Sheet

if TYPE_CHECKING:
    import xlwings

_STATUS_SECONDS = 0.5
_IN_A_BOX = 4  # problems or notes
_REFUSED = (
    "Excel refused a change. Finish editing any cell, unprotect the workbook and its result sheets, and try again."
)


class Excel:
    """This is the Excel whose button was pressed, for the length of one press."""

    def __init__(self, book: OpenBook) -> None:
        self.book = book
        self._told = 0.0
        self._source: LiveSource | None = None
        self._writer: LiveWriter | None = None

    def say(self, text: str) -> None:
        if self._told == math.inf:
            return
        self._told = time.monotonic()
        try:
            self.book.app.status_bar = f"xlopt: {text}"
        except Exception as error:  # on the Mac the user can be typing meanwhile
            if self.book.timed_out(error):
                self._told = math.inf  # each further try would cost the search a minute

    def wait(self) -> None:
        """Wait until the user has closed any dialog."""
        while True:
            try:
                self.book.app.screen_updating  # noqa: B018
                return
            except Exception as error:
                if not self.book.timed_out(error):
                    raise

    def show_stage(self, stage: str) -> None:
        if time.monotonic() - self._told > _STATUS_SECONDS:
            self.say(stage)

    def show_progress(self, stage: str, profit: float | None, bound: float | None) -> None:
        if profit is None or time.monotonic() - self._told > _STATUS_SECONDS:
            self.say(progress(stage, profit, bound))

    @contextmanager
    def writing(self) -> Iterator[LiveWriter]:
        """Keep Excel still, and give a writer. Whatever Excel then refuses becomes an error in words."""
        app = self.book.app
        try:
            self.wait()
            with ExitStack() as stack:
                _hold(stack, app, screen_updating=False, enable_events=False, calculation="manual")
                yield self._current_writer()
        except Exception as error:
            raise XloptError(f"{_REFUSED} ({error})") from error

    def _current_writer(self) -> LiveWriter:
        if self._writer is None:
            self._writer = LiveWriter(self._source or LiveSource(self.book))
        writer = self._writer
        if self.book.can_be_edited_meanwhile:
            self._source = self._writer = None
        return writer

    def write(self, writer: LiveWriter, sheets: Sequence[Sheet], only_these: bool = False) -> WrittenSheets:
        """Write these sheets, and go to the first."""
        with ExitStack() as stack:
            _hold(stack, self.book, copies_charts=True)
            written = writer.write(sheets, only_these)
        writer.go_to(written.names[0])
        return written

    def source(self) -> LiveSource:
        """Open the workbook for reading as it is now, with its formulas worked out."""
        self.say("Reading the input")
        try:
            self.book.app.calculate()  # the user may have calculation set to manual
        except Exception as error:
            if not self.book.timed_out(error):
                raise
        self.wait()
        self._source = LiveSource(self.book)
        return self._source


def _hold(stack: ExitStack, owner: object, **settings: object) -> None:
    """Change these settings until the stack closes. Each is put back, whatever becomes of the others."""

    def restore(name: str, value: object) -> None:
        with suppress(Exception):
            setattr(owner, name, value)

    for name, value in settings.items():
        before = getattr(owner, name)
        if before != value:
            stack.callback(restore, name, before)
            setattr(owner, name, value)


def press(action: Callable[[Excel], str | None], book: "xlwings.Book | None" = None) -> None:
    """Run an action, and show what it returns, or what went wrong, in a box."""
    excel = Excel(open_book(book or calling_book()))
    app = excel.book.app
    try:
        message = action(excel)
        mode = "info"
    except Exception as error:
        message = _report(excel, as_xlopt_error(error))
        mode = "critical"
    finally:
        with suppress(Exception):
            app.status_bar = False
    try:
        if message:
            app.alert(message, "xlopt", mode=mode)
    except Exception as error:
        if not excel.book.timed_out(error):  # a box that is left open stays there to be read
            raise XloptError(message or "") from error


def optimize(excel: Excel) -> str | None:
    """Find the best plan, and write it into the workbook."""
    source = excel.source()
    with excel.writing() as writer:
        writer.mark_out_of_date(in_red=False)
    reading = prepare(source, tell=excel.show_stage)
    excel.say("Looking for the best plan")
    sheets = result_sheets(work_out(reading, excel.show_progress), reading.notes)
    excel.say("Writing the results")
    with excel.writing() as writer:
        writer.retire(PROBLEMS)
        why_plain = excel.write(writer, sheets).why_plain
    return f"The plan was written without its formats and charts. {why_plain}" if why_plain else None


def check(excel: Excel) -> str:
    """Read the input without solving, and return a message that says what it holds, with any notes."""
    reading = prepare(excel.source(), tell=excel.show_stage)
    with excel.writing() as writer:
        writer.retire(PROBLEMS)
    notes = f"\n\nNotes:\n{_some(reading.notes)}" if reading.notes else ""
    return f"The input is ready: {contents(reading.problem)}.{notes}"


def new(excel: Excel, template: str) -> str | None:
    """Make a workbook from a template, and open it. Return a message if that fails.

    The workbook in front has nothing to do with it, so no problem is written there.
    """
    folder = next(folder for folder in (Path.home() / "Documents", Path.home()) if folder.is_dir())
    open_names = {book.name.casefold() for book in excel.book.app.books}  # Excel opens no two of one name
    paths = (folder / f"{template} {count}.xlsx" for count in itertools.count(1))
    path = next(path for path in paths if not path.exists() and path.name.casefold() not in open_names)
    try:
        excel.book.app.books.open(str(new_workbook(template, path)))
    except Exception as error:
        return f"{path} was made, but Excel did not open it ({error})." if path.exists() else str(as_xlopt_error(error))
    return None


def _some(faults: Sequence[Fault]) -> str:
    more = [f"And {len(faults) - _IN_A_BOX} more."] if len(faults) > _IN_A_BOX else []
    return "\n\n".join([*map(str, faults[:_IN_A_BOX]), *more])


def _report(excel: Excel, error: XloptError) -> str:
    """List the problems in the workbook, and select the first cell among them."""
    problems = error.problems
    titles = {
        1: "No plan was written",
        2: f"{counted(len(problems), 'problem')} in the input",
        3: "The rules allow no plan",
    }
    title = titles[error.exit_status]
    where = ""
    with suppress(XloptError), excel.writing() as writer:
        writer.mark_out_of_date(in_red=True)
        (name,) = excel.write(writer, [problems_sheet(title, problems)], only_these=True).names
        where = f"\n\nThe sheet {name} has the whole list." if len(problems) > 1 else ""
    if first := next((fault for fault in problems if fault.cell), None):
        with suppress(Exception):  # its sheet may be hidden
            excel.book.worksheet(first.sheet).go_to(first.cell)
    return f"{title}.\n\n{_some(problems)}{where}"
