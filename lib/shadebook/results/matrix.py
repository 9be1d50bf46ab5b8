"""Bare numbers: a matrix of checkpoints by runs, either way round, or a list of final errors."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from shadebook._base.types import Floats
from shadebook.results import curves, margins
from shadebook.results.cells import NotResultsError, ResultFileError
from shadebook.results.margins import Block
from shadebook.results.request import Request

_NAME_COLUMNS = "name its columns, as in columns=['function', 'run', 'error']"


@dataclass(frozen=True)
class _Layout:
    """One way to see the numbers. `errors` has a row for each checkpoint."""

    errors: Floats
    lines: list[int]
    marks: Floats | None  # the checkpoints, if the file has them

    def peeled(self) -> "_Layout":
        """Without a first row that numbers the runs, or a first column of checkpoints."""
        errors, lines, marks = self.errors, self.lines, self.marks
        if min(errors.shape) > 1 and curves.counts_up(errors[0]):
            errors, lines, marks = errors[1:], lines[1:], None if marks is None else marks[1:]
        if min(errors.shape) > 1 and (errors[1:, 0] > errors[:-1, 0]).all():
            errors, marks = errors[:, 1:], errors[:, 0]
        return _Layout(errors, lines, marks)

    def fits(self, valid: list[int], request: Request) -> bool:
        """Whether errors fall in it, and runs are as long as they must be."""
        errors, rows, marks = self.errors, len(self.errors), self.marks
        undated = marks is None or (curves.counts_up(marks) and errors.shape[1] > 1)
        if rows in valid and undated and request.checkpoints is None:
            return not curves.rises(errors[:-1]).any()  # the last row may hold evaluations
        if curves.rises(errors).any():
            return False
        if request.checkpoints is not None and not request.any_checkpoints:
            return rows == len(request.checkpoints)
        if rows == 1:  # final errors, unless they fall as only one run's do
            return curves.rises(-errors.T).sum() < 5 + 6 * curves.rises(errors.T).sum()
        marked = marks is not None and (rows == 100 or not curves.counts_up(marks))
        return marked or rows in valid or request.any_checkpoints


def runs_of(path: Path, block: Block, about: dict[str, Any], request: Request) -> pd.DataFrame:
    """The runs, with `about` and the working columns `line` and `kind`."""
    layout, suite = _layout(path, block, about, request), about.get("suite")
    errors, marks, line = layout.errors, layout.marks, block.lines[-1]
    if marks is not None and curves.counts_up(marks) and len(marks) != 100:
        marks = None  # they only count the rows
    columns: dict[str, Any] = {}
    may_end_in_counts = len(errors) in (17, 1001) and suite != "cec2015" and marks is None
    if may_end_in_counts and request.checkpoints is None and _ends_in_counts(errors, suite):
        errors, columns["evals"] = errors[:-1], errors[-1].astype(int)
    if (rises := curves.rises(errors)).any():
        row, run = np.argwhere(rises)[0]
        raise ResultFileError(path, curves.RISES.format(run + 1), layout.lines[row + 1])

    shares, budget = curves.usual_shares(len(errors), about), curves.budget_of(about)
    if request.checkpoints is not None:
        shares = curves.stated_shares(path, request.checkpoints, len(errors))
    elif marks is not None and len(errors) > 1:
        shares, budget = curves.marked_shares(path, marks, about, line, whole=False)
    columns["run"] = np.arange(errors.shape[1]) + 1
    columns |= curves.columns_of(errors, shares, about) | ({"budget": budget} if budget else {})
    kind = f"a matrix of {len(errors)} checkpoints" if len(errors) > 1 else "a list of final errors"
    return pd.DataFrame(about | columns | {"line": line, "kind": kind})


def _layout(path: Path, block: Block, about: dict[str, Any], request: Request) -> _Layout:
    """The first way to see the numbers that fits, the plainest first."""
    numbers, valid = block.numbers, curves.usual_rows(about.get("suite"))
    down, across = margins.subject(block.left), margins.subject(block.top[1:])
    upright = _Layout(numbers, block.lines, margins.marks(block.left))
    turned = _Layout(numbers.T, [0] * numbers.shape[1], margins.marks(block.top))
    layouts = [turned] if down == "run" else [upright] if across == "run" else [upright, turned]
    peeled = [layout.peeled() for layout in layouts]
    layout = next((each for each in layouts + peeled if each.fits(valid, request)), None)

    plain = layout is not None and layout.errors.size == numbers.size and len(layout.errors) > 1
    if down in ("function", "dim") or (not plain and "various" in (down, across)):
        found = ", ".join((block.top if across == "various" else block.left)[:8])
        cure = "columns= can say which column is the `error`, and what the others are"
        raise NotResultsError(path, f"it has {found}, which are no runs or checkpoints; {cure}")
    if layout is None:
        return _unfit(path, peeled[0], valid, about, request)
    if len(layout.errors) == 1 < min(numbers.shape) and not (block.top or "function" in about):
        doubt = "its first column may count runs or functions"
        raise ResultFileError(path, f"{doubt}; pass suite= and function=, or {_NAME_COLUMNS}")
    return layout


def _unfit(
    path: Path, layout: _Layout, valid: list[int], about: dict[str, Any], request: Request
) -> _Layout:
    """Says why no layout fits, unless the fault has a line that will be named later."""
    rows, runs = layout.errors.shape
    if rows in valid or request.checkpoints is not None:
        return layout
    if rows > 1 and curves.rises(layout.errors).mean() > 0.2:
        message = f"its columns do not fall as errors of runs do; if it is a table, {_NAME_COLUMNS}"
        raise ResultFileError(path, message)
    message = (
        f"it ends after {rows} rows, and {about.get('suite', 'a competition')} has "
        f"{' or '.join(map(str, valid))}; {curves.ANY}, or checkpoints=[...] to date each row"
    )
    if 1 in (rows, runs):
        message += ", or checkpoints=[1] if these are the final errors of several runs"
    raise ResultFileError(path, message, layout.lines[-1])


def _ends_in_counts(matrix: Floats, suite: str | None) -> bool:
    """Whether the last row holds the evaluations used."""
    last = matrix[-1]
    if not np.all(np.isfinite(last) & (last >= 1) & (np.floor(last) == last)):
        return False
    # Runs that end far from solved have all used the budget, which their errors may exceed.
    all_budget = np.all(last == last[0]) and last[0] % 10_000 == 0
    return bool(suite == "cec2022" or curves.rises(matrix[-2:]).any() or all_budget)
