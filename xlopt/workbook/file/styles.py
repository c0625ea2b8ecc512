"""Bring cell styles from one workbook into another, reusing equal entries so that a rerun adds nothing."""

from copy import deepcopy

from lxml import etree

_ORDER = ("numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs")
_FIRST_CUSTOM_FORMAT = 164
_Shape = tuple[str, list[tuple[str, str]], list["_Shape"]]  # an element's tag, attributes and children, to compare


def child(parent: etree._Element, name: str, after: tuple[str, ...]) -> etree._Element:
    """Find the child of this name. If it is missing, add it just after any of those that must come before it."""
    found = parent.find(f"{{*}}{name}")
    if found is None:
        earlier = [parent.index(element) for tag in after for element in parent.iterfind(f"{{*}}{tag}")]
        found = etree.Element(etree.QName(etree.QName(parent).namespace, name))
        parent.insert(max(earlier, default=-1) + 1, found)
    return found


def _shape(element: etree._Element) -> _Shape:
    children = [_shape(inner) for inner in element if isinstance(inner.tag, str)]  # a comment's tag is no text
    return element.tag, sorted(element.items()), children


class StyleMerger:
    """This copies our cell styles into a host workbook.

    `host` and `ours` are the roots of two styles parts in the same namespace. The host's is changed.
    """

    def __init__(self, host: etree._Element, ours: etree._Element) -> None:
        self._host = host
        self._ours = ours
        self._shapes: dict[str, list[_Shape]] = {}
        # A theme's font would take the place of ours.
        etree.strip_elements(ours, "{*}scheme")

    def style_ids(self) -> list[int]:
        """Add those of our cell styles that the host lacks, and return the host's id for each of ours."""
        return [self._add("cellXfs", self._translated(style)) for style in self._ours.find("{*}cellXfs")]

    def _group(self, name: str) -> etree._Element:
        return child(self._host, name, _ORDER[: _ORDER.index(name)])

    def _add(self, name: str, element: etree._Element) -> int:
        group = self._group(name)
        if name not in self._shapes:
            self._shapes[name] = [_shape(entry) for entry in group.iterfind("{*}*")]
        shapes = self._shapes[name]
        shape = _shape(element)
        if shape not in shapes:
            shapes.append(shape)
            group.append(deepcopy(element))
            group.set("count", str(len(shapes)))
        return shapes.index(shape)

    def _translated(self, style: etree._Element) -> etree._Element:
        style = deepcopy(style)
        for key, name in (("fontId", "fonts"), ("fillId", "fills"), ("borderId", "borders")):
            if name == "fills":  # Excel reserves the first two
                for reserved in self._ours.find("{*}fills")[len(self._group(name)) : 2]:
                    self._add(name, reserved)
            style.set(key, str(self._add(name, self._ours.find(f"{{*}}{name}")[int(style.get(key))])))
        for custom in self._ours.iterfind(f"{{*}}numFmts/{{*}}numFmt[@numFmtId='{style.get('numFmtId')}']"):
            style.set("numFmtId", self._number_format(custom))
        return style

    def _number_format(self, custom: etree._Element) -> str:
        known = {entry.get("formatCode"): entry.get("numFmtId") for entry in self._group("numFmts").iterfind("{*}*")}
        if custom.get("formatCode") not in known:
            used = [int(entry.get("numFmtId")) for entry in self._host.iter("{*}numFmt")]
            custom = deepcopy(custom)
            custom.set("numFmtId", str(max([_FIRST_CUSTOM_FORMAT - 1, *used]) + 1))
            self._add("numFmts", custom)
        return str(known.get(custom.get("formatCode"), custom.get("numFmtId")))
