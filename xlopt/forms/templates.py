"""The built workbooks that ship with xlopt."""

from pathlib import Path

from xlopt.errors import InputError
from xlopt.workbook.file.saving import write_whole

TEMPLATES = {
    "quantity-discount": "one supplier, whose unit costs fall with quantity",
    "truckload": "several suppliers, with truckload and LTL freight",
    "combined": "discounts and freight together, with every optional term and rule of one order",
    "survey": "a row for each respondent, and the profit to expect from other people",
    "sales": "a sales history and your costs, from which the customers are estimated",
    "stock": "stock on hand, open orders and lead times, and what to order now",
    "discount-scenarios": "an example of what-ifs: 16 small discount cases",
}
ADD_IN = "xlopt.xlam"


def built_file(name: str) -> Path:
    """The path of a built workbook: inside the installed package, or beside it in a checkout."""
    package = Path(__file__).parents[1]
    inside = package / "workbook_templates" / name
    return inside if inside.exists() else package.parent / "workbook_templates" / name


def new_workbook(template: str, path: Path | None) -> Path:
    """Copy a template to a new file, and return its path. Raises InputError."""
    if template not in TEMPLATES:
        raise InputError(f'There is no template "{template}". Choose from {", ".join(TEMPLATES)}.')
    path = fresh_path(path or Path(), template)
    write_whole(path, built_file(template + path.suffix.lower()).read_bytes())
    return path


def fresh_path(path: Path, name: str) -> Path:
    """The path for a new workbook, which has this name if `path` is a folder.

    One that exists is refused, since it may hold somebody's work.
    """
    path = path / f"{name}.xlsx" if path.is_dir() else path if path.suffix else path.with_suffix(".xlsx")
    if path.suffix.lower() not in (".xlsx", ".xlsm"):
        raise InputError(f"{path} must end in .xlsx, or in .xlsm for a workbook with an Optimize button.")
    if path.exists():
        raise InputError(f"{path} already exists, and was left as it is. Give another name.")
    return path
