"""Seeded fuzzing of the parsers for numbers and names."""

from contextlib import suppress
from decimal import Decimal
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl.utils import get_column_letter

from xlopt.tables.findings import Refused
from xlopt.tables.numbers import parse_number
from xlopt.tables.source import Area, Grid, Name
from xlopt.workbook.read.cells.values import ColumnReader
from xlopt.workbook.read.ranges.references import Resolver
from xlopt.workbook.schema import OFFERS

STYLES = [("", "."), ("", ","), (",", "."), (".", ","), (" ", ","), ("\u00a0", "."), ("'", "."), ("’", ".")]


@given(
    st.integers(0, 10**11),
    st.integers(0, 4),
    st.sampled_from(STYLES),
    st.sampled_from(["{}", " {} ", "${}", "{} €", "CHF {}"]),
)
def test_a_written_number_is_read_right_or_refused_and_its_column_settles_it(digits, places, style, frame):
    number = Decimal(digits).scaleb(-places)
    text = frame.format(f"{number:,.{places}f}".translate({ord(","): style[0], ord("."): style[1]}))
    try:
        assert ColumnReader([text]).read(OFFERS["Unit cost"], text).value == float(number)
    except Refused as refusal:
        assert "ambiguous" in str(refusal)
    assert ColumnReader([text, f"2{style[1]}5"]).read(OFFERS["Unit cost"], text).value == float(number)


@given(st.text("0123456789.,' -+()%$eE²x", max_size=12) | st.text(max_size=8))
def test_any_text_gives_a_number_in_range_or_a_refusal(text):
    with suppress(Refused):
        value = ColumnReader([text]).read(OFFERS["Unit cost"], text).value
        assert 0 <= value < 1e15 if value is not None else not any(map(str.isdigit, text))


@pytest.mark.parametrize(
    "text", ["1,2,3", "1.2.3", "12,34.5", "1 2", "10²", "½", "1-2", "--1", "$5€", ".", "nan", "inf", "1_0", "12 apples"]
)
def test_what_is_not_a_number(text):
    assert parse_number(text) is None


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("(1.5)", -1.5),
        ("−2", -2),
        ("1,23,456.5", 123456.5),
        ("١٢٫٥", 12.5),
        ("１２", 12),
        ("1e3", 1000),
        ("0,125", 0.125),
        ("2,5%", 0.025),
    ],
)
def test_rarer_spellings(text, value):
    assert set(parse_number(text).values.values()) == {value}


def resolve(formula, sheet="S"):
    source = SimpleNamespace(sheet_names=[sheet], names=[], tables=[], grid=lambda name: Grid(name, {1: {1: "a"}}))
    return Resolver(source).area(Name("Offers", formula))


@given(
    st.text("aZ1 '!,;()$#&é表-.\"{", min_size=1, max_size=12).filter(lambda s: s == s.strip("'")),
    *[st.integers(1, 700)] * 4,
    st.booleans(),
)
def test_a_range_is_found_on_a_sheet_of_any_name(sheet, top, left, height, width, by_offset):
    quoted, column = "'" + sheet.replace("'", "''") + "'", get_column_letter
    bottom, right = top + height - 1, left + width - 1
    formula = f"{quoted}!${column(left)}${top}:${column(right)}${bottom}"
    if by_offset:
        formula = f"OFFSET({quoted}!$A$1,{top}-1,{left - 1},{height}*COUNTA({quoted}!A:A),{width})"
    assert resolve(formula, sheet) == Area(sheet, top, left, bottom, right)


@given(
    st.lists(
        st.sampled_from(
            [*"():,+-*/!'\"[]# ", "S!", "$A$1", "B:C", "3", "0", "OFFSET(", "INDEX(", "COUNTA(", "x", "1e999"]
        ),
        max_size=14,
    )
)
def test_any_formula_gives_an_area_or_a_refusal(pieces):
    with suppress(Refused):
        area = resolve("".join(pieces))
        assert area.top >= 1 and area.left >= 1
