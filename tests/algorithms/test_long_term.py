"""IMODE, BIBSDE and their rivals: each mechanism on a case that can be worked by hand."""

from dataclasses import fields
from functools import cache

import numpy as np
import pytest

import shadebook as sb
from shadebook.algorithms import find_method
from shadebook.algorithms.bibsde import BibsdeSettings
from shadebook.algorithms.rivals import agsk, amcde, imode, madde, nl_shade_rsp
from shadebook.algorithms.rivals.imode import ImodeSettings
from shadebook.gate import Gate
from shadebook.operators import knowledge, strategies
from shadebook.operators.adaptation import ResettingHistory, late_cr
from shadebook.operators.crossover import binomial_or_exponential
from shadebook.operators.dscg import dscg, line_search, turned
from shadebook.operators.population import Population
from shadebook.operators.repair import repair_at_random
from shadebook.operators.rng import Rng
from shadebook.operators.sqp import LateSqp

METHODS = "imode bibsde madde agsk apgsk-imode nl-shade-rsp mls-l-shade amcde".split()  # noqa: SIM905
SIX = {
    "nonlinear_reduction": False,
    "spare_worst": False,
    "descending_phi": False,
    "descending_cr": False,
    "reward_best": False,
    "binomial_rate": 0.4,
}
BOX = np.array([[-5.0, 5.0]] * 4)


def rastrigin(x):
    return np.sum((x - 1.3) ** 2 + 3 - 3 * np.cos(2 * np.pi * (x - 1.3)), axis=-1)


@cache
def run(method, **options):
    """Every batch that a seeded run evaluates, and its trace."""
    batches = []

    def objective(points):
        batches.append(points.copy())
        return rastrigin(points)

    result = sb.minimize(
        objective, BOX, method, max_evals=12_000, seed=1, vectorized=True, options=options,
        trace=True,
    )  # fmt: skip
    return np.concatenate(batches), result.trace


def line(values, archive_rate=0.0):
    """A one-dimensional population in which each point is its own value."""
    f = np.array(values, dtype=float)
    return Population(f[:, None].copy(), f, archive_rate)


def floats(*values):
    return np.array(values, dtype=float)


# BIBSDE's six changes


def test_with_its_six_changes_off_bibsde_is_imode():
    np.testing.assert_array_equal(run("bibsde", **SIX)[0], run("imode")[0])


@pytest.mark.parametrize(("nonlinear", "size"), [(False, 14), (True, 10)])
def test_n_the_schedule_at_half_time(nonlinear, size):
    pop = line(range(24))
    imode.reduce_population(pop, ImodeSettings(nonlinear_reduction=nonlinear), 0.5)
    assert pop.f.tolist() == list(range(size))  # 24 - 20 / 2, and 24 - 20 / sqrt(2)


@pytest.mark.parametrize(
    ("t", "left"),
    [
        (0.0, [1, 2, 3, 4, 5, 6, 7, 8]),
        (0.25, [1, 2, 3, 4, 5, 6, 8]),
        (0.5, [1, 2, 3, 4, 7, 8]),
        (0.75, [1, 2, 6, 7, 8]),
        (1.0, [1, 2, 3, 4]),  # the four above the four worst would include the best
    ],
)
def test_r_drops_those_just_better_than_the_worst(t, left):
    pop = line(range(1, 9))
    imode.reduce_population(pop, ImodeSettings(spare_worst=True), t)
    assert pop.f.tolist() == pop.x[:, 0].tolist() == left


def test_phi_descends_for_every_strategy():
    assert imode.elite_shares(ImodeSettings(), 0.5) == (0.25, 0.5)
    for t, phi in (0, 0.4), (0.5, 0.3), (1, 0.2):
        assert imode.elite_shares(BibsdeSettings(), t) == pytest.approx((phi, phi))


def test_phi_bounds_the_elite():
    # Everyone from rank 3 on is at zero, so a target there with F = 1 lands on x_phi + x_r1 - x_r2.
    x = np.zeros((1000, 1))
    x[:3, 0] = 1, 10, 100
    pop, kinds = Population(x, np.arange(1000.0)), np.zeros(1000, np.int64)
    donors = strategies.mutate(Rng(1), pop, kinds, np.ones(1000), 0.002, 0.5)
    assert np.mean(donors == 1) == pytest.approx(0.5, abs=0.06)
    assert np.mean(donors == 10) == pytest.approx(0.5, abs=0.06)


