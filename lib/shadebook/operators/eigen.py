"""Crossover along the principal axes of a set of points, instead of the coordinate axes."""

import numpy as np

from shadebook._types import Floats
from shadebook.operators.crossover import binomial
from shadebook.operators.rng import Rng


def eigenbasis(points: Floats) -> Floats:
    """The eigenvectors of the points' covariance, as the rows of an orthogonal (D, D) matrix."""
    centred = points - points.mean(axis=0)
    centred /= np.abs(centred).max() or 1.0
    return np.ascontiguousarray(np.linalg.eigh(centred.T @ centred)[1].T)


def eigen_binomial(rng: Rng, donors: Floats, parents: Floats, cr: Floats, basis: Floats) -> Floats:
    """Binomial crossover along the rows of `basis`. The trials may leave the box."""
    steps = (donors - parents) @ basis.T
    return parents + binomial(rng, steps, np.zeros(steps.shape), cr) @ basis
