"""jDE: DE/rand/1/bin in which F and Cr are inherited, and now and then drawn afresh.

J. Brest, S. Greiner, B. Bošković, M. Mernik and V. Žumer, "Self-Adapting Control Parameters in
Differential Evolution: A Comparative Study on Numerical Benchmark Problems", IEEE Transactions on
Evolutionary Computation 10, 2006.
"""

from dataclasses import dataclass

import numpy as np

from shadebook.algorithms._classic import LEAST_SIZE, ClassicSize, rand_1_bin
from shadebook.algorithms._method import Method, Settings, Share
from shadebook.gate import Gate
from shadebook.operators.population import Population, starting_size
from shadebook.operators.repair import repair_by_clipping, repair_by_reflecting
from shadebook.operators.rng import Rng


@dataclass(frozen=True)
class JdeSettings(Settings):
    population: ClassicSize | None = None  # None is 100
    initial_f: Share = 0.5
    initial_cr: Share = 0.9
    renewal_rate: Share = 0.1  # tau, for F and for Cr
    reflect: bool = False  # in a bound that is crossed, as some copies do; the paper stops on it


def jde(gate: Gate, rng: Rng, s: JdeSettings) -> None:
    pop = Population.uniform(gate, rng, starting_size(gate, s.population, 100, LEAST_SIZE))
    inherited = np.repeat([[s.initial_f], [s.initial_cr]], pop.size, axis=1)
    repair = repair_by_reflecting if s.reflect else repair_by_clipping

    for _ in gate.generations():
        fresh = rng.random(inherited.shape)
        fresh[0] = 0.1 + 0.9 * fresh[0]
        tried = np.where(rng.random(inherited.shape) < s.renewal_rate, fresh, inherited)
        trials = repair(gate, rand_1_bin(rng, pop, tried[0], tried[1]))
        gains = pop.select(rng, trials, gate(trials), accept_ties=False)
        inherited = np.where(gains > 0, tried, inherited).take(pop.origin, axis=1)

        if gate.tracing:
            gate.trace(f=inherited[0].mean(), cr=inherited[1].mean())


METHOD = Method("jDE", JdeSettings, jde)
