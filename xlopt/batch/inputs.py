"""Which workbooks a batch solves, and a different output name for each."""

import itertools
from collections.abc import Iterator, Sequence
from pathlib import Path

from xlopt.pipeline.book import solved_name

OVERVIEW = "overview"
# The last three cannot be read. They are taken so that they fail in plain sight, and are not passed over.
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")


def _is_hidden(path: Path) -> bool:
    """Say whether a file is hidden, or is a lock file of Excel or LibreOffice."""
    return path.name.startswith(("~$", "."))


def _in_folder(folder: Path, output: Path) -> Iterator[Path]:
    for path in sorted(folder.iterdir()):
        if _is_hidden(path):
            continue
        if path.is_dir():
            if not path.is_symlink() and path.resolve() != output:
                yield from _in_folder(path, output)
        elif path.suffix.lower() in WORKBOOK_SUFFIXES and not _is_output(path, output):
            yield path


def _is_output(path: Path, output: Path) -> bool:
    """Say whether a file was written by a batch, or by `xlopt solve` beside its input."""
    if path.stem == OVERVIEW:
        return path.with_suffix(".json").exists()
    original = path.with_stem(path.stem.removesuffix("-solved") or path.stem)
    return original != path and (
        original.exists() or path.with_name(f"{OVERVIEW}.json").exists() or path.parent.resolve() == output
    )


def plan_batch(inputs: Sequence[Path], output: Path) -> dict[Path, Path]:
    """Find the workbooks among the inputs, and name the file to write for each."""
    books: dict[Path, Path] = {}
    for given in inputs:
        for path in _in_folder(given, output.resolve()) if given.is_dir() else [given]:
            if not path.name.startswith("~$"):
                books.setdefault(path.resolve(), path)
    # Without regard to case, as on Windows and the Mac.
    taken = {real.name.casefold() for real in books if real.parent == output.resolve()}
    targets = {}
    for real, path in books.items():
        numbered = (f"{real.parent.name}-{path.stem}-{count}" for count in itertools.count(2))
        stems = itertools.chain([path.stem, f"{real.parent.name}-{path.stem}"], numbered)
        names = (solved_name(Path(stem + path.suffix)).name for stem in stems)
        name = next(name for name in names if name.casefold() not in taken)
        taken.add(name.casefold())
        targets[path] = output / name
    return targets
