"""Sales files as tills and Excel save them."""

import io
from functools import cache
from pathlib import Path

import pandas as pd
import pytest

from tests.support.sales import sales
from xlopt.errors import InputError
from xlopt.sales.read import csv_file
from xlopt.sales.read.files import raw_of_file
from xlopt.sales.read.periods import BadPeriods, in_order
from xlopt.sales.read.reading import read_sales
from xlopt.tables.findings import Findings

HISTORY = sales(weeks=14)
TEXT = HISTORY.to_csv(index=False, lineterminator="\n")


def read(data):
    findings = Findings()
    found = read_sales(raw_of_file(Path("s.csv"), data.encode() if isinstance(data, str) else data, findings), findings)
    arrays = [array.tolist() for array in (found.period, found.store, found.product, found.units, found.price.round(9))]
    return found.periods[:2], found.products, found.stores, arrays


@cache
def clean():
    return read(TEXT)


def csv(frame=HISTORY, **options):
    return frame.to_csv(index=False, **options)


def workbook(**options):
    stream = io.BytesIO()
    HISTORY.to_excel(stream, **options)
    return stream.getvalue()


DATES = ("%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%m/%d/%y", "%Y%m%d", "%d-%b-%y", "%b %d, %Y", "%A, %d %B %Y", "%Y/%m/%d")
GERMAN = HISTORY.assign(Units=HISTORY["Units"].map("{:,}".format).str.replace(",", "."))
WAYS = {
    **{f"separator {mark!r}": csv(sep=mark) for mark in ";\t| "},
    **{name: TEXT.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")},
    **{spelling: csv(date_format=spelling) for spelling in (*DATES, "%Y-%m-%dT10:30:00Z", "%m/%d/%Y 3:05 PM")},
    "serial dates": csv(HISTORY.assign(Period=(HISTORY["Period"] - pd.Timestamp("1899-12-30")).dt.days)),
    "German": csv(GERMAN, sep=";", decimal=",", date_format="%d.%m.%Y"),
    "quoted decimal commas": csv(decimal=","),
    "thousands": csv(HISTORY.assign(Units=HISTORY["Units"].map("{:,}".format))),
    "currency": csv(HISTORY.assign(Price=HISTORY["Price"].map("€ {:.2f}".format))),
    "revenue": csv(HISTORY.assign(Price=HISTORY["Price"] * HISTORY["Units"]).rename(columns={"Price": "Sales (€)"})),
    "other headers": TEXT.replace("Period,Store,Product,Units,Price", "Week ending,Branch,SKU,Qty sold,Unit price"),
    "title": f"sep=,\nSales report, by week\n\n{TEXT}",
    "footer": f"{TEXT}\nTotal,,,12345,\nPrinted on Monday\n\x1a",
    "bare total": f"{TEXT},,,12345,\n",
    "repeated header": TEXT.replace("2025-02-03", "Period,Store,Product,Units,Price\n,,,,\n2025-02-03", 1),
    "row of units": TEXT.replace("Price\n", "Price\n,,,pcs,EUR\n"),
    "old Mac lines": TEXT.replace("\n", "\r"),
    "doubled returns": TEXT.replace("\n", "\r\r\n"),
    "trailing separators": TEXT.replace("\n", ",,\n"),
    "padded": TEXT.replace(",", " , "),
    "all quoted": csv(quoting=1),
    "index": HISTORY.to_csv(),
    "newest first": csv(HISTORY[::-1]),
    "workbook": workbook(index=False),
    "workbook with a margin": workbook(startrow=3, startcol=2),
}


@pytest.mark.parametrize("way", WAYS)
def test_an_ordinary_file_is_read_as_the_clean_one(way):
    assert read(WAYS[way]) == clean()


@pytest.mark.parametrize(
    ("encoding", "name"), [("cp1251", "Кофе молотый"), ("cp932", "コーヒー豆"), ("cp1252", "Müsli")]
)
def test_names_survive_their_code_page(encoding, name):
    assert name in read(TEXT.replace("Café crème", name).encode(encoding))[1]


def test_weeks_are_told_apart_by_their_year():
    rows = "2026,1,A,5,2\n2025,52,A,6,2\n2025,1,A,7,2\n"
    assert read(f"Year,Week,Item,Qty,Price\n{rows}")[0] == (["2025-W1", "2025-W52", "2026-W1"], "week")


@pytest.mark.parametrize(
    ("periods", "unit"),
    [
        (["2025-W9", "2025-W10", "2026-W1"], "week"),
        (["W52 2025", "W01 2026"], "week"),
        (["Q4 2025", "Q1 2026"], "quarter"),
        (["2025-9", "2025-14", "2026-2"], "period"),
        (["2", "10", "11"], "period"),
        (["Nov-25", "Dec-25", "Jan-26", "Feb-26"], "month"),
        (["März 2025", "April 2025", "Mai 2025"], "month"),
        (["11/2025", "12/2025", "01/2026"], "month"),
        (["Jan", "Feb", "Mar", "Apr"], "month"),
        (["25/03/2025", "01/04/2025", "08/04/2025"], "week"),
        (["03/25/2025", "04/01/2025", "04/08/2025"], "week"),
        (["01/10/2025", "01/11/2025", "01/12/2025", "01/01/2026", "01/02/2026"], "month"),
        ([f"01/{month}/2025" for month in range(1, 13)], "month"),
    ],
)
def test_periods_are_put_in_order(periods, unit):
    found, positions = in_order(periods[::-1])
    assert (found.unit, positions[::-1]) == (unit, list(range(len(periods))))


def test_dates_that_excel_half_converted_are_refused():
    with pytest.raises(BadPeriods, match="swapped"):
        in_order([pd.Timestamp("2025-03-04").date(), "25/04/2025", "18/04/2025"])


HEAD = "Period,Product,Units,Price\n"


@pytest.mark.parametrize(
    ("text", "cell", "words"),
    [
        (f"{HEAD}03/04/2025,A,1,2\n04/03/2025,A,1,2\n", "A2", "day first or month first"),
        (f"{HEAD}2025-01-01,A,1,2\n2025-01-08,A,1,2\n2025-02-31,A,1,2\n", "A4", "is not a date"),
        (f"{HEAD}1,A,1,2\n2,A,1,2\nsoon,A,1,2\n", "A4", "not written like the others"),
        (f"Title\n\n{HEAD}1,A,1,2\n\n2,A,many,2\n", "C6", 'Row 6: Units is "many"'),
        (f"{HEAD}1,A,1,2\n2,A,1,\n", "D3", "price is missing"),
        (f"{HEAD}1,A,1,2\n2,,1,2\n", "B3", "Product is missing"),
        (f"{HEAD}1,A,1,2\n2,A,1,2,50\n", "E3", "more cells than headers"),
        (f"{HEAD}1,A,1,$2\n2,A,1,€2\n", "D3", "another currency"),
        (f'{HEAD}1,A,"1,200",2\n', "C2", "whether that mark is for decimals"),
        (f"{HEAD}1,5.90123E+12,1,2\n", "B2", "Excel has rounded this code"),
        (f'{HEAD}1,A,1,2\n2,"A,1,2\n', "", "Row 3 has too many cells, or a quotation mark"),
        ("Period,Product,Units,Price (cents)\n1,A,1,200\n", "D1", "Convert it"),
        ("Period,Product,Units,Store\n1,A,1,2\n", "A1", 'no column headed "Price"'),
        (HEAD, "B2", "has no rows"),
        ("a,b\n1,2\n", "A1", 'The headers found are "a", "b".'),
        ("", "", "is empty"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_cell(text, cell, words):
    with pytest.raises(InputError) as refusal:
        read(text)
    assert refusal.value.problems[0].cell == cell and words in refusal.value.problems[0].message


def test_a_file_beyond_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(csv_file, "MAX_ROWS", 10)
    with pytest.raises(InputError, match="too large"):
        read(TEXT)
