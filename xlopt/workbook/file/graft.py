"""Add result sheets to a copy of the user's file.

They are rendered as a workbook of their own, whose parts are then moved across. Of the user's parts, only
the list of sheets, its relationships, the styles and the content types change, and the two warnings on an old
result that they have built on.
"""

import posixpath
import re
from collections.abc import Collection, Iterable, Sequence
from copy import deepcopy

from lxml import etree

from xlopt.workbook.file.cell_edits import put_cell
from xlopt.workbook.file.cells import FileSource
from xlopt.workbook.file.draft import Draft, relative, serialised
from xlopt.workbook.file.package import Package, relationships_part
from xlopt.workbook.file.render import render
from xlopt.workbook.file.sheet_list import SheetList
from xlopt.workbook.file.strict import STRICT, as_strict
from xlopt.workbook.file.styles import StyleMerger, child
from xlopt.workbook.ownership import built_on, our_sheets, warnings_for
from xlopt.workbook.placement import HANDED_OVER, place
from xlopt.workbook.sheet import SUBTITLE_ROW, Cells, Sheet, Value

# Nothing in the list of sheets refers to these links, so a dead one can go.
_UNNAMED_PARTS = ("sharedStrings", "styles", "theme", "sheetMetadata", "customXml", "person")
_CELL = re.compile(rb'<c r="(\w+)"(?: s="(\d+)")?(?: t="s"><v>(\d+)</v>)?')
_SHARED_STRING = re.compile(rb"<si>(.*?)</si>", re.DOTALL)


def graft(host: FileSource, sheets: Sequence[Sheet]) -> bytes:
    """Return a copy of the host's file, with these result sheets in the place of any earlier ones."""
    ours = our_sheets(host)
    placed, emptied = place(sheets, host.sheet_names, ours)
    warned = [_only(name, cells) for name in built_on(host) if (cells := warnings_for(host, name))]
    rendered = FileSource(Package(render([*placed, *emptied, *warned]), "The results"))
    with host.package.reading():
        grafting = _Graft(host, rendered, ours)
        for sheet in warned:
            grafting.move_cells(sheet.name)
        return grafting.run([sheet.name for sheet in placed], [sheet.name for sheet in emptied])


def _only(name: str, warnings: dict[tuple[int, int], str]) -> Sheet:
    """Make a sheet that holds these warnings and nothing else."""
    width = max(column for _, column in warnings)
    rows: list[list[Value]] = [
        [warnings.get((row, column)) for column in range(1, width + 1)] for row in range(1, SUBTITLE_ROW + 1)
    ]
    return Sheet(name, rows, [(Cells(*cell, *cell), HANDED_OVER) for cell in warnings], [60])


def _reachable(package: Package, starts: Iterable[str], avoiding: Collection[str] = ()) -> set[str]:
    found = set()
    waiting = list(starts)
    while waiting:
        if (part := waiting.pop()) not in found and part not in avoiding:
            found.add(part)
            waiting += [link.part for link in package.relationships(part).values()]
    return found


