"""A paper's claims, and the verdicts that the runs give."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from shadebook.analysis import statistics

REPLICATED, PARTLY, NOT_REPLICATED = "replicated", "partly", "not replicated"
NOT_TESTABLE = "not testable"
VERDICTS = REPLICATED, PARTLY, NOT_REPLICATED, NOT_TESTABLE
_PROVISIONAL = " (provisional)"


@dataclass(frozen=True)
class Claim:
    """`checks` are the claim's parts, each true where our runs bear it out; none if they cannot."""

    text: str
    published: str
    ours: str
    checks: Collection[bool]

    @property
    def verdict(self) -> str:
        checks = list(self.checks)
        if not checks:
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
    """That `reference` beats each rival in `published`, whose name takes the {} in `text`.

    It asks for more wins than losses by the rank-sum test, with and without Holm's correction over
    the functions; and for a signed-rank test over the mean errors, with Holm's over the rivals.
    """
    counts = statistics.plain_and_holm(reference, runs)
    overall = statistics.across_functions(runs, reference, holm=True)
    claims = []
    for rival, paper in published.items():
        claim = by_record(text.format(rival.removesuffix(" as published")), paper, counts, rival)
        ours = f"{claim.ours}; p = {overall.loc[rival, 'p']:.3g}"
        checks = [*claim.checks, overall.loc[rival, "mark"] == statistics.WIN]
        claims.append(Claim(claim.text, paper, ours, checks))
    return claims


def verdict_table(claims: Iterable[Claim], *, provisional: bool) -> pd.DataFrame:
    """`provisional` marks verdicts that rest on fewer or shorter runs than the paper's."""
    rows = []
    for claim in claims:
        verdict = claim.verdict
        verdict += _PROVISIONAL * (provisional and verdict != NOT_TESTABLE)
        rows.append((claim.text, claim.published, claim.ours, verdict))
    return pd.DataFrame(rows, columns=["claim", "published", "ours", "verdict"]).set_index("claim")


def read_verdicts(path: Path) -> pd.DataFrame:
    """A saved `verdict_table`, with `provisional` as a column of its own."""
    table = pd.read_csv(path, index_col="claim", dtype=str, keep_default_na=False)
    verdicts = table["verdict"]
    return table[["published", "ours"]].assign(
        verdict=verdicts.str.removesuffix(_PROVISIONAL),
        provisional=verdicts.str.endswith(_PROVISIONAL),
    )
