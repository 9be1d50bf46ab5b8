"""Claims about the order of algorithms, for a paper whose numbers we do not have."""

from collections.abc import Mapping, Sequence

import pandas as pd

from shadebook.analysis import statistics
from shadebook.analysis.verdicts import Claim
from shadebook.problems.benchmark import ZERO_BELOW


def beats_all_but(
    text: str,
    counts: pd.DataFrame,
    exception: str | None = None,
    corrected: pd.DataFrame | None = None,
) -> Claim:
    """That `counts` has more wins than losses against each rival, and fewer against `exception`.

    The same is asked of the counts with Holm's correction, if they are given.
    """
    expected = pd.Series(1, counts.index).mask(counts.index == exception, -1)
    checks, ours = [], []
    for each in [counts] if corrected is None else [counts, corrected]:
        lead = each["wins"] - each["losses"]
        groups = {"loses to": lead < 0, "level with": lead == 0}
        others = [f"{verb} {', '.join(lead.index[r])}" for verb, r in groups.items() if r.any()]
        ours.append("; ".join([f"beats {(lead > 0).sum()}", *others]))
        checks += list(lead * expected > 0)
    paper = f"beats {(expected > 0).sum()}" + (f"; loses to {exception}" if exception else "")
    if len(ours) == 2 and ours[0] == ours[1]:
        ours[1] = "the same"
    return Claim(text, paper, ". Holm: ".join(ours), checks)


def leads_ranking(text: str, ranks: pd.Series, leaders: Sequence[str]) -> Claim:
    """That the `leaders` take the first places by mean rank, in this order and alone."""
    places = ranks.rank(method="min").astype(int)
    shared = places.duplicated(keep=False)
    claimed = pd.Series(range(1, len(leaders) + 1), leaders)

    def listed(order: pd.Series) -> str:
        return ", ".join(f"{place}. {name}" for name, place in order.items())

    shown = places[(places <= len(leaders)) | places.index.isin(leaders)].sort_values(kind="stable")
    shown = shown.rename({name: f"{name} (shared)" for name in places.index[shared]})
    holds = (places[claimed.index] == claimed) & ~shared[claimed.index]
    return Claim(text, listed(claimed), listed(shown), holds)


def steps(
    runs: pd.DataFrame, pairs: Mapping[str, tuple[str, str]], *, holm: bool = False
) -> pd.DataFrame:
    """For each named step from one algorithm to another: their mean ranks among all in `runs`,
    and the functions on which the second wins, ties and loses.
    """
    ranks, rows = statistics.scores(runs).rank(axis=1).mean(), {}
    for name, (before, after) in pairs.items():
        pair = runs[runs["algorithm"].isin([before, after])]
        record = statistics.win_tie_loss(pair, after, holm=holm).loc[before]
        rows[name] = {"from": before, "rank before": ranks[before], "rank after": ranks[after]}
        rows[name] |= record.to_dict()
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("step")


def replaced(runs: pd.DataFrame, name: str, stand_in: pd.DataFrame) -> pd.DataFrame:
    """`runs`, with the runs `stand_in` in the place, and under the name, of the algorithm `name`.

    So another version of an entrant can enter a contest without being ranked against itself.
    """
    names = list(runs["algorithm"].unique())
    if name not in names:
        raise ValueError(f"there are no runs of {name!r}, only of {', '.join(names)}")
    return pd.concat(
        stand_in.assign(algorithm=name) if each == name else runs[runs["algorithm"] == each]
        for each in names
    )


def unsolved(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs on the functions whose optimum no run found."""
    return runs[runs.groupby("function")["error"].transform("min") >= ZERO_BELOW]


def halfway(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs, with the errors that they had after half of their budget."""
    return runs.assign(error=[float(curve[(len(curve) - 1) // 2]) for curve in runs["curve"]])
