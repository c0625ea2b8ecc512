"""Our parts, respelt for a host that is saved as Strict Open XML."""

import re

STRICT = "http://purl.oclc.org/ooxml/"
_NAMESPACE = re.compile(
    rb'((?:xmlns(?::\w+)?|Type|uri)=")http://schemas\.openxmlformats\.org/(spreadsheetml|drawingml|officeDocument)/2006/'
)


def as_strict(xml: bytes) -> bytes:
    """Respell a part's XML as Strict Open XML has it."""
    xml = _NAMESPACE.sub(rb"\1" + STRICT.encode() + rb"\2/", xml)
    xml = xml.replace(b"<left/><right/>", b"<start/><end/>")
    return re.sub(rb'(<c:(?:lblOffset|gapWidth|overlap) val="-?[0-9]+)"', rb'\1%"', xml)
