"""The most profitable assortment, prices and orders, from an Excel workbook.

The names in `__all__` are the public API. Every module below this one is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from xlopt._version import __version__
from xlopt.errors import InputError, NoPlanError, SolverError, XloptError

if TYPE_CHECKING:
    from xlopt.api.estimating import Estimate, estimate
    from xlopt.api.solving import Instance, Result, solve

__all__ = [
    "Estimate",
    "InputError",
    "Instance",
    "NoPlanError",
    "Result",
    "SolverError",
    "XloptError",
    "__version__",
    "estimate",
    "solve",
]


def __getattr__(name: str) -> Any:
    """The API loads on first use, so that `xlopt --version` starts at once."""
    if name not in __all__:
        raise AttributeError(f"module 'xlopt' has no attribute {name!r}")
    home = "estimating" if name.lower() == "estimate" else "solving"
    return getattr(import_module(f"xlopt.api.{home}"), name)


def __dir__() -> list[str]:
    return __all__
