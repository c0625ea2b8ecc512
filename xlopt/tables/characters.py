"""The characters that a workbook cannot hold. Tills and databases leave them in names."""

import re

# Of the control characters, XML allows only the tab and the two line ends. These others part words as they do.
_SEPARATORS = [0x0B, 0x0C, *range(0x1C, 0x20)]
_UNSEEN = [*range(0x09), *range(0x0E, 0x1C), 0xFFFE, 0xFFFF]
_SURROGATES = range(0xD800, 0xE000)  # each stands for a letter that was lost in decoding
_STAND_INS = dict.fromkeys(_SEPARATORS, " ") | dict.fromkeys(_UNSEEN, "") | dict.fromkeys(_SURROGATES, "\ufffd")
_TERMINAL_CODE = re.compile(r"\x1b\[[0-9;]*[mK]")  # colours a text. Without its escape, the rest would show.

# In a file, _x0041_ is read as A. This finds the underscore that starts each such text, even where two share one.
ESCAPE_START = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")


def writable(text: str) -> str:
    """Return the text as a file, a page and Excel itself can all take it."""
    return text if text.isprintable() else _TERMINAL_CODE.sub("", text).translate(_STAND_INS)


def escaped(text: str) -> str:
    """Spell a text for a file, so that it is read back as it is."""
    return ESCAPE_START.sub("_x005F_", text)
