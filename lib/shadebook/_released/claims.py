"""The claims of released notebooks, on today's effects. Nothing is resampled."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from math import comb, isnan, nan
from pathlib import Path
from typing import Any

import pandas as pd

from shadebook.analysis.display import tables
from shadebook.analysis.display.render import Table
from shadebook.analysis.statistics.comparisons import ALPHA, LOSS, TIE, WIN, win_tie_loss
from shadebook.analysis.statistics.samples import Contest
from shadebook.analysis.verdicts import words
from shadebook.analysis.verdicts.claims import compared, duels_of, marked
from shadebook.analysis.verdicts.claims import read_verdicts as read_saved
from shadebook.analysis.verdicts.numbers import Finding
from shadebook.analysis.verdicts.words import NOT_REPLICATED, NOT_TESTABLE, PARTLY, REPLICATED

VERDICTS = REPLICATED, PARTLY, NOT_REPLICATED, NOT_TESTABLE
UNDECIDED = "undecided"


@dataclass(frozen=True)
class Claim:
    text: str
    published: str
    ours: str
    checks: words.Checks

    @property
    def verdict(self) -> str:
        if not (checks := list(self.checks)):
            return NOT_TESTABLE
        return REPLICATED if all(checks) else PARTLY if any(checks) else NOT_REPLICATED


def more_wins(wins: int, ties: int, losses: int) -> list[bool]:
    return [wins > losses]


def by_record(
    text: str,
    published: str,
    counts: Sequence[pd.DataFrame],
    rival: str,
    holds: Callable[[int, int, int], list[bool]] = more_wins,
) -> Claim:
    """That `holds` of the record against `rival`, in each of `plain_and_holm`'s `counts`."""
    records = [each[["wins", "ties", "losses"]].loc[rival].tolist() for each in counts]
    ours = "; Holm ".join("/".join(map(str, record)) for record in records)
    return Claim(text, published, ours, [check for record in records for check in holds(*record)])


def beats(
    runs: pd.DataFrame, reference: str, text: str, published: Mapping[str, str]
) -> list[Claim]:
    """That `reference` beats each rival in `published`, whose name takes the {} in `text`."""
    return [
        Claim(
            text.format(rival.removesuffix(" as published")), paper, *ahead(runs, reference, rival)
        )
        for rival, paper in published.items()
    ]


def verdict_table(claims: Iterable[Claim], *, provisional: bool) -> pd.DataFrame:
    rows = [(claim.text, claim.published, claim.ours, claim.verdict) for claim in claims]
    table = pd.DataFrame(rows, columns=["claim", "published", "ours", "verdict"]).set_index("claim")
    return table.assign(verdict=marked(table["verdict"], provisional=provisional))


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


def plain_and_holm(reference: str, *contests: pd.DataFrame) -> list[pd.DataFrame]:
    """The rank-sum `win_tie_loss`, summed over frames of runs; and then the same with Holm's
    correction within each frame, unless one has too few runs for a test to survive it.
    """
    can = all(_holm_can_decide(runs, reference) for runs in contests)
    counts = (
        pd.concat(win_tie_loss(runs, reference, holm=holm) for runs in contests)
        for holm in [False, True][: 1 + can]
    )
    return [each.groupby("algorithm", sort=False).sum() for each in counts]


def _holm_can_decide(runs: pd.DataFrame, reference: str) -> bool:
    counts = runs.groupby("algorithm")["run"].nunique()
    ours, theirs = counts[reference], counts.drop(reference).min()
    return 2 / comb(ours + theirs, ours) * runs["function"].nunique() < ALPHA


# From here on they are the second release's, and above the first's.
class Outcome(str):
    support = nan
    observed = verdict = property(str)


def outcomes(judge: Callable[..., Sequence[str]], *arguments: Any, **_: int) -> list[Outcome]:
    return list(map(Outcome, judge(*arguments)))


def ahead(contest: Contest, reference: str, *rivals: str) -> Finding:
    found = compared(duels_of(contest, reference, *rivals))
    unbeaten = found.verdict != words.CONTRADICTED
    return found.ours, [unbeaten and each.low > 0.5 for each in found.effects.values()]


def behind(contest: Contest, reference: str, rival: str) -> Finding:
    return ahead(contest, rival, reference)


def leads(contest: Contest, reference: str) -> pd.DataFrame:
    found = compared(duels_of(contest, reference)).effects
    table = pd.DataFrame(found.values(), pd.Index(found, name="algorithm"))
    mark = pd.Series(TIE, table.index).mask(table["low"] > 0.5, WIN).mask(table["high"] < 0.5, LOSS)
    return table.assign(mark=mark, consistent=mark != TIE)


def differences(
    runs: pd.DataFrame, reference: str, protocol: str = "", resamples: int = 0
) -> Table:
    """Their sentences read W/T/L as the row's."""
    table = tables.differences(runs, reference, protocol)
    turned = table.frame["W/T/L"].str.split("/").str[::-1].str.join("/")
    return replace(table, frame=table.frame.assign(**{"W/T/L": turned}), caption=protocol)


def read_verdicts(path: Path) -> pd.DataFrame:
    table = read_saved(path)
    return table.assign(support=pd.to_numeric(table.get("support", nan)))


def support(share: float) -> str:
    return "" if isnan(share) else f"{int(100 * share + 1e-9)}%"
