"""The one record that passes between the two halves: what customers ask for, and what the orders have to cover."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Requirement:
    """What a shelf asks of supply. Each dictionary has an entry for every carried product."""

    demand: dict[int, float]  # the units that customers ask for
    need: dict[int, float]  # the units to cover, which is the demand rounded up where that is only an expectation
    net_prices: dict[int, float]  # without VAT
    is_expectation: bool = False  # so a product's need can be a trace, too small for a solver to see

    @classmethod
    def of_units(cls, need: dict[int, float]) -> "Requirement":
        """Require exactly these units, where only their cost matters."""
        return cls(need, need, dict.fromkeys(need, 0.0))
