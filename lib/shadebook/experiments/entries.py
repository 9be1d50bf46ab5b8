"""Runs for an entry to CEC 2024, 2025 or 2026, which asks for more than a usual run keeps."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from shadebook._base.threads import one_thread
from shadebook._base.types import Ints
from shadebook.experiments.frames import read_cells
from shadebook.gate import Gate
from shadebook.problems.benchmark import ZERO_BELOW
from shadebook.problems.competitions import DIM, FUNCTIONS, STEPS, SUITE
from shadebook.store.cell import Cell
from shadebook.store.record import Records, record_type
from shadebook.store.store import Store

Wanted = list[tuple[str, Cell, int]]


class EntryCell(Cell):
    """Its runs use their whole budget, and note their error, however small, 1001 times."""

    @property
    def checkpoints(self) -> Ints:
        return np.union1d(super().checkpoints, _steps(self.budget))

    def compute(self, runs: Iterable[int]) -> Records:
        task, checkpoints, records = self.problem, self.checkpoints, []
        for run in runs:
            gate = Gate(
                task.evaluate, task.bounds, self.budget, optimum=task.optimum, record_at=checkpoints
            )
            with one_thread():
                self.method.run(gate, self.settings, self.seed(run))
            errors = np.maximum(gate.history[:, 1] - (task.optimum or 0), 0)
            evals = checkpoints[errors < ZERO_BELOW].min(initial=gate.evals)
            counts = evals, gate.outside, gate.uncounted
            records.append((run, self.seed(run), errors[-1], *counts, errors))
        with np.errstate(over="ignore"):  # early errors can pass single precision's range
            return np.array(records, dtype=record_type(len(checkpoints)))


def entry_problems(
    dim: int | None, functions: Iterable[int | str] | None
) -> tuple[str, int, Iterable[int | str]]:
    """The suite, and the competition's dimension and functions unless a trial has its own."""
    return SUITE, DIM if dim is None else dim, FUNCTIONS if functions is None else functions


def as_entries(store: Store, wanted: Wanted) -> tuple[Store, Wanted]:
    """In a store of their own, since the same cells may have usual runs in `store`."""
    cells: Wanted = [(title, EntryCell(**vars(cell)), runs) for title, cell, runs in wanted]
    return Store(store.folder / "entries"), cells


def read_entries(store: Store, wanted: Wanted, cure: str) -> pd.DataFrame:
    """As `read_cells`, and with `min_ev`, which alone keeps errors below 1e-8."""
    runs, min_ev = read_cells(store, wanted, cure), []
    for _, cell, count in wanted:
        records = store.read(cell)[:count]
        curves = records["curve"][:, cell.checkpoints.searchsorted(_steps(cell.budget))]
        # Single precision must not hide when a run reached its exact final error.
        min_ev += list(np.where(curves == curves[:, -1:], records["error"][:, None], curves))
    for column in "error", "curve", "official":
        runs[column] = [np.where(errors < ZERO_BELOW, 0, errors)[()] for errors in runs[column]]
    return runs.assign(min_ev=min_ev)


def _steps(budget: int) -> Ints:
    """The first evaluation, and each thousandth of the budget, rounded up."""
    return np.maximum(1, -(-budget * np.arange(STEPS + 1) // STEPS))
