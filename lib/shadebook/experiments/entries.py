"""Runs for an entry to CEC 2024, 2025 or 2026, which asks for more than a usual run keeps."""

import warnings
from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from shadebook._base.threads import one_thread
from shadebook._base.types import Floats, Ints
from shadebook.experiments.frames import read_cells
from shadebook.gate import Gate, RunOver
from shadebook.problems.benchmark import ZERO_BELOW, Problem
from shadebook.problems.competitions import STEPS
from shadebook.store.cell import Cell
from shadebook.store.record import FIRST_FIELDS, Records, record_type
from shadebook.store.store import Store

Wanted = list[tuple[str, Cell, int]]

_LARGEST_POPULATION = 3000  # of those that are evaluated point by point


class EntryCell(Cell):
    """Its runs use their whole budget, and note their error, however small, 1001 times."""

    @property
    def checkpoints(self) -> Ints:
        return np.union1d(super().checkpoints, _steps(self.budget))

    def compute(self, runs: Iterable[int]) -> Records:
        task, checkpoints, runs = self.problem, self.checkpoints, list(runs)
        records = np.zeros(len(runs), record_type(len(checkpoints)))
        for row, run in enumerate(runs):
            gate = Gate(
                task.evaluate, task.bounds, self.budget, optimum=task.optimum, record_at=checkpoints
            )
            with one_thread():
                self.method.run(gate, self.settings, self.seed(run))
            errors = np.maximum(gate.history[:, 1] - (task.optimum or 0), 0)
            evals = checkpoints[errors < ZERO_BELOW].min(initial=gate.evals)
            found = run, self.seed(run), errors[-1], evals, gate.outside, gate.uncounted, errors
            with np.errstate(over="ignore"):  # early errors can pass single precision's range
                records[list(FIRST_FIELDS)][row] = found
        return records


class _Opening(Gate):
    """Ends a run with its first population: a batch, or the single points before a generation."""

    def __init__(self, task: Problem, budget: int) -> None:
        def evaluate(points: Floats) -> Floats:
            self.is_whole = len(points) > 1
            return task.evaluate(points)

        super().__init__(
            evaluate, task.bounds, budget, optimum=task.optimum, record_at=np.array([1]),
            stop=lambda _: self.is_whole or self.evals >= _LARGEST_POPULATION,
        )  # fmt: skip
        self.is_whole = False

    def generations(self) -> Iterator[float]:
        while not self.evals:
            yield 0.0
        self.is_whole = True
        raise RunOver


def read_entries(store: Store, wanted: Wanted, cure: str) -> pd.DataFrame:
    """As `read_cells`, and with `min_ev`, which alone keeps errors below 1e-8."""
    runs, min_ev = read_cells(store, wanted, cure), []
    for title, cell, count in wanted:
        records = store.read(cell)[:count]
        curves = records["curve"][:, cell.checkpoints.searchsorted(_steps(cell.budget))]
        curves[:, 0] = _first_row(title, cell, records)
        # Single precision must not hide when a run reached its exact final error.
        min_ev += list(np.where(curves == curves[:, -1:], records["error"][:, None], curves))
    for column in "error", "curve", "official":
        runs[column] = [np.where(errors < ZERO_BELOW, 0, errors)[()] for errors in runs[column]]
    return runs.assign(min_ev=min_ev)


def _first_row(title: str, cell: Cell, records: Records) -> Floats:
    """The least error in each run's first population, found by beginning the run again.

    The store has only the first point's, which shows that it is the same run.
    """
    task, row = cell.problem, []
    for run in records:
        gate = _Opening(task, cell.budget)
        with one_thread():
            cell.method.run(gate, cell.settings, int(run["seed"]))
        first, best = np.array([gate.history[0, 1], gate.best_f]) - (task.optimum or 0)
        if not gate.is_whole:
            fault = "shows no first population; evaluate it at once, or before `gate.generations()`"
        elif not np.isclose(first, run["curve"][0], 1e-6):
            fault = "does not repeat with the same seed; draw random numbers from `rng` alone"
        else:
            row.append(max(best, 0))
            continue
        warnings.warn(f"min_ev begins with the first point, as {title} {fault}", stacklevel=4)
        return records["curve"][:, 0]
    return np.array(row)


def _steps(budget: int) -> Ints:
    """The first evaluation, and each thousandth of the budget, rounded up."""
    return np.maximum(1, -(-budget * np.arange(STEPS + 1) // STEPS))
