"""Summaries and tests of final errors.

Each function takes a frame with a row for each run and the columns algorithm, function, run and
error, all from one suite and, for each function, one dimension and budget.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from scipy import stats
from statsmodels.stats.multitest import multipletests

from shadebook._base.types import Floats
from shadebook.problems.wording import label

ALPHA = 0.05
WIN, TIE, LOSS = "+", "=", "-"

Test = Literal["rank-sum", "signed-rank"]
Criterion = Literal["best", "worst", "median", "mean"]


def require_complete(runs: pd.DataFrame) -> None:
    """Raise a ValueError that names the runs missing from a full algorithm-by-function table.

    Algorithms may differ in their number of runs, but each has the same runs on every function.
    """
    if runs.empty:
        raise ValueError("there are no runs")
    if (repeated := runs[runs.duplicated(["algorithm", "function", "run"])]).size:
        algorithm, function, run = repeated.iloc[0][["algorithm", "function", "run"]]
        raise ValueError(
            f"run {run} of {algorithm} on {label(function)} stands twice; "
            "select one suite, dimension and budget"
        )
    counts = runs.groupby("algorithm").agg(values=("error", "count"), runs=("run", "nunique"))
    if (counts["values"] == counts["runs"] * runs["function"].nunique()).all():
        return
    valid = runs.dropna(subset="error").groupby(["algorithm", "function"])["run"].agg(set)
    missing = []
    for algorithm, own in runs.groupby("algorithm", sort=False):
        expected = set(own["run"])
        for function in runs["function"].unique():
            if absent := sorted(expected - valid.get((algorithm, function), set())):
                which = "all" if len(absent) == len(expected) else ", ".join(map(str, absent))
                missing.append(f"{algorithm} on {label(function)} ({which})")
    raise ValueError("runs are missing: " + "; ".join(missing))


def describe(runs: pd.DataFrame) -> pd.DataFrame:
    """Best, worst, median, mean and sample SD for each function and algorithm."""
    require_complete(runs)
    errors = runs.groupby(["function", "algorithm"], sort=False)["error"]
    return errors.agg(runs="size", best="min", worst="max", median="median", mean="mean", sd="std")


def equally_many(runs: pd.DataFrame) -> pd.DataFrame:
    """Each algorithm's first runs, as many as all of them have."""
    require_complete(runs)
    cells = runs.sort_values("run", kind="stable").groupby(["function", "algorithm"])
    return cells.head(cells.size().min())


def scores(runs: pd.DataFrame, criterion: Criterion = "mean") -> pd.DataFrame:
    """One figure for each function (row) and algorithm (column), rounded for comparing.

    More runs would mean a better best, so best and worst are over as many as every algorithm has.
    """
    names = runs["algorithm"].unique()
    if criterion in ("best", "worst"):
        runs = equally_many(runs)
    table = describe(runs)[criterion].unstack("algorithm")
    return table[names].sort_index().apply(_rounded)


def compare(
    runs: pd.DataFrame, reference: str, test: Test = "rank-sum", *, holm: bool = False
) -> pd.DataFrame:
    """Wilcoxon's test of `reference` against each rival on each function.

    The mark is + where the reference is significantly better, - where it is worse, and otherwise
    =. The signed-rank test pairs runs by their number. With `holm`, each rival's p-values are
    corrected for the number of functions.
    """
    require_complete(runs)
    if test not in _TESTS:
        raise ValueError(f"unknown test {test!r}; the tests are {', '.join(_TESTS)}")
    rivals = _rivals(runs, reference)
    functions = sorted(runs["function"].unique())
    samples = {
        name: _rounded(own.to_numpy()).reshape(len(functions), -1)
        for name, own in runs.sort_values(["function", "run"]).groupby("algorithm")["error"]
    }
    outcomes = {rival: _TESTS[test](samples[reference], samples[rival]) for rival in rivals}
    rows = [
        (function, rival, *outcomes[rival][row])
        for row, function in enumerate(functions)
        for rival in rivals
    ]
    table = pd.DataFrame(rows, columns=["function", "algorithm", "p", "lead"])
    if holm:
        table["p"] = table.groupby("algorithm")["p"].transform(corrected)
    table["mark"] = _marks(table["p"], table.pop("lead"))
    return table.set_index(["function", "algorithm"])


def win_tie_loss(
    runs: pd.DataFrame, reference: str, test: Test = "rank-sum", *, holm: bool = False
) -> pd.DataFrame:
    """On how many functions `reference` wins, ties and loses against each rival."""
    return count_marks(compare(runs, reference, test, holm=holm)["mark"])


def plain_and_holm(reference: str, *contests: pd.DataFrame) -> list[pd.DataFrame]:
    """The rank-sum `win_tie_loss`, summed over frames of runs; and then the same with Holm's
    correction within each frame, unless one has too few runs for a test to survive it.
    """
    tests = [compare(runs, reference) for runs in contests]
    plain = pd.concat(each["mark"] for each in tests)
    if not all(holm_can_decide(runs, reference) for runs in contests):
        return [count_marks(plain)]
    p = pd.concat(each.groupby("algorithm")["p"].transform(corrected) for each in tests)
    return [count_marks(plain), count_marks(plain.mask(p.to_numpy() >= ALPHA, TIE))]


