"""From errors at checkpoints to runs: when each error was noted, and whether the runs are whole."""

from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from shadebook._base.types import Floats
from shadebook.problems import SUITES
from shadebook.problems.checkpoints import official_shares
from shadebook.problems.competitions import STEPS
from shadebook.results.cells import ResultFileError

RISES = "the error of run {} rises, which a best-so-far error cannot"
ANY = "pass checkpoints='any' if the runs are whole nevertheless"

_ROWS = 11, 14, 16, 17, STEPS, STEPS + 1  # what the competitions have asked for
_OWN_ROWS = {"cec2013": 11, "cec2015": 17, "cec2020": 16, "cec2020-revised": 16, "cec2022": 16}


def usual_rows(suite: str | None) -> list[int]:
    """Entrants borrow other years' formats. One that is shorter could be a file cut off."""
    return [rows for rows in _ROWS if not suite or rows >= _OWN_ROWS.get(suite, 14)]


def usual_shares(rows: int, about: dict[str, Any]) -> Floats | None:
    """The shares of the budget that so many rows stand for, if a competition says."""
    if rows in (STEPS, STEPS + 1):  # a 1001st row is the start
        return np.arange(STEPS + 1 - rows, STEPS + 1) / STEPS
    if rows == 16 and "dim" in about:
        return official_shares("cec2020", about["dim"])
    usual = {11: "cec2013", 14: "cec2017"}.get(rows)
    usual = "cec2015" if (rows, about.get("suite")) == (17, "cec2015") else usual
    return official_shares(usual, 0) if usual else None


def budget_of(about: dict[str, Any]) -> int | None:
    """The one that is stated, or else the competition's."""
    with suppress(KeyError, ValueError):
        return about.get("budget") or SUITES[about["suite"]].budget(about["dim"])
    return None


def counts_up(marks: Floats) -> bool:
    """Whether they are 0, 1, 2, ... or 1, 2, 3, ..."""
    return bool(marks[0] in (0, 1) and (np.diff(marks) == 1).all())


def stated_shares(path: Path, checkpoints: Any, rows: int) -> Floats | None:
    """What the argument `checkpoints` says."""
    if isinstance(checkpoints, str):
        return None
    if len(checkpoints) != rows:
        raise ResultFileError(path, f"a run has {rows} errors, but checkpoints= {len(checkpoints)}")
    return np.asarray(checkpoints) / np.asarray(checkpoints)[-1] if rows > 1 else None


def marked_shares(
    path: Path, marks: Floats, about: dict[str, Any], line: int, *, whole: bool
) -> tuple[Floats | None, int | None]:
    """The shares and the budget, from checkpoints written as evaluations, percents or shares.

    `whole` says that several runs, written one after another, end alike.
    """
    last, budget, usual = marks[-1], budget_of(about), usual_shares(len(marks), about)
    shares, step = marks / (last or 1), last - marks[-2]
    ends_with_budget = bool(budget and -budget / 100 < budget - last < min(step, budget / 100))
    if usual is not None and (counts_up(marks) or np.allclose(shares, usual, 0.05, 5e-4)):
        shares, whole = usual, True
    else:
        own = official_shares(about.get("suite", "cec2017"), about.get("dim", 10))
        cut = last < 1 or any(
            len(marks) < len(asked) and np.allclose(marks, scale * asked[: len(marks)], 1e-3)
            for asked in (own, np.arange(1, STEPS + 1) / STEPS)
            for scale in ([] if counts_up(marks) else [100, budget or 1])
        )
        uncheckable = not budget and not counts_up(marks)
        whole = not cut and (whole or last in (1, 100) or ends_with_budget or uncheckable)
    if last > 100 and not counts_up(marks) and not ends_with_budget:
        whole, budget = whole and "budget" not in about, round(last)
    if not whole:
        cure = f"pass budget={last:.0f} if that was their budget" if last > 100 else ANY
        raise ResultFileError(path, f"its runs stop early, at checkpoint {last:.10g}; {cure}", line)
    dated = shares is usual or last in (1, 100) or (last > 100 and not counts_up(marks))
    return shares if dated else None, budget


def rises(matrix: Floats) -> Any:
    """Where an entry is above the one before it, by more than printing could round."""
    return matrix[1:] > matrix[:-1] + 1e-5 * np.abs(matrix[:-1]) + 1e-7


def columns_of(matrix: Floats, shares: Floats | None, about: dict[str, Any]) -> dict[str, Any]:
    """Each run's error, and its curves if the rows are dated. A run is a column of `matrix`."""
    columns: dict[str, Any] = {"error": matrix[-1]}
    if shares is not None:
        columns["curve"] = _held(matrix, shares, np.arange(1, 101) / 100)
        if "suite" in about and "dim" in about:
            wanted = official_shares(about["suite"], about["dim"])
            columns["official"] = _held(matrix, shares, wanted)
        if len(shares) >= STEPS:
            wanted = np.arange(shares[0] > 0.5 / STEPS, STEPS + 1) / STEPS
            columns["min_ev"] = _held(matrix, shares, np.maximum(wanted, shares[0]))
    return columns


def _held(matrix: Floats, shares: Floats, wanted: Floats) -> list[Floats]:
    """Each run's last noted error at each wanted share of the budget; infinite before the first."""
    rows = np.searchsorted(shares, wanted + 1e-12) - 1
    return list(np.where(rows >= 0, matrix[rows].T, np.inf))
