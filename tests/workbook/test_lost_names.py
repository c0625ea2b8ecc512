"""Workbooks whose ranges have lost their names, or never had any."""

import io
import re

import pandas as pd
import pytest
from openpyxl.worksheet.table import Table

from tests.support.books import define, facts, fill, problems, read, shop
from tests.support.untidy import same, with_parts
from xlopt.forms.templates import TEMPLATES, built_file


def through_pandas(data, index, header):
    stream = io.BytesIO()
    with pd.ExcelWriter(stream) as writer:
        for name, frame in pd.read_excel(io.BytesIO(data), sheet_name=None, header=header).items():
            frame.to_excel(writer, sheet_name=name, index=index)
    return stream.getvalue()


def in_each_table(pattern, new):
    def change(files):
        for count, name in enumerate(name for name in files if name.startswith("xl/tables/")):
            files[name], done = re.subn(pattern, new.format(count), files[name].decode())
            assert done

    return lambda data: with_parts(data, change)


WAYS = {
    "pandas": lambda data: through_pandas(data, index=False, header=0),
    "pandas, with its index": lambda data: through_pandas(data, index=True, header=0),
    "pandas, with numbered columns": lambda data: through_pandas(data, index=True, header=None),
    "Tables renamed": in_each_table(r' name="\w+" displayName="\w+"', ' name="Tabelle{0}" displayName="Tabelle{0}"'),
    "Tables without a header": in_each_table("<table ", '<table headerRowCount="0" '),
}


@pytest.mark.parametrize("template", TEMPLATES)
@pytest.mark.parametrize("way", WAYS)
@pytest.mark.sampled(12)
def test_a_template_that_went_through_another_program(template, way):
    data = built_file(f"{template}.xlsx").read_bytes()
    before, after = read(data), read(WAYS[way](data))
    assert facts(after) == facts(before) and list(after.scenarios) == list(before.scenarios)


def test_sheets_that_are_only_named_after_our_ranges():
    book = fill(shop())
    book.defined_names.clear()
    book["ReservationPrices"].title, book["Offers"]["A1"] = "reservation_prices", "SKU"
    book["Rebates"].insert_rows(1, 3)
    book["Rebates"].insert_cols(1, 2)
    same(book, "these sheets were read as they stand: Segments, reservation_prices, Offers")


def test_beside_named_ranges_such_a_sheet_is_the_buyers_own():
    book = fill(shop())
    del book.defined_names["Rebates"]
    same(book, "no range or Table named Rebates, so none was read", as_=shop(Rebates=None))


@pytest.mark.parametrize("formula", ["#REF!", "#REF!$A$1:$D$9", "[1]Offers!$A$1:$D$9", "Gone!$A$1:$D$9"])
def test_a_dead_twin_of_a_sound_name(formula):
    book = fill(shop())
    define(book["Products"], "Offers", formula)
    same(book)
    define(book["Products"], "Offers", "Offers!$A$1:$D$5")
    define(book, "Offers", formula)
    same(book, "was passed over")


def test_a_table_whose_header_row_is_really_off():
    book = fill(shop())
    del book.defined_names["Offers"]
    book["Offers"].add_table(Table(displayName="Offers", ref="A2:D5", headerRowCount=0))
    assert "header row is switched off" in problems(book)[0]


def test_a_sheet_that_cannot_be_read_as_its_range_is_not_passed_over_unseen():
    book = fill(shop())
    book.defined_names.clear()
    book["Rebates"].delete_cols(1)
    same(book, "no range or Table named Rebates, so none was read", as_=shop(Rebates=None))
