"""Donor vectors from a population and its partners."""

import numpy as np

from shadebook._compile import kernel
from shadebook._types import Floats, Ints
from shadebook.operators.partners import check_partners
from shadebook.operators.population import Population


def current_to_pbest(pop: Population, partners: Ints, f: Floats, weight: float = 1.0) -> Floats:
    """v = x + weight F (x_pbest - x) + F (x_r1 - x_r2), for each individual x with its own F."""
    donors = np.empty((pop.size, pop.pool.shape[1]))
    _current_to_pbest(pop.pool, partners, f, float(weight), donors)
    return donors


def staged_weight(t: float) -> float:
    """jSO's weight on the step towards p-best: cautious early in the run, greedy later."""
    return 0.7 if t < 0.2 else 0.8 if t < 0.4 else 1.2


@kernel
def _current_to_pbest(
    pool: Floats, partners: Ints, f: Floats, weight: float, donors: Floats
) -> None:
    check_partners(partners, len(donors), len(pool))
    if len(f) != len(donors):
        raise ValueError("mutation needs one F for each individual")
    for i in range(len(donors)):
        pbest, r1, r2 = partners[i, 0], partners[i, 1], partners[i, 2]
        pull, step = weight * f[i], f[i]
        for j in range(pool.shape[1]):
            x = pool[i, j]
            donors[i, j] = x + pull * (pool[pbest, j] - x) + step * (pool[r1, j] - pool[r2, j])
