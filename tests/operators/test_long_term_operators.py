"""Exponential crossover, clipping and reflecting, and the ways of cutting a population."""

import numpy as np
import pytest

from shadebook.gate import Gate
from shadebook.operators.crossover import cross_exponentially
from shadebook.operators.population import Population, nonlinear_size
from shadebook.operators.repair import repair_by_clipping, repair_by_reflecting
from shadebook.operators.rng import Rng


def taken(cr, count=400_000, dim=5):
    donors, parents = np.ones((count, dim)), np.zeros((count, dim))
    cross_exponentially(Rng(1).counter, donors, parents, np.full(count, cr))
    return donors


def line(values, archive_rate=0.0, **keywords):
    """A one-dimensional population in which each point is its own value."""
    f = np.array(values, dtype=float)
    return Population(f[:, None].copy(), f, archive_rate, **keywords)


def archive(pop):
    rows = slice(pop.archive_start, pop.archive_start + pop.archived)
    np.testing.assert_array_equal(pop.pool[rows, 0], pop.pool_f[rows])
    return sorted(pop.pool_f[rows])


def test_exponential_crossover_takes_one_run_of_geometric_length():
    mask = taken(0.5)
    assert np.all((np.diff(mask, axis=1, prepend=0, append=0) != 0).sum(axis=1) == 2)
    np.testing.assert_allclose(np.bincount(mask.argmax(axis=1)) / len(mask), 0.2, atol=0.005)
    uncut = mask[mask[:, 0] == 1]
    lengths = np.bincount(uncut.sum(axis=1).astype(int)) / len(uncut)
    np.testing.assert_allclose(lengths, [0, 1 / 2, 1 / 4, 1 / 8, 1 / 16, 1 / 16], atol=0.005)


def test_the_run_ends_at_the_last_coordinate():
    np.testing.assert_allclose(taken(1.0).mean(axis=0), [0.2, 0.4, 0.6, 0.8, 1], atol=0.005)
    assert np.all(taken(0.0).sum(axis=1) == 1)


@pytest.mark.parametrize(
    ("repair", "expected"),
    [(repair_by_clipping, [0, 4, 10, 10, 0, 0]), (repair_by_reflecting, [1, 4, 7, 3, 8, 0])],
)
def test_repairs(repair, expected):
    gate = Gate(np.sum, np.array([[0.0, 10.0], [2.0, 2.0]]), 1)
    points = np.column_stack([[-1, 4, 13, 23, -12, np.nan], np.arange(6.0)])
    np.testing.assert_array_equal(repair(gate, points), np.column_stack([expected, [2] * 6]))


def test_an_archive_may_lose_its_worst():
    pop = line([10, 20, 30, 40], 0.75, archive_loses_worst=True)
    for values, expected in [([9, 19, 29, 39], [10, 20, 30]), ([8, 50, 28, 38], [9, 10, 20])]:
        f = np.array(values, dtype=float)
        pop.select(Rng(1), f[:, None].copy(), f)
        assert archive(pop) == expected
    pop.shrink(3)
    assert archive(pop) == [9, 10]


def test_dropping_ranks_and_replacing_a_member():
    pop = line([1, 2, 3, 4, 5, 6])
    pop.drop(2, 4)
    assert pop.f.tolist() == pop.x[:, 0].tolist() == [1, 2, 5, 6]
    assert pop.origin.tolist() == [0, 1, 4, 5]
    pop.replace(-1, np.array([1.5]), 1.5)
    assert pop.f.tolist() == pop.x[:, 0].tolist() == [1, 1.5, 2, 5]
    with pytest.raises(ValueError, match="cannot drop"):
        pop.drop(3, 5)


def test_the_nonlinear_schedule():
    assert [nonlinear_size(104, 4, t) for t in (0, 0.25, 0.5, 1)] == [104, 69, 33, 4]
