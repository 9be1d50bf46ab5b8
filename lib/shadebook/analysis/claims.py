"""A notebook's claims, each judged on the runs, on resamples of them, and under every reading."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from shadebook.analysis import prose
from shadebook.analysis.findings import Finding
from shadebook.analysis.firmness import FIRM, RESAMPLES, UNDECIDED, Outcome, outcomes
from shadebook.analysis.verdicts import (
    CONCLUSION,
    NOT_TESTABLE,
    NUMBER,
    PARTLY,
    REPLICATED,
    WORDS,
    verdict_of,
)
from shadebook.problems.wording import several

DEPENDS = "depends on the reading"


class Readings(dict[str, Any]):
    """An argument of a test that differs between fair readings of the paper, by their names."""


@dataclass(frozen=True)
class Judged:
    text: str
    kind: str
    published: str
    ours: str
    readings: dict[str, Outcome]

    @property
    def verdict(self) -> str:
        first, *others = {outcome.verdict for outcome in self.readings.values()}
        parted = len({outcome.observed for outcome in self.readings.values()}) > 1
        return first if not others else DEPENDS if parted else UNDECIDED

    @property
    def support(self) -> float:
        """That of the least firm reading."""
        least = min(outcome.support for outcome in self.readings.values())
        return float("nan") if self.verdict == NOT_TESTABLE else least

    @property
    def is_firm(self) -> bool:
        return self.verdict in WORDS[self.kind]

    @property
    def is_credited(self) -> bool:
        """Whether it firmly holds at least in part, under every reading."""
        good = set(WORDS[self.kind][:2])
        return all(set(outcome.candidates) <= good for outcome in self.readings.values())

    @property
    def detail(self) -> str:
        """What an undecided verdict lies between, or what each reading gives."""
        if len({frozenset(each.candidates) for each in self.readings.values()}) > 1:
            return "; ".join(f"{name}, {outcome}" for name, outcome in self.readings.items())
        names = next(iter(self.readings.values())).candidates
        return prose.listed(names, "or") if names[1:] else ""

    def named(self, text: str, published: str = "") -> "Judged":
        return replace(self, text=text, published=published)

    def __str__(self) -> str:
        if self.verdict == PARTLY:
            return f"{PARTLY} {REPLICATED}"
        return f"{self.verdict}: {self.detail}" if self.detail else self.verdict

    def _ipython_display_(self) -> None:
        """Nothing, so that a cell may end in a claim."""


class Claims(dict[str, Judged]):
    """By their sentences. A claim is a sentence, what the paper gives for it, and a test.

    The test is called with the arguments that follow it, and returns a `Finding`. It must get all
    its runs as arguments, or they would not be resampled. `comparable` says that the runs have the
    paper's functions and budget, without which they cannot speak to its numbers.
    """

    def __init__(self, resamples: int = RESAMPLES, *, comparable: bool = True) -> None:
        self.resamples, self.comparable = resamples, comparable

    def conclusion(
        self, text: str, published: str, test: Callable[..., Finding], *arguments: Any
    ) -> Judged:
        """That something is better, helps or matters. Its test must ask for significance."""
        return self._keep(text, published, self.judge(test, *arguments))

    def number(
        self, text: str, published: str, test: Callable[..., Finding], *arguments: Any
    ) -> Judged:
        """That a printed mean, count or place comes out again, whether or not it means anything."""
        if not self.comparable:
            return self.untestable(text, published, "needs all functions and evaluations", NUMBER)
        return self._keep(text, published, self.judge(test, *arguments, kind=NUMBER))

    def untestable(self, text: str, published: str, why: str, kind: str = CONCLUSION) -> Judged:
        return self._keep(text, published, self.judge(lambda: (why, []), kind=kind))

    def of_kind(self, kind: str) -> list[Judged]:
        return [claim for claim in self.values() if claim.kind == kind]

    def table(self) -> pd.DataFrame:
        columns = ["published", "ours", "verdict", "support", "kind", "detail"]
        rows = [[getattr(claim, name) for name in columns] for claim in self.values()]
        return pd.DataFrame(rows, pd.Index(self, name="claim"), columns)

    def tally(self) -> str:
        """Sentences on how many claims got each verdict."""
        kinds = [f"Of its {counted(self.of_kind(kind))}." for kind in WORDS if self.of_kind(kind)]
        return " ".join([*kinds, f"A firm verdict recurs in at least {FIRM:.0%} of resamples."])

    def _keep(self, text: str, published: str, judged: Judged) -> Judged:
        self[text] = judged.named(text, published)
        return self[text]

    def judge(
        self, test: Callable[..., Finding], *arguments: Any, kind: str = CONCLUSION
    ) -> Judged:
        """A verdict that is not kept among the paper's, for a sentence of our own."""

        def verdict(*given: Any) -> list[str]:
            return [verdict_of(test(*given)[1], kind)]

        names = next((list(each) for each in arguments if isinstance(each, Readings)), [""])
        ours, readings = {}, {}
        for name in names:
            own = [each[name] if isinstance(each, Readings) else each for each in arguments]
            ours[name], checks = test(*own)
            (readings[name],) = outcomes(
                verdict, *own, resamples=self.resamples if len(checks) else 1
            )
        first, *others = set(ours.values())
        said = ". ".join(f"{name[:1].upper()}{name[1:]}: {each}" for name, each in ours.items())
        return Judged("", kind, "", said if others else first, readings)


def counted(claims: Sequence[Judged]) -> str:
    """Claims of one kind, as in "5 numbers: 3 reproduced, 2 undecided"."""
    kind, found = claims[0].kind, Counter(claim.verdict for claim in claims)
    order = [*WORDS[kind], UNDECIDED, DEPENDS, NOT_TESTABLE]
    counts = ", ".join(f"{found[word]} {word}" for word in order if found[word])
    return f"{several(len(claims), kind)}: {counts.replace('depends', 'depending')}"


def shown(claims: Iterable[Judged]) -> pd.DataFrame:
    """These claims as a page has them."""
    rows = {c.text: (str(c), prose.support(c.support), c.ours, c.published) for c in claims}
    columns = ["verdict", "support", "ours", "paper"]
    table = pd.DataFrame.from_dict(rows, "index", columns=columns).rename_axis("claim")
    return table if table["paper"].any() else table.drop(columns="paper")
