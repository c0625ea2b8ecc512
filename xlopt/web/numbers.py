"""Numbers as a spreadsheet shows them, in the formats that result sheets use."""

import re
from decimal import ROUND_HALF_UP, Context, Decimal

_FORMAT = re.compile(r"([+-]?)(#,##)?0(?:\.(0*)(#*))?(%?)")
_WIDE = Context(prec=400)  # digits enough for any float


def formatted(number: float, number_format: str | None) -> str:
    """Write a number as a spreadsheet shows it in this format, or to ten figures if the format is not one of ours."""
    sections = (number_format or "").split(";")
    if number > 0:
        at = 0
    elif number < 0:
        at = 1
    else:
        at = 2
    own_section = at < len(sections)
    parts = _FORMAT.fullmatch(sections[at if own_section else 0])
    if not parts:
        return f"{number:.10g}"
    sign, grouped, fixed, optional, percent = parts.groups("")
    exact = abs(Decimal(f"{number:.15g}")) * (100 if percent else 1)
    rounded = exact.quantize(Decimal(1).scaleb(-len(fixed + optional)), ROUND_HALF_UP, _WIDE)
    whole, _, decimals = f"{rounded:{',' if grouped else ''}f}".partition(".")
    decimals = decimals.rstrip("0").ljust(len(fixed), "0")
    minus = "-" if number < 0 and not own_section and rounded != 0 else ""
    return f"{minus}{sign}{whole}{'.' if decimals else ''}{decimals}{percent}"
