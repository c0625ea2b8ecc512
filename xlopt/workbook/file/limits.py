"""How much XML a workbook may hold. It is counted before it is parsed, which is far quicker.

Bytes alone do not tell: a zip of 50 KB can hold ten million empty elements, and each takes memory and time.
"""

import codecs
import re
import zipfile
from collections.abc import Callable
from typing import IO, NamedTuple

from xlopt.errors import InputError

MB = 2**20
MAX_UNPACKED = 500 * MB
MAX_PARTS = 50_000  # a catalogue with a picture for each product has some thousands
MAX_SHEETS = 5_000  # each is opened several times. A sheet for each store makes some hundreds.
MAX_TABLES = 5_000  # as many as sheets
MAX_STYLES = 200_000  # in each list of them. Excel stops at about 65,000.
MAX_NAMES = 200_000  # years of copying sheets between workbooks can leave tens of thousands

_COPY = "Copy the input ranges into a new workbook."


class Size(NamedTuple):
    elements: int
    attributes: int
    megabytes: float


class Limit(NamedTuple):
    one_part: Size
    all_parts: Size


# Excel stops at about 65,000 styles, which come to some 400,000 elements and 1,600,000 attributes.
TREES = Limit(Size(1_000_000, 2_500_000, 32), Size(1_500_000, 4_000_000, 64))
# Lists of links and of parts, where each entry costs more. Excel allows a sheet 65,530 hyperlinks.
LISTS = Limit(Size(100_000, 400_000, 32), Size(300_000, 1_200_000, 64))

_MOST_IN_A_TAG = 1_000  # attributes. Real tags have up to a hundred, and listing them takes quadratic time.
_MOST_IN_A_STREAMED_TAG = 33_000  # counted as = signs, of which a cell's text may hold 32,767

# Sheets and shared strings are streamed, and counted in marks: a mark is a tag or an attribute.
_MOST_HELD = 2_000_000  # marks outside any row or text. A sheet's 65,530 hyperlinks come to 330,000.
_MOST_STREAMED = 50_000_000  # marks. The most cells allowed come to 20,000,000 if every one has a formula.
_ALWAYS_STREAMED = 500_000  # marks, however tightly they are packed: a second's work
_MARKS_A_BYTE = 20  # of the zip. Real sheets pack about 2 into one, and padding 70 or more.

_NOT_MARKS = bytes(byte for byte in range(256) if byte not in b"<=")
_PROLOG = re.compile(r"(?:\s|<\?.*?\?>|<!--.*?-->)*+(<!DOCTYPE|<(?![!?]))?", re.DOTALL)
_ENCODING = re.compile(r"""<\?xml[^>]*encoding\s*=\s*["']([^"']*)""")
# In these, every < and = shows as its own byte.
_COUNTABLE = re.compile(r"(?i)utf-?(8|16)|(us-)?ascii|iso-?8859|latin|(windows-|cp)125|gb|big5|shift.jis|euc")


def too_large(name: str, limit: int) -> InputError:
    """Make the error for a workbook or part that unpacks to more than `limit` bytes."""
    return InputError(f"{name} is too large: it unpacks to more than the limit of {limit // MB} MB. {_COPY}")


def check_count(name: str, count: int, limit: int, things: str) -> None:
    """Raise InputError if a workbook or part has more of these things than the limit."""
    if count > limit:
        raise InputError(f"{name} is too large: it has more than the limit of {limit:,} {things}. {_COPY}")


def declares_entities(start: bytes) -> bool:
    """Say whether a part that starts like this has a DTD. Raise ValueError if its marks cannot be counted."""
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, b"<\0", b"\0<")):
        text = start.decode("utf-16-le" if start[0] in b"\xff<" else "utf-16-be", "replace")
    else:
        text = start.decode("utf-8", "replace")
    text = text.removeprefix("\ufeff")
    prolog = _PROLOG.match(text)
    encoding = _ENCODING.match(text)
    if not prolog or not prolog[1] or (encoding and not _COUNTABLE.match(encoding[1])):
        raise ValueError("This is not XML as spreadsheet programs write it.")
    return prolog[1] == "<!DOCTYPE"


