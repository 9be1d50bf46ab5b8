"""AMCDE: one of IMODE's strategies has a monopoly until it stalls, and then all three compete.

C. Ye, C. Li, Y. Li and others, "Differential Evolution with Alternation between Steady Monopoly and
Transient Competition of Mutation Strategies", Swarm and Evolutionary Computation 83, 101403, 2023.
Equation numbers are that paper's. No program is known; what it inherits follows IMODE's.
"""

from dataclasses import dataclass

import numpy as np

from shadebook._base.types import Floats, Ints
from shadebook.algorithms._method import Amount, Count, Method, Settings, Share, Size
from shadebook.gate import Gate
from shadebook.operators.adaptation import ResettingHistory, late_cr
from shadebook.operators.crossover import binomial_or_exponential
from shadebook.operators.population import Population, starting_size
from shadebook.operators.repair import repair_at_random
from shadebook.operators.rng import Rng
from shadebook.operators.sqp import LateSqp
from shadebook.operators.strategies import WITH_ARCHIVE, mean_gains, mutate


@dataclass(frozen=True)
class AmcdeSettings(Settings):
    population: Size | None = None  # at the start; None is 6 D²
    final_population: Size = 4
    memory_size: Count | None = None  # None is 20 D
    archive_rate: Amount = 2.6
    binomial_rate: Share = 0.4
    local_search: bool = True
    patience: Count = 5  # generations without a new best that end the first monopoly

    # In a competition.
    reward_winner: bool = True
    late_cr: bool = True
    worst_share: Share = 0.2  # of the population, which may take a worse trial
    yield_rate: Share = 0.01  # the probability that each of those does


def amcde(gate: Gate, rng: Rng, s: AmcdeSettings) -> None:
    size = starting_size(gate, s.population, 6 * gate.dim**2)
    pop = Population.uniform(gate, rng, size, s.archive_rate)
    memory = ResettingHistory(s.memory_size or 20 * gate.dim, 0.2, 0.2)
    local_search = LateSqp()
    strategies = np.full(size, WITH_ARCHIVE, np.int64)
    stalled, patience, winner = 0, s.patience, None

    for t in gate.generations():
        competing, best = stalled >= patience, pop.f[0]
        f, cr = memory.draw(rng, pop.size)
        cr.sort()
        if competing:
            strategies = contest(rng, strategies, winner)
        donors = mutate(rng, pop, strategies, f, phi=0.25, weighted_phi=0.5)  # Eqs. 4-6
        binomial_cr = late_cr(t) if competing and s.late_cr else cr[0]  # Eqs. 7, 9
        trials = binomial_or_exponential(rng, donors, pop.x, cr, s.binomial_rate, binomial_cr)
        values = gate(repair_at_random(gate, rng, trials, pop.x))
        gains = select(rng, pop, trials, values, s.worst_share, s.yield_rate * competing)

        if gate.tracing:
            gate.trace(f=f.mean(), cr=cr.mean(), competing=competing, population=pop.size)
        memory.update(f, cr, gains)
        stalled = 0 if pop.f[0] < best else stalled + 1
        if competing and not stalled:  # whichever found the new best takes over
            strategies.fill(strategies[pop.origin[0]])
            patience, winner = patience + 1, None
        elif competing and s.reward_winner:
            winner = int(mean_gains(strategies, gains, values, 3).argmax())  # Eq. 8
            strategies = strategies[pop.origin]
        if s.local_search:
            local_search.maybe_improve(gate, rng, pop)
        pop.shrink_linearly(gate.progress, s.final_population)
        strategies = strategies[: pop.size]


def contest(rng: Rng, previous: Ints, winner: int | None) -> Ints:
    """A random third of the individuals for each strategy; the last `winner` keeps its own too."""
    strategies = rng.permutation(len(previous)) % 3
    if winner is not None:
        strategies[previous == winner] = winner
    return strategies


def select(
    rng: Rng, pop: Population, trials: Floats, values: Floats, worst_share: float, rate: float
) -> Floats:
    """Selection in which each of the worst gives way to a worse trial with probability `rate`."""
    worst = round(worst_share * pop.size)
    if not rate or not (count := rng.binomial(worst, rate)):
        return pop.select(rng, trials, values, accept_ties=False)
    ranks = pop.size - 1 - rng.choice(worst, count, replace=False)
    ranks = ranks[(values[ranks] > pop.f[ranks]) & (values[ranks] < np.inf)]
    pop.f[ranks] = np.inf
    gains = pop.select(rng, trials, values, accept_ties=False)
    gains[ranks] = 0.0  # giving way is no success
    return gains


METHOD = Method("AMCDE", AmcdeSettings, amcde, revision=2)
