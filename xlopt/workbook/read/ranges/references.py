"""Where a name points: a plain range, a Table, another name, or a range that grows by OFFSET or INDEX."""

import operator
import re
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

from openpyxl.formula.tokenizer import Token, Tokenizer, TokenizerError
from openpyxl.utils import range_boundaries

from xlopt.tables.findings import Refused
from xlopt.tables.source import LAST_COLUMN, LAST_ROW, Area, ExcelTable, Name, Source
from xlopt.tables.text import as_text, is_number, label_key

_SHEET = r"'(?:[^']|'')+'|[^\s'!:,;()+*/&^=<>\"-]+"
_CELL = r"\$?[A-Z]{1,3}\$?[0-9]+"
_COLUMN = r"\$?[A-Z]{1,3}"
_ROW = r"\$?[0-9]+"
_CELLS = rf"{_CELL}:{_CELL}(?![\w(!])|{_COLUMN}:{_COLUMN}(?![\w(!$])|{_ROW}:{_ROW}|{_CELL}(?![\w(!\[])"
_OPERAND = re.compile(
    rf"(?:(?P<sheet>{_SHEET})!)?(?:(?P<cells>{_CELLS})|(?P<name>[^\W\d][\w.]*)(?P<parts>\[.*?\](?=:[^\[]|$))?)",
    re.IGNORECASE,
)
_OTHER_WORKBOOK = re.compile(r"\[[^\[\]]+\][^\[\]!,():]*!|'[^'!]*\[[^\[\]]+\](?:[^']|'')*'!|\.xl[a-z]{1,2}'?!", re.I)
_LEVELS: tuple[dict[str, Callable[[float, float], float]], ...] = (
    {"+": operator.add, "-": operator.sub},
    {"*": operator.mul, "/": operator.truediv},
)
_REDEFINE = "In Formulas > Name Manager, point it at the cells, header included."


# What part of a formula gives: an Area, a number, text, or None for an argument that is left out. It is used
# unchecked, and `Resolver.area` turns the error from one of the wrong kind into a refusal.
_Result: TypeAlias = Any


class _Piece(NamedTuple):
    kind: str  # "mark", "operand", "function", "number" or "text"
    text: str


class Dead(Refused):
    """The name points at nothing in this workbook. Copying or deleting a sheet leaves such names behind."""


