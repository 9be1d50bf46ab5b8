"""The mechanisms of the rivals that MARLwCMA's paper brings in."""

import numpy as np
import pytest

import shadebook as sb
from shadebook.algorithms import find_method
from shadebook.algorithms._ensemble import EnsembleSettings, evolve_in_groups
from shadebook.algorithms.rivals import code, epsde, sade, umoeas
from shadebook.algorithms.rivals.jade import Jade
from shadebook.gate import Gate, RunOver
from shadebook.operators.population import Population
from shadebook.operators.rng import Rng

PROBLEM = sb.problem("cec2014", 4, 10)
GROUPS_OF_SIX = EnsembleSettings(indicator_share=0.15, learning_period=2, archive_rate=0)


def run(method, **options):
    return sb.minimize(PROBLEM, method=method, max_evals=8000, seed=1, options=options, trace=True)


def start(size, budget=10**6, objective=lambda x: (x**2).sum(axis=1)):
    gate, rng = Gate(objective, np.tile([-1.0, 1.0], (3, 1)), budget), Rng(1)
    return gate, rng, Population.uniform(gate, rng, size)


@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("l-shade", {"archive_trials": True}),
        ("shade", {"p": 0.02}),
        ("shade", {"memory_size": 2}),
        ("shade", {"archive_rate": 0}),
        ("jade", {"learning_rate": 0}),
        ("jade", {"archive_rate": 0}),
        ("jde", {"renewal_rate": 0}),
        ("sade", {"learning_period": 10**9}),
        ("sinde", {"frequency": 0}),
        ("mpede", {"lend_best": False}),
        ("mpede", {"learning_period": 1}),
        ("mpede", {"archive_rate": 0}),
        ("edev", {"indicator_share": 0.3}),
        ("edev", {"archive_rate": 0}),
        ("il-shade", {"early_limits": False}),
        ("dish", {"distance_weights": False}),
        ("dish", {"rising_p": False}),
    ],
    ids=str,
)
def test_each_component_changes_a_run(method, options):
    assert run(method, **options).fun != run(method).fun


@pytest.mark.parametrize("reflect", [False, True])
def test_jde_lands_on_a_bound_unless_it_reflects(reflect):
    options = {"reflect": reflect}
    result = sb.minimize(np.sum, [(0, 1)] * 2, "jde", max_evals=600, seed=1, options=options)
    assert (result.fun > 0) == reflect


@pytest.mark.parametrize(
    "options", [{"sharing": False}, {"alone_from": 0}, {"known_optimum": True}], ids=str
)
def test_each_component_of_umoeas_changes_a_run(options):
    small = {"population": 20, "cycle": 6}
    assert run("umoeas", **small, **options).trace != run("umoeas", **small).trace


@pytest.mark.parametrize("method", ["epsde", "edev", "umoeas"])
def test_only_the_published_programs_leave_the_box(method):
    assert run(method, as_published=True).outside > run(method).outside == 0


def test_jade_weighs_all_successes_alike():
    gate, rng, pop = start(20)
    evolve = Jade(gate, rng, 0.05, 0.1)
    f, cr = np.linspace(0.1, 1, 20), np.linspace(1, 0, 20)
    evolve.means.draw = lambda *_: (f, cr)
    won = evolve(pop) > 0
    means = (f[won] ** 2).sum() / f[won].sum(), cr[won].mean()
    np.testing.assert_allclose(evolve.means.cells[0], 0.9 * 0.5 + 0.1 * np.array(means))


def test_code_keeps_the_best_of_a_parent_and_its_three_trials():
    seen = []
    gate, rng, pop = start(6, objective=lambda x: seen.append(x.sum(axis=1)) or seen[-1])
    before = pop.f.copy()
    code.composite_generation(gate, rng, pop)
    np.testing.assert_array_equal(pop.f, np.sort(np.vstack([before, *np.split(seen[1], 3)]).min(0)))
    np.testing.assert_array_equal(pop.f, pop.x.sum(axis=1))


def test_sade_deals_out_mutations_in_proportion():
    centres = np.array([0.0, 1.0, 0.5, 0.5])
    choices, cr = sade.assign(Rng(1).counter, np.array([4.0, 3.0, 2.0, 1.0]), centres, 50)
    assert list(np.bincount(choices)) == [20, 15, 10, 5]
    assert (np.diff(choices) < 0).any()
    assert 0 < cr[choices == 0].min() <= cr[choices == 0].max() < 0.5 < cr[choices == 1].min()