def test_c_sets_cr_in_the_second_half_only():
    first, second = [], []
    for row in run("imode", descending_cr=True, local_search=False)[1]:
        t = (row["evals"] - row["population"]) / 12_000
        (second if t > 0.5 else first).append(row["cr"] - 2 * (1 - t))
    np.testing.assert_allclose(second, 0, atol=1e-12)
    assert max(first) < 0


def test_a_gives_the_best_ranks_to_the_leading_strategy():
    shares = floats(0.1, 0.6, 0.3)
    draws = np.array(
        [strategies.allocate(Rng(k), shares, 10, reward_best=True) for k in range(500)]
    )
    assert np.all(draws[:, :6] == 1)
    assert np.all(draws[:, 6:] != 1)
    assert np.mean(draws[:, 6:] == 0) == pytest.approx(0.25, abs=0.04)
    tied = strategies.allocate(Rng(1), np.full(3, 1 / 3), 9, reward_best=True)
    assert (tied == strategies.WITH_ARCHIVE).tolist() == [True] * 3 + [False] * 6


def test_p_is_the_share_of_binomial_generations():
    # Binomial crossover takes everything here, and exponential crossover one coordinate.
    rng = Rng(1)
    taken = [
        binomial_or_exponential(rng, np.ones((2, 3)), np.zeros((2, 3)), np.zeros(2), 0.7, 1.0).sum()
        for _ in range(3000)
    ]
    assert set(taken) == {2, 6}
    assert np.mean(np.equal(taken, 6)) == pytest.approx(0.7, abs=0.03)


# IMODE and MadDE


def test_the_four_strategies_by_hand():
    pool, donors = floats(1, 2, 4, 8, 16)[:, None].copy(), np.empty((4, 1))
    partners = np.array([[1, 2, 4], [0, 3, 2], [0, 3, 1], [0, 1, 4]])
    strategies.fill_donors(pool, np.arange(4), partners, np.full(4, 0.5), 0.25, donors)
    expected = [1 + (1 + 4 - 16) / 2, 2 + (-1 + 8 - 4) / 2, (8 + (1 - 2) / 4) / 2, 8 + (2 - 16) / 2]
    assert donors[:, 0].tolist() == expected


@pytest.mark.parametrize(("kind", "reads"), list(enumerate([True, False, False, True])))
def test_which_strategies_read_the_archive(kind, reads):
    pop = Population(np.ones((50, 1)), np.ones(50), 1.0)
    pop.select(Rng(1), np.zeros((50, 1)), np.zeros(50))
    assert strategies.mutate(Rng(1), pop, np.full(50, kind), np.ones(50), 0.2, 0.5).any() == reads


def test_without_a_reward_rank_does_not_matter_and_the_last_takes_the_rest():
    drawn = strategies.allocate(Rng(1), floats(0.7, 0.25, 0.1), 40_000).reshape(2, -1)
    for half in drawn:
        np.testing.assert_allclose(np.bincount(half) / len(half), [0.7, 0.25, 0.05], atol=0.015)


@pytest.mark.parametrize(
    ("gains", "expected"),
    [
        ([6, -3, 1, 1], [0.6, 0.2, 0.2]),  # means of 0.3, 0.1 and 0.1
        ([9, 9, 0.1, 0.1], [0.9, 0.1, 0.1]),
        ([6, 6, 0, 1], [1 / 3] * 3),
    ],
)
def test_shares_follow_the_mean_relative_gains(gains, expected):
    shares, gains = np.zeros(3), floats(*gains)
    strategies.update_shares(shares, np.array([0, 0, 1, 2]), gains, -10 - gains)  # parents at -10
    np.testing.assert_allclose(shares, expected)


@pytest.mark.parametrize(
    ("gains", "expected"),
    [
        ([6, -3, 1, 1], [0.6, 0.2, 0.2]),  # means of 3, 1 and 1
        ([6, 6, 0, 2], [0.65, 0.1, 0.25]),  # the leader pays for the one that gained nothing
        ([0, 0, -1, 5], [0.1, 0.1, 0.8]),
        ([0, -1, 0, -2], [0.2, 0.3, 0.5]),  # 0 / 0 leaves the shares as they were
    ],
)
def test_printed_shares_follow_the_mean_gains_and_never_reset(gains, expected):
    shares = floats(0.2, 0.3, 0.5)
    strategies.update_shares_without_reset(shares, np.array([0, 0, 1, 2]), floats(*gains))
    np.testing.assert_allclose(shares, expected)


