"""The page in headless Chromium."""

import os
import shutil
import zipfile

import openpyxl
import pytest
from bench.invented_shop import InventedShop
from playwright.sync_api import expect, sync_playwright

from tests.support.books import save
from tests.support.server import endless
from tests.support.tills import export, lines
from tests.support.untidy import changed

PATIENCE = 90_000  # milliseconds, on a busy machine


@pytest.fixture(scope="module")
def browser():
    if not (program := shutil.which("chromium")):
        (pytest.fail if os.environ.get("XLOPT_REQUIRE_CHROMIUM") else pytest.skip)("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def page(browser, server):
    """On a phone's screen. It may load nothing from elsewhere, and log no error."""
    address, trouble = str(server.base_url), []
    with browser.new_context(viewport={"width": 360, "height": 740}) as context:
        context.set_default_timeout(PATIENCE)
        page = context.new_page()
        page.on("request", lambda request: request.url.startswith(address) or trouble.append(request.url))
        page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
        page.on("pageerror", lambda error: trouble.append(error))
        page.goto(address)
        yield page
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert not trouble


def press_next(page, name):
    page.keyboard.press("Tab")
    expect(page.locator(":focus")).to_have_text(name)
    page.keyboard.press("Enter")


def drop(page, name, data):
    script = """([name, bytes]) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([new Uint8Array(bytes)], name));
        return transfer;
    }"""
    page.dispatch_event("#drop", "drop", {"dataTransfer": page.evaluate_handle(script, [name, list(data)])})
    page.click("#go")


def test_a_template_becomes_a_downloaded_plan_by_keyboard(page, tmp_path):
    with page.expect_download() as template:
        page.get_by_role("link", name="truckload.xlsx").press("Enter")
    template.value.save_as(path := tmp_path / template.value.suggested_filename)
    page.reload()
    with page.expect_file_chooser() as chooser:
        press_next(page, "Choose")
    chooser.value.set_files(path)
    page.get_by_role("button", name="Start", exact=True).press("Enter")
    expect(page.get_by_role("heading", name="The plan for truckload.xlsx")).to_be_focused(timeout=PATIENCE)
    expect(page.locator("section figure").first).to_contain_text("From revenue to profit")
    with page.expect_download() as plan:
        page.keyboard.press("Tab")
        expect(page.locator(":focus")).to_have_text("Download all the orders")
        press_next(page, "Download the workbook")
    plan.value.save_as(solved := tmp_path / plan.value.suggested_filename)
    profit = next(row[1] for row in openpyxl.load_workbook(solved)["Summary"].values if row[0] == "Profit")
    assert solved.name == "truckload-solved.xlsx"
    expect(page.locator("tr.total").first).to_have_text(f"Profit{profit:,.2f}")


def test_a_bad_workbook_that_is_dropped_shows_its_cell(page, tmp_path):
    data = save(changed(Offers={"C3": "<b>dear</b>"}), tmp_path / "bad.xlsx").read_bytes()
    drop(page, "bad.xlsx", data)
    cells = ["Offers", "C3", "Espresso / Bolt", 'Unit cost is "<b>dear</b>", which is not a number. Type a number.']
    expect(page.locator("#sheets td")).to_have_text(cells, timeout=PATIENCE)
    expect(page.get_by_text("Download the workbook", exact=True)).to_be_hidden()


def test_a_search_outlives_a_reload_and_can_be_stopped(page, tmp_path):
    page.set_input_files("#file", save(endless(), tmp_path / "long.xlsx"))
    page.click("#go")
    expect(page.get_by_role("status")).to_contain_text("Best plan so far", timeout=PATIENCE)
    page.reload()
    page.get_by_role("button", name="Stop").click()
    expect(page.locator("#sheets")).to_contain_text("Time limit was lowered", timeout=PATIENCE)
    expect(page.get_by_role("link", name="Download the workbook")).to_be_visible()


@pytest.mark.parametrize("moment", ["while it searches", "before its id has come", "after it has ended"])
def test_another_file_ends_the_last_job(page, server, moment):
    held = []
    page.route("**/jobs", lambda route: held.append((route, route.fetch())), times=1)
    drop(page, "first.xlsx", b"PK" if moment == "after it has ended" else endless())
    while not held:
        page.wait_for_timeout(20)
    route, answer = held[0]
    first = f"/jobs/{answer.json()['id']}"
    if moment != "before its id has come":
        route.fulfill(response=answer)
        expect(page.get_by_role("button", name="Stop" if moment == "while it searches" else "Delete")).to_be_visible(
            timeout=PATIENCE
        )
    with page.expect_response(lambda response: response.request.method == "DELETE", timeout=10_000):
        drop(page, "second.xlsx", b"PK")
        if moment == "before its id has come":
            route.fulfill(response=answer)
    assert server.get(first).status_code == 404
    expect(page.get_by_role("heading", name="No result for second.xlsx")).to_be_visible(timeout=PATIENCE)


def test_sales_lead_on_to_the_workbook_and_its_exports_and_then_to_the_orders(page, tmp_path):
    InventedShop(6, 2, 2, usual_week=30, comes_or_goes=0).write_monday(
        tmp_path, weeks=20, Weeks_to_plan=5, Compare="No", Time_limit=2
    )
    (tmp_path / "stock.csv").write_text("SKU,On hand\n050001,3\n")
    page.set_input_files("#file-SalesHistory", tmp_path / "till.csv")
    page.click("#go")
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Add the filled-in workbook").click()
    chooser.value.set_files(tmp_path / "terms.xlsx")
    page.set_input_files("#file-Stock", tmp_path / "stock.csv")
    page.set_input_files("#file-OnOrder", tmp_path / "open.csv")
    page.click("#go")
    with page.expect_download(timeout=PATIENCE) as orders:
        page.get_by_role("link", name="Download all the orders").click()
    names = zipfile.ZipFile(orders.value.path()).namelist()
    assert {"on-order.csv", "price-changes.csv"} < set(names)
    assert any(name.startswith("Supplier") and name.endswith("2025-05-12.xlsx") for name in names)
    expect(page.locator("#sheets")).to_contain_text("stock.csv")


def test_a_column_is_chosen_on_the_page(page):
    data = export("Date=date, Item=name, Wie viele=units, Price=price").to_csv(index=False)
    drop(page, "till.csv", data.encode())
    expect(page.locator("#sheets")).to_contain_text('no column headed "Units"', timeout=PATIENCE)
    page.get_by_label("Units", exact=True).select_option(label="Wie viele")
    page.get_by_role("button", name="Read the files again").click()
    expect(page.locator("#totals")).to_contain_text(f"{lines()['units'].sum():,} units", timeout=PATIENCE)
    expect(page.locator("#column-Units")).to_have_value("Units=Wie viele")
    expect(page.locator("#sheets polyline")).to_have_count(4)
