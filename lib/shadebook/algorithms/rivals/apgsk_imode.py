"""APGSK-IMODE: two populations, which run side by side, then the better alone, then share.

A. W. Mohamed, A. A. Hadi, P. Agrawal, K. M. Sallam and A. K. Mohamed, "Gaining-Sharing Knowledge
Based Algorithm with Adaptive Parameters Hybrid with IMODE Algorithm for Solving CEC 2021 Benchmark
Problems", IEEE CEC 2021. The defaults follow J. Kůdela's adaptation of the authors' program.
"""

from dataclasses import dataclass

import numpy as np

from shadebook.algorithms._method import Amount, Count, Method, Settings, Share, Size
from shadebook.gate import Gate
from shadebook.operators.adaptation import ResettingHistory
from shadebook.operators.crossover import binomial_or_exponential
from shadebook.operators.knowledge import FACTORS, KnowledgeSharing
from shadebook.operators.population import Population, starting_size, uniform_points
from shadebook.operators.repair import repair_at_random, repair_to_midpoint
from shadebook.operators.rng import Rng
from shadebook.operators.strategies import allocate, mutate, update_shares

_NEGATIVE_FACTORS = np.full(len(FACTORS), -0.1)


@dataclass(frozen=True)
class ApgskImodeSettings(Settings):
    population: Size | None = None  # both together, at the start; None is 30 D. Each has 4 or more
    cycle: Count = 50  # generations side by side, and then alone
    share_best: bool = True

    # IMODE, with three quarters of the population.
    final_population: Size = 4
    memory_size: Count | None = None  # None is 15 D
    archive_rate: Amount = 0.0  # 1.4 in the paper; the program never reads what it archives
    binomial_rate: Share = 0.3

    # APGSK.
    final_gsk_population: Size = 12
    learning_rate: Share = 0.05
    negative_factors: bool = True


def apgsk_imode(gate: Gate, rng: Rng, s: ApgskImodeSettings) -> None:
    size = max(8, starting_size(gate, s.population, 30 * gate.dim))
    x = uniform_points(gate, rng, size)
    f, split = gate(x), max(4, size // 4)
    de = _Imode(gate, rng, s, Population(x[split:], f[split:], s.archive_rate))
    gsk = _Apgsk(gate, rng, s, Population(x[:split], f[:split]))

    def evolve(*parts: _Imode | _Apgsk) -> None:
        for _ in range(s.cycle):
            for part in parts:
                part.generation(gate.progress)
            if gate.tracing:
                gate.trace(population=de.pop.size + gsk.pop.size, running=len(parts))

    while True:
        evolve(de, gsk)
        leader, other = (de, gsk) if de.pop.f[0] < gsk.pop.f[0] else (gsk, de)
        evolve(*([leader, other] if leader.pop.f[0] == other.pop.f[0] else [leader]))
        if s.share_best:
            other.pop.replace(-1, leader.pop.x[0], leader.pop.f[0])


class _Imode:
    """IMODE with a smaller population and no SQP."""

    def __init__(self, gate: Gate, rng: Rng, s: ApgskImodeSettings, pop: Population) -> None:
        self.pop, self._run = pop, (gate, rng, s)
        self._memory = ResettingHistory(s.memory_size or 15 * gate.dim, 0.5, 0.5, reset=0.2)
        self._shares = np.full(3, 1 / 3)

    def generation(self, t: float) -> None:
        (gate, rng, s), pop = self._run, self.pop
        pop.shrink_linearly(t, s.final_population)
        f, cr = self._memory.draw(rng, pop.size)
        cr.sort()
        strategies = allocate(rng, self._shares, pop.size)
        donors = mutate(rng, pop, strategies, f, phi=0.25, weighted_phi=0.5)
        trials = binomial_or_exponential(rng, donors, pop.x, cr, s.binomial_rate, cr[0])
        values = gate(repair_at_random(gate, rng, trials, pop.x))
        gains = pop.select(rng, trials, values, accept_ties=False)
        self._memory.update(f, cr, gains)
        update_shares(self._shares, strategies, gains, values)


class _Apgsk:
    """AGSK with one knowledge rate for a whole generation, and with negative factors."""

    def __init__(self, gate: Gate, rng: Rng, s: ApgskImodeSettings, pop: Population) -> None:
        self.pop, self._run = pop, (gate, rng, s)
        self._sharing = KnowledgeSharing(0.1, s.learning_rate)

    def generation(self, t: float) -> None:
        (gate, rng, s), pop = self._run, self.pop
        pop.shrink_linearly(t, s.final_gsk_population)
        negative = s.negative_factors and t >= 0.1 and (t <= 0.5 or rng.random() < 0.1)
        knowledge_rate = 0.5 if rng.random() > t else 2.0  # Eq. 5
        juniors = np.full(pop.size, round(gate.dim * (1 - t) ** knowledge_rate) / gate.dim)
        trials = self._sharing.trials(rng, pop, juniors, _NEGATIVE_FACTORS if negative else FACTORS)
        repair_to_midpoint(gate, trials, pop.x)
        gains = pop.select(rng, trials, gate(trials), accept_ties=False)
        self._sharing.learn(gains, gate.progress)  # Eqs. 1-3


METHOD = Method("APGSK-IMODE", ApgskImodeSettings, apgsk_imode)
