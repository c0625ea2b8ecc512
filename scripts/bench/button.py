"""The lines for the Optimize button: how often a press crosses to Excel, counted on the tests' fake of it."""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from bench.measure import Row

_PLATFORMS = {"win32": "COM calls on Windows", "darwin": "Apple events on a Mac"}


def button() -> Iterator[Row]:
    """The first press adds the result sheets, and the second replaces them."""
    sys.path.append(str(Path(__file__).parents[2]))
    from tests.support.excel.computer import Computer
    from tests.support.excel.money import ACCOUNTING, sales_template

    for platform, calls in _PLATFORMS.items():
        counts = []
        with tempfile.TemporaryDirectory() as folder:
            computer = Computer(platform, Path(folder))
            computer.open(sales_template(ACCOUNTING))
            for _ in range(2):
                computer.press()
                counts.append(computer.excel.calls)
        yield Row(f"Optimize on the `sales` template, first and second press: {calls}", ", ".join(map(str, counts)))
