"""Measured tables go into the docs between two marks, so that nobody copies a figure by hand."""

import re
from pathlib import Path

DOCS = Path(__file__).parents[2] / "docs"


def markdown(header: list[str], rows: list[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))


def with_block(page: str, script: str, text: str) -> str:
    block = re.compile(rf"(<!-- scripts/{re.escape(script)} writes from here -->\n).*?(<!-- to here -->)", re.DOTALL)
    return block.sub(lambda found: f"{found[1]}\n{text.strip()}\n\n{found[2]}", page)


def write_block(name: str, script: str, text: str) -> None:
    page = DOCS / name
    page.write_text(with_block(page.read_text("utf-8"), script, text), "utf-8", newline="\n")


def rows_in(page: str, script: str) -> list[list[str]]:
    """Read back the rows of the table that a script wrote into a page."""
    block = (DOCS / page).read_text("utf-8").partition(f"<!-- scripts/{script} writes from here -->")[2]
    lines = [line for line in block.partition("<!-- to here -->")[0].splitlines() if line.startswith("| ")]
    return [line[2:-2].split(" | ") for line in lines[2:]]


def merged(old: list[list[str]], new: list[list[str]]) -> list[list[str]]:
    """Put each new row in the place of the old one with its first cell, or else after the new row before it."""
    rows = list(old)
    at = 0
    for row in new:
        names = [own[0] for own in rows]
        at = names.index(row[0]) if row[0] in names else at
        rows[at : at + (row[0] in names)] = [row]
        at += 1
    return rows
