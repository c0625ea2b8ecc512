"""What the macros call. Saved workbooks hold these three names, so they never change."""

from xlopt.excel import actions


def optimize() -> None:
    actions.press(actions.optimize)


def check() -> None:
    actions.press(actions.check)


def new(template: str) -> None:
    actions.press(lambda excel: actions.new(excel, template))
