from dataclasses import fields

import numpy as np
import pytest

import shadebook as sb
from shadebook.algorithms.mlshade_rl import METHOD, MlshadeRlSettings, adapt, mutate, restart
from shadebook.gate import Gate
from shadebook.operators.population import Population
from shadebook.operators.rng import Rng
from shadebook.operators.sinusoids import SinusoidalEnsemble, expected_generations
from shadebook.operators.stagnation import count_failures, crisscross, stagnant

INHERITED = {
    "population": 30,
    "final_population": 12,
    "memory_size": 2,
    "archive_rate": 0,
    "p": 0.5,
    "sinusoid_until": 0,
    "frequency": 0.3,
    "learning_period": 3,
    "eigen_rate": 0,
    "neighbourhood": 1,
    "unrepaired_trials": True,
}
ADDED = {
    "multi_operator": False,
    "restart": False,
    "local_search": False,
    "adapt_shares": False,
    "restart_volume": 0,
    "sqp_from": 0.2,
    "sqp_cap": 0.001,
    "sqp_rate": 0,
    "sqp_rate_after_success": 1,
    "weight_on": "pbest",
    "restart_from": "paper",
    "uncounted_sqp": True,
    "uncounted_restarts": True,
    "stale_restarts": True,
    "weighted_only": True,
}


def rastrigin(x):
    return np.sum((x - 3) ** 2 + 10 - 10 * np.cos(2 * np.pi * (x - 3)), axis=1)


def run(method="mlshade-rl", **options):
    """The result of a seeded run that meets every component, and the points it evaluated."""
    batches = []

    def objective(x):
        batches.append(x)
        return rastrigin(x)

    eager = {"sqp_from": 0.5, "sqp_rate": 0.2} if method == "mlshade-rl" else {}
    result = sb.minimize(
        objective, [(-5, 5)] * 6, method, max_evals=6000, seed=1, vectorized=True,
        options=eager | options, trace=True,
    )  # fmt: skip
    return result, np.concatenate(batches)


def gate_to(bounds):
    return Gate(rastrigin, np.array(bounds, dtype=float), 1000)


def test_every_setting_is_listed_here():
    assert {*INHERITED, *ADDED} == {field.name for field in fields(MlshadeRlSettings)}


@pytest.mark.parametrize(
    ("method", "name"),
    [("lshade-cnepsin", name) for name in INHERITED]
    + [("mlshade-rl", name) for name in INHERITED | ADDED],
)
def test_each_setting_changes_a_seeded_run(method, name):
    changed = run(method, **{name: (INHERITED | ADDED)[name]})[1]
    assert not np.array_equal(run(method)[1], changed)


def test_without_its_three_additions_it_is_lshade_cnepsin():
    bare = run(multi_operator=False, restart=False, local_search=False)[1]
    np.testing.assert_array_equal(bare, run("lshade-cnepsin")[1])


def test_weighted_only_gives_every_trial_to_eq_18(monkeypatch):
    met = set()

    def noting(rng, s, pop, kinds, *rest):
        met.update(kinds.tolist())
        return mutate(rng, s, pop, kinds, *rest)

    monkeypatch.setattr("shadebook.algorithms.mlshade_rl.mutate", noting)
    run(weighted_only=True)
    assert met == {0}
    run()
    assert met == {0, 1, 2}


@pytest.mark.parametrize("breach", MlshadeRlSettings.breaches)
def test_each_breach_is_recorded_as_what_it_is(breach):
    result, points = run(**{breach: True})
    assert result.uncounted == len(points) - 6000
    assert result.outside == (np.abs(points) > 5).any(axis=1).sum()
    assert (result.uncounted > 0) == breach.startswith("uncounted")
    assert (result.outside > 0) == (breach == "unrepaired_trials")


@pytest.mark.parametrize(("dim", "coded"), [(10, 2163), (30, 2745), (50, 3022), (100, 3401)])
def test_generations_are_those_written_into_the_authors_program(dim, coded):
    assert expected_generations(10_000 * dim, 18 * dim, 4) == pytest.approx(coded, abs=1)


def test_the_sinusoids_fade_and_grow_and_then_give_way():
    rng = Rng(0)
    ensemble = SinusoidalEnsemble(5, 100, frequency=0.25, learning_period=99, until=0.5)
    seen = set()
    for g in range(1, 21):
        f, _ = ensemble.draw(rng, 500, t=0.5)
        seen.add(ensemble.growing)
        if ensemble.growing:
            assert np.abs(f - 0.5).max() == pytest.approx(g / 200, rel=0.05)
        else:
            np.testing.assert_allclose(f, 0.5 + [0, -1, 0, 1][g % 4] * (100 - g) / 200)
    assert seen == {False, True}
    assert ensemble.draw(rng, 500, t=0.51)[0].max() == 1
    assert ensemble.growing is None


@pytest.mark.parametrize("growing_wins", [False, True])
def test_after_the_learning_period_the_better_sinusoid_is_always_taken(growing_wins):
    rng = Rng(0)
    ensemble = SinusoidalEnsemble(5, 100, frequency=0.5, learning_period=6, until=1)
    taken = []
    for _ in range(30):
        f, cr = ensemble.draw(rng, 10, t=0)
        taken.append(ensemble.growing)
        ensemble.update(f, cr, np.arange(10.0) - (2 if ensemble.growing == growing_wins else 8))
    assert set(taken[6:]) == {growing_wins}
    np.testing.assert_array_equal(ensemble.memory.cells[:, 1], ensemble.frequencies.cells[:, 1])


