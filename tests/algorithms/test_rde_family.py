"""RDE, and the relatives that it is compared with."""

import numpy as np
import pytest

import shadebook as sb
from shadebook.algorithms.rivals.l_srtde import admit, drop_worst, keep_best, make_trials
from shadebook.operators.rng import Rng

CHANGES = {
    "rde": {
        "archive_rate": 0, "order_share": 0, "adapt_share": False, "greediness": 0,
        "extended_pressure": False, "adapt_parameters": False, "fixed_cell": False,
        "early_limits": False, "reduce_p": False, "reduce_population": False, "jump_rate": 0,
        "share_from": "mean", "jump_per": "coordinate", "overwrite_cr": True,
    },
    "l-shade": {"archive_rate": 0, "memory_size": 6, "p": 0.2, "final_population": 20},
    "jso": {"fixed_cell": False, "early_limits": False, "weighted_mutation": False},
    "lshade-rsp": {"greediness": 0, "archive_rate": 0},
    "ilshade-rsp": {"jump_rate": 0},
    "l-srtde": {"pressure": 0, "elite_share": 0.1, "batch": 1},
}  # fmt: skip


def run(method, **options):
    task = sb.problem("cec2017", 5, 10)
    return sb.minimize(task, method=method, max_evals=4000, seed=3, options=options, trace=True)


@pytest.mark.parametrize(
    ("method", "setting"), [(method, name) for method in CHANGES for name in CHANGES[method]]
)
def test_each_setting_changes_a_seeded_run(method, setting):
    assert run(method, **{setting: CHANGES[method][setting]}).trace != run(method).trace


def test_ilshade_rsp_without_jumps_is_lshade_rsp():
    assert run("ilshade-rsp", jump_rate=0).trace == run("lshade-rsp").trace


@pytest.mark.parametrize(
    ("method", "size"),
    [("rde", 540), ("l-shade", 540), ("jso", 466), ("lshade-rsp", 724), ("l-srtde", 600)],
)
def test_populations_fall_linearly_from_the_published_size_to_four(method, size):
    trace = sb.minimize(sb.problem("cec2017", 5, 30), None, method, max_evals=30_000, trace=True)
    evals, sizes = np.array([(row["evals"], row["population"]) for row in trace.trace]).T
    assert sizes[0] == size
    np.testing.assert_allclose(sizes[1:], size + (4 - size) * evals[:-1] / 30_000, atol=0.5001)


@pytest.mark.parametrize("method", ["rde", "ilshade-rsp"])
def test_as_published_leaves_the_box_and_counts_it(method):
    outside = []

    def slope(x):
        outside.append((np.abs(x) > 100).any(axis=1).sum())
        return x.sum(axis=1)

    result = sb.minimize(
        slope, [(-100, 100)] * 5, method, max_evals=9000, seed=0, vectorized=True,
        options={"as_published": True},
    )  # fmt: skip
    assert result.fun < -500
    assert result.outside == sum(outside) > 0


def test_without_the_ordered_mutation_its_share_stays_zero():
    assert {row["order_share"] for row in run("rde", order_share=0).trace} == {0}


def test_l_srtde_writes_successes_in_turn_even_over_better_points():
    newest, f = np.array([[1.0], [5.0], [9.0]]), np.array([1.0, 5.0, 9.0])
    values, gains = np.array([8.0, 6.0, 5.0]), np.empty(3)
    turn = admit(newest, f, 2, values[:, None], values, np.array([2, 1, 1]), gains)
    assert (turn, gains.tolist()) == (1, [1, -1, 0])
    assert f.tolist() == newest[:, 0].tolist() == [5, 5, 8]


def test_l_srtde_keeps_the_best_of_its_top_and_its_successes():
    top, f = np.array([[1.0], [5.0], [9.0]]), np.array([1.0, 5.0, 9.0])
    values = np.array([8.0, 2.0, 3.0])
    assert keep_best(top, f, values[:, None], values, np.array([1.0, -1.0, 0.0])) == 2
    assert f.tolist() == top[:, 0].tolist() == [1, 3, 5]


def test_l_srtde_drops_the_worst_and_keeps_the_order():
    f = np.array([7.0, 3.0, 9.0, 1.0, 5.0])
    x = f[:, None].copy()
    drop_worst(x, f, 3)
    assert f[:3].tolist() == x[:3, 0].tolist() == [3, 1, 5]


def test_l_srtde_mutates_by_its_formula_and_reports_the_realised_cr():
    top, newest, count = np.full((8, 10), 3.0), np.full((8, 10), 1.0), 2000
    top[:2] = 5  # the elite
    trials, targets, cr = np.empty((count, 10)), np.empty(count, int), np.empty(count)
    memory = np.array([0.5])
    make_trials(Rng(0).counter, top, newest, np.arange(8), memory, 2, 0.5, 3.0, trials, targets, cr)
    moved = np.abs(trials - 1).max(axis=1)
    crossed = moved > 1e-9  # 1 + F (5 - 1) + F (1 - 3); an elite r2 cancels the step instead
    assert np.mean(moved[crossed]) == pytest.approx(1.0, abs=0.01)
    assert np.std(moved[crossed]) == pytest.approx(0.04, abs=0.005)
    np.testing.assert_allclose(cr[crossed], (trials[crossed] != 1).mean(axis=1))
