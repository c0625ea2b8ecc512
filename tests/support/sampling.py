"""A usual run takes a sample of each long sweep, so that CI stays under 15 minutes. `--thorough` takes all.

The sample is drawn from the commit, so each commit runs other cases. `--sample NAME` repeats a run's sample.
"""

import hashlib
import subprocess
from collections import defaultdict
from pathlib import Path

LONG_SWEEP = 8  # seeded cases. Of so many or more, a quarter are taken.


def name_of_this_commit():
    """Outside a git checkout, every run takes the same sample."""
    try:
        command = ["git", "rev-parse", "--short=7", "HEAD"]
        return subprocess.run(
            command, cwd=Path(__file__).parent, capture_output=True, text=True, check=True
        ).stdout.strip()
    except (OSError, subprocess.CalledProcessError):
        return "none"


def passed_over(items, sample):
    """The cases that the sample of this name leaves out."""
    cases = defaultdict(list)
    for item in items:
        cases[item.nodeid.partition("[")[0]].append(item)
    left_out = []
    for same_test in cases.values():
        shuffled = sorted(same_test, key=lambda item: hashlib.sha256(f"{sample} {item.nodeid}".encode()).digest())
        first_of_each_kind = {_kind(item): item for item in reversed(shuffled)}.values()
        kept = {*shuffled[: _sample_size(same_test)], *first_of_each_kind}
        left_out += [item for item in same_test if item not in kept]
    return left_out


def _kind(case):
    """Cases that differ only in their seed are of one kind. So are all the cases of a test without a seed."""
    return (
        repr({name: value for name, value in _parameters(case).items() if name != "seed"}) if _is_seeded(case) else ""
    )


def _parameters(case):
    return case.callspec.params if hasattr(case, "callspec") else {}


def _is_seeded(case):
    return "seed" in _parameters(case)


def _sample_size(cases):
    if marker := cases[0].get_closest_marker("sampled"):
        return marker.args[0]
    return max(len(cases) // 4, 4) if _is_seeded(cases[0]) and len(cases) >= LONG_SWEEP else len(cases)
