"""IMODE: three mutation strategies that compete for a large population, and SQP at the end.

K. M. Sallam, S. M. Elsayed, R. K. Chakrabortty and M. J. Ryan, "Improved Multi-operator
Differential Evolution Algorithm for Solving Unconstrained Problems", IEEE CEC 2020. The defaults
are those of the authors' program. BIBSDE runs this loop too, and equation numbers are its paper's.
"""

from dataclasses import dataclass

import numpy as np

from shadebook.algorithms._method import Amount, Count, Method, Settings, Share, Size
from shadebook.gate import Gate
from shadebook.operators.adaptation import ResettingHistory
from shadebook.operators.crossover import binomial_or_exponential
from shadebook.operators.population import Population, nonlinear_size, starting_size
from shadebook.operators.repair import repair_at_random
from shadebook.operators.rng import Rng
from shadebook.operators.sqp import LateSqp
from shadebook.operators.strategies import (
    allocate,
    mutate,
    update_shares,
    update_shares_without_reset,
)


@dataclass(frozen=True)
class ImodeSettings(Settings):
    population: Size | None = None  # at the start; None is 6 D²
    final_population: Size = 4
    memory_size: Count | None = None  # None is 20 D
    initial_f: Share = 0.2
    initial_cr: Share = 0.2
    archive_rate: Amount = 2.6
    phi: Share = 0.25  # the elite's share of the population
    weighted_phi: Share = 0.5  # the same, for the third strategy
    weighted_strategy: bool = True  # the third, which pulls towards the origin
    adapt_share: bool = True
    sort_cr: bool = True  # the better an individual, the lower its Cr
    shared_cr: bool = True  # binomial crossover gives every trial the best individual's Cr
    local_search: bool = True

    # The six that BIBSDE changes.
    nonlinear_reduction: bool = False
    spare_worst: bool = False
    descending_phi: bool = False  # from initial_phi to final_phi, for every strategy
    descending_cr: bool = False
    reward_best: bool = False
    binomial_rate: Share = 0.4  # the probability of binomial, against exponential, crossover

    initial_phi: Share = 0.4
    final_phi: Share = 0.2
    printed_shares: bool = False  # Eq. 8 as BIBSDE's paper has it, with no return to thirds


def imode(gate: Gate, rng: Rng, s: ImodeSettings) -> None:
    size = starting_size(gate, s.population, 6 * gate.dim**2)
    pop = Population.uniform(gate, rng, size, s.archive_rate)
    memory = ResettingHistory(s.memory_size or 20 * gate.dim, s.initial_f, s.initial_cr)
    shares = np.full(3, 1 / 3) if s.weighted_strategy else np.full(2, 1 / 2)
    local_search = LateSqp()

    for t in gate.generations():
        reduce_population(pop, s, t)
        f, cr = memory.draw(rng, pop.size)
        if s.descending_cr and t > 0.5:
            cr.fill(2 * (1 - t))  # Eq. 16
        elif s.sort_cr:
            cr.sort()

        strategies = allocate(rng, shares, pop.size, reward_best=s.reward_best)
        donors = mutate(rng, pop, strategies, f, *elite_shares(s, t))  # Eqs. 2-4
        binomial_cr = cr[0] if s.shared_cr else None
        trials = binomial_or_exponential(rng, donors, pop.x, cr, s.binomial_rate, binomial_cr)
        values = gate(repair_at_random(gate, rng, trials, pop.x))
        gains = pop.select(rng, trials, values, accept_ties=False)  # Eq. 7

        if gate.tracing:
            used = {f"share_{k + 1}": np.mean(strategies == k) for k in range(3)}
            gate.trace(f=f.mean(), cr=cr.mean(), population=pop.size, **used, lead=np.ptp(shares))
        memory.update(f, cr, gains)
        if s.adapt_share and s.printed_shares:
            update_shares_without_reset(shares, strategies, gains)  # Eq. 8
        elif s.adapt_share:
            update_shares(shares, strategies, gains, values)  # Eq. 8, as IMODE's program has it
        if s.local_search:
            local_search.maybe_improve(gate, rng, pop)


def elite_shares(s: ImodeSettings, t: float) -> tuple[float, float]:
    """Phi for the first two strategies, and for the third."""
    if s.descending_phi:
        phi = s.initial_phi + (s.final_phi - s.initial_phi) * t  # Eq. 14
        return phi, phi
    return s.phi, s.weighted_phi


def reduce_population(pop: Population, s: ImodeSettings, t: float) -> None:
    """Drop the worst; or spare them and drop as many just above, unless the best is among those."""
    if s.nonlinear_reduction:
        size = nonlinear_size(pop.initial_size, s.final_population, t)  # Eq. 13
    else:
        size = round(pop.initial_size + (s.final_population - pop.initial_size) * t)
    if s.spare_worst and 0 < (excess := pop.size - size) < size:
        pop.drop(size - excess, size)
    else:
        pop.shrink(size)


METHOD = Method("IMODE", ImodeSettings, imode)
