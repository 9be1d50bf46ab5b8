"""A cell: one algorithm, with its settings, on one problem."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from shadebook._base.types import Ints
from shadebook.algorithms._method import Method, Settings
from shadebook.problems import Problem, instance, problem
from shadebook.problems.checkpoints import stored_checkpoints
from shadebook.store.record import Records, record_runs, seed_of

_problem, _instance = lru_cache(8)(problem), lru_cache(instance)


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
    recorded: tuple[int, ...] = field(default=(), compare=False)  # checkpoints, if not the usual

    def __str__(self) -> str:
        return f"{self.algorithm} on {self.suite} F{self.function} at {self.dim}-D"

    @property
    def algorithm(self) -> str:
        return f"{self.method.name}{self.settings.changes() or ''}"

    @property
    def problem(self) -> Problem:
        return _problem(self.suite, self.function, self.dim, data_dir=self.data_dir)

    @property
    def instance(self) -> str:
        return _instance(self.suite, self.data_dir)

    @property
    def checkpoints(self) -> Ints:
        return np.array(self.recorded or stored_checkpoints(self.suite, self.dim, self.budget))

    @property
    def seconds(self) -> float:
        """Roughly what a run costs. Methods differ from it by a factor of three either way."""
        return 1e-6 * self.budget * (15 if self.suite == "cec2011" else 0.4 + self.dim / 100)

    def seed(self, run: int) -> int:
        return seed_of(self.base_seed, self.suite, self.function, self.dim, run)

    def compute(self, runs: Iterable[int]) -> Records:
        """A record for each of the run numbers."""
        return record_runs(
            self.method, self.settings, self.problem, self.budget, self.base_seed, runs,
            self.checkpoints,
        )  # fmt: skip
