"""What makes Excel offer to repair a file."""

import posixpath
from collections import Counter

from lxml import etree

from tests.support.books import parts


def assert_sound(data):
    files = parts(data)
    trees = {name: etree.fromstring(xml) for name, xml in files.items() if name.endswith((".xml", ".rels")) and xml}
    types = trees["[Content_Types].xml"]
    overrides = [entry.get("PartName")[1:] for entry in types.iterfind("{*}Override")]
    defaults = {entry.get("Extension") for entry in types.iterfind("{*}Default")}
    assert set(overrides) <= set(files) and _unique(overrides)
    linked = {"[Content_Types].xml"}
    for name in (name for name in trees if name.endswith(".rels")):
        folder = posixpath.dirname(posixpath.dirname(name))
        owner = posixpath.join(folder, posixpath.basename(name).removesuffix(".rels"))
        ids = [link.get("Id") for link in trees[name]]
        assert _unique(ids) and (not owner or owner in files), name
        used = (
            {v for e in trees[owner].iter("{*}*") for k, v in e.attrib.items() if k.endswith("ships}id")}
            if owner in trees
            else set()
        )
        assert used <= {*ids, ""}, name
        inside = (link.get("Target") for link in trees[name] if link.get("TargetMode") != "External")
        linked |= {name, *(posixpath.normpath(posixpath.join("/", folder, target))[1:] for target in inside)}
    assert linked == {name for name in files if not name.endswith("/")}
    assert all(name in overrides or name.rpartition(".")[2] in defaults for name in linked)
    _assert_workbook(trees)


def _unique(items):
    return max(Counter(items).values(), default=1) == 1


def _assert_workbook(trees):
    book, styles = trees["xl/workbook.xml"], trees["xl/styles.xml"]
    sheets = book.findall("{*}sheets/{*}sheet")
    assert _unique(sheet.get("sheetId") for sheet in sheets) and _unique(s.get("name").casefold() for s in sheets)
    assert all(len(sheet.get("name")) <= 31 for sheet in sheets)
    names = [(name.get("name").lower(), int(name.get("localSheetId", -1))) for name in book.iter("{*}definedName")]
    assert _unique(names) and all(scope < len(sheets) for _, scope in names)
    assert all(int(view.get("activeTab", 0)) < len(sheets) for view in book.iter("{*}workbookView"))
    count = {etree.QName(group).localname: len(group) for group in styles}
    assert all(int(group.get("count", len(group))) == len(group) for group in styles)
    assert _unique(entry.get("numFmtId") for entry in styles.iterfind("{*}numFmts/*"))
    for style in styles.find("{*}cellXfs"):
        assert all(int(style.get(f"{kind}Id", 0)) < count[f"{kind}s"] for kind in ("font", "fill", "border"))
    for tree in (tree for name, tree in trees.items() if name.startswith("xl/worksheets/sheet")):
        assert all(int(cell.get("s", 0)) < count["cellXfs"] for cell in tree.iter("{*}c"))
