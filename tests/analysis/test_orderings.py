import numpy as np
import pandas as pd
import pytest

from shadebook.analysis import orderings, statistics

COUNTS = pd.DataFrame({"wins": [3, 2, 1], "ties": 0, "losses": [1, 2, 3]}, ["A", "B", "C"])


def runs_of(**errors):
    """Five runs for each algorithm and function, a little above the given errors."""
    rows = [
        (algorithm, function, run, error * (1 + run / 100))
        for algorithm, own in errors.items()
        for function, error in enumerate(own, start=1)
        for run in range(1, 6)
    ]
    return pd.DataFrame(rows, columns=["algorithm", "function", "run", "error"])


@pytest.mark.parametrize(
    ("exception", "checks"),
    [(None, [True, False, False]), ("C", [True, False, True]), ("A", [False, False, False])],
)
def test_each_rival_must_be_on_its_claimed_side(exception, checks):
    claim = orderings.beats_all_but("", COUNTS, exception)
    assert list(claim.checks) == checks
    assert claim.ours == "beats 1; loses to C; level with B"


@pytest.mark.parametrize(
    ("leaders", "verdict"),
    [(["A"], "replicated"), (["A", "B"], "partly"), (["B", "A"], "not replicated")],
)
def test_a_shared_place_is_not_the_claimed_one(leaders, verdict):
    ranks = pd.Series({"A": 1.0, "B": 2.5, "C": 2.5})
    assert orderings.leads_ranking("", ranks, leaders).verdict == verdict


def test_a_shared_place_is_shown_as_the_better_one():
    claim = orderings.leads_ranking("", pd.Series({"A": 1.0, "B": 2.5, "C": 2.5}), ["C"])
    assert (claim.published, claim.ours) == ("1. C", "1. A, 2. C (shared)")


def test_a_step_is_judged_from_its_end():
    step = orderings.steps(runs_of(A=[2, 2], B=[1, 2], C=[3, 3]), {"x": ("A", "B")}).loc["x"]
    assert step.tolist() == ["A", 1.75, 1.25, 1, 1, 0]


def test_a_steps_record_can_be_corrected():
    runs = runs_of(A=[2] * 7, B=[1] + [2] * 6)  # p = 2 / 252, and seven times that is above 0.05
    wins = [orderings.steps(runs, {"x": ("A", "B")}, holm=h)["wins"].item() for h in (False, True)]
    assert wins == [1, 0]


def test_a_stand_in_takes_the_place_and_the_name_of_one_entrant():
    runs = runs_of(A=[1], B=[2], C=[3])
    field = orderings.replaced(runs, "B", runs_of(other=[0])[:2])
    assert "".join(field["algorithm"]) == "AAAAABBCCCCC"
    assert statistics.friedman(field).ranks.to_dict() == {"B": 1, "A": 2, "C": 3}
    with pytest.raises(ValueError, match="no runs of 'D', only of A, B, C"):
        orderings.replaced(runs, "D", runs)


def test_one_success_makes_a_function_solved():
    assert set(orderings.unsolved(runs_of(A=[0, 1], B=[1, 1]))["function"]) == {2}


def test_halfway_is_the_fiftieth_checkpoint():
    runs = pd.DataFrame({"error": [100.0], "curve": [np.arange(1, 101)]})
    assert orderings.halfway(runs)["error"].tolist() == [50]


def test_the_corrected_counts_must_bear_a_claim_out_too():
    plain, corrected = COUNTS[:1], COUNTS[:1].assign(wins=1)
    claim = orderings.beats_all_but("", plain, None, corrected)
    assert (claim.verdict, claim.ours) == ("partly", "beats 1. Holm: beats 0; level with A")
