"""The object model as pywin32 gives it, and the parts of Windows that xlwings calls.

Each member takes its shape from the type library, by the rules of pywin32's build.py, genpy.py and dynamic.py.
`Application.early_bound` says whether pywin32 has generated its stubs for Excel.
"""

import builtins
import ctypes
import datetime
import subprocess
import types
from types import SimpleNamespace

from tests.support.excel.basics import Error, Part, Refused
from tests.support.excel.type_library import INTERFACES

ENGLISH = 1033
METHOD, GET, PUT = 1, 2, 4
PROTECTED_VIEW_PID = 800  # another Excel, with no window that COM can reach
_ERROR_BASE = -2146828288  # 0x800A0000, to which an error value's number is added


class com_error(Exception):
    def __init__(self, hresult, text, details=None):
        super().__init__(hresult, text, details, None)
        self.hresult = hresult


class Dispatched:
    """An object of Excel's. A member that pywin32 would not find is recorded, and is no AttributeError here, since
    xlwings would try it again for ever.

    Every read, write, call and step through a collection counts as a call to Excel. Late-bound, so does the look-up
    of a method.
    """

    def __init__(self, part, excel):
        interface = INTERFACES[type(part).__name__]
        vars(self).update(_part=part, _excel=excel, _interface=interface, _oleobj_=OleObject(self))

    def _unknown(self, name):
        self._excel.unknown_members.append(f"{type(self._part).__name__}.{name}")
        return com_error(-2147352570, "Unknown name.")

    def _member(self, name):
        if name not in self._interface.members or not (name in vars(self._part) or hasattr(type(self._part), name)):
            raise self._unknown(name)
        return self._interface.members[name]

    def _call(self, function, *arguments):
        self._excel.calls += 1
        try:
            return self._out(function(*map(_into, arguments)))
        except Refused as refusal:
            self._excel.refusals.append(str(refusal))
            details = 0, "Microsoft Excel", str(refusal), "xlmain11.chm", 0, _ERROR_BASE + 1004
            raise com_error(-2147352567, "Exception occurred.", details) from None

    def _invoke(self, name, *arguments, **named):
        """Read a property or call a method, with arguments that must be those of the type library."""
        declared = self._member(name).arguments
        given = dict(zip((argument.rstrip("?") for argument in declared), arguments)) | named
        missing = [argument for argument in declared if not argument.endswith("?") and argument not in given]
        ordered = [given.pop(argument.rstrip("?"), None) for argument in declared]
        if missing or given or len(arguments) > len(declared):
            raise self._unknown(f"{name} with these arguments")
        while ordered and ordered[-1] is None:
            ordered.pop()

        def use(*values):
            found = getattr(self._part, name)
            return found(*values) if isinstance(found, types.MethodType) else found

        return self._call(use, *ordered)

    def _out(self, value):
        if isinstance(value, Part):
            return Dispatched(value, self._excel)
        if isinstance(value, tuple):
            return tuple(map(self._out, value))
        if isinstance(value, datetime.datetime):
            return value.replace(tzinfo=datetime.UTC)
        return _ERROR_BASE + value if isinstance(value, Error) else value

    def __getattr__(self, name):
        if name.startswith("_"):
            raise AttributeError(name)
        getter = self._interface.members.get(name[3:]) if name.startswith("Get") else None
        if getter and getter.is_attribute and getter.arguments:
            name = name[3:]
        elif self._member(name).is_attribute:
            return self._invoke(name)
        self._excel.calls += not self._excel.early_bound
        return types.MethodType(lambda _, *arguments, **named: self._invoke(name, *arguments, **named), self)

    def __setattr__(self, name, value):
        if not self._member(name).writable:
            raise self._unknown(f"{name}, to be set")
        self._call(setattr, self._part, name, value)

    def __call__(self, *arguments, **named):
        if not self._interface.default or (named and not self._excel.early_bound):
            raise self._unknown("its default member")
        return self._invoke("Item", *arguments, **named)

    def __iter__(self):
        self._excel.calls += 1
        for item in self._part:
            self._excel.calls += 1
            yield self._out(item)


