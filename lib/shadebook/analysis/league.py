"""A league of algorithms: the CEC 2024 competition's U-score, mean ranks, and their diagram.

The U-score is defined by K. Qiao and others, "Evaluation criteria for CEC 2024 competition and
special session on numerical optimization considering accuracy and speed", technical report, 2023.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from shadebook.analysis import statistics
from shadebook.analysis.style import lines, panels, plain
from shadebook.analysis.u_score import by_target


def u_scores(runs: pd.DataFrame) -> pd.DataFrame:
    """For each function (row) and algorithm (column), how often its runs beat the others' runs.

    The target is the median final error of all runs. Runs that reach it rank by the checkpoint at
    which they do, and the rest after them by their final error. A tie counts as a half.
    """
    statistics.require_complete(runs)
    rows = {}
    for function, cell in runs.groupby("function"):
        points = by_target(np.stack(cell["curve"].to_list()).astype(float), np.median)
        ranks = pd.Series(points).groupby(cell["algorithm"].to_numpy())
        rows[function] = ranks.sum() - ranks.size() * (ranks.size() + 1) / 2
    return pd.DataFrame(rows).T[runs["algorithm"].unique()].rename_axis("function")


def league_table(runs: pd.DataFrame) -> pd.DataFrame:
    """Algorithms by total U-score, beside their mean ranks by that score and by mean error."""
    scores = u_scores(runs)
    own = runs.groupby("algorithm").size() / len(scores)
    duels = len(scores) * own * (own.sum() - own)
    table = pd.DataFrame(
        {
            "U-score": scores.sum(),
            "duels won, %": (100 * scores.sum() / duels).round(1),
            "mean rank by U-score": scores.rank(axis=1, ascending=False).mean().round(2),
            "mean rank by error": statistics.scores(runs).rank(axis=1).mean().round(2),
        }
    )
    return table.sort_values("U-score", ascending=False, kind="stable").rename_axis("algorithm")


def critical_difference(ranking: statistics.Friedman) -> Figure:
    """Mean ranks on a line, with bars over the algorithms that Nemenyi's test cannot tell apart."""
    return critical_differences({"Mean rank (1 is best)": ranking})


def critical_differences(rankings: Mapping[str, statistics.Friedman]) -> Figure:
    """One such diagram under another, each with its title."""
    count = max(len(ranking.ranks) for ranking in rankings.values())
    figure, axes = panels(len(rankings), 1, size=(9.0, 0.6 + 0.2 * count))
    for ax, (title, ranking) in zip(axes, rankings.items(), strict=True):
        _draw_diagram(ax, ranking)
        ax.set_title(plain(title), fontsize=11)
        ax.margins(y=0.2)  # keeps the lowest labels clear of the next title
    return figure


def _draw_diagram(ax: Axes, ranking: statistics.Friedman) -> None:
    import scikit_posthocs  # slow to import

    scikit_posthocs.critical_difference_diagram(
        ranking.ranks.rename(plain),
        ranking.posthoc.rename(index=plain, columns=plain),
        ax=ax,
        color_palette={
            line["label"]: line["color"] for line in lines(ranking.ranks.index).values()
        },
        label_fmt_left="{label}  {rank:.2f} ",
        label_fmt_right=" {rank:.2f}  {label}",
    )
    for label in ax.texts:
        label.set_color("0.1")  # some of the colours are too pale to read
    ax.spines["top"].set_visible(True)
    ax.grid(False)
