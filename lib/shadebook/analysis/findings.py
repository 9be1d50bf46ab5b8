"""The tests that many claims share. Each takes runs, and returns a `Finding`."""

from collections.abc import Collection

import pandas as pd

from shadebook.analysis import contests, published, statistics
from shadebook.analysis.contests import Contest, Lead
from shadebook.analysis.prose import listed, p_value
from shadebook.analysis.samples import as_arrays
from shadebook.analysis.statistics import LOSS, TIE, WIN, Criterion, Test

Finding = tuple[str, Collection[bool]]  # ours in a few words, and whether each part holds

_SAME_ALGORITHM = 27  # agreements, of CEC 2017's 29 or 30 functions
_NEAR = 3  # functions, by which two records may differ


def ahead(contest: Contest, reference: str, *rivals: str) -> Finding:
    """That `reference` beats these rivals, or all.

    A lead that is significant on these functions together, but not consistent across them, counts
    in part. Nothing counts unless it is ahead of more rivals than it is behind.
    """
    return _leading(contests.leads_over(contest, reference), rivals, WIN)


def behind(contest: Contest, reference: str, rival: str) -> Finding:
    """That `rival` beats `reference`, among all the tests of `reference`. The record is its own."""
    return _leading(contests.leads_over(contest, reference), [rival], LOSS)


def _leading(leads: dict[str, Lead], rivals: Collection[str], side: str) -> Finding:
    rows = {name: row for name, row in leads.items() if name in rivals or not rivals}
    if unknown := set(rivals) - set(rows):
        raise ValueError(f"{listed(unknown)} is not among the rivals, {listed(leads)}")
    won = {rival: row.consistent for rival, row in rows.items() if row.mark == side}
    lost = [rival for rival, row in rows.items() if row.mark not in (side, TIE)]
    checks = [len(won) > len(lost), len(rows) == sum(won.values())]
    if len(rows) == 1:
        (row,) = rows.values()
        wins, losses = (row.wins, row.losses) if side == WIN else (row.losses, row.wins)
        record = f"{wins}/{row.ties}/{losses}"
        return f"{record}; pooled {p_value(row.pooled)}, across {p_value(row.across)}", checks
    ours = f"ahead of {len(won)} of {len(rows)}, {sum(won.values())} consistently"
    return ours + f"; behind {listed(lost)}" * bool(lost), checks


def takes_place(
    contest: Contest, algorithm: str, place: int, criterion: Criterion = "mean"
) -> Finding:
    """That `algorithm` has this place by mean rank, alone."""
    table = contests.places(contest, criterion)
    holders = table.index[table["place"].to_numpy() == place]
    return place_of(table, algorithm), [list(holders) == [algorithm]]


def place_of(places: pd.DataFrame, algorithm: str) -> str:
    """In words, with the algorithms that cannot be told from it."""
    names = list(places.index)
    _, place, highest, lowest = places.to_numpy()[names.index(algorithm)].astype(int)
    peers = [name for name in names[highest - 1 : lowest] if name != algorithm]
    whom = "any other" if len(peers) == len(names) - 1 > 1 else listed(peers, "or")
    level = f"which cannot be told from {whom}" if peers else "apart from all others"
    return f"place {place} of {len(names)}, {level}"


def matches_table(runs: pd.DataFrame, figures: pd.DataFrame) -> Finding:
    """That one algorithm's means agree with a published table on as many functions as mark it."""
    table = published.agreement(runs, figures)
    agree, flagged = table["agrees"].sum(), table["flagged"].sum()
    ours = f"{agree} of {len(table)} agree" + f"; {flagged} flagged" * bool(flagged)
    return ours, [agree >= _SAME_ALGORITHM]


def near_record(
    pair: pd.DataFrame, reference: str, record: str, test: Test = "rank-sum"
) -> Finding:
    """That the wins and the losses of `reference` against the pair's other are near `record`'s."""
    _, (p,), (lead,) = statistics.by_function(as_arrays(pair)[1], reference, test)
    marks = list(statistics.marks_of(p, lead))
    ours = [marks.count(mark) for mark in (WIN, TIE, LOSS)]
    wins, _, losses = map(int, record.split("/"))
    return "/".join(map(str, ours)), [max(abs(ours[0] - wins), abs(ours[2] - losses)) <= _NEAR]