def corrected(p: pd.Series) -> pd.Series:
    """Holm's p-values for a family of tests."""
    return pd.Series(multipletests(p, method="holm")[1], p.index)


def holm_can_decide(runs: pd.DataFrame, reference: str) -> bool:
    """Whether there are runs enough for a rank-sum test to stay significant after correction."""
    counts = runs.groupby("algorithm")["run"].nunique()
    ours, theirs = counts[reference], counts.drop(reference).min()
    least = stats.mannwhitneyu(np.arange(ours), np.arange(theirs) + ours).pvalue
    return bool(least * runs["function"].nunique() < ALPHA)


def count_marks(marks: pd.Series) -> pd.DataFrame:
    """Wins, ties and losses for each algorithm, from marks indexed by function and algorithm."""
    flags = pd.DataFrame({"wins": marks == WIN, "ties": marks == TIE, "losses": marks == LOSS})
    return flags.groupby("algorithm", sort=False).sum()


def across_functions(
    runs: pd.DataFrame, reference: str, criterion: Criterion = "mean", *, holm: bool = False
) -> pd.DataFrame:
    """One signed-rank test for each rival, over the functions' mean (or best...) errors.

    With `holm`, the p-values are corrected for the number of rivals.
    """
    table, rows = scores(runs, criterion), {}
    for rival in _rivals(runs, reference):
        ours, theirs = table[reference].to_numpy(), table[rival].to_numpy()
        counts = (ours < theirs).sum(), (ours == theirs).sum(), (ours > theirs).sum()
        rows[rival] = (*counts, *_signed_rank(ours, theirs))
    columns = ["better", "equal", "worse", "p", "lead"]
    result = pd.DataFrame.from_dict(rows, orient="index", columns=columns)
    if holm:
        result["p"] = corrected(result["p"])
    result["mark"] = _marks(result["p"], result.pop("lead"))
    return result.rename_axis("algorithm")


@dataclass(frozen=True)
class Friedman:
    ranks: pd.Series  # mean ranks, best first
    p: float  # that all algorithms are alike
    posthoc: pd.DataFrame  # Nemenyi's p for each pair


def friedman(runs: pd.DataFrame, criterion: Criterion = "mean") -> Friedman:
    """Friedman's test over the functions, and Nemenyi's for each pair of algorithms."""
    import scikit_posthocs  # slow to import

    table = scores(runs, criterion)
    ranks = table.rank(axis=1).mean().sort_values(kind="stable").rename("mean rank")
    if (table.nunique(axis=1) == 1).all():
        p = 1.0
    elif len(table.columns) == 2:  # where Friedman's test is the sign test
        first, second = table.to_numpy().T
        p = stats.binomtest(int((first < second).sum()), int((first != second).sum())).pvalue
    else:
        p = stats.friedmanchisquare(*table.to_numpy().T).pvalue
    posthoc = scikit_posthocs.posthoc_nemenyi_friedman(table.to_numpy())
    posthoc.index = posthoc.columns = table.columns
    return Friedman(ranks, float(p), posthoc.loc[ranks.index, ranks.index])


def _rounded(errors: Floats) -> Floats:
    """To the competitions' resolution, so that two runs in one local optimum tie."""
    return np.round(errors, 8)


def _rivals(runs: pd.DataFrame, reference: str) -> list[str]:
    names = list(runs["algorithm"].unique())
    if reference not in names:
        raise ValueError(f"there are no runs of {reference!r}, only of {', '.join(names)}")
    return [name for name in names if name != reference]


def _rank_sums(ours: Floats, theirs: Floats) -> Floats:
    """For each row, the p-value, and a lead that is positive where our errors rank lower."""
    outcomes = np.tile([1.0, 0.0], (len(ours), 1))
    pooled = np.sort(np.hstack([ours, theirs]))
    tied = pooled[:, 1:] == pooled[:, :-1]
    # SciPy takes one method for all rows of a call, and the exact one only if none has a tie.
    for rows in ~tied.any(axis=1), tied.any(axis=1) & ~tied.all(axis=1):
        if rows.any():
            u, p = stats.mannwhitneyu(theirs[rows], ours[rows], axis=1)
            outcomes[rows] = np.column_stack([p, u - ours.shape[1] * theirs.shape[1] / 2])
    return outcomes


def _signed_ranks(ours: Floats, theirs: Floats) -> Floats:
    return np.array([_signed_rank(*pair) for pair in zip(ours, theirs, strict=True)])


def _signed_rank(ours: Floats, theirs: Floats) -> tuple[float, float]:
    pairs = min(len(ours), len(theirs))
    unequal = ours[:pairs] != theirs[:pairs]
    differences = theirs[:pairs][unequal] - ours[:pairs][unequal]
    if not len(differences):
        return 1.0, 0.0
    ranks = stats.rankdata(np.abs(differences))
    # With tied ranks SciPy would try all 2^n signs, which takes seconds for each table.
    method = "auto" if len(set(ranks)) == len(ranks) else "asymptotic"
    return stats.wilcoxon(differences, method=method).pvalue, ranks @ np.sign(differences)


def _marks(p: pd.Series, lead: pd.Series) -> pd.Series:
    return pd.Series(np.select([p >= ALPHA, lead > 0], [TIE, WIN], LOSS), p.index)


_TESTS = {"rank-sum": _rank_sums, "signed-rank": _signed_ranks}
