"""The object model as appscript gives it, and the parts of macOS that xlwings calls.

Terms are checked against Excel's own dictionary, which xlwings ships as mac_dict.py.
"""

import runpy
import struct
import types
from dataclasses import dataclass
from decimal import Decimal
from importlib.util import find_spec
from pathlib import Path
from types import SimpleNamespace

from tests.support.excel.basics import Collection, Error, Part, Refused
from tests.support.excel.mac_terms import ENUMERATIONS, member

_DICTIONARY = runpy.run_path(str(Path(find_spec("xlwings").origin).with_name("mac_dict.py")))
_TERMS = {name for name, _ in (*_DICTIONARY["properties"], *_DICTIONARY["elements"])}
_COMMANDS = {name: {argument for argument, _ in arguments} for name, _, arguments in _DICTIONARY["commands"]}
TIMED_OUT, NO_SUCH_OBJECT, NOT_PERMITTED, TOO_LARGE, BAD_PARAMETER = -1712, -1728, -1743, -1741, -50
_LARGEST_REPLY = 1_500_000  # cells, as xlwings measured it


@dataclass(frozen=True)
class Keyword:
    AS_name: str


class Keywords:
    def __getattr__(self, name):
        return Keyword(name)


k = Keywords()


class CommandError(Exception):
    def __init__(self, number, text=""):
        super().__init__(f"Command failed: {text} ({number})")
        self.errornumber = number


def _send(excel):
    excel.calls += 1
    excel.in_english = excel.english_scripts
    if not excel.may_be_controlled:
        raise CommandError(NOT_PERMITTED, "The user has declined permission.")
    if excel.busy:
        excel.busy -= 1
        raise CommandError(TIMED_OUT, "Apple event timed out.")


class Reference:
    """Only a path of terms and [keys]. What it means is worked out anew by each command."""

    def __init__(self, excel, *path):
        self._excel, self._path = excel, path

    def __getitem__(self, key):
        return Reference(self._excel, *self._path, [key])

    def __getattr__(self, name):
        if name in _COMMANDS:
            return lambda *direct, timeout=60, **named: self._command(name, direct, named)
        if name not in _TERMS | {"before", "after"}:
            self._excel.unknown_members += [name] * (not name.startswith("_"))
            raise AttributeError(f"Unknown property, element or command: {name!r}")
        return Reference(self._excel, *self._path, name)

    def __call__(self):
        return self.get()

    def _command(self, name, direct, named):
        if unknown := named.keys() - _COMMANDS[name]:
            self._excel.unknown_members += unknown
            raise TypeError(f"Unknown keyword parameter {unknown}")
        _send(self._excel)
        try:
            return (
                getattr(self, f"_{name}")(*direct, **named) if f"_{name}" in vars(Reference) else self._do(name, named)
            )
        except Refused as refusal:
            self._excel.refusals.append(str(refusal))
            raise CommandError(BAD_PARAMETER, str(refusal)) from None

    def _member(self, part, term):
        name = member(term)
        if not (name in vars(part) or hasattr(type(part), name)):
            self._excel.unknown_members.append(f"{type(part).__name__}.{term}")
            raise CommandError(NO_SUCH_OBJECT, term)
        return name

    def _find(self, path):
        found, previous = self._excel, None
        for step in path:
            if isinstance(step, list):
                found = found.sheet.Range(*step) if previous == "cells" else found.Item(*step)
            else:
                found = getattr(found, self._member(found, step))
                found = found() if isinstance(found, types.MethodType) else found
            previous = step
        return found

    def _in(self, term, value):
        if isinstance(value, Keyword):
            return ENUMERATIONS[term][value.AS_name]
        return value._find(value._path) if isinstance(value, Reference) else value

    def _get(self):
        if isinstance(self._path[-1], str):
            owner, term = self._find(self._path[:-1]), self._path[-1]
            if isinstance(owner, Collection):
                return [getattr(item, self._member(item, term)) for item in owner] or k.missing_value
            if term in ("value", "value2", "string_value"):
                return _block(owner, term)
        found = self._find(self._path)
        if isinstance(found, Collection):
            return [self[at + 1] for at in range(found.Count)] or k.missing_value
        names = {number: Keyword(name) for name, number in ENUMERATIONS.get(self._path[-1], {}).items()}
        return k.missing_value if found is None else self if isinstance(found, Part) else names.get(found, found)

    def _set(self, to):
        owner, term = self._find(self._path[:-1]), self._path[-1]
        if term == "color":
            red, green, blue = to
            to = red + (green << 8) + (blue << 16)
        setattr(owner, self._member(owner, term), self._in(term, to))

    def _do(self, name, named):
        owner = self._find(self._path)
        found = getattr(owner, self._member(owner, name))
        found = found(*(self._in(*item) for item in named.items())) if callable(found) else found
        return k.missing_value if isinstance(found, Error) else found

    def _exists(self):
        try:
            return self._find(self._path) is not None
        except Refused:
            return False

    def _count(self, each):
        return self._find([*self._path, f"{each.AS_name}s"]).Count

    def _properties(self):
        part = self._find(self._path)
        terms = [term for term in ("top", "left_position", "references", "full_name") if hasattr(part, member(term))]
        return {Keyword(term): getattr(part, member(term)) for term in terms}

    properties = property(lambda self: lambda: (_send(self._excel), self._properties())[1])

    def _make(self, new, at, with_properties=None):
        assert new == k.worksheet
        beside = self._find(at._path[:-1])
        sheet = beside.Parent.Worksheets.Add(**{at._path[-1].title(): beside}, Count=1)
        return self.worksheets[sheet.Name]

    def _open_workbook(self, workbook_file_name, **options):
        self._excel.Workbooks.Open(workbook_file_name)

    def _run_VB_macro(self, name):
        """xlwings' CleanUp is the only one."""
        self._excel.ScreenUpdating, self._excel.StatusBar = True, False


