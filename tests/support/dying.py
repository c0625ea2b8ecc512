"""A worker's task that ends its process, as running out of memory would."""

import os

from xlopt.batch.work import solve_bytes


def solve_or_die(name, *arguments):
    if name.startswith("die"):
        os._exit(137)
    return solve_bytes(name, *arguments)
