"""Trial vectors from donors and their parents. Each step overwrites the donors."""

import numpy as np

from shadebook._compile import kernel
from shadebook._types import Floats
from shadebook.operators.rng import Counter, Rng, below, cauchy, random_bits, uniform

_NO_SCALE = np.empty(0)


def binomial(rng: Rng, donors: Floats, parents: Floats, cr: Floats) -> Floats:
    """Take each coordinate from the donor with probability Cr, and one of them always."""
    _binomial(rng.counter, donors, parents, cr, _NO_SCALE, 0.0, 0.0)
    return donors


def perturbed_binomial(
    rng: Rng,
    donors: Floats,
    parents: Floats,
    cr: Floats,
    scale: Floats,
    trial_rate: float,
    coordinate_rate: float = 1.0,
) -> Floats:
    """Binomial crossover in which inherited coordinates may take a Cauchy step (iLSHADE-RSP).

    A trial is perturbed with probability `trial_rate`, and then each coordinate that it inherits
    with probability `coordinate_rate`. `scale` has an entry for each coordinate.
    """
    _binomial(rng.counter, donors, parents, cr, scale, float(trial_rate), float(coordinate_rate))
    return donors


def exponential(
    rng: Rng, donors: Floats, parents: Floats, cr: Floats, *, wrap: bool = True
) -> Floats:
    """Take a run of coordinates from the donor: a random one, and each next with probability Cr.

    Without `wrap`, the run ends at the last coordinate instead of going on from the first.
    """
    _exponential(rng.counter, donors, parents, cr, wrap)
    return donors


@kernel
def _binomial(
    counter: Counter,
    donors: Floats,
    parents: Floats,
    cr: Floats,
    scale: Floats,
    trial_rate: float,
    coordinate_rate: float,
) -> None:
    if donors.shape != parents.shape or len(cr) != len(donors):
        raise ValueError("crossover needs one parent and one Cr for each donor")
    size, dim = donors.shape
    if trial_rate > 0 and len(scale) != dim:
        raise ValueError("the perturbation needs one scale for each coordinate")
    bits = random_bits(counter, size, dim)
    for i in range(size):
        forced = below(counter, dim)
        limit, kept = int(cr[i] * 2.0**32), donors[i, forced]
        for j in range(dim):
            donor, parent = donors[i, j], parents[i, j]
            donors[i, j] = donor if bits[i, j] < limit else parent
        if trial_rate > 0 and uniform(counter) < trial_rate:
            for j in range(dim):
                if bits[i, j] >= limit and uniform(counter) < coordinate_rate:
                    donors[i, j] += scale[j] * cauchy(counter)
        donors[i, forced] = kept


@kernel
def _exponential(counter: Counter, donors: Floats, parents: Floats, cr: Floats, wrap: bool) -> None:
    if donors.shape != parents.shape or len(cr) != len(donors):
        raise ValueError("crossover needs one parent and one Cr for each donor")
    size, dim = donors.shape
    for i in range(size):
        start = below(counter, dim)
        # The run is longer than k with probability Cr^k, so one draw decides its length.
        draw, chance, length = uniform(counter), cr[i], 1
        while draw < chance and length < dim:
            chance *= cr[i]
            length += 1
        stop = start + length
        wrapped = stop - dim if wrap else 0
        for j in range(dim):
            donor, parent = donors[i, j], parents[i, j]
            donors[i, j] = donor if ((j >= start) & (j < stop)) | (j < wrapped) else parent
