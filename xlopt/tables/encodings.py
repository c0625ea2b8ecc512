"""The encoding of a text file, as tills and Excel write it."""

import codecs
import re
from contextlib import suppress

from xlopt.tables.findings import Findings, Place

_MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}
_CODE_PAGES = [*(f"cp{number}" for number in (*range(1250, 1258), 874, 932, 949, 950, 850)), "gb18030", "mac_roman"]
_SAMPLE = 2**16  # bytes, which is plenty to tell an encoding by


def as_utf8(name: str, data: bytes, findings: Findings) -> bytes:
    """Give the bytes of the text file of this name in UTF-8, with a note where its encoding had to be guessed."""
    encoding = next((encoding for mark, encoding in _MARKS.items() if data.startswith(mark)), None)
    if not encoding and data[:200].count(0) > len(data[:200]) / 4:
        encoding = "utf-16-le" if data[1:200:2].count(0) > data[0:200:2].count(0) else "utf-16-be"
    if not encoding:
        with suppress(UnicodeDecodeError):
            data.decode()
            return data.removeprefix(codecs.BOM_UTF8)
        encoding = _code_page(data)
        findings.note(
            Place(name), f"It was read in the encoding {encoding}. If names look wrong, save it as CSV UTF-8."
        )
    return data.decode(encoding, "replace").encode()


def _code_page(data: bytes) -> str:
    """Western European, unless the names read clearly better in another. A few accents tell a detector little."""
    from charset_normalizer import from_bytes

    names = dict.fromkeys(cell for cell in re.split(rb'[,;\t\r\n"]', data[: 64 * _SAMPLE]) if not cell.isascii())
    found = list(from_bytes(b" ".join(names)[:_SAMPLE], cp_isolation=_CODE_PAGES))
    western = next((match for match in found if "cp1252" in match.could_be_from_charset), None)
    return "cp1252" if not found or (western and western.chaos <= found[0].chaos) else found[0].encoding
