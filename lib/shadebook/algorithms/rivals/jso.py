"""jSO: L-SHADE with staged limits on F and Cr and a weighted step towards p-best.

J. Brest, M. S. Maučec and B. Bošković, "Single Objective Real-Parameter Optimization: Algorithm
jSO", IEEE CEC 2017. The defaults are those of the authors' program.
"""

from dataclasses import dataclass
from math import log, sqrt

import numpy as np

from shadebook.algorithms._method import Amount, Count, Method, Settings, Share, Size
from shadebook.gate import Gate
from shadebook.operators.adaptation import SuccessHistory, staged_limits
from shadebook.operators.mutation import staged_weight
from shadebook.operators.population import Population, starting_size
from shadebook.operators.rng import Rng
from shadebook.operators.trials import current_to_pbest_bin


@dataclass(frozen=True)
class JsoSettings(Settings):
    population: Size | None = None  # at the start; None is 25 ln(D) sqrt(D)
    final_population: Size = 4
    memory_size: Count = 5
    initial_f: Share = 0.3
    initial_cr: Share = 0.8
    archive_rate: Amount = 1.0
    p: Share = 0.25  # at the start; it falls to half of that
    fixed_cell: bool = True
    early_limits: bool = True
    weighted_mutation: bool = True

    # DISH's changes, off here.
    rising_p: bool = False  # p goes from its half to its whole instead
    distance_weights: bool = False  # a success counts by how far it moved, not by its gain

    def published_size(self, dim: int) -> float:
        dim = max(dim, 2)  # ln(1) would leave nobody
        return 25 * log(dim) * sqrt(dim)

    def limits(self, t: float) -> tuple[float, float]:
        """The cap on F and the floor under Cr."""
        return staged_limits(t)


def jso(gate: Gate, rng: Rng, s: JsoSettings) -> None:
    size = starting_size(gate, s.population, s.published_size(gate.dim))
    pop = Population.uniform(gate, rng, size, s.archive_rate)
    memory = SuccessHistory(
        s.memory_size, s.initial_f, s.initial_cr, f_rate=0.5, cr_rate=0.5,
        fixed_cell="last" if s.fixed_cell else None,
    )  # fmt: skip

    for t in gate.generations():
        f, cr = memory.draw(rng, pop.size, *(s.limits(t) if s.early_limits else ()))
        p = s.p * ((1 + t) / 2 if s.rising_p else 1 - t / 2)
        elite = pop.elite(p)
        weight = staged_weight(t) if s.weighted_mutation else 1.0
        trials = current_to_pbest_bin(gate, rng, pop, elite, f, cr, weight, other_pbest=t < 0.5)
        moves = np.linalg.norm(trials - pop.x, axis=1) if s.distance_weights else None
        gains = pop.select(rng, trials, gate(trials))

        if gate.tracing:
            gate.trace(f=f.mean(), cr=cr.mean(), population=pop.size)
        memory.update(f, cr, gains if moves is None else moves * (gains >= 0))
        pop.shrink_linearly(gate.progress, s.final_population)


METHOD = Method("jSO", JsoSettings, jso)
