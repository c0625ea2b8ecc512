"""How the inner loop is compiled, and kept on disk for the next run."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Nothing in the loop allocates, and counting references to its arrays would take most of its time.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False}
_INNER_OPTIONS: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, **_OPTIONS}


def compiled(function: _Function) -> _Function:
    """Compile a function that only other compiled functions call."""
    return cast(_Function, numba.njit(**_INNER_OPTIONS)(function))


def inlined(function: _Function) -> _Function:
    """Compile a function into each of its callers, since handing it the tables would cost more than its work."""
    return cast(_Function, numba.njit(forceinline=True, **_INNER_OPTIONS)(function))


def entry_point(function: _Function) -> _Function:
    """Compile a function that Python calls, once for each version of this folder's code."""
    # Numba's cache sees a change only in the function's own file. It names its files after the function.
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    function.__qualname__ += "_" + hashlib.sha256(sources).hexdigest()[:12]
    try:
        return cast(_Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # there is no folder that the cache may be written to
        return cast(_Function, numba.njit(**_OPTIONS)(function))
