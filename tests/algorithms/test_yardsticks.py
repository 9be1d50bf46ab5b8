"""The league's controls, and the optimisers of other packages."""

import sys

import numpy as np
import pytest

import shadebook as sb
from shadebook.problems import DataError

PACKAGES = {"biteopt": "fcmaes", "pycma": "cma", "lq-cma-es": "cma"}


def bowl(x):
    return ((x - [1, -2, 30]) ** 2).sum(axis=1)


def run(method, objective=bowl, **arguments):
    arguments = {"max_evals": 600, "seed": 1, "vectorized": True} | arguments
    return sb.minimize(objective, [(-5, 5), (-5, 5), (25, 35)], method, **arguments)


@pytest.mark.parametrize("method", ["slsqp", "ipop-sqp", "sized-l-shade", "cobyqa", *PACKAGES])
def test_each_descends_spends_its_budget_and_repeats(method):
    pytest.importorskip(PACKAGES.get(method, "scipy"))
    state = np.random.get_state()[1].copy()  # noqa: NPY002
    first, again = run(method), run(method)
    assert method not in sb.methods()
    assert (first.nfev, first.outside) == (600, 0)
    assert first.fun < 1e-3
    np.testing.assert_array_equal(first.history, again.history)
    np.testing.assert_array_equal(np.random.get_state()[1], state)  # noqa: NPY002


@pytest.mark.parametrize(("budget", "size"), [(400, 10), (40_000, 54)])
def test_l_shade_is_sized_by_the_root_of_its_budget_up_to_its_usual_size(budget, size):
    sizes = []
    run("sized-l-shade", lambda x: sizes.append(len(x)) or bowl(x), max_evals=budget)
    assert sizes[0] == size


def test_a_missing_package_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "cma", None)
    with pytest.raises(DataError, match="pip install cma"):
        run("pycma")
