"""Mean ranks over the functions: Friedman's test, Nemenyi's, and the places that they give."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
import pandas as pd
from scipy import stats

from shadebook.analysis.statistics.comparisons import ALPHA
from shadebook.analysis.statistics.samples import Contest, Criterion, parts_of


@dataclass(frozen=True)
class Friedman:
    scores: pd.DataFrame  # a row for each function, and a column for each algorithm

    @cached_property
    def ranks(self) -> pd.Series:
        """Mean ranks, best first."""
        return self.scores.rank(axis=1).mean().sort_values(kind="stable").rename("mean rank")

    @property
    def statistic(self) -> float:
        """Friedman's chi-square, corrected for ties."""
        centred = self.scores.rank(axis=1).to_numpy() - (len(self.ranks) + 1) / 2
        return (len(self.ranks) - 1) * (centred.sum(axis=0) ** 2).sum() / ((centred**2).sum() or 1)

    @cached_property
    def p(self) -> float:
        """That all algorithms are alike."""
        if (self.scores.nunique(axis=1) == 1).all():
            return 1.0
        first, second, *others = self.scores.to_numpy().T
        if not others:  # where Friedman's test is the sign test
            return stats.binomtest(int((first < second).sum()), int((first != second).sum())).pvalue
        return float(stats.chi2.sf(self.statistic, len(others) + 1))

    @cached_property
    def posthoc(self) -> pd.DataFrame:
        """Nemenyi's p for each pair."""
        gaps = np.abs(np.subtract.outer(*[self.ranks.to_numpy()] * 2))
        functions, count = self.scores.shape
        p = np.vectorize(_nemenyi)(gaps / np.sqrt(count * (count + 1) / (12 * functions)), count)
        return pd.DataFrame(p, self.ranks.index, self.ranks.index)


def friedman(contest: Contest, criterion: Criterion = "mean") -> Friedman:
    return Friedman(pd.concat(part.scores(criterion) for part in parts_of(contest)))


def places(contest: Contest, criterion: Criterion = "mean") -> pd.DataFrame:
    """Mean ranks and places, best first. Nemenyi's test cannot tell an algorithm from those in the
    places from its `highest` to its `lowest`.
    """
    ranking = friedman(contest, criterion)
    ranks, level = ranking.ranks, ranking.posthoc.to_numpy() >= ALPHA
    return ranks.to_frame().assign(
        place=ranks.searchsorted(ranks) + 1,
        highest=level.argmax(axis=1) + 1,
        lowest=level.argmax(axis=1) + level.sum(axis=1),
    )


@cache
def _nemenyi(gap: float, count: int) -> float:
    return stats.studentized_range.sf(gap, count, np.inf) if gap else 1.0