@pytest.mark.parametrize("count", [2, 3])
def test_printed_shares_add_up_to_one_within_their_limits(count):
    rng, shares = np.random.default_rng(1), np.full(count, 1 / count)
    for _ in range(500):
        gains = rng.normal(size=5) * 10.0 ** rng.integers(-300, 300)
        strategies.update_shares_without_reset(shares, rng.integers(count, size=5), gains)
        assert shares.sum() == pytest.approx(1)
        assert 0.1 <= shares.min() <= shares.max() <= 0.9


def test_only_the_printed_shares_always_have_a_leader():
    def level(**options):
        return [row["lead"] == 0 for row in run("bibsde", **options)[1][1:]]

    assert any(level())
    assert not any(level(printed_shares=True))


@pytest.mark.parametrize(("terminal", "cr"), [(True, -1), (False, 0.5)])
def test_the_memory_resets_after_a_failure(terminal, cr):
    memory = ResettingHistory(2, 0.2, 0.2, terminal=terminal)
    memory.update(floats(0.9), floats(0.9), floats(-1))
    assert memory.cells.tolist() == [[0.5, 0.5], [0.2, 0.2]]
    memory.update(floats(0.25), floats(0), floats(1))
    memory.update(floats(0.25, 1), floats(0.5, 1), floats(4, 1))
    np.testing.assert_allclose(memory.cells, [[0.25, cr], [0.625, 2 / 3]])
    memory.update(floats(1), floats(1), floats(1))
    assert memory.cells[0, 1] == (-1 if terminal else 1)


def test_the_three_repairs():
    gate, rng, seen = Gate(np.sum, np.array([[0.0, 10.0]] * 4), 1), Rng(1), []
    for _ in range(900):
        (x,) = repair_at_random(gate, rng, floats(-1, 3, 11, 12)[None], np.full((1, 4), 4.0))
        assert x[1] == 3
        assert x[2] == x[3]
        seen.append({(2, 7): 0, (0, 0): 1}.get((x[0], x[2]), 2))
    np.testing.assert_allclose(np.bincount(seen), 300, atol=50)


def test_sqp_comes_late_and_its_result_replaces_the_worst():
    gate = Gate(lambda x: x[:, 0] ** 2, BOX[:1], 10_000)
    x = floats(1, 2, 3, 4)[:, None].copy()
    pop, search, rng = Population(x, gate(x)), LateSqp(), Rng(1)
    search.probability = 1.0
    gate(np.ones((8496, 1)))
    search.maybe_improve(gate, rng, pop)
    assert gate.evals == 8500
    gate(x)
    search.maybe_improve(gate, rng, pop)
    np.testing.assert_allclose(pop.f, [0, 1, 4, 9], atol=1e-10)
    assert search.probability == 0.1
    pop.f[0], search.probability = -1.0, 1.0
    search.maybe_improve(gate, rng, pop)
    assert search.probability == 0.01


def test_repeating_a_failed_search_evaluates_what_a_new_one_would():
    batches = []

    def objective(points):
        batches.append(points.copy())
        return rastrigin(points)

    gate, pop = Gate(objective, BOX, 10_000), Population(np.ones((4, 4)), np.full(4, -1.0))
    gate(np.ones((8600, 4)))
    search, paths = LateSqp(), []
    for start in 1.0, 1.0, 2.0:
        pop.x[0], search.probability = start, 1.0
        batches.clear()
        search.maybe_improve(gate, Rng(1), pop)
        paths.append(list(batches))
    first, (again,), elsewhere = paths
    np.testing.assert_array_equal(np.concatenate(first), again)
    assert len(first) > 1
    assert elsewhere[0].tolist() == [[2.0] * 4]


