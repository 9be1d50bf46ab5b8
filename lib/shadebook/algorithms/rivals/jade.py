"""JADE: DE/current-to-pbest/1 with an archive, and running means of the F and Cr that succeeded.

J. Zhang and A. C. Sanderson, "JADE: Adaptive Differential Evolution with Optional External
Archive", IEEE Transactions on Evolutionary Computation 13, 2009.
"""

from dataclasses import dataclass

import numpy as np

from shadebook._base.types import Floats
from shadebook.algorithms._method import Amount, Method, Settings, Share, Size
from shadebook.gate import Gate
from shadebook.operators.adaptation import SuccessHistory
from shadebook.operators.crossover import binomial
from shadebook.operators.mutation import current_to_pbest
from shadebook.operators.partners import uniform_partners
from shadebook.operators.population import Population, starting_size
from shadebook.operators.repair import repair_to_midpoint
from shadebook.operators.rng import Rng


@dataclass(frozen=True)
class JadeSettings(Settings):
    population: Size | None = None  # None is 100
    archive_rate: Amount = 1.0
    p: Share = 0.05
    learning_rate: Share = 0.1  # c


class Jade:
    """A generation at each call, which returns the gains. The ensembles call it too."""

    def __init__(
        self, gate: Gate, rng: Rng, p: float, learning_rate: float, allow_outside: bool = False
    ) -> None:
        self.gate, self.rng, self.p = gate, rng, p
        self.allow_outside = allow_outside  # where another algorithm may have left parents there
        self.means = SuccessHistory(
            1, f_rate=learning_rate, cr_rate=learning_rate, arithmetic_cr=True
        )

    def __call__(self, pop: Population) -> Floats:
        f, cr = self.means.draw(self.rng, pop.size)
        trials = repair_to_midpoint(self.gate, self.trials(pop, f, cr), pop.x)
        values = self.gate(trials, allow_outside=self.allow_outside)
        gains = pop.select(self.rng, trials, values, accept_ties=False)
        self.means.update(f, cr, np.sign(gains))  # all successes count alike
        return gains

    def trials(self, pop: Population, f: Floats, cr: Floats) -> Floats:
        partners = uniform_partners(self.rng, pop, pop.elite(self.p))
        return binomial(self.rng, current_to_pbest(pop, partners, f), pop.x, cr)


def jade(gate: Gate, rng: Rng, s: JadeSettings) -> None:
    pop = Population.uniform(gate, rng, starting_size(gate, s.population, 100), s.archive_rate)
    evolve = Jade(gate, rng, s.p, s.learning_rate)

    for _ in gate.generations():
        evolve(pop)
        if gate.tracing:
            gate.trace(f=evolve.means.cells[0, 0], cr=evolve.means.cells[0, 1])


METHOD = Method("JADE", JadeSettings, jade)
