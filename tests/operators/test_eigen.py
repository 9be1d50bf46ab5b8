import numpy as np
import pytest

from shadebook.operators.eigen import eigen_binomial, eigenbasis, neighbourhood
from shadebook.operators.rng import Rng


def assert_principal_axes(basis, points):
    np.testing.assert_allclose(basis @ basis.T, np.eye(points.shape[1]), atol=1e-13)
    centred = points - points[0] - (points - points[0]).mean(axis=0)
    expected = np.linalg.eigvalsh(centred.T @ centred)
    scatter = basis @ centred.T @ centred @ basis.T
    variances = np.diag(scatter)
    np.testing.assert_allclose(scatter, np.diag(variances), atol=1e-5 * expected[-1])
    np.testing.assert_allclose(np.sort(variances), expected, rtol=1e-5, atol=1e-11 * expected[-1])


@pytest.mark.parametrize("dim", [1, 2, 3, 30, 100])
@pytest.mark.parametrize("count", [1, 2, 7, 200])
@pytest.mark.parametrize("decades", [0, 5])
def test_points_are_uncorrelated_along_their_axes(dim, count, decades):
    rng = Rng(1)
    rotation = np.linalg.qr(rng.normal(size=(dim, dim)))[0]
    points = 3 + rng.normal(size=(count, dim)) * np.logspace(0, -decades, dim) @ rotation
    assert_principal_axes(eigenbasis(points), points)


@pytest.mark.parametrize(
    "points",
    [
        np.full((6, 4), 0.1),
        np.vstack([np.eye(4), -np.eye(4)]),  # the same variance in all directions
        np.vstack([np.eye(6)[:3], -np.eye(6)[:3]]),  # and in some only
    ],
)
def test_points_that_leave_the_axes_open(points):
    assert_principal_axes(eigenbasis(points), points)


@pytest.mark.parametrize("scale", [1e-200, 1.0, 1e150])
def test_two_points_give_one_axis_and_the_rest_favour_no_coordinate(scale):
    points = np.zeros((2, 30))
    points[1, 4] = scale
    largest = np.sort(np.abs(eigenbasis(points)).max(axis=1))
    assert largest[-1] == pytest.approx(1)
    assert largest[-2] < 0.8


def test_crossover_takes_whole_components_along_the_basis():
    basis = np.array([[0.6, 0.8], [-0.8, 0.6]])
    parents = np.ones((40, 2))
    donors = parents + 5 * basis[0] + 10 * basis[1]
    trials = eigen_binomial(Rng(0), donors, parents, np.zeros(40), basis)
    assert set(map(tuple, trials.round(9))) == {(4, 5), (-7, 7)}
    np.testing.assert_allclose(eigen_binomial(Rng(0), donors, parents, np.ones(40), basis), donors)


@pytest.mark.parametrize(("share", "rows"), [(0, {0, 3}), (0.5, {0, 3, 4}), (1, {0, 1, 2, 3, 4})])
def test_the_neighbourhood_is_euclidean_and_around_the_first_point(share, rows):
    points = np.array([[9, 9], [0, 0], [9, 12], [8, 9], [11, 11.0]])
    assert sorted(neighbourhood(points, share).tolist()) == sorted(points[list(rows)].tolist())