def test_madde_starts_evenly_and_crosses_with_the_best():
    points = madde.sobol_points(Gate(np.sum, np.array([[0.0, 16.0]] * 3), 1), Rng(1), 16)
    assert np.all(np.arange(16) == np.sort(points.astype(int), axis=0).T)
    pop = line(range(100))
    assert set(madde.mates(Rng(1), pop, 0.03, 1.0)[:, 0]) == {0, 1, 2}
    assert pop.x[:, 0].tolist() == list(range(100))


# AGSK and APGSK-IMODE


def shared(junior_rate):
    """The values that each of 1, 2, 4 and 8 can take with factor 1."""
    sharing, pop, rng = knowledge.KnowledgeSharing(0.05, 0.05), line([1, 2, 4, 8]), Rng(1)
    rates = np.full(4, junior_rate)
    trials = np.hstack([sharing.trials(rng, pop, rates, np.ones(4)) for _ in range(300)])
    return [set(row) - {own} for row, own in zip(trials, pop.f, strict=True)]


def test_juniors_learn_from_their_neighbours_and_one_peer():
    expected = [
        1 + (2 - 4) + (1 - 8),
        2 + (1 - 4) + (2 - 8),
        4 + (2 - 8) + (1 - 4),
        8 + (2 - 4) + (1 - 8),
    ]
    assert shared(1.0) == [{value} for value in expected]


def test_seniors_learn_from_the_best_the_worst_and_the_middle():
    # x + (1 - 8) - |x - middle|, since here better is always to the left
    assert shared(0.0) == [{-7, -9}, {-5, -7}, {-5, -3}, {-5, -3}]


def test_juniors_grow_up_at_their_own_rates():
    assert agsk.junior_rates(floats(0.5, 1, 2, 20), 0.75, 10).tolist() == [0.5, 0.3, 0.1, 0.1]


@pytest.mark.parametrize(
    ("gains", "earned"), [([3, 3, 4, -9], [0.5, 0.4, 0.05, 0.05]), ([0, -1, 0, 0], [0.25] * 4)]
)
def test_the_pairs_shares_move_towards_their_gains(gains, earned):
    shares = np.full(4, 0.25)
    knowledge.learn_shares(shares, np.array([0, 0, 1, 2]), floats(*gains), 0.5)
    np.testing.assert_allclose(shares, (0.25 + np.array(earned)) / 2)


def test_apgsk_imode_alternates_between_both_and_one():
    assert [row["running"] for row in run("apgsk-imode", cycle=3)[1][:9]] == [2] * 3 + [1] * 3 + [
        2
    ] * 3


# NL-SHADE-RSP


def test_nl_shade_rsp_draws_r2_from_the_archive_or_by_rank():
    partners = np.empty((40_000, 3), np.int64)
    nl_shade_rsp.draw_partners(Rng(1).counter, partners, 10, 50_000, 7, 0.3, True)
    pbest, r1, r2 = partners.T
    assert set(pbest) == set(range(10))
    assert np.all((pbest != r1) & (r1 != r2) & (r2 != pbest) & (pbest != np.arange(40_000)))
    assert set(r2[r2 >= 40_000]) == set(range(50_000, 50_007))
    assert np.mean(r2 >= 40_000) == pytest.approx(0.3, abs=0.01)
    better_half = (1 - np.exp(-0.5)) / (1 - np.exp(-1))
    assert np.mean(r2[r2 < 40_000] < 20_000) == pytest.approx(better_half, abs=0.01)


@pytest.mark.parametrize(
    ("gains", "share"), [([3, -1, 3, 0], 0.75), ([0, -1, 3, 3], 0.5), ([1, 1, 0, -1], 0.9)]
)
def test_the_archive_earns_its_share(gains, share):
    partners, gains = np.array([[0, 1, 4], [0, 1, 5], [0, 1, 3], [0, 1, 2]]), floats(*gains)
    assert nl_shade_rsp.archive_share(partners, gains, 10 - gains) == pytest.approx(share)


def test_the_late_cr():
    assert [late_cr(t) for t in (0, 0.5, 0.75, 1)] == [0, 0, 0.5, 1]


# AMCDE


def test_a_contest_is_even_but_for_what_the_winner_keeps():
    previous = np.array([2, 2, 2, 2, 0, 0, 1, 1, 1])
    even = amcde.contest(Rng(1), previous, None)
    assert np.bincount(even).tolist() == [3, 3, 3]
    assert amcde.contest(Rng(1), previous, 2).tolist() == [2] * 4 + even[4:].tolist()


