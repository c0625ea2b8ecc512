"""Changes to a package's parts. Whatever is not changed is copied byte for byte."""

import io
import itertools
import posixpath
import re
import shutil
import zipfile

from lxml import etree

from xlopt.workbook.file.package import CONTENT_TYPES, Package, part_name, relationships_part

_LARGE_RESULT = 2**18  # bytes. A shop's result sheets are packed hastily too.
_HASTY = range(2**23, 2**26)  # bytes. Such a part is packed four times as fast, and comes out a third larger.


def serialised(root: etree._Element) -> bytes:
    """Write an XML tree as the bytes of a part."""
    return bytes(etree.tostring(root, xml_declaration=True, encoding="UTF-8", standalone=True))


def relative(part: str, seen_from: str) -> str:
    """Write the path to a part as a link from another part gives it."""
    return posixpath.relpath(f"/{part}", f"/{posixpath.dirname(seen_from)}")


class Draft:
    """A draft collects parts to write and to drop, and then makes a changed copy of the package."""

    def __init__(self, package: Package) -> None:
        self._package = package
        self._types = package.tree(CONTENT_TYPES)
        self._written: dict[str, bytes] = {}
        self._dropped: set[str] = set()
        self._reserved: set[str] = set()

    def reserve(self, part: str) -> None:
        """Keep a part's name from being given out."""
        self._reserved.add(part.lower())

    def free_name(self, like: str) -> str:
        """Find an unused part name that differs from this one only in its number."""
        stem, extension = posixpath.splitext(like)
        names = (f"{re.sub('[0-9]+$', '', stem)}{count}{extension}" for count in itertools.count(1))
        return next(name for name in names if not self._holds(name) and not self._holds(relationships_part(name)))

    def _holds(self, part: str) -> bool:
        kept = part in self._package and part.lower() not in self._dropped
        return kept or part in self._written or part.lower() in self._reserved

    def write(self, part: str, data: bytes, content_type: str | None = None) -> None:
        self._written[part] = data
        if content_type:
            self._forget_type(part)
            tag = etree.QName(etree.QName(self._types).namespace, "Override")
            etree.SubElement(self._types, tag, PartName=f"/{part}", ContentType=content_type)

    def drop(self, part: str) -> None:
        self._dropped |= {part.lower(), relationships_part(part).lower()}
        self._forget_type(part)

    def _forget_type(self, part: str) -> None:
        for entry in self._types.findall("{*}Override"):
            if entry.get("PartName").lower() == f"/{part}".lower():
                self._types.remove(entry)

    def finished(self) -> bytes:
        self._types[:] = sorted(self._types, key=lambda entry: entry.get("PartName", ""))
        written = self._written | {CONTENT_TYPES: serialised(self._types)}
        stream = io.BytesIO()
        waiting = {part.lower(): part for part in written}
        with zipfile.ZipFile(stream, "w") as archive:
            for entry in self._package.zip.infolist():
                copy = zipfile.ZipInfo(part_name(entry), entry.date_time)
                copy.compress_type = zipfile.ZIP_DEFLATED
                key = part_name(entry).lower()
                if key in waiting:
                    archive.writestr(copy, written[waiting.pop(key)])
                elif key not in self._dropped:
                    self._copy(entry, copy, archive)
            for part in waiting.values():
                level = 1 if len(written[part]) >= _LARGE_RESULT else None
                archive.writestr(zipfile.ZipInfo(part), written[part], zipfile.ZIP_DEFLATED, level)
        return stream.getvalue()

    def _copy(self, entry: zipfile.ZipInfo, copy: zipfile.ZipInfo, archive: zipfile.ZipFile) -> None:
        if entry.file_size in _HASTY:  # zipfile takes a level only for a part that is in memory
            archive.writestr(copy, self._package.zip.read(entry), compresslevel=1)
        else:
            with self._package.zip.open(entry) as source, archive.open(copy, "w") as target:
                shutil.copyfileobj(source, target, 2**20)
