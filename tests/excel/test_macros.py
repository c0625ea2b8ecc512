"""Static checks on the VBA and the ribbon."""

import re
import runpy
from importlib.util import find_spec
from pathlib import Path

import pytest
from lxml import etree
from pyopenvba import ExcelFile
from pyvbaanalysis import analyze_workbook
from templating.macros import VBA

from tests.support import books
from tests.support.excel.mac_terms import ENUMERATIONS
from xlopt import button
from xlopt.excel import actions
from xlopt.forms.templates import TEMPLATES, built_file

XLWINGS = Path(find_spec("xlwings").origin).parent


@pytest.mark.parametrize("name", ["combined.xlsm", "xlopt.xlam"])
def test_our_vba_is_embedded_with_xlwings_and_passes_a_static_check(name):
    found = analyze_workbook(built_file(name))
    assert "XloptButtons" in found and not [d for module in found if module.startswith("Xlopt") for d in found[module]]
    with ExcelFile(built_file(name)) as book:
        embedded = book.get_module("xlwings")
        assert (VBA / "XloptButtons.bas").read_text().partition("\n")[2] in book.get_module("XloptButtons").replace(
            "\r", ""
        )
        assert "MIT" in book.get_module("Dictionary")
    assert (
        "Redistribution and use in source and binary forms" in embedded
        and 'PROJECT_NAME As String = "xlopt"' in embedded
    )


@pytest.mark.parametrize("path", sorted(VBA.glob("*.bas")), ids=lambda path: path.name)
def test_every_block_is_closed(path):
    """The static check misses an unclosed If."""
    open_blocks = []
    for line in map(str.strip, path.read_text().splitlines()):
        if found := re.fullmatch(r"(?:Public |Private )(Sub|Function) .*|(#?If) .* Then", line):
            open_blocks.append(found[1] or found[2])
        elif found := re.fullmatch(r"(#?)End (\w+)", line):
            assert open_blocks.pop() == found[1] + found[2]
    assert not open_blocks


def test_each_ribbon_button_calls_something_that_exists(monkeypatch):
    ribbon, called = (etree.fromstring(books.parts(built_file("xlopt.xlam").read_bytes())["customUI/customUI.xml"]), [])
    monkeypatch.setattr(actions, "press", lambda action: action(None))
    for name in ("optimize", "check", "new"):
        monkeypatch.setattr(actions, name, lambda excel, *template, name=name: called.extend(template or [name]))
    for control in ribbon.iter("{*}button"):
        assert f"Sub {control.get('onAction')}(control As IRibbonControl)" in (VBA / "XloptRibbon.bas").read_text()
        eval(control.get("tag"), vars(button))
    assert called == ["optimize", "check", *list(TEMPLATES)[:6]]


def test_the_fakes_mac_enumerations_are_in_excels_dictionary():
    """It checks every other term as it is used."""
    known = dict(runpy.run_path(str(XLWINGS / "mac_dict.py"))["enums"])
    assert {name for names in ENUMERATIONS.values() for name in names} <= set(known)
