"""A cell: one algorithm, with its settings, on one problem. And how its runs are computed."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from shadebook._source import digest
from shadebook._threads import one_thread
from shadebook._types import Ints
from shadebook.algorithms._method import Method, Settings
from shadebook.experiments.checkpoints import stored_checkpoints
from shadebook.gate import Gate
from shadebook.problems import problem
from shadebook.problems.benchmark import ZERO_BELOW

_problem = lru_cache(8)(problem)


@dataclass(frozen=True)
class Cell:
    """Everything that decides a run's outcome, but for the run's number."""

    method: Method
    settings: Settings
    suite: str
    function: int
    dim: int
    budget: int
    base_seed: int
    data_dir: str | None = None

    def __str__(self) -> str:
        changes = self.settings.changes() or ""
        return f"{self.method.name}{changes} on {self.suite} F{self.function} at {self.dim}-D"

    def seed(self, run: int) -> int:
        """The same for every algorithm, whatever the order in which runs are computed."""
        return int(digest(f"{self.base_seed} {self.suite} {self.function} {self.dim} {run}"), 16)

    def compute(self, runs: Iterable[int]) -> NDArray[np.void]:
        """A record for each of the run numbers."""
        task = _problem(self.suite, self.function, self.dim, data_dir=self.data_dir)
        target = -np.inf if task.optimum is None else task.optimum + ZERO_BELOW
        records = []
        for run in runs:
            gate = Gate(
                task.evaluate, task.bounds, self.budget, target=target, optimum=task.optimum,
                record_at=self.checkpoints,
            )  # fmt: skip
            with one_thread():
                self.method.run(gate, self.settings, self.seed(run))
            evals = gate.evals if gate.solved_at is None else gate.solved_at
            with np.errstate(over="ignore"):  # early errors can pass single precision's range
                curve = np.asarray(task.error(gate.history[:, 1]), dtype=np.float32)
            error = task.error(gate.best_f)
            records.append((run, self.seed(run), error, evals, gate.outside, gate.uncounted, curve))
        return np.array(records, dtype=self.record)

    @property
    def checkpoints(self) -> Ints:
        return stored_checkpoints(self.suite, self.dim, self.budget)

    @property
    def record(self) -> np.dtype[np.void]:
        counts = [(name, "<i8") for name in ("evals", "outside", "uncounted")]
        curve = ("curve", "<f4", self.checkpoints.shape)
        return np.dtype([("run", "<i8"), ("seed", "<i8"), ("error", "<f8"), *counts, curve])
