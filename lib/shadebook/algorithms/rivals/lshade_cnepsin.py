"""LSHADE-cnEpSin: L-SHADE with sinusoids for F, and crossover along a neighbourhood's axes.

N. H. Awad, M. Z. Ali and P. N. Suganthan, "Ensemble Sinusoidal Differential Covariance Matrix
Adaptation with Euclidean Neighborhood for Solving CEC2017 Benchmark Problems", IEEE CEC 2017. The
defaults are those of the authors' program. Equation numbers are those of the account in the
mLSHADE-RL paper, arXiv:2409.15994.
"""

from dataclasses import dataclass
from typing import ClassVar

from shadebook._base.types import Floats
from shadebook.algorithms._method import Amount, Count, Method, Settings, Share, Size
from shadebook.gate import Gate
from shadebook.operators.crossover import binomial
from shadebook.operators.eigen import eigen_binomial, eigenbasis, neighbourhood
from shadebook.operators.mutation import current_to_pbest
from shadebook.operators.partners import uniform_partners
from shadebook.operators.population import Population, starting_size
from shadebook.operators.repair import repair_to_midpoint
from shadebook.operators.rng import Rng
from shadebook.operators.sinusoids import SinusoidalEnsemble, expected_generations


@dataclass(frozen=True)
class CnEpSinSettings(Settings):
    population: Size | None = None  # at the start; None is 18 D
    final_population: Size = 4
    memory_size: Count = 5
    archive_rate: Amount = 1.4
    p: Share = 0.11  # the elite's share of the population
    sinusoid_until: Share = 0.5  # the share of the budget in which sinusoids give F
    frequency: Share = 0.5  # the fixed one, and where the learnt ones start
    learning_period: Count = 20
    eigen_rate: Share = 0.4  # the share of generations that cross over in the eigenbasis
    neighbourhood: Share = 0.5  # the share of the population from which that basis is learnt

    unrepaired_trials: bool = False
    breaches: ClassVar[tuple[str, ...]] = ("unrepaired_trials",)


def lshade_cnepsin(gate: Gate, rng: Rng, s: CnEpSinSettings) -> None:
    pop, ensemble = start(gate, rng, s)

    for t in gate.generations():
        f, cr = ensemble.draw(rng, pop.size, t)  # Eqs. 9-12
        partners = uniform_partners(rng, pop, pop.elite(s.p))
        trials = cross(gate, rng, s, current_to_pbest(pop, partners, f), pop.x, cr)  # Eq. 8
        values = gate(trials, allow_outside=s.unrepaired_trials)
        gains = pop.select(rng, trials, values, accept_ties=False)  # Eq. 4

        if gate.tracing:
            gate.trace(f=f.mean(), cr=cr.mean(), population=pop.size)
        ensemble.update(f, cr, gains)  # Eq. 13
        pop.shrink_linearly(gate.progress, s.final_population)  # Eq. 7


def start(gate: Gate, rng: Rng, s: CnEpSinSettings) -> tuple[Population, SinusoidalEnsemble]:
    """The first population, and the control of F and Cr."""
    size = starting_size(gate, s.population, 18 * gate.dim)
    ensemble = SinusoidalEnsemble(
        s.memory_size, expected_generations(gate.budget, size, s.final_population),
        frequency=s.frequency, learning_period=s.learning_period, until=s.sinusoid_until,
    )  # fmt: skip
    return Population.uniform(gate, rng, size, s.archive_rate), ensemble


def cross(
    gate: Gate, rng: Rng, s: CnEpSinSettings, donors: Floats, parents: Floats, cr: Floats
) -> Floats:
    """A generation's trials: along the coordinate axes, or those of the best point's neighbours."""
    repair_to_midpoint(gate, donors, parents)
    if rng.random() >= s.eigen_rate:
        return binomial(rng, donors, parents, cr)  # Eq. 3
    basis = eigenbasis(neighbourhood(parents, s.neighbourhood))  # Eq. 14
    trials = eigen_binomial(rng, donors, parents, cr, basis)  # Eqs. 15, 16
    return trials if s.unrepaired_trials else repair_to_midpoint(gate, trials, parents)


METHOD = Method("LSHADE-cnEpSin", CnEpSinSettings, lshade_cnepsin)
