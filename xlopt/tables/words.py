"""Whether a header or a cell holds one of the words in words.toml."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from importlib import resources

_WORD = re.compile(r"[^\W\d_]+|\d+|[%#]")
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])")
_LETTERS = str.maketrans({"ł": "l", "ø": "o"})  # they have no accent to take off


@lru_cache(maxsize=65536)
def plain_words(text: str) -> str:
    """Write a text as words.toml has its words."""
    letters = unicodedata.normalize("NFKD", _CAMEL.sub(" ", text).casefold().translate(_LETTERS))
    return " ".join(_WORD.findall("".join(mark for mark in letters if not unicodedata.combining(mark))))


@cache
def _lists() -> dict[str, str]:
    return tomllib.loads(resources.files(__package__).joinpath("words.toml").read_text("utf-8"))


@cache
def _pattern(kind: str) -> re.Pattern[str]:
    words = sorted((word.strip() for word in _lists()[kind].split(",")), key=len, reverse=True)
    return re.compile(rf"(?<!\S)(?:{'|'.join(words).replace('*', '[a-z]*')})(?!\S)")


def has(text: str, *kinds: str) -> bool:
    """Say whether a text holds a word of any of these kinds."""
    return any(_pattern(kind).search(plain_words(text)) for kind in kinds)


def is_only(text: str, *kinds: str) -> bool:
    """Say whether a text has words, and all but its numbers are of these kinds."""
    rest = plain_words(text)
    for kind in kinds:
        rest = _pattern(kind).sub(" ", rest)
    return has(text, kinds[0]) and not re.search(r"[^\W\d]", rest)


def ends_in(text: str, kind: str) -> bool:
    """Say whether a text's last word, but for any numbers, is of this kind."""
    words = re.sub(r"[\d %#]+$", "", plain_words(text))
    return any(found.end() == len(words) for found in _pattern(kind).finditer(words))
