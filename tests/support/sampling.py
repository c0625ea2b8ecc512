"""A usual run takes a fixed sample of each long sweep, so that CI stays under ten minutes. `--thorough` takes all."""

import zlib
from collections import defaultdict

LONG_SWEEP = 8  # seeded cases. Of so many or more, a quarter are taken.


def passed_over(items):
    """The cases that a usual run leaves out. The sample depends on their names alone."""
    cases = defaultdict(list)
    for item in items:
        cases[item.nodeid.partition("[")[0]].append(item)
    left_out = []
    for same_test in cases.values():
        shuffled = sorted(same_test, key=lambda item: zlib.crc32(item.name.encode()))
        left_out += shuffled[_sample_size(same_test) :]
    return left_out


def _sample_size(cases):
    first = cases[0]
    if first.get_closest_marker("thorough"):
        return 0
    if marker := first.get_closest_marker("sampled"):
        return marker.args[0]
    is_seeded = hasattr(first, "callspec") and "seed" in first.callspec.params
    return max(len(cases) // 4, 4) if is_seeded and len(cases) >= LONG_SWEEP else len(cases)
