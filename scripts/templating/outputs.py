"""Every built workbook, by file name."""

from templating.examples import EXAMPLES
from templating.macros import add_in, modules, project
from xlopt.forms.layout import build
from xlopt.forms.templates import ADD_IN, TEMPLATES


def workbooks() -> dict[str, bytes]:
    macros, built = project(modules()), {ADD_IN: add_in()}
    for name in TEMPLATES:
        built[f"{name}.xlsx"], built[f"{name}.xlsm"] = (build(EXAMPLES[name]()), build(EXAMPLES[name](), macros))
    return built
