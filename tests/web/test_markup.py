"""The page shows what the sheets hold."""

import lxml.html
import pytest

from xlopt.forms.templates import built_file
from xlopt.pipeline.book import Book
from xlopt.pipeline.stages import work_out
from xlopt.report.sheets.page import GAIN, MONEY, SHARE, WHOLE, Heading, Page
from xlopt.report.sheets.results import result_sheets
from xlopt.web.markup import as_html
from xlopt.web.numbers import formatted


@pytest.mark.parametrize(
    ("number", "number_format", "shown"),
    [
        (1234567.125, MONEY, "1,234,567.13"),
        (2.675, MONEY, "2.68"),
        (-0.001, MONEY, "0.00"),
        (-1500.5, WHOLE, "-1,501"),
        (3, GAIN, "+3.00"),
        (-3, GAIN, "-3.00"),
        (0, GAIN, "0.00"),
        (0.1234, SHARE, "12.3%"),
        (1.234, "#,##0.00##", "1.234"),
        (0.02, "0.0#%", "2.0%"),
        (2.5, "General", "2.5"),
    ],
)
def test_numbers(number, number_format, shown):
    assert formatted(number, number_format) == shown


def test_every_cell_and_chart_of_every_result_sheet_is_shown():
    reading = Book.load(built_file("combined.xlsx")).read({"Solver": "highs", "Search safety margins": "Yes"})
    sheets = result_sheets(work_out(reading), reading.notes)
    for sheet in sheets:
        tree = lxml.html.fromstring(as_html([sheet]))
        texts = [cell for row in sheet.rows[1 : sheet.print_area.bottom] for cell in row if isinstance(cell, str)]
        assert [text for text in texts if text not in sheet.name + tree.text_content()] == []
        assert len(tree.xpath("//th|//td")) == sum((t.bottom - t.top + 1) * t.right for t in sheet.tables)
        assert tree.xpath("//figcaption/text()") == [chart.title for chart in sorted(sheet.charts, key=lambda c: c.row)]
        for _, style in sheet.styles:  # a format that is not understood would show every digit
            assert not style.number_format or "3333333" not in formatted(1 / 3, style.number_format)


def test_a_waterfall_that_passes_below_0():
    page = Page("Summary", "Title")
    page.waterfall("Steps", [("Revenue", 60), ("Purchases", -100)], "Profit", page.table([Heading("A")], [["x"]]))
    tree = lxml.html.fromstring(as_html([page.finish()]))
    assert tree.xpath("//figure//span/text()") == ["Revenue", "60", "Purchases", "-100", "Profit", "-40"]
    bars = [(bar.get("x"), bar.get("width")) for bar in tree.xpath("//rect")]
    assert bars == [("40.00%", "60.00%")] * 2 + [("0.00%", "40.00%")] * 2


def test_a_long_table_says_what_is_left_out_and_keeps_its_total():
    page = Page("Customers", "Title")
    page.table([Heading("Name")], [*([f"R{at}"] for at in range(1000)), ["Total"]], total=True)
    cells = lxml.html.fromstring(as_html([page.finish()])).xpath("//td/text()")
    assert cells[-3:] == ["R298", "… and 701 more, which are not shown here", "Total"]
