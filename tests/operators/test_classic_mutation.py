"""The classic mutations, their partners, and JADE's means."""

import numpy as np
import pytest

from shadebook.operators import mutation
from shadebook.operators.adaptation import SuccessHistory
from shadebook.operators.partners import avoid_archive, distinct_partners, uniform_partners
from shadebook.operators.population import Population
from shadebook.operators.rng import Rng

X = np.array([[1.0], [2.0], [4.0], [8.0], [16.0], [32.0], [64.0]])


@pytest.mark.parametrize(
    ("kind", "donor"),
    [
        (mutation.RAND_1, 2 + 10 * (4 - 8)),
        (mutation.RAND_2, 2 + 10 * (4 - 8) + 0.5 * (16 - 32)),
        (mutation.BEST_2, 64 + 10 * (2 - 4) + 0.5 * (8 - 16)),
        (mutation.CURRENT_TO_RAND, 1 + 10 * (2 - 1) + 0.5 * (4 - 8)),
        (mutation.CURRENT_TO_BEST_1, 1 + 10 * (64 - 1) + 0.5 * (2 - 4)),
        (mutation.CURRENT_TO_BEST_2, 1 + 10 * (64 - 1) + 0.5 * (2 - 4 + 8 - 16)),
    ],
)
def test_each_mutation_by_hand(kind, donor):
    # The best, 64, is the first row. The second is the target, and the ninth is the second again.
    x, partners = np.roll(X, 1), np.tile([2, 3, 4, 5, 6], (9, 1))
    donors = mutation.classic(x, np.full(9, kind), partners, np.full(9, 0.5), lead=np.full(9, 10.0))
    assert donors[1, 0] == donors[8, 0] == donor


@pytest.mark.parametrize(("kind", "partner"), [(6, 1), (-1, 1), (0, 7), (0, -1)])
def test_what_does_not_exist_is_refused(kind, partner):
    with pytest.raises(ValueError, match="does not exist"):
        mutation.classic(X, np.array([kind]), np.full((1, 5), partner), np.ones(1))


def test_lead_scales_the_step_towards_pbest_alone():
    pop, partners = Population(X, X[:, 0]), np.tile([1, 2, 3], (7, 1))
    donors = mutation.current_to_pbest(pop, partners, np.full(7, 0.5), lead=np.full(7, 10.0))
    assert donors[0, 0] == 1 + 10 * (2 - 1) + 0.5 * (4 - 8)


def test_distinct_partners_are_all_the_others_in_any_order():
    partners = distinct_partners(Rng(1), 6, 5, rounds=1000)
    everyone = np.column_stack([partners, np.arange(6000) % 6])
    assert (np.sort(everyone) == np.arange(6)).all()
    assert np.bincount(partners[::6, 4])[1:] == pytest.approx(200, abs=50)
    with pytest.raises(ValueError, match="more individuals"):
        distinct_partners(Rng(1), 5, 5)


def test_only_the_chosen_avoid_the_archive():
    rng, pop = Rng(1), Population(X, X[:, 0], archive_rate=1.0)
    pop.select(rng, X, X[:, 0] - 1)
    draws = [uniform_partners(rng, pop, 2) for _ in range(200)]
    for partners in draws:
        avoid_archive(rng.counter, pop.size, partners, np.arange(7) == 2)
    _, r1, r2 = np.transpose(draws)
    assert set(r2[2]) == {0, 1, 3, 4, 5, 6}
    assert (r1 != r2).all()
    assert r2[3].max() >= pop.archive_start


def test_an_arithmetic_mean_of_cr_has_no_terminal_value():
    memory = SuccessHistory(2, arithmetic_cr=True)
    f, gains = np.array([0.2, 0.6, 1.0]), np.array([3.0, 1.0, -5.0])
    memory.update(f, np.array([0.2, 0.6, 1.0]), gains)
    memory.update(f, np.array([0.0, 0.0, 1.0]), gains)
    np.testing.assert_allclose(memory.cells, [[0.4, 0.3], [0.4, 0.0]])