class _Graft:
    def __init__(self, host: FileSource, rendered: FileSource, ours: list[str]) -> None:
        self._host = host
        self._rendered = rendered
        package = host.package
        self._draft = Draft(package)
        self._list = SheetList(package)
        old = [host.parts[name] for name in ours]
        self._theirs = _reachable(package, [""], avoiding=old)
        for part in _reachable(package, old) - self._theirs:
            self._draft.drop(part)
        for key, link in package.relationships(package.workbook).items():
            is_dead = link.part not in package and link.kind in _UNNAMED_PARTS
            if is_dead or link.kind == "calcChain":  # it may list cells of the old results, and Excel rebuilds it
                self._draft.drop(link.part)
                self._list.unlink(key)
        for part in self._theirs:
            self._draft.reserve(part)  # or a link to an absent chart would come to mean one of ours
        types = rendered.package.tree("[Content_Types].xml").iterfind("{*}Override")
        self._types = {entry.get("PartName")[1:]: entry.get("ContentType") for entry in types}
        self._strings = _SHARED_STRING.findall(rendered.package.zip.read("xl/sharedStrings.xml"))
        self._style_ids = self._merge_styles()

    def run(self, placed: list[str], emptied: list[str]) -> bytes:
        position = {name: at for at, name in enumerate(self._host.sheet_names)}
        # Deleting a sheet would break what points at it, so such a one stays, emptied and hidden.
        kept = [name for name in emptied if self._list.is_active(position[name]) or self._is_used(name)]
        parts = {name: self._host.parts[name] for name in (*placed, *kept) if name in position}
        for part in parts.values():
            self._draft.reserve(part)
        for name in (*placed, *kept):
            if name not in parts:
                parts[name] = self._draft.free_name(self._beside_workbook("worksheets/sheet.xml"))
                position[name] = self._list.append(name, parts[name])
            self._move_sheet(name, parts[name])
            self._list.show(position[name], name in placed or self._list.is_active(position[name]))
            ranges = {item.name: item.formula for item in self._rendered.names if item.scope == name}
            self._list.set_print_ranges(position[name], ranges)
        for at in sorted((position[name] for name in emptied if name not in kept), reverse=True):
            self._list.remove(at)
        self._list.save(self._draft)
        return self._draft.finished()

    def _beside_workbook(self, name: str) -> str:
        return posixpath.join(posixpath.dirname(self._host.package.workbook), name)

    def _tree(self, part: str) -> etree._Element:
        return self._parsed(self._rendered.package.zip.read(part))

    def _parsed(self, xml: bytes) -> etree._Element:
        return etree.fromstring(as_strict(xml) if self._list.namespace.startswith(STRICT) else xml)

    def _merge_styles(self) -> list[int]:
        package = self._host.package
        ours = self._tree("xl/styles.xml")
        part = next(iter(package.related(package.workbook, "styles")), None)
        styles = package.tree(part) if part else deepcopy(ours)
        ids = StyleMerger(styles, ours).style_ids()
        if not part:
            part = self._beside_workbook("styles.xml")  # some programs look for no other name
            part = self._draft.free_name(part) if part in package else part
            self._list.link("styles", part)
        self._draft.write(part, serialised(styles), self._types["xl/styles.xml"])
        return ids

    def _code_name(self, name: str) -> str | None:
        """Find what VBA calls the sheet, once Excel has saved it in a workbook with macros."""
        heads = self._host.package.stream(self._host.parts[name], "sheetPr", "row") if name in self._host.parts else ()
        return next((element.get("codeName") for element in heads), None)

    def _is_used(self, name: str) -> bool:
        """Say whether a formula, a chart, a pivot, a name or VBA may refer to this sheet. It errs toward yes."""
        word = re.findall("[A-Za-z]+", name)[0].encode()
        mention = re.compile(word + rb'[^<!]{0,200}!|sheet="[^"]*' + word)
        names = (item.formula.encode() for item in self._host.names if item.scope != name and "_xlnm" not in item.name)
        if self._code_name(name) or any(map(mention.search, names)):
            return True
        package = self._host.package
        for part in (part for part in self._theirs - {package.workbook} if part.endswith(".xml") and part in package):
            with package.open(part) as stream:
                tail = b""
                while chunk := stream.read(2**20):
                    if mention.search(tail + chunk):
                        return True
                    tail = chunk[-300:]
        return False

    def move_cells(self, name: str) -> None:
        """Move a rendered sheet's cells into the host's own sheet of that name."""
        sheet = self._host.package.tree(self._host.parts[name])
        for cell in self._translated(name).findall("{*}sheetData/{*}row/{*}c[@t]"):
            put_cell(sheet, cell)
        self._draft.write(self._host.parts[name], serialised(sheet))

    def _translated(self, name: str) -> etree._Element:
        """Return a rendered sheet, in the host's styles."""

        # As bytes, since a shop's sheets have half a million cells. XlsxWriter writes each in the same way.
        def in_the_host(cell: re.Match[bytes]) -> bytes:
            place, style, shared = cell.groups()
            start = b'<c r="%b" s="%d"' % (place, self._style_ids[int(style or 0)])
            # Text goes inline, so that the host's shared strings stay as they are.
            return b'%b t="inlineStr"><is>%b</is>' % (start, self._strings[int(shared)]) if shared else start

        return self._parsed(_CELL.sub(in_the_host, self._rendered.package.zip.read(self._rendered.parts[name])))

    def _move_sheet(self, name: str, part: str) -> None:
        sheet = self._translated(name)
        for view in sheet.iter("{*}sheetView"):
            view.attrib.pop("tabSelected", None)  # two selected sheets are edited as a group
        if code_name := self._code_name(name):
            child(sheet, "sheetPr", ()).set("codeName", code_name)
        self._move(self._rendered.parts[name], part, sheet)

    def _move(self, source: str, part: str, root: etree._Element) -> None:
        """Move a part into the host, with the drawings and charts under it."""
        self._draft.write(part, serialised(root), self._types[source])
        if links := self._rendered.package.relationships(source):
            listing = self._tree(relationships_part(source))
            for link in listing:
                below = links[link.get("Id")].part
                target = self._draft.free_name(self._beside_workbook(below.removeprefix("xl/")))
                self._move(below, target, self._tree(below))
                link.set("Target", relative(target, part))
            self._draft.write(relationships_part(part), serialised(listing))