def _block(cells, term):
    """A blank is empty text, an error is missing, and a single row is a flat list."""
    if cells.Count > _LARGEST_REPLY:
        raise CommandError(TOO_LARGE, "Buffer for AEFlattenDesc too small")

    def plain(value):
        if isinstance(value, tuple):
            return [plain(inner) for inner in value]
        if isinstance(value, Error):
            return k.missing_value
        return "" if value is None else float(value) if isinstance(value, Decimal) else value

    rows = plain(cells.block(cells.shown) if term == "string_value" else getattr(cells, member(term)))
    return rows[0] if isinstance(rows, list) and len(rows) == 1 else rows


def install(excel):
    """Returns appscript's modules by name."""

    def app(name=None, pid=None, terms=None):
        if pid != excel.pid:
            raise CommandError(NOT_PERMITTED, f"Python may not control {name}.")
        address = SimpleNamespace(coerce=lambda kind: SimpleNamespace(data=struct.pack("i", pid)))
        root = Reference(excel)
        root.AS_appdata = SimpleNamespace(target=lambda: SimpleNamespace(addressdesc=address))
        return root

    def display_alert(title, message, buttons, as_, timeout=60):
        _send(excel)
        excel.alerts.append(message)
        if excel.boxes_left_open and timeout > 0:
            excel.busy = 1000
            raise CommandError(TIMED_OUT, "Apple event timed out.")
        return {k.button_returned: "OK"}

    additions = SimpleNamespace(activate=lambda: _send(excel), display_alert=display_alert)
    process = SimpleNamespace(name=lambda: "Microsoft Excel")
    events = {"kae": SimpleNamespace(typeKernelProcessID=b"kpid"), "aemsend": SimpleNamespace(EventError=CommandError)}
    return {
        "aem": events,
        "appscript": {"app": app, "its": k, "k": k, "mactypes": None},
        "appscript.reference": {"CommandError": CommandError, "Reference": Reference},
        "osax": {"OSAX": lambda pid: additions},
        "psutil": {"process_iter": lambda: [process], "NoSuchProcess": ProcessLookupError},
    }


def programs(excel, ended):
    """What each command prints."""

    def lsappinfo(command):
        return (
            f'"pid"={excel.pid}\n' if command[1] == "info" else 'ASN:0x0-0x1-"Microsoft_Excel": ASN:0x0-0x2-"Finder":'
        )

    def osascript(command):
        excel.alerts.append(command[-1])
        return "button returned:OK"

    return {"lsappinfo": lsappinfo, "osascript": osascript}
