"""One cell, as price lists write it."""

import pytest

from xlopt.tables.findings import Refused
from xlopt.workbook.read.cells.values import ColumnReader
from xlopt.workbook.schema import SETTING_COLUMNS, TABLES

COLUMNS = {column.name: column for table in TABLES.values() for column in table.columns} | SETTING_COLUMNS


def typed(name, value, number_format=""):
    return ColumnReader([value]).read(COLUMNS[name], value, number_format)


def cases(table):
    return [(name, text, value) for name, texts in table.items() for text, value in texts.items()]


PLAIN = {
    "Unit cost": {
        **dict.fromkeys(["4,25 zł", "4.25 грн", "₺4,25", "RM 4.25", "S/. 4.25", "S/4.25", "4,25 лв.", "R4.25"], 4.25),
        **dict.fromkeys(["4.25 KES", "php 4.25", "$US 4.25", "US$4.25", "$4.25 USD", "د.إ 4.25", "4.25 บาท"], 4.25),
        **dict.fromkeys(["4.25 each", "€4.25/pc", "4.25 per unit", "4.25*", "4,25 € netto", "4.25 ex VAT"], 4.25),
        **dict.fromkeys(["Rs.500", "RS.500", "INR.500", "500,-", "500.--", "500:-", "₹500/-", "kr 500,–"], 500),
        **dict.fromkeys(["$.50", "USD.50", ",5"], 0.5),
        **dict.fromkeys(["1.200,-", "1,200/-", "1 200,- Kč", "Fr. 1’200.–"], 1200),
    },
    "Min order": dict.fromkeys(["48 units", "48 Stk.", "48ea", "min. 48", "48+", "≥ 48", "48 шт."], 48),
    "Max order": {"up to 900": 900, "2,500 pcs": 2500, "900 max": 900},
    "Case pack": dict.fromkeys(["24/case", "24 per carton", "case of 24", "24-pack", "x24", "24 ct", "24 pcs/box"], 24),
    "Min quantity": dict.fromkeys(["250+", "250+ pcs", ">=250", "from 250", "250 and up", "250 or more", "250-"], 250),
    "Payment days": {"net45": 45, "N/45": 45, "NET-45": 45, "45 days net": 45, "45 Tage": 45, "C.O.D.": 0},
    "Change": {"5%-": -0.05, "0.1-": -0.1, "(5%)": -0.05},
    "Cost of capital": {"8% p.a.": 0.08, "8 % per year": 0.08},
    "Size": {"300 customers": 300},
    "Truck rate": {"$300 per truck": 300, "Included": 0},
}
NOTED = {
    "Unit cost": {"85c": 0.85, "85p": 0.85, "85 cents": 0.85, "$425/C": 4.25, "4250/M": 4.25, "51 per dozen": 4.25},
    "LTL rate": {"12 ct/kg": 0.12, "€12 per 100 kg": 0.12, "$12/cwt": 0.12},
    "Min order": {"4 doz": 48, "1.5k": 1500, "$500": 500, "1.250": 1250},
    "Min quantity": {
        **dict.fromkeys(["250 – 499", "250 to 499 pcs", "250..499", "250~499", "> 249", "over 249"], 250),
        **dict.fromkeys(["1,000-4,999", "1,000"], 1000),
    },
    "Min spend": {"€10.000": 10_000, "$5,000 - $9,999": 5000, "20,000": 20_000, "£5k": 5000},
    "Budget": {"$1.5m": 1_500_000, "2 lakh": 200_000},
    "Payment days": {"2/10 net 45": 45, "1% 10, n/45": 45, "6 weeks": 42},
    "Time limit": {"2 min": 120},
}


@pytest.mark.parametrize(("name", "text", "value"), cases(PLAIN))
def test_read_without_a_note(name, text, value):
    found = typed(name, text)
    assert (found.value, found.note) == (value, "")


@pytest.mark.parametrize(("name", "text", "value"), cases(NOTED))
def test_read_with_a_note(name, text, value):
    found = typed(name, text)
    assert found.value == value and f'"{text}" was read as {value}' in found.note


@pytest.mark.parametrize(
    "value", ["–", "—", "--", " - ", "N/A", "n.a.", "NA", "None", "NULL", "nan", "$ -", "no limit", False, "FALSE"]
)
def test_words_for_a_blank(value):
    assert typed("Max order", value).value is None


def test_words_for_a_blank_are_names_where_a_name_belongs():
    assert [typed(name, "NA").value for name in ("Segment", "Row", "Carry")] == ["NA", "NA", None]


@pytest.mark.parametrize(("name", "value"), [("Case pack", None), ("Price step", None), ("Max order", 0)])
def test_a_zero_is_blank_only_where_it_can_mean_nothing_else(name, value):
    assert typed(name, 0).value == typed(name, "0").value == value


REFUSED = {
    "Unit cost": {
        "51 per case": "is per case",
        "8.50/kg": "is per kg",
        "4.25-": "cannot be negative",
        "$1,200": "ambiguous",
        **dict.fromkeys(["4.25/4.50", "4-5", "¢20", "per 100", "POA", "3 for 10", "4.25 incl. VAT"], "not a number"),
    },
    "Min order": {
        "5 pallets": "pallet",
        "1 pallet": "pallet",
        "100-500": "not a number",
        "5 ft": "not a",
        "12.000": "ambiguous",
    },
    "Case pack": {"500 g": 'counts in "g"', "12 x 500g": "not a number", "6/12": "not a number", "2 cases": "cases"},
    "Min quantity": dict.fromkeys(["999-500", "up to 499", "<500", "5-10k"], "not a number"),
    "Payment days": {"Net 30 EOM": "not a number", "2 months": "month"},
    "Fixed cost": {"40.000": "ambiguous", "KWD 40.500": "ambiguous", "5 per unit": "is per piece"},
    "LTL rate": {"0.20 each": "is per piece"},
}


@pytest.mark.parametrize(("name", "text", "cause"), cases(REFUSED))
def test_refused_with_the_cause(name, text, cause):
    with pytest.raises(Refused, match=cause):
        typed(name, text)


@pytest.mark.parametrize(
    ("name", "stored", "code", "value", "note"),
    [
        ("Rebate", 2, "0\\%", 0.02, "adds a % sign"),
        ("Cost of capital", 0.5, '0.00" %"', 0.005, "was read as 0.5%"),
        ("Rebate", 0.02, "0.0%", 0.02, ""),
        ("Unit cost", 425, '#,##0.00" € / 100"', 4.25, "per 100"),
        ("Unit cost", 4250, '"$"0" per 1,000"', 4.25, "per 1000"),
        ("LTL rate", 20, "0\\¢", 0.2, "hundredths"),
        ("Budget", 150_000, '"$"#,##0,"k"', 150_000, ""),
        ("Budget", 150, '"$"0"k"', 150_000, "multiples of 1,000"),
        ("Case pack", 5, '0" cases"', 5, 'counts in "cases"'),
        ("Unit cost", 4.25, '0.00" FOB"', 4.25, '"FOB" in its number format was not understood'),
        ("Payment days", 30, '"Net "0', 30, ""),
    ],
)
def test_meaning_in_the_number_format(name, stored, code, value, note):
    found = typed(name, stored, code)
    assert found.value == value and note in found.note and bool(note) == bool(found.note)


def test_a_literal_percent_sign_is_no_amount():
    with pytest.raises(Refused, match="is a percentage"):
        typed("Unit cost", 5, '0"%"')
