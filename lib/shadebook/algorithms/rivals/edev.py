"""EDEV: JADE, CoDE and EPSDE compete for the larger part of one population.

G. Wu and others, "Ensemble of Differential Evolution Variants", Information Sciences 423, 2018.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from shadebook._base.types import Floats
from shadebook.algorithms._ensemble import (
    LEAST_ENSEMBLE,
    EnsembleSize,
    IndicatorShare,
    evolve_in_groups,
    indicator_size,
)
from shadebook.algorithms._method import Amount, Count, Method, Settings, Share
from shadebook.algorithms.rivals.code import composite_generation
from shadebook.algorithms.rivals.epsde import Epsde
from shadebook.algorithms.rivals.jade import Jade
from shadebook.gate import Gate
from shadebook.operators.population import Population, starting_size
from shadebook.operators.rng import Rng


@dataclass(frozen=True)
class EdevSettings(Settings):
    population: EnsembleSize | None = None  # None is 60 up to 30-D, and 100 above
    indicator_share: IndicatorShare = 0.1  # lambda, for each variant
    learning_period: Count = 20  # ng, in generations
    archive_rate: Amount = 0.8  # JADE's, as large as its group with the reward
    p: Share = 0.05
    learning_rate: Share = 0.1  # JADE's c

    unrepaired_trials: bool = False  # EPSDE's
    breaches = ("unrepaired_trials",)


def edev(gate: Gate, rng: Rng, s: EdevSettings) -> None:
    size = starting_size(gate, s.population, 60 if gate.dim <= 30 else 100, LEAST_ENSEMBLE)
    kinds: list[Callable[[Population], Floats]] = [
        Jade(gate, rng, s.p, s.learning_rate, allow_outside=s.unrepaired_trials),
        partial(composite_generation, gate, rng),
        Epsde(gate, rng, s.unrepaired_trials),
    ]
    evolve_in_groups(
        gate, rng, Population.uniform(gate, rng, size), kinds,
        indicator=indicator_size(size, s.indicator_share), period=s.learning_period,
        archive_size=round(s.archive_rate * size),
    )  # fmt: skip


METHOD = Method("EDEV", EdevSettings, edev)
