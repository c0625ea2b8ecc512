"""A workbook file, which is read at the start of a run and written with its results at the end."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from xlopt.analysis.outcome import Decision
from xlopt.errors import InputError, XloptError
from xlopt.exports.given import WORKBOOK, MadeFrom
from xlopt.inputs.given import Inputs
from xlopt.pipeline.stages import Prepared, prepare
from xlopt.report.sheets.results import result_sheets
from xlopt.sales.basis import Basis
from xlopt.workbook.file.cells import FileSource
from xlopt.workbook.file.graft import graft
from xlopt.workbook.file.package import Package, read_file
from xlopt.workbook.file.saving import check_writable, write_whole
from xlopt.workbook.read.reading import Reading


@dataclass(frozen=True)
class Book:
    """A workbook file, as it was when it was read."""

    path: Path
    data: bytes

    @classmethod
    def load(cls, path: Path) -> "Book":
        """Read the file at this path."""
        return cls(path, read_file(path))

    def source(self) -> FileSource:
        """The workbook's cells, for the reader."""
        return FileSource(Package(self.data, self.path.name))

    def read(
        self,
        overrides: Mapping[str, object] | None = None,
        tell: Callable[[str], None] = lambda stage: None,
        inputs: Inputs | None = None,
        earlier: Basis | None = None,
    ) -> Prepared:
        """Read and check the workbook, and estimate its customers if it needs that. Raises InputError."""
        reading = prepare(self.source(), overrides, tell, earlier, inputs)
        itself = (MadeFrom(WORKBOOK, self.path.name),) if reading.made_from else ()
        return replace(reading, made_from=(*itself, *reading.made_from))

    def with_results(self, decision: Decision, reading: Reading) -> bytes:
        """The bytes of the workbook with the result sheets added."""
        return graft(self.source(), result_sheets(decision, reading.notes))

    def check_target(self, target: Path) -> None:
        """Refuse a path that the results could not be saved to."""
        if target.suffix.lower() != self.path.suffix.lower() and not target.is_dir():
            raise InputError(f"{target} must end in {self.path.suffix}, as the input does, or Excel will not open it.")
        check_writable(target)

    def save(self, target: Path, decision: Decision, reading: Reading) -> None:
        """Write the workbook with its results, unless that would lose a change made since it was read."""
        self.check_target(target)
        solved = self.with_results(decision, reading)
        same = target.exists() and self.path.exists() and target.samefile(self.path)
        if same and read_file(target) not in (self.data, solved):
            raise XloptError(f"{target} was not written: it has been changed since it was read. Solve it again.")
        write_whole(target, solved)


def solved_name(path: Path) -> Path:
    """Where the solved copy of a workbook goes by default."""
    return path.with_name(f"{path.stem}-solved{path.suffix}")
