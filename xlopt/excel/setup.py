"""Connect Excel to this Python, and undo that.

The macros read xlopt.conf, a file of xlopt's own in xlwings' format. So a user's xlwings settings, and the
Python that their other workbooks use, stay as they are.
"""

import csv
import io
import os
import re
import shlex
import sys
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from xlopt.errors import XloptError
from xlopt.excel.pythons import conda_settings, is_from_the_store
from xlopt.forms.templates import ADD_IN, built_file
from xlopt.workbook.file.saving import write_whole

# Every version of xlwings' VBA that a released workbook embeds, newest last. On the Mac each calls a script
# named for its version, so none may be removed from this list.
EMBEDDED_XLWINGS = ("0.37.8",)
NO_EXCEL = "Excel runs only on Windows and the Mac. On this system, use `xlopt solve`, which needs no set-up."


@dataclass(frozen=True)
class Machine:
    """A machine knows where Excel's settings, add-in and scripts belong on one computer, for one Python."""

    platform: str
    home: Path
    app_data: Path
    python: str

    @classmethod
    def this(cls) -> "Machine":
        app_data = os.environ.get("APPDATA") or Path.home() / "AppData" / "Roaming"
        return cls(sys.platform, Path.home(), Path(app_data), sys.executable)

    @property
    def mac(self) -> bool:
        return self.platform == "darwin"

    @property
    def has_excel(self) -> bool:
        return self.platform in ("win32", "darwin")

    @property
    def config(self) -> Path:
        return self.home / ("Library/Containers/com.microsoft.Excel/Data" if self.mac else ".xlopt") / "xlopt.conf"

    @property
    def interpreter_key(self) -> str:
        return "INTERPRETER_MAC" if self.mac else "INTERPRETER_WIN"

    @property
    def add_in(self) -> Path:
        office = "Library/Group Containers/UBF8T346G9.Office/User Content.localized/Startup.localized/Excel"
        return (self.home / office if self.mac else self.app_data / "Microsoft/Excel/XLSTART") / ADD_IN

    @property
    def from_the_store(self) -> bool:
        return not self.mac and is_from_the_store(self.python)

    @property
    def spare_add_in(self) -> Path:
        """This is where the Store's Python can put the add-in, for the user to copy."""
        return self.config.with_name(ADD_IN)

    def private_add_ins(self) -> list[Path]:
        """List the copies that the Store's Python has written. To that Python they seem to be in XLSTART."""
        packages = self.app_data.parent / "Local" / "Packages"
        return sorted(packages.glob(f"PythonSoftwareFoundation.*/LocalCache/Roaming/Microsoft/Excel/XLSTART/{ADD_IN}"))

    @property
    def copy_by_hand(self) -> str:
        return (
            "The Microsoft Store's Python cannot put the add-in where Excel looks. Close Excel, open a Command "
            f'Prompt, and run: xcopy /y "{self.spare_add_in}" "{self.add_in.parent}\\"'
        )

    def has_add_in(self) -> bool:
        """Say whether this version's add-in is installed."""
        return self.add_in.exists() and self.add_in.read_bytes() == built_file(ADD_IN).read_bytes()

    @property
    def scripts(self) -> list[Path]:
        folder = self.home / "Library/Application Scripts/com.microsoft.Excel"
        return [folder / f"xlwings-{version}.applescript" for version in EMBEDDED_XLWINGS if self.mac]

    @property
    def launcher(self) -> Path:
        return self.home / ".xlopt" / "python"

    @property
    def interpreter(self) -> str:
        """xlwings' AppleScript does not quote the path, so an awkward one goes through a launcher."""
        return (
            str(self.launcher) if self.mac and not re.fullmatch(r"[\w./@+-]+", self.python, re.ASCII) else self.python
        )

    @property
    def encoding(self) -> str:
        """This is the encoding that VBA reads text files in."""
        return "mbcs" if sys.platform == "win32" else "utf-8"

    def settings(self) -> dict[str, str]:
        text = self.config.read_text(self.encoding, "replace") if self.config.exists() else ""
        return {row[0].upper(): row[1] for row in csv.reader(text.splitlines()) if len(row) > 1}


def _our_settings(machine: Machine) -> dict[str, str]:
    # Looking up a workbook's folder fails on OneDrive and SharePoint, and nothing is imported from there.
    ours = {machine.interpreter_key: machine.interpreter, "ADD_WORKBOOK_TO_PYTHONPATH": "false"}
    return ours if machine.mac else ours | conda_settings(machine.python)


def _their_settings(machine: Machine) -> dict[str, str]:
    ours = {*_our_settings(machine), "CONDA PATH", "CONDA ENV"}
    return {key: value for key, value in machine.settings().items() if key not in ours}


def _remove(paths: list[Path]) -> None:
    try:
        for path in paths:
            path.unlink(missing_ok=True)
    except OSError as error:
        raise XloptError(f"{error.filename} cannot be removed. Close Excel, and try again.") from error


def _save_settings(machine: Machine, settings: dict[str, str]) -> None:
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_ALL, lineterminator="\n" if machine.mac else "\r\n").writerows(settings.items())
    try:
        write_whole(machine.config, text.getvalue().encode(machine.encoding))
    except UnicodeEncodeError:
        raise XloptError(
            f"Excel's macros cannot read the path {machine.python}. Install xlopt in a plainer one."
        ) from None


def _put(path: Path, data: bytes) -> None:
    """Write a file unless it is right already, since Excel locks an add-in while it runs."""
    if not path.exists() or path.read_bytes() != data:
        write_whole(path, data)


def _xlwings_script() -> bytes:
    found = find_spec("xlwings")
    scripts = sorted(Path(found.origin).parent.glob("xlwings*.applescript")) if found and found.origin else []
    if not scripts:
        raise XloptError("xlwings, or its AppleScript, is missing. Reinstall xlopt.")
    return scripts[-1].read_bytes()


def connect(machine: Machine) -> list[str]:
    """Install the add-in, point Excel's macros at this Python, and return what was done, in words."""
    if not machine.has_excel:
        raise XloptError(NO_EXCEL)
    _remove(machine.private_add_ins())
    _put(machine.spare_add_in if machine.from_the_store else machine.add_in, built_file(ADD_IN).read_bytes())
    for script in machine.scripts:
        if not script.exists():
            write_whole(script, _xlwings_script())
    if machine.interpreter != machine.python:
        _put(machine.launcher, f'#!/bin/sh\nexec {shlex.quote(machine.python)} "$@"\n'.encode())
        machine.launcher.chmod(0o755)
    _save_settings(machine, _their_settings(machine) | _our_settings(machine))
    return [
        f"Excel will use {machine.python} (recorded in {machine.config}).",
        f"The add-in is at {machine.add_in}." if machine.has_add_in() else f"One step is left. {machine.copy_by_hand}",
        "Restart Excel to see the xlopt tab. To undo this, run: xlopt setup --undo",
    ]


def disconnect(machine: Machine) -> list[str]:
    """Remove the add-in and our settings, and return what was done, in words.

    xlwings' AppleScript stays, since other workbooks may use it.
    """
    if not machine.has_excel:
        raise XloptError(NO_EXCEL)
    theirs = _their_settings(machine)
    add_ins = [*machine.private_add_ins(), machine.add_in, machine.spare_add_in]
    _remove([*add_ins, machine.launcher])
    if theirs:
        _save_settings(machine, theirs)
    else:
        _remove([machine.config])
    return ["The add-in is removed, and Excel no longer uses this Python. Your workbooks are as they were."]
