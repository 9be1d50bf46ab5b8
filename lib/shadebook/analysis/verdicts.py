"""A paper's claims, and the verdicts that the runs give."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

import pandas as pd

REPLICATED, PARTLY, NOT_REPLICATED = "replicated", "partly", "not replicated"
NOT_TESTABLE = "not testable"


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


def verdict_table(claims: Iterable[Claim], *, provisional: bool) -> pd.DataFrame:
    """`provisional` marks verdicts that rest on fewer or shorter runs than the paper's."""
    rows = []
    for claim in claims:
        verdict = claim.verdict
        verdict += " (provisional)" * (provisional and verdict != NOT_TESTABLE)
        rows.append((claim.text, claim.published, claim.ours, verdict))
    return pd.DataFrame(rows, columns=["claim", "published", "ours", "verdict"]).set_index("claim")