def test_sade_learns_success_rates_and_median_cr():
    chances, centres = np.ones(3), np.ones(3)
    choices, good_cr = np.array([0, 0, 0, 0, 1, 1, 2]), [0.1, 0.9, 0.2, np.nan, 0.4, 0.6, np.nan]
    sade.learn(Rng(1).counter, choices, np.array(good_cr), chances, centres)
    np.testing.assert_allclose(chances, [0.76, 1.01, 0.01])
    np.testing.assert_allclose(centres[:2], [0.2, 0.5])


def test_epsde_reuses_and_remembers_combinations():
    gate, rng, _ = start(6)
    chosen, slots = epsde.draw_combinations(rng.counter, np.array([7]), 0.8, 10_000)
    assert np.mean(slots == 0) == pytest.approx(0.8, abs=0.02)
    assert set(chosen[slots == 0]) == {7}
    assert set(chosen[slots < 0]) == set(range(3 * 6 * 9))
    evolve = epsde.Epsde(gate, rng, unrepaired=False)
    evolve.remember(np.array([5, 6]), np.array([-1, -1]))
    evolve.remember(np.array([8, 9]), np.array([0, -1]))
    assert list(evolve.proven) == [8, 6, 9]


def test_the_reward_goes_to_the_best_gain_for_each_evaluation():
    (gate, rng, pop), sizes = start(40, budget=400), []

    def kind(gain, cost):
        def evolve(group):
            sizes.append(group.size)
            gate(group.x.repeat(cost, axis=0))
            group.sort()
            return np.full(group.size, gain)

        return evolve

    with pytest.raises(RunOver):
        kinds = [kind(1.0, 1), kind(4.0, 3), kind(2.0, 1)]
        evolve_in_groups(gate, rng, GROUPS_OF_SIX, pop, kinds, lend_best=False)
    assert sizes[:9] == [28, 6, 6, 28, 6, 6, 6, 6, 28]


def test_a_lent_best_that_does_not_improve_leaves_no_copy():
    gate, rng, pop = start(30, budget=300)
    before, firsts = pop.x.copy(), []

    def idle(group):
        firsts.append(group.f[0])
        return group.select(rng, group.x.copy(), gate(group.x) + 1)

    with pytest.raises(RunOver):
        evolve_in_groups(gate, rng, GROUPS_OF_SIX, pop, [idle] * 3, lend_best=True)
    assert set(firsts) == {pop.f[0]}
    np.testing.assert_array_equal(pop.x, before)


def test_sinde_swings_in_opposite_phase():
    first, second, third = run("sinde").trace[:3]
    assert (first["f"], first["cr"]) == pytest.approx((0.5 + 20 / 8000, 0.5 - 20 / 8000))
    assert (second["f"], third["f"]) == pytest.approx((0.5, 0.5 - 60 / 8000))


@pytest.mark.parametrize(("reflect", "repaired"), [(False, 0.9), (True, 0.75)])
def test_sinde_goes_halfway_to_a_bound_unless_it_reflects(monkeypatch, reflect, repaired):
    batches = []

    def objective(x):
        batches.append(x.copy())
        return np.zeros(len(x))

    def overshoot(rng, pop, f, cr):
        pop.x[:] = 0.8
        return np.full_like(pop.x, 1.25)

    monkeypatch.setattr("shadebook.algorithms.rivals.sinde.rand_1_bin", overshoot)
    arguments = {"max_evals": 400, "vectorized": True, "options": {"reflect": reflect}}
    sb.minimize(objective, [(0, 1)] * 2, "sinde", seed=1, **arguments)
    assert set(batches[-1].ravel()) == {repaired}


def test_il_shade_lifts_its_limits_by_quarters():
    limits = find_method("il-shade").configure().limits
    assert [limits(t) for t in (0.24, 0.25, 0.5, 0.99)] == [
        (0.7, 0.5),
        (0.8, 0.25),
        (0.9, 0),
        (1, 0),
    ]


def test_umoeas_expects_a_fast_laggard_to_overtake():
    t = np.arange(10)
    bests = np.column_stack([np.full(10, 5.0), 100 * np.exp(-0.2 * t), np.full(10, np.inf)])
    expected = [5, 100 * np.exp(-0.2 * 29), np.inf]
    np.testing.assert_allclose(umoeas.forecast(bests - 7, -7, 20), expected, rtol=0.1)


def test_umoeas_leaves_the_second_half_to_one_part():
    trace = run("umoeas", population=20, cycle=6).trace
    assert [row["part"] for row in trace[:18]] == [0, 1, 2] * 6
    assert len({row["part"] for row in trace[18:24]}) == 1
    assert len({row["part"] for row in trace if row["evals"] > 4000 + 20 * 24}) == 1
