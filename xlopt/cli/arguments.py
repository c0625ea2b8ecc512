"""The commands and their flags. They are public: add to them, and never rename one."""

import argparse
import os
import re
from pathlib import Path

from xlopt._version import __version__
from xlopt.cli import commands
from xlopt.forms.templates import TEMPLATES
from xlopt.workbook.schema import MOST_WEEKS

_EXIT_STATUS = "Exit status: 0 a plan was written, 1 something failed, 2 the input is wrong, 3 the rules allow no plan."
_PASSWORD = "With any other --host, or with --allowed-host, set XLOPT_PASSWORD to the password that users must give."


def _setting(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals or not name.strip():
        raise argparse.ArgumentTypeError(f'"{text}" is not of the form "Setting=Value"')
    return name, value


def _column(text: str) -> tuple[str, str]:
    ours, equals, theirs = text.partition("=")
    if not equals or not ours.strip():
        raise argparse.ArgumentTypeError(f'"{text}" is not of the form "Units=Net items sold"')
    return ours, theirs


def _given(text: str) -> tuple[str, Path]:
    name, equals, path = text.partition("=")
    if not equals or not name.strip() or not path:
        raise argparse.ArgumentTypeError(f'"{text}" is not of the form RANGE=FILE, such as Stock=stock.csv')
    return name, Path(os.path.expanduser(path))  # some shells leave a ~ alone after an equals sign


def _add_workers(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--jobs", metavar="N", type=_jobs, help="categories to fit at a time; default: one for each core"
    )
    command.add_argument("--scheduler", metavar="ADDRESS", help="fit the categories on this Dask cluster")


def _add_columns(command: argparse.ArgumentParser) -> None:
    purpose = "say which header of an export is one of our columns; may be repeated"
    command.add_argument("--column", metavar='"Ours=Theirs"', type=_column, action="append", default=[], help=purpose)


def _jobs(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f'"{text}" is not a whole number of 1 or more')
    return int(text)


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65_535:
        raise argparse.ArgumentTypeError(f'"{text}" is not a port from 0 to 65535')
    return int(text)


def _periods(text: str) -> float:
    if not re.fullmatch(r"\d{1,6}(\.\d+)?", text) or not float(text):
        raise argparse.ArgumentTypeError(f'"{text}" is not a number above 0')
    return float(text)


def _weeks(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= MOST_WEEKS:
        raise argparse.ArgumentTypeError(f'"{text}" is not a whole number from 1 to {MOST_WEEKS}')
    return int(text)


def _add_settings(command: argparse.ArgumentParser) -> None:
    command.add_argument("--solver", metavar="NAME", help="auto, gurobi or highs")
    command.add_argument("--time-limit", metavar="SECONDS", help="for the plan and all analyses together")
    command.add_argument(
        "--set",
        metavar='"Setting=Value"',
        type=_setting,
        action="append",
        default=[],
        help="override a setting; may be repeated",
    )


def parser() -> argparse.ArgumentParser:
    """Build the parser for every command and flag."""
    main = argparse.ArgumentParser(
        prog="xlopt",
        description="The most profitable assortment, prices and orders, from an Excel workbook.",
        epilog="To begin: xlopt new sales plan.xlsx, and then xlopt solve plan.xlsx",
        allow_abbrev=False,
    )
    main.add_argument("--version", action="version", version=f"xlopt {__version__}")
    choices = main.add_subparsers(required=True, metavar="COMMAND")

    def add(name: str, purpose: str, epilog: str | None = None) -> argparse.ArgumentParser:
        layout = argparse.RawDescriptionHelpFormatter
        command = choices.add_parser(
            name, help=purpose, description=purpose, epilog=epilog, formatter_class=layout, allow_abbrev=False
        )
        command.set_defaults(command=getattr(commands, name))
        return command

    solve = add("solve", "find the best plan, and write it into a copy of the workbook", _EXIT_STATUS)
    solve.add_argument("book", metavar="BOOK", type=Path)
    target = solve.add_mutually_exclusive_group()
    target.add_argument("-o", "--output", metavar="OUT", type=Path, help="default: BOOK-solved, beside BOOK")
    target.add_argument("--in-place", action="store_true", help="add the results to BOOK itself")
    solve.add_argument("--json", action="store_true", help="print the result as one JSON object")
    purpose = "take SalesHistory, Stock, OnOrder or any other range from a CSV file or a workbook; may be repeated"
    solve.add_argument(
        "--with", dest="given", metavar="RANGE=FILE", type=_given, action="append", default=[], help=purpose
    )
    solve.add_argument("--orders", metavar="FOLDER", type=Path, help="write each order to send now as files of its own")
    _add_settings(solve)
    _add_columns(solve)
    _add_workers(solve)

    estimate = add("estimate", "make a workbook to plan with, from a sales history")
    estimate.add_argument("book", metavar="SALES", type=Path, help="a CSV file or a workbook")
    estimate.add_argument("-o", "--output", metavar="BOOK", type=Path, help="default: SALES-plan.xlsx, beside SALES")
    span = estimate.add_mutually_exclusive_group()
    span.add_argument("--weeks", metavar="N", type=_weeks, default=0, help="plan so many weeks of stock and deliveries")
    span.add_argument("--periods", metavar="N", type=_periods, default=1.0, help="or one order for so many; default: 1")
    _add_columns(estimate)
    _add_workers(estimate)

    check = add("check", "look for problems in the input, without solving")
    check.add_argument("books", metavar="BOOK", type=Path, nargs="+")

    new = add("new", "make a fresh workbook from a template", "\n".join(f"{k:20}{v}" for k, v in TEMPLATES.items()))
    new.add_argument("template", metavar="TEMPLATE", help="one of those listed below")
    new.add_argument("path", metavar="PATH", type=Path, nargs="?", help="end it in .xlsm for an Optimize button")

    batch = add("batch", "solve many workbooks in parallel, and write an overview", _EXIT_STATUS)
    batch.add_argument("inputs", metavar="BOOK_OR_FOLDER", type=Path, nargs="+")
    batch.add_argument("-o", "--output", metavar="FOLDER", type=Path, required=True)
    batch.add_argument("--jobs", metavar="N", type=_jobs, help="workbooks at a time; default: one for each usable core")
    batch.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    _add_settings(batch)

    serve = add("serve", "let colleagues solve workbooks in their browsers", _PASSWORD)
    serve.add_argument("--host", default="127.0.0.1", help="the address to listen on; default: 127.0.0.1")
    serve.add_argument("--port", type=_port, default=8000, help="default: 8000")
    serve.add_argument(
        "--allowed-host", metavar="NAME", action="append", default=[], help="a name that a proxy in front is reached by"
    )
    serve.add_argument("--scheduler", metavar="ADDRESS", help="solve on this Dask cluster")

    setup = add("setup", "connect Excel to this Python, and install the add-in")
    setup.add_argument("--undo", action="store_true", help="take both away again")
    add("doctor", "find what is wrong with that connection, and say how to mend it")
    return main
