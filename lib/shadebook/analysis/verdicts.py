"""A paper's claims, and the verdicts that the runs give."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from shadebook.analysis import statistics, tables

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


def beats(
    runs: pd.DataFrame, reference: str, text: str, published: Mapping[str, str]
) -> list[Claim]:
    """That `reference` beats each rival in `published`, whose name takes the {} in `text`.

    It asks for more wins than losses by the rank-sum test, with and without Holm's correction over
    the functions; and for a signed-rank test over the mean errors, with Holm's over the rivals.
    """
    plain, strict = (statistics.win_tie_loss(runs, reference, holm=holm) for holm in (False, True))
    overall = statistics.across_functions(runs, reference, holm=True)
    counts = [plain, strict] if statistics.holm_can_decide(runs, reference) else [plain]
    claims = []
    for rival, paper in published.items():
        records = "; Holm ".join(tables.records(count)[rival] for count in counts)
        checks = [count.loc[rival, "wins"] > count.loc[rival, "losses"] for count in counts]
        checks.append(overall.loc[rival, "mark"] == statistics.WIN)
        ours = f"{records}; p = {overall.loc[rival, 'p']:.2g}"
        claims.append(Claim(text.format(rival.removesuffix(" as published")), paper, ours, checks))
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
