"""Claims about the order of algorithms, for a paper whose numbers we do not have."""

from collections.abc import Mapping, Sequence

import pandas as pd

from shadebook.analysis import statistics
from shadebook.analysis.verdicts import Claim
from shadebook.problems.benchmark import ZERO_BELOW


def beats_all_but(text: str, counts: pd.DataFrame, exception: str | None = None) -> Claim:
    """That `counts` has more wins than losses against each rival, and fewer against `exception`."""
    lead = counts["wins"] - counts["losses"]
    expected = pd.Series(1, lead.index).mask(lead.index == exception, -1)
    groups = {"loses to": lead < 0, "level with": lead == 0}
    ours = [f"beats {(lead > 0).sum()}"]
    ours += [f"{verb} {', '.join(lead.index[rows])}" for verb, rows in groups.items() if rows.any()]
    paper = f"beats {(expected > 0).sum()}" + (f"; loses to {exception}" if exception else "")
    return Claim(text, paper, "; ".join(ours), lead * expected > 0)


def leads_ranking(text: str, ranks: pd.Series, leaders: Sequence[str]) -> Claim:
    """That the `leaders` take the first places by mean rank, in this order and alone."""
    places = ranks.rank(method="max").astype(int)
    claimed = pd.Series(range(1, len(leaders) + 1), leaders)

    def listed(order: pd.Series) -> str:
        return ", ".join(f"{place}. {name}" for name, place in order.items())

    shown = places[(places <= len(leaders)) | places.index.isin(leaders)].sort_values(kind="stable")
    return Claim(text, listed(claimed), listed(shown), places[claimed.index] == claimed)


def steps(runs: pd.DataFrame, pairs: Mapping[str, tuple[str, str]]) -> pd.DataFrame:
    """For each named step from one algorithm to another: their mean ranks among all in `runs`,
    and the functions on which the second wins, ties and loses.
    """
    ranks, rows = statistics.scores(runs).rank(axis=1).mean(), {}
    for name, (before, after) in pairs.items():
        pair = runs[runs["algorithm"].isin([before, after])]
        record = statistics.win_tie_loss(pair, after).loc[before]
        rows[name] = {"from": before, "rank before": ranks[before], "rank after": ranks[after]}
        rows[name] |= record.to_dict()
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("step")


def unsolved(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs on the functions whose optimum no run found."""
    return runs[runs.groupby("function")["error"].transform("min") >= ZERO_BELOW]


def halfway(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs, with the errors that they had after half of their budget."""
    return runs.assign(error=[float(curve[(len(curve) - 1) // 2]) for curve in runs["curve"]])
