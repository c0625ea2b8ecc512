"""A workbook's zip: its parts and their relationships, opened within limits."""

import io
import posixpath
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, NamedTuple
from urllib.parse import unquote

from lxml import etree

from xlopt.errors import InputError
from xlopt.workbook.file import limits
from xlopt.workbook.file.limits import MAX_UNPACKED, check_count, too_large

CONTENT_TYPES = "[Content_Types].xml"
SAFE = {"resolve_entities": False, "no_network": True, "load_dtd": False}
_SAVE_AS = "Open it in Excel, choose File > Save As, and pick Excel Workbook (.xlsx)."
_OLE = b"\xd0\xcf\x11\xe0"
_LISTED_PART = b"PK\x01\x02"  # starts each entry of a zip's directory
_PROLOG = 2**13  # bytes before a part's first element. Programs write under a hundred.


class Relationship(NamedTuple):
    kind: str  # the last word of its type, which Strict files share
    part: str


def relationships_part(part: str) -> str:
    """Name the part that lists this part's links."""
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def part_name(entry: zipfile.ZipInfo) -> str:
    """Name a zip entry's part. Some Windows programs zip with backslashes, or start each name with a slash."""
    return entry.filename.replace("\\", "/").lstrip("/")


def relationship_id(element: etree._Element) -> str:
    """Read the id of the link that an element refers to, in whichever namespace it is."""
    return next(value for key, value in element.attrib.items() if key.endswith("}id"))


def read_file(path: Path) -> bytes:
    """Read a file's bytes, or raise InputError with advice if it is missing, unreadable or too large."""
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Name a workbook, or use xlopt batch.")
        if path.stat().st_size > MAX_UNPACKED:
            raise too_large(path.name, MAX_UNPACKED)
        return path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"There is no file {path}. Check its name and folder.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read ({error.strerror}). Close it elsewhere, or copy it.") from None


def _is_a_list(part: str) -> bool:
    return part.lower().endswith((".rels", CONTENT_TYPES.lower()))


def _drop_earlier(element: etree._Element) -> None:
    while element.getprevious() is not None and element.getparent() is not None:
        del element.getparent()[0]


class Package:
    """A package opens a workbook's zip, and reads its parts within limits. `name` is what messages call it."""

    def __init__(self, data: bytes, name: str) -> None:
        self.name = name
        if not data:
            raise InputError(f"{name} is empty. Save it again as an .xlsx, or start from `xlopt new`.")
        if data.startswith(_OLE):
            if "EncryptedPackage".encode("utf-16-le") in data:
                raise InputError(f"{name} is encrypted. Open it in Excel, and save it as an .xlsx without a password.")
            raise InputError(f"{name} is an old .xls workbook, or is encrypted with a password. {_SAVE_AS}")
        if not data.startswith(b"PK"):
            raise InputError(f"{name} is not an .xlsx workbook, or is damaged. {_SAVE_AS}")
        check_count(name, data.count(_LISTED_PART), limits.MAX_PARTS, "parts")
        self._trees = limits.TreeBudget(name, limits.TREES)
        self._lists = limits.TreeBudget(name, limits.LISTS)
        self._streams = limits.StreamBudget(name)
        self._relationships: dict[str, dict[str, Relationship]] = {}
        with self.reading():
            self.zip = zipfile.ZipFile(io.BytesIO(data))
            self._entries = {part_name(entry).lower(): entry for entry in self.zip.infolist()}
            if sum(entry.file_size for entry in self.zip.infolist()) > MAX_UNPACKED:
                raise too_large(name, MAX_UNPACKED)
            if "mimetype" in self:
                raise InputError(f"{name} is an OpenDocument (.ods) file. {_SAVE_AS}")
            self.check_whole(filter(_is_a_list, self._entries))
            self.workbook = next(link.part for link in self.relationships("").values() if link.kind == "officeDocument")
            if self.workbook.endswith(".bin"):
                raise InputError(f"{name} is a binary (.xlsb) workbook. {_SAVE_AS}")

    def __contains__(self, part: str) -> bool:
        return part.lower() in self._entries

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Turn the error from whatever is malformed inside into one message."""
        try:
            yield
        except (zipfile.BadZipFile, zlib.error, etree.Error, LookupError, ValueError, TypeError, AttributeError,
                EOFError, RuntimeError, StopIteration, OSError, ArithmeticError) as error:  # fmt: skip
            raise InputError(f"{self.name} is damaged, or is not an Excel workbook. {_SAVE_AS}") from error

    def open(self, part: str) -> IO[bytes]:
        return self.zip.open(self._entries[part.lower()])

    def check_whole(self, parts: Iterable[str]) -> None:
        """Raise InputError if these parts are too large to be parsed whole, alone or with those checked before."""
        for part in parts:
            budget = self._lists if _is_a_list(part) else self._trees
            budget.charge(self._entries[part.lower()], self.zip)

    def tree(self, part: str) -> etree._Element:
        self.check_whole([part])
        self._check_prolog(part)
        with self.open(part) as stream:
            return etree.parse(stream, etree.XMLParser(**SAFE)).getroot()

    def check_streamed(self, part: str) -> None:
        """Raise InputError if a part is too large to stream, far sooner than streaming it to its end would."""
        with self.open(part) as stream:
            meter = self._streams.meter(self._entries[part.lower()], stream)
            while meter.read(limits.MB):
                meter.release()

    def stream(self, part: str, *tags: str) -> Iterator[etree._Element]:
        """Yield the elements with these local names. Each is dropped once seen, with all that came before."""
        self._check_prolog(part)
        with self.open(part) as stream:
            meter = self._streams.meter(self._entries[part.lower()], stream)
            parent = None
            for _, element in etree.iterparse(meter, tag=[f"{{*}}{tag}" for tag in tags], remove_comments=True, **SAFE):
                yield element
                element.clear()
                _drop_earlier(element)
                if element.getparent() is not parent:
                    parent = element.getparent()
                    for ancestor in element.iterancestors():
                        _drop_earlier(ancestor)
                meter.release()

    def _check_prolog(self, part: str) -> None:
        with self.open(part) as stream:
            if limits.declares_entities(stream.read(_PROLOG)):
                raise InputError(f"{self.name} declares XML entities, which no spreadsheet program writes. {_SAVE_AS}")

    def relationships(self, part: str) -> dict[str, Relationship]:
        """Return a part's links that point inside the file, by id. The part that one names may be absent."""
        if part.lower() not in self._relationships:
            self._relationships[part.lower()] = self._read_relationships(part)
        return self._relationships[part.lower()]

    def _read_relationships(self, part: str) -> dict[str, Relationship]:
        found = {}
        for link in self.tree(relationships_part(part)).iterfind("{*}*") if relationships_part(part) in self else ():
            if link.get("TargetMode") != "External":
                written = link.get("Target").replace("\\", "/")
                target = posixpath.normpath(posixpath.join("/", posixpath.dirname(part), written))[1:]
                target = target if target in self else unquote(target)
                found[link.get("Id")] = Relationship(link.get("Type").rpartition("/")[2], target)
        return found

    def related(self, part: str, kind: str) -> list[str]:
        return [link.part for link in self.relationships(part).values() if link.kind == kind and link.part in self]
