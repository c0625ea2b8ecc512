"""Which lines are sales, which product each is, and the shapes that they come in."""

import io
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import xlopt
from tests.support import books
from tests.support.tills import assert_right, export, lines, read, with_extra
from xlopt.demand.regular_prices import regular_prices
from xlopt.errors import InputError

PLAIN = "Date=date, Item=name, Qty=units, Net sales=paid"
STORES = ["North", "South"]
TILLS = Path(__file__).parents[3] / "shared" / "tills"


@pytest.mark.parametrize(
    ("header", "usual", "other"),
    [
        ("Status", "Closed", "Cancelled"),
        ("Financial Status", "paid", "refunded"),
        ("Payment status", "Successful", "FAILED"),
        ("Entry Type", "Sale", "Negative Adjmt."),
        ("Type", "Sale", "Write-off"),
        ("Line type", "Product", "Gift card"),
        ("Void?", "false", "true"),
        ("Cancelled at", None, "2026-03-01"),
        ("Belegart", "Verkauf", "Umlagerung"),
        ("Statut", "Payée", "Annulée"),
        ("Estado", "Completado", "Anulado"),
        ("Stato", "Completato", "Annullato"),
        ("Soort", "Verkoop", "Inkoop"),
        ("Situação", "Pago", "Cancelado"),
        ("Status", "Opłacone", "Anulowane"),
    ],
)
def test_lines_that_are_no_sale_are_left_out(header, usual, other):
    frame = with_extra(mark=other)
    sales, _ = read(
        export(f"{PLAIN}, {header}=mark", frame.assign(mark=frame["mark"].where(frame["mark"].notna(), usual)))
    )
    assert_right(sales)
    assert sum(sales.export.left_out.values()) == len(frame) - len(lines())


@pytest.mark.parametrize(
    ("header", "words"),
    [("Type", ["Purchase"]), ("Payment type", ["Cash", "Gift card", "Transfer"]),
     ("Order type", ["Delivery", "Pickup"]), ("Status", ["paid", "partially_refunded"]),
     ("Category", ["Port", "Coffee"])],
)  # fmt: skip
def test_words_that_only_look_like_no_sale(header, words):
    assert_right(read(export(f"{PLAIN}, {header}=mark", lines().assign(mark=np.resize(words, len(lines())))))[0])


@pytest.mark.parametrize(
    "name",
    [
        *("POSTAGE", "Shipping (Standard)", "Tip", "Gift Card 25", "Versandkosten", "Frais de port"),
        *("Manual", "Manual adjustment", "SAMPLES", "Adjust bad debt", "Corner Shop Gift Voucher £10.00", "Market fee"),
    ],
)
def test_a_charge_is_no_product(name):
    assert_right(read(export(PLAIN, with_extra(name=name)))[0])


@pytest.mark.parametrize(
    "name",
    ["PG Tips", "Shipping box", "Gift card holder", "Port", "Total Care", "Manual grinder", "Toffee", "Sample tin"],
)
def test_a_product_may_sound_like_a_charge(name):
    assert name in read(export(PLAIN, with_extra(name=name)))[0].products


@pytest.mark.parametrize(
    ("kind", "units", "paid"), [("Refund", 1, 1), ("Credit Note", -1, -1), ("Storno", -1, -1), ("Sale", 1, -1)]
)
def test_refunds_are_taken_off_with_or_without_a_minus(kind, units, paid):
    extra = lines()[::5].assign(kind="Sale")
    back = extra.assign(kind=kind, units=units * extra["units"], paid=paid * extra["paid"])
    assert_right(read(export(f"{PLAIN}, Type=kind", pd.concat([lines().assign(kind="Sale"), extra, back])))[0])


