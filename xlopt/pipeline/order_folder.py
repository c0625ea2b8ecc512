"""The folder of --orders. A hidden list of what was written there tells our old files from the buyer's own."""

import datetime
import hashlib
import itertools
import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from xlopt.analysis.outcome import Decision
from xlopt.errors import Alert, Fault, InputError, XloptError
from xlopt.pipeline.stages import Prepared
from xlopt.report.to_send.order_files import PRICE_CHANGES, STILL_OPEN, order_files
from xlopt.tables.text import listed
from xlopt.workbook.file.saving import check_writable, write_whole
from xlopt.workbook.schema import ON_ORDER

# Folders in use hold these two, so they never change.
_LIST = ".xlopt-orders.json"
_EDITED = "Earlier, edited by you"
_LISTS = (PRICE_CHANGES, STILL_OPEN)


@dataclass(frozen=True)
class _Written:
    """What the last run left: each file's fingerprint, and the dates of its plan as ISO text."""

    files: dict[str, str] = field(default_factory=dict)
    plan_starts: str = ""
    last_due: str = ""


class FilesWritten(NamedTuple):
    """The files that a run put into the folder, the same in words, and what had to be done with older ones."""

    paths: list[Path]
    contents: str
    notes: list[Fault]


def _fingerprint(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _iso(date: datetime.date | None) -> str:
    return date.isoformat() if date else ""


class OrderFolder:
    """It is checked before the long work, and written after it."""

    def __init__(self, path: Path) -> None:
        self._path = path
        if path.exists() and not path.is_dir():
            raise InputError(f"{path} is a file. Name a folder for the orders.")
        self._earlier = self._read_list()
        for name in _LISTS:
            if name in self._names() and name not in self._earlier.files:
                raise InputError(
                    f"{path / name} was not written by xlopt, and would be replaced. Move it, or name another folder."
                )
        for name in (_LIST, *self._earlier.files):
            check_writable(path / name)

    def _names(self) -> list[str]:
        return [entry.name for entry in self._path.iterdir()] if self._path.is_dir() else []

    def _read_list(self) -> _Written:
        """Only ordinary files in this very folder can be ours, whatever the list says."""
        if _LIST not in self._names():
            return _Written()
        try:
            found = json.loads((self._path / _LIST).read_bytes())
            there = {
                name for name in self._names() if (self._path / name).is_file() and not (self._path / name).is_symlink()
            }
            files = {name: str(mark) for name, mark in found["files"].items() if name in there}
            return _Written(files, str(found["plan_starts"]), str(found["last_due"]))
        except (ValueError, LookupError, TypeError, AttributeError, OSError):
            message = (
                f"{self._path / _LIST} is damaged, so the old orders in that folder cannot be told from your files."
            )
            raise InputError(f"{message} Name an empty folder.") from None

    def warnings(self, reading: Prepared) -> list[Fault]:
        """Warn of a run that knows of no open orders, though an earlier week's are still to come."""
        start = _iso(reading.problem.settings.plan_starts)
        has_open_orders = reading.open_orders or any(made.range == ON_ORDER.name for made in reading.made_from)
        if has_open_orders or not self._earlier.plan_starts < start <= self._earlier.last_due:
            return []
        earlier = f"The run of {self._earlier.plan_starts} left orders that have not arrived"
        advice = "If you sent them, they are now ordered twice. List them in OnOrder, and run this again."
        return [Alert(f"{earlier}, and this one has no open orders. {advice}")]

    def write(self, decision: Decision, reading: Prepared) -> FilesWritten:
        """Put this run's files in the place of the last one's."""
        start = decision.problem.settings.plan_starts
        files = order_files(decision, reading.open_orders)
        self._earlier = self._read_list()
        # Where this week's first orders count as sent, the new ones only add to them.
        has_this_weeks = start and any(line.ordered_on == start for line in reading.open_orders)
        adds = has_this_weeks and self._earlier.plan_starts == _iso(start)
        kept = {name: mark for name, mark in self._earlier.files.items() if adds and name not in _LISTS}
        outdated = self._earlier.files.keys() - kept.keys()
        fresh = files.named(taken=set(self._names()) - outdated)
        marks = kept | {name: _fingerprint(data) for name, data in fresh.items()}
        try:
            moved = [name for name in sorted(outdated) if self._clear_away(name, is_replaced=name in fresh)]
        except OSError as error:
            raise XloptError(
                f"{error.filename} is an old order, and cannot be removed. Close it, and run this again."
            ) from error
        # First the list, so that a run which is cut short leaves no file that the next would not know.
        record = {"files": marks, "plan_starts": _iso(start), "last_due": _iso(files.last_due)}
        write_whole(self._path / _LIST, json.dumps(record, indent=1).encode())
        for name, data in fresh.items():
            write_whole(self._path / name, data)
        notes = [Fault(f"You had changed these, so they were moved to {self._path / _EDITED}: {listed(moved)}.")]
        contents = files.in_words("further order" if kept else "order")
        return FilesWritten([self._path / name for name in fresh], contents, notes if moved else [])

    def _clear_away(self, name: str, is_replaced: bool) -> bool:
        """Delete an old file, or move it aside if the buyer has changed it. Say whether it was moved."""
        path = self._path / name
        if _fingerprint(path.read_bytes()) == self._earlier.files[name]:
            if not is_replaced:
                path.unlink()
            return False
        aside = self._path / _EDITED
        aside.mkdir(exist_ok=True)
        targets = (
            aside / (f"{path.stem} ({count}){path.suffix}" if count > 1 else name) for count in itertools.count(1)
        )
        path.rename(next(target for target in targets if not target.exists()))
        return True
