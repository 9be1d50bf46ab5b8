"""The trials of JADE's descendants in one pass, which is quicker than the four steps in turn."""

import numpy as np

from shadebook._base.compile import kernel
from shadebook._base.lanes import WIDTH, counting_from, where
from shadebook._base.rows import load, store
from shadebook._base.types import Floats
from shadebook.gate import Gate
from shadebook.operators.mutation import pbest_donor
from shadebook.operators.partners import fill_uniformly
from shadebook.operators.population import Population
from shadebook.operators.repair import inside_or_halfway
from shadebook.operators.rng import Counter, Rng, below, random_bits


def current_to_pbest_bin(
    gate: Gate,
    rng: Rng,
    pop: Population,
    elite: int,
    f: Floats,
    cr: Floats,
    weight: float = 1.0,
    other_pbest: bool = False,
) -> Floats:
    """`uniform_partners`, `current_to_pbest`, `binomial` and `repair_to_midpoint`, to the bit."""
    trials = np.empty((pop.size, gate.dim))
    _fill(
        rng.counter, pop.pool, pop.archive_start, pop.archived, elite, other_pbest,
        f, cr, weight, gate.lower, gate.upper, trials,
    )  # fmt: skip
    return trials


@kernel
def _fill(
    counter: Counter,
    pool: Floats,
    archive_start: int,
    archived: int,
    elite: int,
    other_pbest: bool,
    f: Floats,
    cr: Floats,
    weight: float,
    lower: Floats,
    upper: Floats,
    trials: Floats,
) -> None:
    size, dim = trials.shape
    if not (len(f) == len(cr) == size and len(lower) == len(upper) == pool.shape[1] == dim):
        raise ValueError("each individual needs one F and one Cr, and each coordinate its bounds")
    partners = np.empty((size, 3), np.int64)
    fill_uniformly(counter, archive_start, archived, elite, other_pbest, partners)
    bits = random_bits(counter, size, dim)
    for i in range(size):
        pbest, r1, r2 = partners[i, 0], partners[i, 1], partners[i, 2]
        pull, step = weight * f[i], f[i]
        forced, limit = below(counter, dim), int(cr[i] * 2.0**32)
        for j in range(0, dim, WIDTH):
            x, best = load(pool, i, j), load(pool, pbest, j)
            donor = pbest_donor(x, best, load(pool, r1, j), load(pool, r2, j), pull, step)
            takes = (load(bits, i, j) < limit) | (counting_from(j) == forced)
            trial = inside_or_halfway(where(takes, donor, x), x, load(lower, j), load(upper, j))
            store(trial, trials, i, j)
