"""The members of Excel 16's type library that the fake has, as the stubs that pywin32 generates from it show them.

`read` and `write` are properties without arguments, of which only the second can be set. `indexed` properties and
`methods` have their arguments, and one that ends in ? is optional. `default` is whether the object can be called.
"""

from typing import NamedTuple


class Member(NamedTuple):
    is_property: bool
    arguments: tuple[str, ...] = ()
    writable: bool = False

    @property
    def is_attribute(self):
        """pywin32's rule: a property is read without a call, unless it has an argument that is required."""
        return self.is_property and all(argument.endswith("?") for argument in self.arguments)


class Interface(NamedTuple):
    members: dict[str, Member]
    default: bool


def _interface(read="", write="", indexed=None, methods=None, default=False):
    members = {name: Member(True) for name in read.split()}
    members |= {name: Member(True, tuple(text.split())) for name, text in (indexed or {}).items()}
    members |= {name: members.get(name, Member(True))._replace(writable=True) for name in write.split()}
    members |= {name: Member(False, tuple(text.split())) for name, text in (methods or {}).items()}
    return Interface(members, default)


_OPEN = (
    "Filename UpdateLinks? ReadOnly? Format? Password? WriteResPassword? IgnoreReadOnlyRecommended? Origin? "
    "Delimiter? Editable? Notify? Converter? AddToMru? Local? CorruptLoad?"
)
_ITEM = {"Item": "Index"}

INTERFACES = {
    "Application": _interface(
        read="ActiveSheet ActiveWindow ActiveWorkbook Application Hwnd Version Workbooks",
        write="Calculation CopyObjectsWithCells DisplayAlerts EnableEvents PrintCommunication ScreenUpdating StatusBar",
        indexed={"International": "Index?"},
        methods={"Calculate": "", "Evaluate": "Name"},
    ),
    "Workbooks": _interface(read="Application Count", indexed=_ITEM, methods={"Open": _OPEN}, default=True),
    "Workbook": _interface(
        read="ActiveSheet Application FullName Name Names ProtectStructure Sheets Windows Worksheets",
        methods={"Activate": "", "Close": "SaveChanges? Filename? RouteWorkbook?", "PivotCaches": ""},
    ),
    "Names": _interface(read="Count", methods={"Item": "Index? IndexLocal? RefersTo?"}, default=True),
    "Name": _interface(write="Name RefersTo"),
    "PivotCaches": _interface(read="Count", methods=_ITEM, default=True),
    "PivotTables": _interface(read="Count", methods=_ITEM),
    "Windows": _interface(read="Count", indexed=_ITEM, default=True),
    "Window": _interface(write="DisplayGridlines FreezePanes ScrollRow SplitColumn SplitRow"),
    "Sheets": _interface(
        read="Count Parent", indexed=_ITEM, methods={"Add": "Before? After? Count? Type?"}, default=True
    ),
    "Worksheet": _interface(
        read="Application Cells Columns Index ListObjects PageSetup Parent ProtectContents Rows UsedRange",
        write="AutoFilterMode Name Visible",
        indexed={"Range": "Cell1 Cell2?"},
        methods={
            "Activate": "",
            "ChartObjects": "Index?",
            "Copy": "Before? After?",
            "Delete": "",
            "Evaluate": "Name",
            "Move": "Before? After?",
            "PivotTables": "Index?",
        },
    ),
    "PageSetup": _interface(write="FitToPagesTall FitToPagesWide Orientation PrintArea PrintTitleRows Zoom"),
    "ListObjects": _interface(read="Count", indexed=_ITEM, default=True),
    "ListObject": _interface(read="Range", write="Name ShowHeaders ShowTotals"),
    "Range": _interface(
        read="Column Columns Count EntireRow Font Interior Left MergeArea Row Rows Top Worksheet",
        write="ColumnWidth Hidden HorizontalAlignment IndentLevel MergeCells NumberFormat RowHeight "
        "Value Value2 WrapText",
        indexed={
            "Address": "RowAbsolute? ColumnAbsolute? ReferenceStyle? External? RelativeTo?",
            "Item": "RowIndex ColumnIndex?",
            "Value": "RangeValueDataType?",
        },
        methods={
            "AutoFilter": "Field? Criteria1? Operator? Criteria2? VisibleDropDown?",
            "Clear": "",
            "Copy": "Destination?",
            "Select": "",
        },
        default=True,
    ),
    "Font": _interface(write="Bold Color Size Strikethrough"),
    "Interior": _interface(write="Color"),
    "ChartObjects": _interface(read="Count", methods=_ITEM | {"Delete": ""}, default=True),
    "ChartObject": _interface(read="Chart Parent", write="Name", methods={"Delete": ""}),
    "Chart": _interface(write="Name", methods={"SeriesCollection": "Index?"}),
    "SeriesCollection": _interface(read="Count", methods=_ITEM, default=True),
    "Series": _interface(write="Formula Name Values XValues"),
}
INTERFACES["Lines"] = INTERFACES["Range"]  # the fake's class for Rows and Columns
INTERFACES["Sheet"] = INTERFACES["Chart"]  # and for a chart sheet
