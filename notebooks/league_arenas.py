"""Several contests, each an arena with its own suite, dimension and budget.

Released projects get these functions from here too, so their names and arguments stay.
"""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from shadebook.analysis import contests
from shadebook.analysis.style import panels

Arenas = Mapping[str, pd.DataFrame]  # the runs in each, by its name

TARGETS = np.logspace(2, -8, 51)


def all_ranks(arenas: Arenas) -> pd.DataFrame:
    """A column of mean ranks for each arena, blank for those who do not run in it.

    Rows go by their mean, in which every arena weighs the same.
    """
    ranks = pd.DataFrame(
        {name: contests.places(runs)["mean rank"] for name, runs in arenas.items()}
    )
    return ranks.loc[ranks.mean(axis=1).sort_values(kind="stable").index]


def mean_ranks(arenas: Arenas) -> pd.DataFrame:
    """`all_ranks`, of arenas that have one field."""
    if (ranks := all_ranks(arenas)).isna().any(axis=None):
        raise ValueError("all arenas must have the same algorithms")
    return ranks


def between(arenas: Iterable[pd.DataFrame], *algorithms: str) -> list[pd.DataFrame]:
    """Only these algorithms' runs, so that arenas with different fields can count together."""
    return [runs[runs["algorithm"].isin(algorithms)] for runs in arenas]


def reached(runs: pd.DataFrame) -> pd.Series:
    """For each algorithm, the per cent of COCO's 51 target errors that its runs reach."""
    shares = (runs["error"].to_numpy()[:, None] <= TARGETS).mean(axis=1)
    return 100 * pd.Series(shares).groupby(runs["algorithm"].to_numpy()).mean()


@rc_context({"text.parse_math": False})  # a $ in a name is no formula
def who_wins_where(groups: Mapping[str, Arenas], order: list[str]) -> Figure:
    """A panel for each group of arenas: the place of each algorithm, shaded by its mean rank.

    A place is in italics and pale where Nemenyi's test puts it behind the first, which is framed.
    It is blank where the algorithm does not run.
    """
    widths = [len(arenas) for arenas in groups.values()]
    size = max(9.5, 0.42 * sum(widths) + 1.5) / len(groups), 0.25 * len(order) + 0.9
    figure, axes = panels(len(groups), len(groups), size)
    axes[0].get_gridspec().set_width_ratios(widths)
    shades = sns.color_palette("blend:#2b7bba,#bcd7ec,#f7f7f7,#f7f7f7", as_cmap=True)
    for ax, (title, arenas) in zip(axes, groups.items(), strict=True):
        whole = [contests.places(runs) for runs in arenas.values()]
        tables = [table.reindex(order) for table in whole]
        shares = [((t["mean rank"] - 1) / (len(t) - 1)).reindex(order) for t in whole]
        sns.heatmap(
            pd.concat(shares, axis=1), ax=ax, cmap=shades, vmin=0, vmax=1, cbar=False,
            linewidths=1, xticklabels=list(arenas), yticklabels=order if ax is axes[0] else False,
        )  # fmt: skip
        for x, table in enumerate(tables):
            for y, (place, highest) in enumerate(table[["place", "highest"]].to_numpy()):
                look = {"color": "0.55", "style": "italic"} if highest > 1 else {"color": "0.05"}
                text = "" if np.isnan(place) else f"{place:.0f}"
                ax.text(x + 0.5, y + 0.55, text, ha="center", va="center", size=9, **look)
                if place == 1:
                    ax.add_patch(Rectangle((x, y), 1, 1, fill=False, clip_on=False, linewidth=1.4))
        ax.set_xticklabels(ax.get_xticklabels(), rotation=50, ha="right", rotation_mode="anchor")
        ax.set_title(title, fontsize=10)
        ax.set(xlabel="", ylabel="")
        ax.tick_params(length=0, labelsize=9)
        ax.grid(False)
    return figure
