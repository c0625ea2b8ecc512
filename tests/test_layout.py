"""Imports point one way."""

import ast
import graphlib
from collections import Counter
from pathlib import Path

import xlopt

ROOT = Path(xlopt.__file__).parent
LAYERS = [
    *(
        "problem",
        "optimize",
        "demand",
        "tables",
        "workbook",
        "sales",
        "exports",
        "inputs",
        "analysis",
        "report",
        "forms",
    ),
    *("pipeline", "excel", "batch", "web", "api", "cli"),
]
IMPORTS = {
    ".".join(["xlopt", *path.relative_to(ROOT).with_suffix("").parts]): {
        name
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.ImportFrom) and node.module.startswith("xlopt.")
        for name in (node.module, *(f"{node.module}.{alias.name}" for alias in node.names))
    }
    for path in ROOT.rglob("*.py")
}


def test_there_is_no_circle():
    assert set(graphlib.TopologicalSorter(IMPORTS).static_order()) >= set(IMPORTS)


def test_no_layer_imports_a_later_one():
    rank = {name: at for at, name in enumerate(LAYERS)}
    for module, imported in IMPORTS.items():
        own = rank.get(module.split(".")[1], len(LAYERS))
        assert not [name for name in imported if rank.get(name.split(".")[1], 0) > own], module


def test_no_row_of_cells_is_known_beyond_the_layers_that_read():
    know_rows = {module.split(".")[1] for module, imported in IMPORTS.items() if "xlopt.workbook.read.rows" in imported}
    assert know_rows == {"workbook", "sales", "exports", "inputs"}


def test_every_package_is_a_layer_and_only_what_is_public_lies_beside_them():
    assert {path.parent.name for path in ROOT.glob("*/__init__.py")} == set(LAYERS)
    assert {path.stem for path in ROOT.glob("[!_]*.py")} == {"button", "errors"}


TREES = {path: ast.parse(path.read_text("utf-8")) for path in ROOT.rglob("*.py")}


def test_a_class_name_means_one_thing():
    names = Counter(node.name for tree in TREES.values() for node in tree.body if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []


def test_whatever_another_module_imports_says_what_it_does():
    imported = set().union(*IMPORTS.values())
    silent = [
        name
        for path, tree in TREES.items()
        for node in tree.body
        if isinstance(node, ast.ClassDef | ast.FunctionDef) and not ast.get_docstring(node)
        if (name := ".".join(["xlopt", *path.relative_to(ROOT).with_suffix("").parts, node.name])) in imported
    ]
    assert silent == []
