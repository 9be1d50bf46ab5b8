"""Our instance of CEC 2015, whose entrants each drew their own by the organisers' recipe.

It is the same on every machine, to the bit. It draws only on `random.random`, whose sequence Python
keeps fixed; it uses no BLAS; and it rounds whatever passes through a logarithm or a power.
"""

import math
from random import Random
from statistics import NormalDist

import numpy as np

from shadebook._base.types import Floats, Ints
from shadebook.problems.plan import Data
from shadebook.problems.recipes import Composition, Hybrid, Recipe, components

SEED = 2015
INSTANCE = f"seed{SEED}"

_BLOCK_SIZES = {10: (3, 3, 4), 30: (2, 3, 4, 5, 7, 9), 50: (3, 4, 5, 6, 6, 8, 8, 10)}
_ORTHOGONAL = 6  # in every other function, each second block has condition number 2
_OPTIMUM_STAYS_FIRST = (9, 11, 14)
_STRATA = 10


def generate(function: int, dim: int, recipe: Recipe) -> Data:
    """Shifts and biases do not depend on `dim`, as in the organisers' files."""

    def stream(purpose: str) -> Random:
        return Random(f"{SEED}/F{function}/{purpose}")

    count = len(components(recipe))
    sizes = tuple(recipe.sizes(dim)) if isinstance(recipe, Hybrid) else _BLOCK_SIZES[dim]
    random, condition = stream(f"D{dim}"), 1 if function == _ORTHOGONAL else 2
    drawn = [_shuffled_blocks(random, sizes, condition) for _ in range(count)]
    matrices, shuffles = map(np.array, zip(*drawn, strict=True))

    random = stream("shifts")
    if not isinstance(recipe, Composition):
        return Data(160 * _uniform(random, dim)[None] - 80, matrices, shuffles)
    # A Latin hypercube of [-80, 80] keeps the components' optima apart in every coordinate.
    strata = [_permutation(random, _STRATA) + _uniform(random, _STRATA) for _ in range(dim)]
    shifts = 160 / _STRATA * np.array(strata).T[:count] - 80

    biases = np.array(recipe.default_biases(), dtype=np.float64)
    movable = biases[1:] if function in _OPTIMUM_STAYS_FIRST else biases
    movable[:] = movable[_permutation(stream("biases"), len(movable))]
    return Data(shifts, matrices, shuffles, biases)


def _shuffled_blocks(random: Random, sizes: tuple[int, ...], condition: int) -> tuple[Floats, Ints]:
    """A block-diagonal matrix with its coordinates shuffled, and the order that undoes that."""
    matrix, start = np.zeros((sum(sizes), sum(sizes))), 0
    for index, size in enumerate(sizes):
        block = slice(start, start + size)
        matrix[block, block] = _block(random, size, condition if index % 2 else 1)
        start += size
    order = _permutation(random, len(matrix))
    return matrix[np.ix_(order, order)], np.argsort(order)


def _block(random: Random, size: int, condition: int) -> list[list[float]]:
    """P diag(s) Q, with P and Q orthogonal, and singular values s from 1 to `condition`."""
    if size == 1:
        return [[1.0]]
    left, right, spread = (
        _orthogonal(random, size),
        _orthogonal(random, size),
        _uniform(random, size),
    )
    exponents = ((spread - spread.min()) / np.ptp(spread)).tolist()
    singular = np.array([round(condition**exponent, 6) for exponent in exponents])
    return [[_dot(row * singular, column) for column in right] for row in left]


def _orthogonal(random: Random, size: int) -> list[Floats]:
    """Gram-Schmidt on normally distributed vectors."""
    basis: list[Floats] = []
    for _ in range(size):
        vector = np.array([round(NormalDist().inv_cdf(random.random()), 6) for _ in range(size)])
        for earlier in basis:
            vector -= _dot(vector, earlier) * earlier
        basis.append(vector / math.sqrt(_dot(vector, vector)))
    return basis


def _dot(a: Floats, b: Floats) -> float:
    return math.fsum((a * b).tolist())


def _uniform(random: Random, size: int) -> Floats:
    return np.array([random.random() for _ in range(size)])


def _permutation(random: Random, size: int) -> Ints:
    return np.argsort(_uniform(random, size), kind="stable")
