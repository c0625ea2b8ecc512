"""How many processors this process may really use, which in a container is far fewer than the machine has."""

import math
import os
from contextlib import AbstractContextManager, suppress
from functools import cache
from pathlib import Path
from typing import Any

_GROUPS = Path("/sys/fs/cgroup")
_MEMBERSHIP = Path("/proc/self/cgroup")


def usable_cores() -> int:
    """Count the processors that this process may use, which is at least 1."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(1, math.ceil(min([allowed, *_quotas()])))


def one_blas_thread() -> AbstractContextManager[Any]:
    """Hold BLAS to one thread.

    On small matrices more threads only spin, which slows the other solves on the computer. Import scipy first.
    """
    limit: AbstractContextManager[Any] = _thread_pools().limit(limits=1, user_api="blas")
    return limit


@cache
def _thread_pools() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def _quotas() -> list[float]:
    """Read the limits in processors, from Linux's control groups of either version.

    A limit may sit on any group above ours.
    """
    own = ["/"]
    with suppress(OSError):
        own += [line.split(":", 2)[-1] for line in _MEMBERSHIP.read_text().splitlines()]
    groups = {str(group).lstrip("/") for path in own for group in (Path(path), *Path(path).parents)}
    found = []
    for group in groups:
        for files in (
            [_GROUPS / group / "cpu.max"],
            [_GROUPS / "cpu" / group / f"cpu.cfs_{name}_us" for name in ("quota", "period")],
        ):
            with suppress(OSError, ValueError):  # no limit reads "max" or -1
                quota, period = map(int, " ".join(file.read_text() for file in files).split())
                found += [quota / period] if quota > 0 else []
    return found
