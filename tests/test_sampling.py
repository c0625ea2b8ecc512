"""The sample that a usual run takes."""

from collections import Counter
from dataclasses import dataclass
from types import SimpleNamespace

from tests.support.sampling import passed_over


@dataclass(frozen=True)
class Case:
    kind: str
    seed: int

    nodeid = property(lambda self: f"test_sweep[{self.kind}-{self.seed}]")
    callspec = property(lambda self: SimpleNamespace(params={"kind": self.kind, "seed": self.seed}))

    def get_closest_marker(self, name):
        return None


CASES = [*(Case("common", seed) for seed in range(99)), Case("rare", 0)]


def taken(sample):
    return set(CASES) - set(passed_over(CASES, sample))


def test_a_name_repeats_its_sample_and_other_names_come_round_to_every_case():
    assert taken("a") == taken("a") != taken("b") and 25 <= len(taken("a")) <= 26
    assert set().union(*map(taken, range(40))) == set(CASES)


def test_every_sample_has_a_case_of_each_kind():
    assert all(Counter(case.kind for case in taken(sample))["rare"] == 1 for sample in range(40))