@pytest.mark.parametrize(("weight_on", "first"), [("both", 1 + 9 + 90), ("pbest", 1 + 9 + 45)])
def test_the_three_mutations_by_hand(weight_on, first):
    # Among three, an individual's two other partners are forced, but for their order.
    pop = Population(np.array([[1.0], [10.0], [100.0]]), np.arange(3.0))
    settings = MlshadeRlSettings(weight_on=weight_on)
    partners = np.array([[1, 2, 1], [0, 0, 2], [1, 1, 0]])
    donors = mutate(Rng(0), settings, pop, np.arange(3), partners, np.full(3, 0.5), weight=2.0)
    assert donors[:, 0].tolist() == [first, 10 + 0.5 * (-9 - 99), 100 + (1 - 100) + (10 - 10)]


def test_only_the_first_mutation_reads_the_archive():
    rng = Rng(0)
    pop = Population(np.full((9, 1), 7.0), np.ones(9), archive_rate=1.0)
    pop.select(rng, np.zeros((9, 1)), np.zeros(9))
    partners, kinds = np.tile([0, 1, pop.archive_start], (9, 1)), np.arange(9) % 3
    donors = mutate(rng, MlshadeRlSettings(), pop, kinds, partners, np.ones(9), weight=1.0)
    np.testing.assert_array_equal(donors[:, 0] != 0, kinds == 0)


@pytest.mark.parametrize(
    ("gains", "values", "expected"),
    [
        ([8, -5, 3, 10], [2, 9, -1, 2], [0.2, 0.3, 0.5]),
        ([2, 0, 49, 50], [1, 1, 1, 1], [0.1, 0.49, 0.41]),
        ([1, 1, 0, 1], [1, 1, np.inf, 1], [1 / 3] * 3),
        ([1, 1, 1, 1], [1, 1, 0, 1], [0.1, 0.9, 0]),
    ],
)
def test_shares_follow_the_mean_relative_gains(gains, values, expected):
    shares = np.zeros(3)
    adapt(shares, np.array([0, 0, 1, 2]), np.array(gains, float), np.array(values, float))
    np.testing.assert_allclose(shares, expected, atol=1e-15)


def test_failures_follow_their_individuals_through_selection():
    pop = Population(np.zeros((3, 1)), np.array([1.0, 2.0, 3.0]))
    gains = pop.select(Rng(0), np.ones((3, 1)), np.array([1.0, 9.0, 0.0]), accept_ties=False)
    assert count_failures(np.array([10, 20, 30, 40]), gains, pop.origin).tolist() == [0, 11, 21]


def test_who_is_stagnant():
    gate = gate_to([(0, 8), (0, 8), (1, 1)])
    x = np.array([[0, 0, 1], [1, 1, 1], [0, 1, 1], [1, 0, 1.0]])
    pop = Population(x, np.arange(4.0))  # its volume is (1 / 16²) ** (1 / 4) = 0.25
    assert stagnant(pop.x, np.array([9, 6, 7, 8]), gate.width, 0.26).tolist() == [2, 3]
    assert stagnant(pop.x, np.array([9, 6, 7, 8]), gate.width, 0.24).size == 0
    assert stagnant(pop.x, np.array([0, 0, 0, 8]), gate.width, 0.26).size == 0


def test_the_programs_crossovers_scale_about_the_centre_and_the_printed_do_not():
    # Among equal individuals, weights that add up to 1 move nothing. Independent ones scale the
    # offset from the centre by r + 1 - r', which has a mean of 1 and a variance of 1/6.
    centre, x, rows = np.full(2, 10.0), np.tile([11.0, 13.0], (4, 1)), np.ones(4000, np.int64)
    scales = (crisscross(Rng(0).counter, x, rows, centre, False) - 10) / [1, 3]
    moved = scales != 1
    horizontal = np.isclose(scales[:, 0], scales[:, 1], rtol=1e-9)
    assert horizontal.mean() == pytest.approx(0.5, abs=0.03)
    assert (moved[~horizontal].sum(axis=1) == 1).mean() == pytest.approx(0.5, abs=0.04)
    for sample in scales[horizontal, 0], scales[~horizontal][moved[~horizontal]]:
        assert 0 < sample.min() < sample.max() < 2
        assert (sample.mean(), sample.var()) == pytest.approx((1, 1 / 6), abs=0.03)

    printed = crisscross(Rng(0).counter, x, rows, centre, True).round(9)
    assert set((printed != x[0]).sum(axis=1)) == {0, 1}
    assert ((printed >= 11) & (printed <= 13)).all()


@pytest.mark.parametrize(
    ("options", "counted", "uncounted"),
    [
        ({}, 3, 0),
        ({"uncounted_restarts": True}, 0, 3),
        ({"as_published": True}, 0, 3),
        ({"stale_restarts": True}, 0, 0),
        ({"as_published": True, "stale_restarts": True}, 0, 0),
    ],
)
def test_a_restarted_individual_is_evaluated_unless_it_is_stale(options, counted, uncounted):
    settings, stale = METHOD.configure(options), "stale_restarts" in options
    gate, rng = gate_to([(-5, 5)] * 3), Rng(0)
    pop = Population.uniform(gate, rng, 8)
    before, failures = pop.x.copy(), np.arange(1, 9)
    restart(gate, rng, settings, pop, np.array([1, 2, 3]), failures)
    assert (gate.evals, gate.uncounted) == (8 + counted, uncounted)
    assert (~np.isclose(pop.f, rastrigin(pop.x))).sum() == 3 * stale
    assert (np.diff(pop.f) >= 0).all()
    assert (failures == 0).sum() == 3
    np.testing.assert_array_equal(pop.x[failures > 0], before[failures[failures > 0] - 1])
