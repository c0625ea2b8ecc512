"""What Excel checks as a cell is typed. xlopt checks everything again, since pasting gets past these."""

import math

from xlopt.workbook.schema import Column

_BELOW_ALL = 0.9999  # the largest share that may be typed


def rule(column: Column, options: str | list[str] | None = None) -> dict[str, object]:
    """XlsxWriter's options for a column. A list of labels only warns, so that sheets can be filled in any order."""
    if options:
        check: dict[str, object] = {"validate": "list", "source": options, "error_type": "warning"}
        return check | {"error_message": "This is not in the list yet. Keep it only if you will add it there."}
    if (column.numeric and column.choices) or column.measure == "duration":  # such as auto, or 2 weeks
        return {"validate": "any"}
    if column.kind in ("yes_no", "choice"):
        return {"validate": "list", "source": list(column.choices or ("Yes", "No"))}
    if column.least or column.most is not None:
        return _within_own_limits(column)
    if column.kind == "share":
        between: dict[str, object] = {"validate": "decimal", "criteria": "between", "minimum": 0}
        return between | {"maximum": _BELOW_ALL, "error_message": "Type a percentage below 100%, such as 5%."}
    if column.kind == "change":
        return {
            "validate": "decimal",
            "criteria": ">=",
            "value": -1,
            "error_message": "Type a percentage, such as -5%.",
        }
    if column.kind == "signed":
        check = {"validate": "decimal", "criteria": ">=", "value": 0, "error_type": "warning"}
        return check | {"error_message": "Type a number of 0 or more. It may be negative only with a Spread."}
    if column.numeric:
        what = "a whole number" if column.kind == "whole" else "a number"
        what += " above 0" if column.above_zero else " of 0 or more"
        check = {"validate": "integer" if column.kind == "whole" else "decimal", "value": 0}
        return check | {"criteria": ">" if column.above_zero else ">=", "error_message": f"Type {what}."}
    return {"validate": "any"}


def _within_own_limits(column: Column) -> dict[str, object]:
    if column.least == -math.inf:
        return {"validate": "any"}
    check: dict[str, object] = {"validate": "integer" if column.kind == "whole" else "decimal"}
    what = {"whole": "a whole number", "share": "a percentage"}.get(column.kind, "a number")
    shown = "{:.0%}".format if column.kind == "share" else "{:g}".format
    most = _BELOW_ALL if column.kind == "share" and column.most is None else column.most
    if most is None or most == math.inf:
        message = f"Type {what} of {shown(column.least)} or more."
        return check | {"criteria": ">=", "value": column.least, "error_message": message}
    message = f"Type {what} from {shown(column.least)} to {'below ' if most == _BELOW_ALL else ''}{shown(most)}."
    return check | {"criteria": "between", "minimum": column.least, "maximum": most, "error_message": message}


def prompt(column: Column) -> dict[str, str]:
    """XlsxWriter's options for the tip that Excel shows beside a column's header."""
    return {"input_title": column.name, "input_message": column.help}
