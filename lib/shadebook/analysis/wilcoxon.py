"""Wilcoxon's tests on many rows of errors at once, and Holm's correction."""

from functools import cache

import numpy as np
from scipy import stats

from shadebook._base.types import Floats


def rank_sums(ours: Floats, theirs: Floats) -> Floats:
    """For each row, the p-value, and a lead that is positive where our errors rank lower."""
    outcomes = np.tile([1.0, 0.0], (len(ours), 1))
    pooled = np.sort(np.hstack([ours, theirs]))
    tied = pooled[:, 1:] == pooled[:, :-1]
    # SciPy takes one method for all rows of a call: the exact one for few runs without any tie.
    exact = ~tied.any(axis=1) & (min(ours.shape[1], theirs.shape[1]) <= 8)
    for rows in exact, ~exact & ~tied.all(axis=1):
        if rows.any():
            u, p = stats.mannwhitneyu(theirs[rows], ours[rows], axis=1)
            outcomes[rows] = np.column_stack([p, u - ours.shape[1] * theirs.shape[1] / 2])
    return outcomes


def signed_ranks(ours: Floats, theirs: Floats) -> Floats:
    pairs = min(ours.shape[1], theirs.shape[1])
    differences = gaps(ours[:, :pairs], theirs[:, :pairs])
    ranks = stats.rankdata(np.abs(differences), axis=1) - (differences == 0).sum(
        axis=1, keepdims=True
    )
    leads = (ranks * np.sign(differences)).sum(axis=1)
    p = np.ones(len(differences))
    for row, (gap, rank, lead) in enumerate(zip(differences, ranks, leads, strict=True)):
        count = np.count_nonzero(gap)
        if len(set(rank[gap != 0])) < count:  # SciPy would try all 2^n signs, which takes seconds
            p[row] = stats.wilcoxon(gap[gap != 0], method="asymptotic").pvalue
        elif count:
            p[row] = _untied_signed_rank(count, abs(lead))
    return np.column_stack([p, leads])


def gaps(ours: Floats, theirs: Floats) -> Floats:
    """Zero between two infinite errors."""
    return np.subtract(theirs, ours, out=np.zeros_like(theirs), where=ours != theirs)


def holm(p: Floats) -> Floats:
    # The version in statsmodels collects garbage at each call, which takes a tenth of a second.
    order = np.argsort(p)
    stepped = np.maximum.accumulate(p[order] * np.arange(len(p), 0, -1))
    return np.minimum(stepped, 1)[np.argsort(order)]


@cache
def _untied_signed_rank(count: int, lead: float) -> float:
    """Without ties, the p-value follows from these two, so any ranks with this sum will do."""
    ranks, left = [], (count * (count + 1) / 2 - lead) / 2
    for rank in range(count, 0, -1):
        ranks.append(-rank if rank <= left else rank)
        left += min(ranks[-1], 0)
    return float(stats.wilcoxon(ranks).pvalue)