class Resolver:
    """A resolver evaluates a name's formula, to find the cells that it points at.

    `reach` is the last row that a growing range counted, which blank rows can leave outside it.
    """

    def __init__(self, source: Source) -> None:
        self._source = source
        self.reach = 0
        self._open: list[Name] = []
        self._tokens: list[_Piece] = []

    def area(self, name: Name) -> Area:
        self.reach = 0
        try:
            found = self._evaluate(name)
            if not isinstance(found, Area) or not 1 <= found.top <= found.bottom or not 1 <= found.left <= found.right:
                raise ValueError(found)
        except (TokenizerError, ValueError, TypeError, LookupError, ArithmeticError, AttributeError, RecursionError):
            raise Refused(
                f"is {name.formula}, which is not one block of cells that xlopt can follow. {_REDEFINE}"
            ) from None
        return found._replace(bottom=min(found.bottom, LAST_ROW), right=min(found.right, LAST_COLUMN))

    def _evaluate(self, name: Name) -> _Result:
        formula = name.formula.strip().removeprefix("=")
        if "#REF!" in formula.upper():
            raise Dead(f"is #REF!: its cells were deleted. {_REDEFINE}")
        if _OTHER_WORKBOOK.search(formula):
            raise Dead(f"points into another workbook. Copy the data into this one. {_REDEFINE}")
        if name in self._open:
            raise ValueError(name)
        outer = self._tokens
        self._tokens = _tokens(formula)[::-1]
        self._open.append(name)
        try:
            value = self._expression()
            if self._tokens:
                raise ValueError(formula)
            return value
        finally:
            self._tokens = outer
            self._open.pop()

    def _take(self, *marks: str) -> str | None:
        if self._tokens and self._tokens[-1].kind == "mark" and self._tokens[-1].text in marks:
            return self._tokens.pop().text
        return None

    def _expression(self, level: int = 0) -> _Result:
        if level == len(_LEVELS):
            value = self._atom()
            while self._take(":"):
                value = _span(value, self._atom())
            return value
        value = self._expression(level + 1)
        while mark := self._take(*_LEVELS[level]):
            value = _LEVELS[level][mark](self._number(value), self._number(self._expression(level + 1)))
        return value

    def _atom(self) -> _Result:
        if mark := self._take("-", "+"):
            return self._number(self._atom()) * (-1 if mark == "-" else 1)
        if self._take("("):
            (value,) = self._arguments()
            return value
        kind, text = self._tokens.pop()
        if kind == "function":
            return self._call(text, self._arguments())
        readers: dict[str, Callable[[str], _Result]] = {"number": float, "text": str, "operand": self._operand}
        return readers[kind](text)

    def _arguments(self) -> list[_Result]:
        found = []
        while True:
            found.append(None if self._tokens[-1] in (("mark", ","), ("mark", ")")) else self._expression())
            if self._take(")"):
                return found
            if not self._take(","):
                raise ValueError(found)

    def _number(self, value: _Result) -> float:
        if isinstance(value, Area):
            value = self._source.grid(value.sheet).value(value.top, value.left)
        return float(value or 0)

    def _call(self, function: str, arguments: list[_Result]) -> _Result:
        first, *rest = arguments
        if function in ("COUNTA", "COUNT"):
            return sum(self._count(area, numbers_only=function == "COUNT") for area in arguments)
        if function in ("MAX", "MIN"):
            return (max if function == "MAX" else min)(map(self._number, arguments))
        if function in ("ROWS", "COLUMNS", "ROW", "COLUMN"):
            sizes = {"ROWS": first.bottom - first.top + 1, "COLUMNS": first.right - first.left + 1}
            return (sizes | {"ROW": first.top, "COLUMN": first.left})[function]
        if function == "INDIRECT" and not rest:
            return self._evaluate(Name("", first))
        down, across, height, width = (None if x is None else int(self._number(x)) for x in [*rest, *[None] * 4][:4])
        sheet, top, left, bottom, right = first
        if function == "OFFSET":
            height, width = (
                bottom - top + 1 if height is None else height,
                right - left + 1 if width is None else width,
            )
            top, left = top + (down or 0), left + (across or 0)
            return Area(sheet, top, left, top + height - 1, left + width - 1)
        if function == "INDEX":
            down, across = (None, down) if top == bottom and len(rest) == 1 else (down, across)
            top, bottom = (top + down - 1,) * 2 if down else (top, bottom)
            left, right = (left + across - 1,) * 2 if across else (left, right)
            return Area(sheet, top, left, bottom, right)
        raise ValueError(function)

    def _count(self, area: Area, numbers_only: bool) -> int:
        rows = [
            row
            for row, cells in self._source.grid(area.sheet).rows.items()
            if area.top <= row <= area.bottom
            for column, value in cells.items()
            if area.left <= column <= area.right and (is_number(value) or not numbers_only)
        ]
        if area.left == area.right:
            self.reach = max([self.reach, *rows])
        return len(rows)

    def _operand(self, text: str) -> _Result:
        found = _OPERAND.fullmatch(text)
        if not found:
            raise ValueError(text)
        written = found["sheet"] or self._open[-1].scope
        written = written[1:-1].replace("''", "'") if found["sheet"] and written.startswith("'") else written
        sheet = next((name for name in self._source.sheet_names if name.casefold() == written.casefold()), "")
        if written and not sheet:
            raise Dead(f'points at a sheet "{written}" that is not in the workbook. {_REDEFINE}')
        if found["cells"]:
            left, top, right, bottom = range_boundaries(found["cells"].upper())
            rows, columns = sorted((top or 1, bottom or LAST_ROW)), sorted((left or 1, right or LAST_COLUMN))
            return Area(sheet, rows[0], columns[0], rows[1], columns[1])
        key = found["name"].casefold()
        for table in self._source.tables:
            if table.name.casefold() == key:
                return self._table_part(table, found["parts"] or "")
        known = [name for name in self._source.names if name.name.casefold() == key and name.scope in (sheet, "")]
        return self._evaluate(max(known, key=lambda name: name.scope))

    def _table_part(self, table: ExcelTable, parts: str) -> Area:
        """The Table's header comes along, whichever of its rows are named."""
        area = table.area
        cells = self._source.grid(table.area.sheet).rows.get(table.area.top, {})
        headers = {label_key(as_text(cells.get(at))): at for at in range(area.left, area.right + 1)}
        named = [part for part in re.findall(r"\[((?:'.|[^\[\]'])+)\]", parts) if not part.startswith("#")]
        columns = [headers[label_key(as_text(re.sub("'(.)", r"\1", part)))] for part in named]
        return area._replace(left=min(columns), right=max(columns)) if columns else area


def _span(first: Area, second: Area) -> Area:
    if second.sheet not in (first.sheet, ""):
        raise ValueError(second)
    top, left = min(first.top, second.top), min(first.left, second.left)
    return Area(first.sheet, top, left, max(first.bottom, second.bottom), max(first.right, second.right))


def _tokens(formula: str) -> list[_Piece]:
    """Cut a formula into openpyxl's tokens, and take apart the ranges that it leaves joined by a colon."""
    found: list[_Piece] = []
    # Its tokenizer refuses a quote straight after a colon.
    for token in Tokenizer("=" + re.sub(r":(?=')", ": ", formula)).items:
        text = token.value
        opens = token.type == Token.FUNC and token.subtype == Token.OPEN
        if opens or token.subtype == Token.RANGE:
            text = text[:-1] if opens else text
            while text:
                if text[0] == ":":
                    found.append(_Piece("mark", ":"))
                else:
                    operand = _OPERAND.match(text)
                    found.append(_Piece("operand", operand[0] if operand else text))
                text = text.removeprefix(found[-1].text)
            if opens:
                found[-1] = _Piece("function", found[-1].text.upper())
        elif token.subtype in (Token.NUMBER, Token.TEXT):
            found.append(_Piece(token.subtype.lower(), text.strip('"')))
        elif token.type != Token.WSPACE:
            found.append(_Piece("mark", "," if text == ";" else text))
    return found
