"""Bring cell styles from one workbook into another, reusing equal entries so that a rerun adds nothing."""

from copy import deepcopy
from typing import Any

from lxml import etree

_ORDER = ("numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs")
_FIRST_CUSTOM_FORMAT = 164


def child(parent: Any, name: str, after: tuple[str, ...]) -> Any:
    """The child of this name, added if missing just after any of those that must come before it."""
    found = parent.find(f"{{*}}{name}")
    if found is None:
        earlier = [at for tag in after for element in parent.iterfind(f"{{*}}{tag}") for at in [parent.index(element)]]
        found = etree.Element(etree.QName(etree.QName(parent).namespace, name))
        parent.insert(max(earlier, default=-1) + 1, found)
    return found


def _shape(element: Any) -> Any:
    children = [_shape(inner) for inner in element if isinstance(inner.tag, str)]  # a comment's tag is no text
    return element.tag, sorted(element.items()), children


class StyleMerger:
    """`host` and `ours` are the roots of two styles parts in the same namespace. The host's is changed."""

    def __init__(self, host: Any, ours: Any) -> None:
        self._host = host
        self._ours = ours
        self._shapes: dict[str, list[Any]] = {}
        # A theme's font would take the place of ours.
        etree.strip_elements(ours, "{*}scheme")

    def style_ids(self) -> list[int]:
        """The host's id for each of our cell styles."""
        return [self._add("cellXfs", self._translated(style)) for style in self._ours.find("{*}cellXfs")]

    def _group(self, name: str) -> Any:
        return child(self._host, name, _ORDER[: _ORDER.index(name)])

    def _add(self, name: str, element: Any) -> int:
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

    def _translated(self, style: Any) -> Any:
        style = deepcopy(style)
        for key, name in (("fontId", "fonts"), ("fillId", "fills"), ("borderId", "borders")):
            if name == "fills":  # Excel reserves the first two
                for reserved in self._ours.find("{*}fills")[len(self._group(name)) : 2]:
                    self._add(name, reserved)
            style.set(key, str(self._add(name, self._ours.find(f"{{*}}{name}")[int(style.get(key))])))
        for custom in self._ours.iterfind(f"{{*}}numFmts/{{*}}numFmt[@numFmtId='{style.get('numFmtId')}']"):
            style.set("numFmtId", self._number_format(custom))
        return style

    def _number_format(self, custom: Any) -> str:
        known = {entry.get("formatCode"): entry.get("numFmtId") for entry in self._group("numFmts").iterfind("{*}*")}
        if custom.get("formatCode") not in known:
            used = [int(entry.get("numFmtId")) for entry in self._host.iter("{*}numFmt")]
            custom = deepcopy(custom)
            custom.set("numFmtId", str(max([_FIRST_CUSTOM_FORMAT - 1, *used]) + 1))
            self._add("numFmts", custom)
        return str(known.get(custom.get("formatCode"), custom.get("numFmtId")))
