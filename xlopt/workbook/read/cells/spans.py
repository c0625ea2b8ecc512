"""A span of time as it is typed, such as "13 weeks"."""

import math
import re

from xlopt.problem.span import DAYS_IN, PERIOD, Span
from xlopt.tables.findings import Refused

_UNITS = {unit: unit for unit in (*DAYS_IN, PERIOD)}
_UNITS |= {"d": "day", "w": "week", "wk": "week", "mo": "month", "mth": "month", "qtr": "quarter", "yr": "year"}
_SPAN = re.compile(r"(?P<length>[0-9]*[.,]?[0-9]+(?:e[-+][0-9]+)?|(?:a|one)\b)[ -]?(?P<unit>[a-z]+?)s?\.?")
_MAY_BE_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}(?:,[0-9]{3}|\.[0-9]{2}0)")


def parse_span(name: str, text: str) -> Span:
    """The span that is typed into the setting of this name. Raises Refused."""
    found = _SPAN.fullmatch(text.casefold())
    if not found or found["unit"] not in _UNITS:
        units = "days, weeks, months, quarters, years or periods"
        raise Refused(f'{name} is "{text}". Type a number of {units}, such as 13 weeks.')
    number = found["length"]
    if _MAY_BE_THOUSANDS.fullmatch(number):
        raise Refused(f'{name} is "{text}", which can be read two ways. Type it without a thousands separator.')
    length = 1.0 if number.isalpha() else float(number.replace(",", "."))
    if not 0 < length < math.inf:
        raise Refused(f'{name} is "{text}". Type a number above 0, such as 13 weeks.')
    return Span(length, _UNITS[found["unit"]])