def test_the_worst_may_give_way_to_worse_trials():
    pop, values = line([1, 2, 3, 4, 5]), floats(9, 9, 8, np.inf, 0)
    gains = amcde.select(Rng(1), pop, values[:, None].copy(), values, 0.6, 1.0)
    assert pop.f.tolist() == pop.x[:, 0].tolist() == [0, 1, 2, 4, 8]
    assert (gains > 0).tolist() == [False] * 4 + [True]


def test_survivors_that_rise_past_a_member_that_gave_way_keep_their_points():
    pop, values = line([1, 2, 3, 4, 5]), floats(9, 9, 8, np.inf, np.inf)
    amcde.select(Rng(1), pop, values[:, None].copy(), values, 0.6, 1.0)
    assert pop.f.tolist() == pop.x[:, 0].tolist() == [1, 2, 4, 5, 8]


def test_a_competition_lasts_from_a_stall_to_a_new_best_and_patience_grows():
    trace = run("amcde", local_search=False)[1]
    stalled, patience = 0, 5
    best = rastrigin(run("amcde", local_search=False)[0][:96]).min()
    for row in trace:
        assert row["competing"] == (stalled >= patience)
        stalled = 0 if row["best"] < best else stalled + 1
        patience, best = patience + (row["competing"] and not stalled), row["best"]
    assert patience > 7


# MLS-L-SHADE


@pytest.mark.parametrize(
    ("optimum", "probes"),
    [(4.25, [1, 3, 7, 5, 4.25]), (-2.5, [1, -1, -3, -7, -5, -2.5]), (0.25, [1, -1, 0.25])],
)
def test_a_line_search_doubles_and_then_interpolates(optimum, probes):
    seen = []

    def parabola(points):
        seen.append(points[0, 0])
        return (points[:, 0] - optimum) ** 2

    gate = Gate(parabola, np.array([[-10.0, 10.0]]), 100)
    x, value = line_search(gate, floats(0), optimum**2, floats(1))
    assert (seen, x[0], value) == (probes, optimum, 0)


def test_the_directions_turn_towards_the_progress():
    rows = turned(np.eye(3), floats(3, 4, 0))
    np.testing.assert_allclose(np.abs(rows[0]), [0.6, 0.8, 0])
    np.testing.assert_allclose(rows @ rows.T, np.eye(3), atol=1e-12)


def test_dscg_follows_a_curved_valley_within_its_allowance():
    def rosenbrock(x):
        return 100 * (x[:, 1] - x[:, 0] ** 2) ** 2 + (1 - x[:, 0]) ** 2

    gate = Gate(rosenbrock, BOX[:2], 10_000)
    assert dscg(gate, floats(-1.2, 1), 24.2, 0.02, 1e-8, 2000)[1] < 1e-10
    gate = Gate(rosenbrock, BOX[:2], 10_000)
    dscg(gate, floats(-1.2, 1), 24.2, 0.02, 1e-8, 30)
    assert 30 <= gate.evals < 50


def test_a_stall_brings_a_fresh_population():
    points, trace = run("mls-l-shade", local_search=False)
    row = next(row for row in trace if row["stalled"] == 50)
    evals, size = int(row["evals"]), row["population"]
    assert points[evals - size : evals].std(axis=0).min() < 1
    assert points[evals : evals + size].std(axis=0).min() > 2


# Every setting


def changed(default):
    if isinstance(default, bool):
        return not default
    if default is None or isinstance(default, int):
        return 20
    return default / 2 if default > 0.01 else 0.5


@pytest.mark.parametrize(
    ("method", "field"),
    [
        pytest.param(method, field, id=f"{method}-{field.name}")
        for method in METHODS
        for field in fields(find_method(method).settings)
    ],
)
def test_every_setting_changes_a_seeded_run(method, field):
    # A constant phi and a descending one exclude each other.
    base = {"descending_phi": "_phi" in field.name and field.name != "weighted_phi"}
    base = base if field.name in ("phi", "weighted_phi", "initial_phi", "final_phi") else {}
    other = run(method, **base, **{field.name: changed(field.default)})
    assert not np.array_equal(run(method, **base)[0], other[0])
