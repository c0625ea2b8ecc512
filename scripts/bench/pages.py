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
