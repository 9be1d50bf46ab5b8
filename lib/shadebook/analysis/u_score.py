"""The U-scores by which the competitions of CEC 2024, 2025 and 2026 ranked their entrants."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy.stats import rankdata

from shadebook._base.types import Floats
from shadebook.analysis.render import Table
from shadebook.analysis.statistics import require_complete
from shadebook.problems.benchmark import ZERO_BELOW
from shadebook.problems.competitions import STEPS, SUITE, competition_named
from shadebook.problems.wording import label


def u_scores(runs: pd.DataFrame, competition: str) -> Table:
    """Each algorithm's U-score on each function, with their sum and the sum of their ranks.

    `competition` is "cec2024", "cec2025" or "cec2026", whose rule is applied. The best entrant
    stands first. Runs are compared at the competition's 1000 checkpoints if all have them, in
    `min_ev`, and otherwise at the 100 of `curve`; the caption says which.
    """
    rules = competition_named(competition)
    if "function" not in runs:
        raise ValueError("the runs have no function number; give `read_results` the suite")
    for key in {"suite", "dim", "budget"} & {*runs}:
        if runs.groupby("function")[key].nunique().max() > 1:
            raise ValueError(f"select one {key} of {', '.join(map(str, runs[key].unique()))}")
    if "suite" in runs and (runs["suite"] == SUITE).any():
        runs = runs[runs["function"] != 2]  # withdrawn, though some entrants sent it
    require_complete(runs)
    counts = runs.groupby("algorithm", sort=False)["run"].nunique()
    if counts.nunique() > 1:
        found = ", ".join(f"{name} has {count}" for name, count in counts.items())
        raise ValueError(f"more runs score more, so select equally many of each; {found}")

    column, rows = _finest(runs), {}
    for function, cell in runs.groupby("function"):
        curves = np.array([curve[-STEPS:] for curve in cell[column]], dtype=float)
        if not rules.scores_small_errors:
            curves[np.abs(curves) < ZERO_BELOW] = 0
        points = by_pairs(curves) if rules.rule == "pairs" else by_target(curves)
        rows[label(function)] = pd.Series(points).groupby(cell["algorithm"].to_numpy()).sum()
    scores, n = pd.DataFrame(rows).T[counts.index], counts.iloc[0]
    if rules.rule == "target":
        scores -= n * (n + 1) / 2
    totals = {"sum": scores.sum(), "rank sum": scores.rank(axis=1, ascending=False).sum()}
    table = pd.concat([scores, pd.DataFrame(totals).T]).rename_axis("function")
    caption = (
        f"U-scores by the rule of CEC {competition[3:]}, from {n} runs at {curves.shape[1]} "
        "checkpoints. A higher score and a lower rank are better."
    )
    return Table(
        table.sort_values("sum", axis=1, ascending=False, kind="stable"), caption, digits=9
    )


def by_target(curves: Floats, average: Callable[[Floats], float] = np.mean) -> Floats:
    """Each run's rank under the rule of 2024 and 2025, the best highest. A run is a row.

    Runs that reach the `average` final error rank by when they do, and the rest after them by
    their final error.
    """
    final = curves[:, -1]
    reached = curves <= np.clip(average(final), final.min(), final.max())  # against rounding
    lateness = curves.shape[1] + rankdata(final)
    return rankdata(-np.where(reached.any(axis=1), reached.argmax(axis=1), lateness))


def by_pairs(curves: Floats) -> Floats:
    """Each run's points under the rule of 2026. A run is a row.

    Of each two runs, one point goes to the lower final error, and one to the first to reach the
    higher of the two. A tie halves it.
    """
    final = curves[:, -1]
    worse = np.maximum.outer(final, final)
    least = np.minimum.accumulate(curves, axis=1)
    times = np.array(
        [np.searchsorted(-own, -levels) for own, levels in zip(least, worse, strict=True)]
    )
    accuracy = rankdata(-final) - 1
    speed = (times < times.T).sum(axis=1) + ((times == times.T).sum(axis=1) - 1) / 2
    return accuracy + speed


def _finest(runs: pd.DataFrame) -> str:
    """The column with the most checkpoints that every run has."""
    present = runs.reindex(columns=["min_ev", "curve"]).notna()
    for column in present.columns[present.all()]:
        return str(column)
    lacking = ", ".join(runs["algorithm"][~present["curve"].to_numpy()].unique())
    raise ValueError(f"the runs of {lacking} have final errors only, and a U-score needs curves")
