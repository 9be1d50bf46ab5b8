"""The real-world problems, which minionpy evaluates."""

import minionpy
import numpy as np
import pytest

from shadebook.problems import problem, suite


@pytest.mark.parametrize("function", suite("cec2011").functions)
def test_dimension_and_values_are_minionpys(function):
    p, peer = problem("cec2011", function), minionpy.CEC2011Functions(function)
    assert p.dim == suite("cec2011").dim_of(function) == peer.dimension == len(p.bounds)
    assert (p.kind, p.optimum, p.shift, p.budget) == ("real-world", None, None, 150_000)
    points = np.random.default_rng(function).uniform(*p.bounds.T, (3, p.dim))
    np.testing.assert_array_equal(p(points), peer(points.tolist()))


def test_the_sound_is_matched_by_its_own_parameters():
    assert problem("cec2011", 1)([1, 5, -1.5, 4.8, 2, 4.9]) == pytest.approx(0, abs=1e-20)


def test_nothing_is_rounded_to_zero():
    assert problem("cec2011", 1).error([1e-12, -28.4]).tolist() == [1e-12, -28.4]


def test_the_catalyst_keeps_to_the_reports_box():
    p = problem("cec2011", 3)
    assert p.bounds.tolist() == [[0.6, 0.9]]
    assert p(np.linspace(*p.bounds[0], 50)[:, None]).min() > 0 > p([-0.6])


def test_an_impossible_trajectory_does_not_fail_its_batch():
    p = problem("cec2011", 22)
    points = np.tile(p.bounds.mean(axis=1), (3, 1))
    points[1, 4] = -100  # a negative time of flight
    np.testing.assert_array_equal(p(points), [p(points[0]), np.nan, p(points[0])])
    assert np.isfinite(p(points[0]))


def test_problems_unlike_the_original_say_so():
    cec2011 = suite("cec2011")
    assert [f for f in cec2011.functions if cec2011.caveat(f)] == [3, 4, 21, 22]
    assert "differs from the organisers'" in repr(problem("cec2011", 21))