def _into(value):
    if isinstance(value, list | tuple):
        return tuple(map(_into, value))
    value = vars(value).get("_inner", value) if type(value).__name__ == "COMRetryObjectWrapper" else value
    value = value._owner if isinstance(value, OleObject) else value
    if not isinstance(value, Dispatched | Part | str | int | float | None):
        raise TypeError(f"Objects of type {type(value).__name__} can not be converted to a COM VARIANT")
    return value._part if isinstance(value, Dispatched) else value


class OleObject:
    """IDispatch. Every other call is made in the user's language, as pywin32 makes it."""

    def __init__(self, owner):
        self._owner = owner

    def GetIDsOfNames(self, *locale_and_name):
        self._owner._member(locale_and_name[-1])
        self._owner._excel.calls += 1
        return type(self._owner._part).__name__, locale_and_name[-1]

    def Invoke(self, number, locale, flags, wanted, *arguments):
        owner, (kind, name) = self._owner, number
        if kind != type(owner._part).__name__:
            raise owner._unknown(f"{name}, by its id in {kind}")
        owner._excel.in_english = locale == ENGLISH
        try:
            if flags & PUT:
                return setattr(owner, name, *arguments)
            if not flags & (GET if owner._member(name).is_property else METHOD):
                raise owner._unknown(f"{name}, as that kind of member")
            found = owner._invoke(name, *arguments)
            if isinstance(found, Dispatched):
                found = found._oleobj_  # not wrapped, so it has none of Excel's members
            return found if wanted else None
        finally:
            owner._excel.in_english = False


def install(excel):
    """Returns pywin32's modules by name."""

    def find_window(parent, after, kind, title):
        return parent if parent == excel.Hwnd else 0

    def message_box(window, text, title, style):
        excel.alerts.append(text)
        return 1

    def library(path):
        return SimpleNamespace(PyCom_PyObjectFromIUnknown=lambda *pointer: excel)

    def accessible_object(window, *rest):
        if window != excel.Hwnd:
            raise OSError("Unspecified error")

    builtins.WindowsError, subprocess.CREATE_NO_WINDOW, ctypes.PyDLL = OSError, 0, library
    ctypes.oledll = SimpleNamespace(
        ole32=SimpleNamespace(CLSIDFromString=lambda text, into: 0),
        oleacc=SimpleNamespace(AccessibleObjectFromWindow=accessible_object),
    )
    ctypes.windll = SimpleNamespace(
        user32=SimpleNamespace(GetTopWindow=lambda _: excel.Hwnd, GetWindow=lambda window, which: 0)
    )
    pythoncom = {"__file__": "pythoncom.dll", "CoInitialize": lambda: None, "ole_error": com_error}
    pythoncom |= {"DISPATCH_METHOD": METHOD, "DISPATCH_PROPERTYGET": GET, "DISPATCH_PROPERTYPUT": PUT}
    pythoncom |= {"IID_IDispatch": "IDispatch", "TypeIIDs": {"IDispatch": OleObject}}
    client = dict.fromkeys(("CDispatch", "DispatchBaseClass"), Dispatched)
    client |= {"Dispatch": lambda part: Dispatched(part, excel), "DispatchEx": None}
    boxes = {"MB_OK": 0, "MB_OKCANCEL": 1, "MB_YESNOCANCEL": 3, "MB_YESNO": 4}
    servers = ("win32com.server", *(f"win32com.server.{name}" for name in ("dispatcher", "policy", "util")))
    return {
        "pywintypes": {"com_error": com_error, "error": OSError, "TimeType": datetime.datetime},
        "pythoncom": pythoncom,
        "win32api": {"MessageBox": message_box},
        "win32con": boxes | {"MB_ICONWARNING": 48, "MB_ICONINFORMATION": 64},
        "win32gui": {"FindWindowEx": find_window},
        "win32process": {"GetWindowThreadProcessId": lambda window: (1, excel.pid)},
        "win32com": {},
        "win32com.client": client,
        **{name: {} for name in ("win32event", "win32timezone", *servers)},
    }


def programs(excel, ended):
    """What each command prints. The processes that are ended go into a file."""

    def tasklist(command):
        lines = [f"EXCEL.EXE {pid} Console 1 90,000 K" for pid in (excel.pid, PROTECTED_VIEW_PID)]
        return "\n".join(["", "Image Name PID Session Name Session# Mem Usage", "=" * 40, *lines])

    def taskkill(command):
        ended.write_text(command[2])
        return "SUCCESS"

    return {"tasklist": tasklist, "taskkill": taskkill}
