"""MadDE: three competing strategies and q-best crossover, with settings tuned for D = 10 and 20.

S. Biswas, D. Saha, S. De, A. D. Cobb, S. Das and B. A. Jalaian, "Improving Differential Evolution
through Bayesian Hyperparameter Optimization", IEEE CEC 2021. The defaults are those of the
authors' program.
"""

from dataclasses import dataclass

import numpy as np

from shadebook._base.types import Floats
from shadebook.algorithms._method import Amount, Count, Method, Settings, Share, Size
from shadebook.gate import Gate
from shadebook.operators.adaptation import ResettingHistory
from shadebook.operators.crossover import binomial
from shadebook.operators.population import Population, starting_size, uniform_points
from shadebook.operators.repair import repair_to_midpoint
from shadebook.operators.rng import Rng
from shadebook.operators.strategies import (
    TO_RANDOM,
    WEIGHTED,
    WITH_ARCHIVE,
    allocate,
    mutate,
    update_shares,
)

_STRATEGIES = np.array([WITH_ARCHIVE, TO_RANDOM, WEIGHTED], dtype=np.int64)


@dataclass(frozen=True)
class MaddeSettings(Settings):
    population: Size | None = None  # at the start; None is 2 D², but at least 18
    final_population: Size = 4
    memory_size: Count | None = None  # None is 10 D
    initial_f: Share = 0.2
    initial_cr: Share = 0.2
    archive_rate: Amount = 2.3
    p: Share = 0.18  # the wider elite, q, falls from twice this to this
    qbest_rate: Share = 0.01  # the trials that cross with one of the q best instead of their parent
    adapt_share: bool = True
    sobol: bool = True  # the first population is quasi-random


def madde(gate: Gate, rng: Rng, s: MaddeSettings) -> None:
    size = starting_size(gate, s.population, 2 * max(gate.dim, 3) ** 2)
    x = sobol_points(gate, rng, size) if s.sobol else uniform_points(gate, rng, size)
    pop = Population(x, gate(x), s.archive_rate)
    memory = ResettingHistory(s.memory_size or 10 * gate.dim, s.initial_f, s.initial_cr)
    shares = np.full(3, 1 / 3)

    for t in gate.generations():
        f, cr = memory.draw(rng, pop.size)
        q, attraction = min(s.p * (2 - t), 1.0), (1 + t) / 2
        chosen = allocate(rng, shares, pop.size)
        donors = mutate(rng, pop, _STRATEGIES[chosen], f, s.p, q, attraction, least_elite=2)
        repair_to_midpoint(gate, donors, pop.x)
        trials = binomial(rng, donors, mates(rng, pop, q, s.qbest_rate), cr)
        values = gate(trials)
        gains = pop.select(rng, trials, values, accept_ties=False)

        if gate.tracing:
            gate.trace(f=f.mean(), cr=cr.mean(), population=pop.size)
        memory.update(f, cr, gains)
        if s.adapt_share:
            update_shares(shares, chosen, gains, values)
        pop.shrink_linearly(gate.progress, s.final_population)


def sobol_points(gate: Gate, rng: Rng, count: int) -> Floats:
    """The first `count` points of a scrambled Sobol' sequence in the box, or x0 for the first."""
    from scipy.stats.qmc import Sobol  # slow to import

    sequence = Sobol(gate.dim, rng=int(rng.integers(2**63)))
    cube = sequence.random_base2((count - 1).bit_length())[:count]
    points = np.minimum(gate.lower + gate.width * cube, gate.upper)
    if gate.x0 is not None:
        points[0] = gate.x0
    return points


def mates(rng: Rng, pop: Population, q: float, rate: float) -> Floats:
    """The parents, a share `rate` of them replaced from the first q of population and archive."""
    rows = (rng.random(pop.size) < rate).nonzero()[0]
    if not len(rows):
        return pop.x
    others = rng.integers(max(2, round(q * (pop.size + pop.archived))), size=len(rows))
    others[others >= pop.size] += pop.archive_start - pop.size
    chosen = pop.x.copy()
    chosen[rows] = pop.pool[others]
    return chosen


METHOD = Method("MadDE", MaddeSettings, madde)
