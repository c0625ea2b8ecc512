"""What a cell's number format shows besides its digits."""

import re
from functools import lru_cache
from typing import NamedTuple

_TOKEN = re.compile(
    r'"(?P<quoted>[^"]*)"?|\\(?P<escaped>.)|\[\$(?P<currency>[^\]-]*)[^\]]*\]|(?P<unseen>[_*].|\[[^\]]*\])'
    r"|(?P<digits>General|(?<=[0#.])E[-+]|[0#?@])|(?P<other>.)",
    re.IGNORECASE | re.DOTALL,
)


class Shown(NamedTuple):
    """This is what a format shows. `before` and `after` are words around a positive number, as "$" and "per 100"."""

    before: str = ""
    after: str = ""
    percent: bool = False  # a true percentage, shown 100 times as large
    rescaled: bool = False  # shown in thousands, or differently for each size, so its words are not its unit
    date: bool = False


@lru_cache(maxsize=4096)
def shown_by(code: str) -> Shown:
    """Work out what a number format shows besides the digits of a positive number."""
    words = ["", ""]
    plain = ""
    seen_digits = False
    for token in _TOKEN.finditer(code):
        kind = token.lastgroup
        text = token[token.lastgroup or 0]
        if kind == "other" and text == ";":
            break
        if kind == "other" or (kind == "unseen" and text.startswith("[")):
            plain += text
        if kind == "digits":
            plain += "0"
            seen_digits = True
            words[1] = ""
        elif kind != "unseen" and not (kind == "other" and text in "%.,"):
            words[seen_digits] += text
    elapsed = re.search(r"(?i)\[(h+|m+|s+)\]", plain)
    conditional = re.search(r"\[[<>=]", plain)
    plain = re.sub(r"(?i)\[[^\]]*\]|(?<=s)\.0+", "", plain)
    if elapsed or ("0" not in plain and re.search("(?i)[dmyhs]", plain)):  # so 0.00 USD is no date
        return Shown(date=True)
    before, after = (" ".join(side.split()).strip("()+- ") for side in words)
    return Shown(before, after, "%" in plain, bool(conditional or re.search(r"0,+(?![0,])", plain)))


@lru_cache(maxsize=4096)
def telling_format(code: str) -> str:
    """Return the code if it bears on what its cell means, and otherwise nothing. A run of zeros pads a label."""
    first = code.split(";")[0]
    if re.fullmatch("00+", first):
        return first
    return "" if shown_by(code)._replace(rescaled=False) == Shown() else code
