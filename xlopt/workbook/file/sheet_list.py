"""The workbook part: its list of sheets, their print ranges, and how it recalculates."""

import itertools

from lxml import etree

from xlopt.workbook.file.cells import UNCALCULATED_ID
from xlopt.workbook.file.draft import Draft, relative, serialised
from xlopt.workbook.file.package import Package, relationship_id, relationships_part
from xlopt.workbook.file.styles import child

_BEFORE_NAMES = ("sheets", "functionGroups", "externalReferences")


class SheetList:
    """This edits a workbook's list of sheets, which are given by position."""

    def __init__(self, package: Package) -> None:
        self._part = package.workbook
        self._book = package.tree(package.workbook)
        self._links = package.tree(relationships_part(self._part))
        self._sheets = self._book.find("{*}sheets")
        self.namespace: str = etree.QName(self._book).namespace
        self._id = next(key for key in self._sheet(0).attrib if key.endswith("}id"))

    def _sheet(self, position: int) -> etree._Element:
        return self._sheets.findall("{*}sheet")[position]

    def link(self, kind: str, part: str) -> str:
        used = {link.get("Id") for link in self._links}
        key = next(key for count in itertools.count(1) if (key := f"rId{count}") not in used)
        tag = etree.QName(etree.QName(self._links).namespace, "Relationship")
        kind = f"{etree.QName(self._id).namespace}/{kind}"
        etree.SubElement(self._links, tag, Id=key, Type=kind, Target=relative(part, self._part))
        return key

    def unlink(self, key: str) -> None:
        self._links[:] = [link for link in self._links if link.get("Id") != key]

    def append(self, name: str, part: str) -> int:
        sheets = self._sheets.findall("{*}sheet")
        number = max(int(sheet.get("sheetId")) for sheet in sheets) + 1
        attributes = {"name": name, "sheetId": str(number), self._id: self.link("worksheet", part)}
        etree.SubElement(self._sheets, sheets[0].tag, attributes)
        return len(sheets)

    def is_active(self, position: int) -> bool:
        return any(int(view.get("activeTab", 0)) == position for view in self._book.iter("{*}workbookView"))

    def show(self, position: int, visible: bool) -> None:
        self._sheet(position).attrib.pop("state", None)
        if not visible:
            self._sheet(position).set("state", "hidden")

    def remove(self, position: int) -> None:
        self.unlink(relationship_id(self._sheet(position)))
        self._sheets.remove(self._sheet(position))
        for name in self._book.findall(f"{{*}}definedNames/{{*}}definedName[@localSheetId='{position}']"):
            name.getparent().remove(name)
        for element in self._book.iter("{*}definedName", "{*}workbookView"):
            for key in ("localSheetId", "activeTab", "firstSheet"):
                if int(element.get(key, 0)) > position - (key == "firstSheet" and position > 0):
                    element.set(key, str(int(element.get(key)) - 1))

    def set_print_ranges(self, position: int, ranges: dict[str, str]) -> None:
        names = child(self._book, "definedNames", _BEFORE_NAMES)
        for name in names.findall(f"{{*}}definedName[@localSheetId='{position}']"):
            if name.get("name").startswith("_xlnm."):
                names.remove(name)
        for name, formula in ranges.items():
            tag = etree.QName(self.namespace, "definedName")
            hidden = {"hidden": "1"} if name.endswith("_FilterDatabase") else {}  # as Excel keeps it
            etree.SubElement(names, tag, hidden, name=name, localSheetId=str(position)).text = formula

    def save(self, draft: Draft) -> None:
        """Write the changed list into the draft.

        The user's formulas may point at results, so the workbook is to recalculate when it opens.
        """
        settings = child(self._book, "calcPr", (*_BEFORE_NAMES, "definedNames"))
        if settings.get("calcId") == UNCALCULATED_ID and settings.get("fullCalcOnLoad") not in ("1", "true"):
            settings.set("calcId", "0")  # or the reader would take its stored values for placeholders
        settings.set("fullCalcOnLoad", "1")
        draft.write(self._part, serialised(self._book))
        draft.write(relationships_part(self._part), serialised(self._links))
