"""The built add-in's own VBA, from RunPython to the command line, run in LibreOffice for a workbook that came by mail.

Only what it asks of the system is supplied here.
"""

import re

import pytest
from pyopenvba import ExcelFile
from templating.examples import EXAMPLES
from templating.macros import project

from tests.support import books
from xlopt.forms.layout import build
from xlopt.forms.templates import built_file

NAME = "US$ 5% `id` = Café.xlsm"
_TAKEN = "RunPython", "ExecuteMac", "ExecuteWindows", "GetConfig", "GetConfigFromFile", "XloptSafeName"
_SYSTEM = """
Sub XloptOptimize()
    ThisWorkbook.Worksheets(2).Name = "code.py"
    RunPython "pass"
End Sub
Function Started(line, Optional second, Optional third)
    ThisWorkbook.Worksheets("Start").Range("Z1").Value = "'" & IIf(line Like "*.applescript", third, line)
    Started = 0
End Function
Function GetConfigFilePath(): GetConfigFilePath = "{folder}/users.conf": End Function
Function GetDirectoryConfigFilePath(): GetDirectoryConfigFilePath = "{folder}/xlopt.conf": End Function
Function SheetExists(book, title): SheetExists = True: End Function
Function GetFullName(book): GetFullName = "here": End Function
Function FileExists(path): FileExists = True: End Function
Function ExpandEnvironmentStrings(text): ExpandEnvironmentStrings = text: End Function
Function ToPosixPath(path): ToPosixPath = path: End Function
Function ParentFolder(path): ParentFolder = "": End Function
Function CreateGUID(): CreateGUID = "1": End Function
Function ReadFile(path): ReadFile = "": End Function
"""
_IN_LIBREOFFICE = {
    r"AppleScriptTask|WScript\.Run": "Started",
    r"Application\.(Hwnd|Path)": '"1000"',
    r"GetConfigFromSheet\(\w+\)\.Exists\(configKey\)": '(Left(configKey, 6) = "INTERP")',
    r"GetConfigFromSheet\(\w+\)\.Item\(configKey\)": '"/mailed/program"',
}


def compiled(text, mac):
    """LibreOffice has no conditional compilation."""
    lines, taking = [], []
    for line in map(str.strip, text.splitlines()):
        if line.startswith("#If"):
            taking.append(mac if "Mac" in line else True)
        elif line == "#Else":
            taking[-1] = not taking[-1]
        elif line == "#End If":
            taking.pop()
        elif all(taking):
            lines.append(line)
    return "\n".join(lines)


def command_line(office, folder, built, mac):
    with ExcelFile(built_file(built)) as book:
        text = (book.get_module("xlwings") + book.get_module("XloptButtons")).replace("\r", "")
    parts = re.findall(r"^Public Const (?:PROJECT_NAME|XLWINGS_VERSION).*", text, re.M)
    parts += re.findall(rf"^(?:Public )?(?:Function|Sub) (?:{'|'.join(_TAKEN)})\(.*?^End \w+", text, re.M | re.S)
    source = re.sub(r'Environ\("\w+"\)', f'"{folder}"', compiled("\n".join(parts), mac))  # where its log goes
    for old, new in _IN_LIBREOFFICE.items():
        source = re.sub(old, new, source)
    module = f'Attribute VB_Name = "XloptButtons"\n{source}\n{_SYSTEM.format(folder=folder)}'
    path = books.save(build(EXAMPLES["quantity-discount"](), project({"XloptButtons": module})), folder / NAME)
    office.document.open(path.as_uri())
    office.document.press("Start", "Optimize")
    return office.document.get(["Start", 1, 26, 1, 26])[0][0]


@pytest.mark.parametrize("built", ["xlopt.xlam", "combined.xlsm"])
def test_only_the_users_own_settings_name_the_program_and_the_workbook_is_found(office, computer, built):
    mac, folder = computer.platform == "darwin", computer.home
    for file, program in (("users.conf", "/users/python"), ("xlopt.conf", "/mailed/program")):
        (folder / file).write_text("".join(f'"INTERPRETER_{key}","{program}"\n' for key in ("MAC", "WIN")))
    line = command_line(office, folder, built, mac)
    assert "/users/python" in line and "mailed" not in line and "embedded" not in line
    assert not re.search("[$`%]", line) and f"{folder}/US" not in line

    computer.open(books.shop(), NAME)
    computer.open(books.shop(Offers=None), "in front.xlsx")
    told = line.split("|")[3] if mac else re.search('--wb="(.*?)"', line)[1]
    assert computer.press("check()", told)[0].startswith("The input is ready")