class TreeBudget:
    """This budget limits the parts that are parsed whole. `name` is the workbook's."""

    def __init__(self, name: str, limit: Limit) -> None:
        self._name = name
        self._limit = limit
        self._spent = Size(0, 0, 0)
        self._counted: set[zipfile.ZipInfo] = set()

    def charge(self, entry: zipfile.ZipInfo, archive: zipfile.ZipFile) -> None:
        """Charge a part to the budget, only once, and raise InputError if it passes a limit."""
        if entry in self._counted:
            return
        part = f"The part {entry.filename} of {self._name}"
        _check(part, Size(0, 0, entry.file_size / MB), self._limit.one_part)
        xml = archive.read(entry)
        marks = xml.translate(None, _NOT_MARKS)
        size = Size(marks.count(b"<") - xml.count(b"</"), marks.count(b"="), len(xml) / MB)
        _check(part, size, self._limit.one_part)
        _check_tags(part, marks, _MOST_IN_A_TAG)
        self._spent = Size._make(spent + more for spent, more in zip(self._spent, size))
        _check(f"{self._name}, apart from its cells,", self._spent, self._limit.all_parts)
        self._counted.add(entry)


def _check(name: str, size: Size, limit: Size) -> None:
    if size.megabytes > limit.megabytes:
        raise too_large(name, int(limit.megabytes * MB))
    check_count(name, size.elements, limit.elements, "XML elements")
    check_count(name, size.attributes, limit.attributes, "XML attributes")


def _check_tags(part: str, marks: bytes, limit: int) -> None:
    if b"=" * (limit + 1) in marks:
        check_count(part, limit + 1, limit, "XML attributes in one tag")


class StreamBudget:
    """This budget limits the parts that are streamed. It grows with the room that they take in the zip."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._read: dict[zipfile.ZipInfo, int] = {}  # the most marks that have been read of each
        self._spent = 0
        self._earned = _ALWAYS_STREAMED

    def meter(self, entry: zipfile.ZipInfo, stream: IO[bytes]) -> "Meter":
        part = f"The part {entry.filename} of {self._name}"
        if entry not in self._read:
            self._read[entry] = 0
            self._earned += _MARKS_A_BYTE * entry.compress_size
        return Meter(part, stream, lambda marks: self._charge(part, entry, marks))

    def _charge(self, part: str, entry: zipfile.ZipInfo, marks: int) -> None:
        self._spent += max(0, marks - self._read[entry])
        self._read[entry] = max(marks, self._read[entry])
        check_count(self._name, self._spent, _MOST_STREAMED, "XML tags and attributes on the sheets that are read")
        if self._spent > self._earned:
            raise InputError(
                f"{part} is too large: it is padded with more empty or repeated XML than the limit. {_COPY}"
            )


class Meter:
    """A meter is a stream that counts what is read from it. `charge` is told the marks so far."""

    def __init__(self, part: str, stream: IO[bytes], charge: Callable[[int], None]) -> None:
        self._part = part
        self._stream = stream
        self._charge = charge
        self._marks = 0
        self._released = 0
        self._open_tag = b""

    def release(self) -> None:
        """Note that what has been read so far is no longer in memory."""
        self._released = self._marks

    def read(self, size: int) -> bytes:
        chunk = self._stream.read(size)
        marks = chunk.translate(None, _NOT_MARKS)
        self._marks += len(marks)
        self._charge(self._marks)
        check_count(self._part, self._marks - self._released, _MOST_HELD, "XML tags and attributes in one piece")
        marks = self._open_tag + marks
        _check_tags(self._part, marks, _MOST_IN_A_STREAMED_TAG)
        self._open_tag = marks[marks.rfind(b"<") + 1 :]
        return chunk