def test_a_column_of_returns_is_taken_off():
    frame = lines().assign(back=lambda frame: frame.index % 3 // 2, sold=lambda frame: frame["units"] + frame["back"])
    assert_right(read(export("Date=date, Item=name, Items sold=sold, Items refunded=back, Net sales=paid", frame))[0])


@pytest.mark.parametrize(("column", "name"), [("store", "Whole country"), ("name", "Coffee")])
def test_a_store_or_product_that_sums_up_the_others_is_a_total(column, name):
    keys = ["date", "store", "name"]
    frame = lines().groupby(keys, as_index=False)[["units", "paid"]].sum()
    total = frame.assign(**{column: name}).groupby(keys, as_index=False).sum()
    assert_right(read(export(f"{PLAIN}, Market=store", pd.concat([total, frame])))[0], STORES)


def test_a_product_is_its_code_under_its_latest_name():
    frame = lines()
    frame.loc[(frame["code"] == "K-1") & (frame["date"] < "2026-03-01"), "name"] = "Old bag"
    frame.loc[(frame["code"] == "K-2") & (frame["store"] == "North"), "code"] = None
    frame.loc[frame["code"] == "K-3", "code"] = None
    sales, _ = read(export(f"{PLAIN}, SKU=code", frame))
    assert_right(sales)
    assert {"K-1", "Old bag"} <= set(sales.other_names["Filter Small"])


@pytest.mark.parametrize(("remarks", "paid"), [(1, 3.5), (99, 0)], ids=["one odd sale", "many lines without a price"])
def test_a_remark_is_no_name(remarks, paid):
    last = (
        lines()
        .query("code == 'K-1'")[-1:]
        .assign(name="?display?", paid=paid, units=1, date=pd.Timestamp("2026-04-27"))
    )
    assert "Filter Small" in read(export(f"{PLAIN}, SKU=code", pd.concat([lines(), *[last] * remarks])))[0].products


@pytest.mark.parametrize("more", ["", ", Product ID=parent", ", Item no=position", ", Line item ID=row"])
def test_without_a_code_of_its_own_a_product_is_its_name_and_variant(more):
    frame = lines().assign(parent=lambda frame: frame["item"].str.len(), row=lambda frame: frame.index)
    frame["position"] = np.random.default_rng(0).integers(1, 4, len(frame)) * 10
    assert_right(read(export(f"Date=date, Item=item, Variant=size, Qty=units, Price=price{more}", frame))[0])


def test_two_codes_with_one_name_stay_two_products():
    sales, _ = read(export("Date=date, Item=item, SKU=code, Qty=units, Price=price"))
    assert sales.products == ["Filter (K-1)", "Filter (K-2)", "Mocha (K-3)", "Mocha (K-4)"]


def test_offers_and_forecasts_match_by_code_or_name():
    history = export("Date=date, Item=item, Variant=size, SKU=code, Qty=units, Price=price")
    offers = [{"Product": name, "Unit cost": 1} for name in ("k-1", "Filter - Large", "Mocha Small", "K-4")]
    result = xlopt.solve(xlopt.Instance.from_frames(sales_history=history, offers=offers, settings={"Compare": False}))
    assert sorted(result.prices) == sorted(set(lines()["name"]))
    by_code, by_name = (
        pd.DataFrame({"Period": ["2026-05-04"], "Product": name, "Price": 3}) for name in ("K-1", "Filter Small")
    )
    assert xlopt.estimate(history).forecast(by_code)[0] == xlopt.estimate(history).forecast(by_name)[0] > 0


@pytest.mark.parametrize("part", ["{units}× {name}", "{name} x {units}"])
def test_baskets_are_refused_with_the_cause(part):
    frame = lines().assign(name=lambda frame: [part.format(**row) for row in frame.to_dict("records")])
    orders = frame.groupby("order").agg({"date": "first", "name": ", ".join, "units": "sum", "paid": "sum"})
    with pytest.raises(InputError, match="lists several products"):
        read(export(PLAIN, orders))


def test_an_orders_fields_are_on_its_first_line_only():
    frame = pd.concat(
        [lines().assign(status="paid"), lines()[:8].assign(status="voided", order=lambda f: f["order"] + 500)]
    )
    frame = frame.reset_index(drop=True).astype({"order": object})
    frame.loc[frame.index % 4 > 0, ["date", "order", "store", "status"]] = None
    assert_right(read(export(f"Order=order, Status=status, Location=store, {PLAIN}", frame))[0], STORES)


@pytest.mark.parametrize(
    ("by", "columns", "stores"),
    [("store", PLAIN, STORES), ("name", "Date=date, Qty=units, Amount=paid", [""]), ("item", PLAIN, [""]),
     ("date", "Item=name, Qty=units, Amount=paid", [""])],
)  # fmt: skip
def test_lines_under_headings(by, columns, stores):
    text = f"Sales report\n\n,{export(columns)[:0].to_csv(index=False)}"
    for heading, group in lines().astype({"date": str}).groupby(by):
        body = "".join(f",{line}\n" for line in export(columns, group).to_csv(index=False, header=False).splitlines())
        text += f"{heading}\n{body}Total for {heading},,,{group['units'].sum()}\n"
    assert_right(read(text)[0], stores)


def pivot():
    frame = export("Store=store, Product=name, Week=date, Units=units, Sales=paid").astype({"Week": str})
    return frame.pivot_table(index=["Store", "Product"], columns="Week", aggfunc="sum")


def as_workbook(frame):
    stream = io.BytesIO()
    frame.to_excel(stream)
    return stream.getvalue()


@pytest.mark.parametrize(
    "data",
    [
        lambda: as_workbook(pivot()),
        lambda: as_workbook(pivot().swaplevel(axis=1).sort_index(axis=1)),
        lambda: pivot().set_axis([" ".join(column) for column in pivot()], axis=1).to_csv(),
        lambda: pivot().rename_axis(["Measure", None], axis=1).stack(0, future_stack=True).to_csv(),
    ],
    ids=["measures over weeks", "weeks over measures", "both in one header", "measures as rows"],
)
def test_weeks_across_the_columns(data):
    assert_right(read(data())[0], STORES)


def test_a_bad_cell_of_a_pivot_is_named_by_its_own_address():
    text = "Product,Price,2026-W1,2026-W2,2026-W3,2026-W4\nTea,2,5,6,7,8\nMate,3,5,6,x,8\n"
    with pytest.raises(InputError) as refusal:
        read(text)
    assert refusal.value.problems[0].cell == "E3"


def test_rows_that_sum_up_an_order_or_pay_for_it_are_left_out():
    orders = lines().groupby("order", as_index=False).agg({"date": "first", "units": "sum", "paid": "sum"})
    frame = pd.concat([orders, lines(), orders.assign(name="Cash", units=None)]).sort_values("order", kind="stable")
    assert_right(read(export(f"Receipt=order, SKU=code, {PLAIN}", frame))[0])


def test_columns_that_only_sound_like_ours_are_passed_over():
    frame = lines().assign(party=100211, rate=20, flag="No", size=lambda frame: "Size: " + frame["size"])
    columns = "Sold-To Party=party, Multi-product pack=flag, Dining Option=store, Tax Rate=rate, Item Cost=price"
    sales, notes = read(
        export(f"{columns}, Date=date, Title=item, Variation=size, Billed Quantity=units, Total=paid", frame)
    )
    assert_right(sales)
    assert not sales.export.costs and "disagree" not in notes


def test_a_ledger_has_its_sales_as_negative_quantities():
    assert_right(read(export(PLAIN, lines().assign(units=-lines()["units"])))[0])


def test_a_line_for_each_item_needs_no_quantity():
    frame = lines().loc[lines().index.repeat(lines()["units"])]
    assert_right(read(export("Line Item Date=date, Order ID=order, Item Name=name, Item Price=price", frame))[0])
    with pytest.raises(InputError, match='no column headed "Units"'):
        read(export("Date=date, Order ID=order, Item=name, Total=paid"))


@pytest.mark.parametrize(
    "headers",
    [
        "Belegdatum, Filiale, Artikelnummer, Artikelbezeichnung, Menge, Einzelpreis",
        "Date de vente, Magasin, Code article, Désignation, Qté, Prix unitaire",
        "Fecha, Tienda, Código de producto, Descripción, Cantidad, Precio unitario",
        "Data, Negozio, Codice articolo, Prodotto, Quantità, Prezzo",
        "Verkoopdatum, Winkel, Artikelcode, Omschrijving, Aantal, Stukprijs",
        "Data da venda, Loja, Código do produto, Produto, Quantidade, Preço unitário",
        "Data sprzedaży, Sklep, Kod towaru, Nazwa towaru, Ilość, Cena jednostkowa",
    ],
)
def test_headers_in_other_languages(headers):
    sales, _ = read(lines()[["date", "store", "code", "name", "units", "price"]].set_axis(headers.split(", "), axis=1))
    assert_right(sales, STORES)
    assert "K-1" in sales.other_names["Filter Small"]


@pytest.mark.parametrize("blank", ["name", "paid"])
def test_a_few_incomplete_lines_do_not_refuse_a_long_export(blank):
    sales, notes = read(export(PLAIN, with_extra(every=100, **{blank: None})))
    assert_right(sales)
    assert "left out: rows 3, 104 and 205" in notes
    with pytest.raises(InputError, match="is missing"):
        read(export(PLAIN, with_extra(every=7, **{blank: None})))


def test_a_missing_column_is_refused_with_the_headers_and_the_remedy():
    data = export("Wann=date, Was=name, Wie viele=units, Wofür=price")
    with pytest.raises(
        InputError, match=r'found are "Wann", "Was", "Wie viele", "Wofür"\..*--column "Period=its header"'
    ):
        read(data)
    assert_right(read(data, Period="Wann", Product="was", Units="Wie viele", Price="Wofür")[0])
    with pytest.raises(InputError, match=r'No column is headed "Wan"\. Did you mean "Wann"'):
        read(data, Period="Wan")


def test_the_command_says_how_it_read_the_file_and_fills_in_costs_and_vat(tmp_path, xlopt_command):
    frame = with_extra(name="Postage").assign(cost=lambda frame: frame["full"] / 2, other=1)
    columns = "Date=date, Item=name, Qty=other, Sold=units, Net=net, Gross=paid, Unit cost=cost"
    export(columns, frame).to_csv(tmp_path / "till.csv", index=False)
    ran = xlopt_command("estimate", tmp_path / "till.csv", "-o", tmp_path / "plan.xlsx", "--column", "Units=Sold")
    totals = f"{lines()['units'].sum():,} units, for {lines()['paid'].sum():,.2f} with tax"
    assert all(words in " ".join(ran.out.split()) for words in ('Units from "Sold"', '("Postage"): 52', totals))
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert totals in str(books.values(books.as_bytes(book))["Fit"])
    reading = books.read(book)
    assert reading.problem.settings.vat == 0.2 and [offer.unit_cost for offer in reading.problem.offers] == [
        3,
        1.75,
        7.25,
        4,
    ]
    assert "marked to be checked" in reading.notes[0].message


def test_vat_follows_a_history_in_the_workbook_unless_it_is_typed():
    frames = {"sales_history": export(f"{PLAIN}, VAT=vat"), "offers": [{"Product": "Mocha Small", "Unit cost": 1}]}
    assert xlopt.Instance.from_frames(frames)._reading.problem.settings.vat == 0.2
    typed = xlopt.Instance.from_frames(frames, settings={"VAT": 0.1})
    assert typed._reading.problem.settings.vat == 0.1 and any("Yours counts" in note for note in typed.notes)


@pytest.mark.skipif(not TILLS.exists(), reason="the exports are not beside the project")
def test_the_exports_beside_the_project():
    wanted = pd.read_csv(TILLS / "clean.csv").groupby("Period")["Units"].sum().tolist()
    for name, _, words in pd.read_csv(TILLS / "habits.csv").fillna("").to_numpy():
        if words in ("several", "currenc"):
            with pytest.raises(InputError, match=words):
                read((TILLS / name).read_bytes())
        else:
            sales, _ = read((TILLS / name).read_bytes())
            is_coffee = np.array(
                [sales.export.categories.get(product, "Coffee") == "Coffee" for product in sales.products]
            )
            before_discounts = name == "markdowns-off-gross-sales.csv"
            today = [6, 7.5, 8.6, 11, 13.5] if before_discounts else [6, 7.5, 7.74, 9.9, 10.8]
            assert sorted(regular_prices(sales).today[is_coffee]) == today, name
            assert sales.by_period_and_product(sales.units)[:, is_coffee].sum(axis=1).tolist() == wanted, name


def test_a_full_stop_makes_no_second_store():
    frame = lines()
    frame.loc[0, "store"] = "North."
    assert_right(read(export(f"{PLAIN}, Location=store", frame))[0], STORES)


def test_a_header_alone_is_said_to_have_no_rows():
    with pytest.raises(InputError, match="has no rows"):
        read("Date,Item,Qty,Net sales\n")


def test_a_time_stamp_comes_before_a_weeks_number():
    frame = lines().assign(
        week=lambda frame: frame["date"].dt.isocalendar().week, at=lambda f: f["date"].astype(str) + " 09:30:00"
    )
    sales, _ = read(
        export("week=week, product_id=code, quantity=units, sales_value=paid, transaction_timestamp=at", frame)
    )
    assert sales.periods.labels[0] == "2026-01-05"


@pytest.mark.parametrize(
    ("cells", "share"),
    [(["Yes", "No"], 0.5), ([True, True], 1), (["50%", None], 0.75), ([0.2, 0], 0.1), ([1, 37], None)],
)
def test_in_stock_is_a_flag_or_a_share_and_never_a_count(cells, share):
    frame = lines().assign(stock=np.resize(np.repeat(np.array(cells, dtype=object), 4), len(lines())))
    sales, _ = read(export(f"{PLAIN}, In stock=stock", frame))
    assert ("In stock" in sales.export.columns) == (share is not None)
    assert share is None or sales.in_stock == pytest.approx(share)
